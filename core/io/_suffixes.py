"""Which files to offer to read. It loads nothing heavy, since napari asks about every file."""

from pathlib import Path

from fracscope.core.io._sniffing import BINARY_SUFFIXES, head_of, volume_format
from fracscope.core.io.seismic._sniffing import SEGY_SUFFIXES, is_segy
from fracscope.core.io.series._sniffing import holds_series
from fracscope.core.io.waveforms._sniffing import (
    ARCHIVE_SUFFIXES,
    WAVEFORM_SUFFIXES,
    holds_waveforms,
)

_TABLE_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".xyz", ".xlsx"),
    *(".xml", ".quakeml", ".qml"),
    *(".reloc", ".loc", ".pha", ".growclust_cat", ".hyp", ".zmap"),
)
_VOLUME_SUFFIXES = (".nc", ".nc4", ".zarr", ".vtk", ".vti", ".vtr", ".vts", ".vel", ".mod", ".npy")
SUFFIXES = (
    *(*_TABLE_SUFFIXES, *_VOLUME_SUFFIXES, *BINARY_SUFFIXES),
    *(*WAVEFORM_SUFFIXES, *ARCHIVE_SUFFIXES, *SEGY_SUFFIXES, ".las", ".npz", ".mat"),
)
_PLACE_WORDS = (b"lon", b"lat", b"east", b"north")
_ZARR_AXES = ("depth", "elevation", "east", "easting", "lon", "longitude")


def is_candidate(path: Path) -> bool:
    """Whether a file may be ours: not napari's own CSV, nor XML of another kind, nor an image."""
    if is_segy(path) or holds_waveforms(path) or holds_series(path):
        return True
    suffix = path.suffix.lower()
    if suffix == ".las":  # LiDAR has the same ending
        return not head_of(path, 4).startswith(b"LASF")
    if suffix == ".npz":
        from fracscope.core.io.logs._arrays import is_log_archive

        return is_log_archive(path)
    if suffix in _TABLE_SUFFIXES:
        head = head_of(path, 4096).replace(b"\0", b"").lower()
        if suffix in (".xml", ".qml"):
            return b"quakeml" in head or b"fdsnstationxml" in head
        return path.is_file() and not head.startswith((b"index,axis-0", b"index,shape-type"))
    found = volume_format(path)
    if suffix in SUFFIXES or found in ("tomoDD", "Zarr"):
        return found is not None
    if suffix or not path.is_file():
        return False
    head = head_of(path, 512).lower()
    return found is not None or sum(word in head for word in _PLACE_WORDS) >= 2


def is_surely_ours(path: Path) -> bool:
    """A candidate that is not a bare array, which napari may just as well open as an image."""
    if not is_candidate(path):
        return False
    found = volume_format(path)
    if found == "Zarr":
        has_axis = any((path / name).is_dir() for name in _ZARR_AXES)
        return has_axis or all((path / name).is_dir() for name in "xyz")
    return found != "npy" and not (found == "raw binary" and path.suffix.lower() == ".raw")
