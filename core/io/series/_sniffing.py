"""Recognises the files of repeated traces by their first bytes. It loads nothing heavy."""

import re
import zipfile
from pathlib import Path

from fracscope.core.io._sniffing import NUMBER, head_of
from fracscope.core.io._text import encoding_of
from fracscope.core.io.seismic._sniffing import is_segy
from fracscope.core.io.waveforms._sniffing import (
    ARCHIVE_ERRORS,
    archive_members,
    is_archive,
    waveform_format,
)

TABLE, ARCHIVE, OBSPY = "table", "archive", "seismogram"
ARRAY_FORMATS = ("npy", "npz", "MATLAB", "HDF5", "WAV")
SHOT_FORMATS = ("SEG-Y", "SEG-2")
# What marks the files that `write_series` makes.
OWN_MARK = "fracscope_series"
_SIGNATURES = {
    rb"\x93NUMPY": "npy",
    rb"\x89HDF": "HDF5",
    rb"MATLAB 7\.3 MAT": "HDF5",
    rb"MATLAB 5\.0 MAT": "MATLAB",
    rb"(?s)RIF[FX]....WAVE": "WAV",
}
# SLIST and TSPAIR, GSE, Seismic Handler's two, K-NET, and SAC as text.
_SEISMOGRAM_TEXT = re.compile(
    rb"TIMESERIES |WID[12] |XW01|DELTA: |43981 |Origin Time  +\d|( +\S+){1,20}\s+-12345\.0"
)
_FEWEST_IN_A_ROW = 256


def format_of(path: Path) -> str:
    """Any binary file that is not known is left for ObsPy to try."""
    head = head_of(path, 4096)
    for signature, name in _SIGNATURES.items():
        if re.match(signature, head):
            return name
    if parts := _zipped_names(path, head):
        if all(part.endswith(".npy") for part in parts):
            return "npz"
        if "[Content_Types].xml" in parts:
            return TABLE
    if is_archive(head):
        return ARCHIVE
    if found := "SEG-Y" if is_segy(path) else waveform_format(head):
        return found
    is_binary = re.search(r"[\x01-\x08]|\0{24}", head.decode(encoding_of(head), errors="ignore"))
    if is_binary and path.suffix.lower() == ".mat":
        return "MATLAB"
    return OBSPY if is_binary or _SEISMOGRAM_TEXT.match(head) else TABLE


def holds_series(path: Path) -> bool:
    """Whether a file can hardly be anything else. Most tables and arrays must be said to be."""
    if not path.is_file():
        return False
    head = head_of(path)
    if head.startswith(b"\x1f\x8b"):
        try:
            return any(_SEISMOGRAM_TEXT.match(s.read(256)) for _, s in archive_members(path))
        except ARCHIVE_ERRORS:
            return False
    is_own = OWN_MARK.encode() in head[:256] or f"{OWN_MARK}.npy" in _zipped_names(path, head)
    is_matlab = re.match(rb"MATLAB \d\.\d MAT", head)
    return bool(is_own or is_matlab or _SEISMOGRAM_TEXT.match(head) or _opens_with_a_trace(head))


def _opens_with_a_trace(head: bytes) -> bool:
    line = head.decode("ascii", errors="replace").partition("\n")[0]
    numbers = NUMBER.findall(line)
    negative = sum(number.startswith("-") for number in numbers)
    is_plain = not NUMBER.sub("", line[:-8]).strip(",; \t")
    return is_plain and len(numbers) >= _FEWEST_IN_A_ROW and 0.2 < negative / len(numbers) < 0.8


def _zipped_names(path: Path, head: bytes) -> list[str]:
    if not head.startswith(b"PK"):
        return []
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.namelist()
    except ARCHIVE_ERRORS:
        return []
