"""Recognises the volume formats that are not tables, from a file's first bytes."""

import itertools
import re
from pathlib import Path

ZARR_FILES = ("zarr.json", ".zgroup", ".zarray")
BINARY_SUFFIXES = (".bin", ".raw", ".f32", ".vp", ".vs", ".rho")
_SIGNATURES = {
    b"CDF\x01": "netCDF",
    b"CDF\x02": "netCDF",
    b"CDF\x05": "netCDF",
    b"\x89HDF": "netCDF",
    b"\x93NUMPY": "npy",
    b"# vtk DataFile": "VTK",
}
_MODEL_OUTPUT = re.compile(r"(?i)(vp|vs|vp_?vs)_model\.dat")
_MODEL_HEADER = re.compile(r"\s*\d*\.?\d+\.?[ \t]+(\d+)[ \t]+(\d+)[ \t]+(\d+)(?![.,\d])[^\n]*\n")
NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


def head_of(path: Path, count: int = 16_384) -> bytes:
    """A file's first bytes; none if it cannot be read."""
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError:
        return b""


def volume_format(path: Path) -> str | None:
    if path.is_dir():
        return "Zarr" if any((path / name).is_file() for name in ZARR_FILES) else None
    head = head_of(path)
    for signature, name in _SIGNATURES.items():
        if head.startswith(signature):
            return name
    if b"<VTKFile" in head[:1024]:
        return "VTK"
    if path.suffix.lower() in BINARY_SUFFIXES and re.search(rb"[\x00-\x08]", head):
        return "raw binary"
    text = head.replace(b"\0", b"").decode("ascii", errors="ignore").replace("\r", "\n")
    if model_axes(text):
        return "tomoDD"
    if _MODEL_OUTPUT.fullmatch(path.name) and head and not re.search("[a-df-z,;]", text.lower()):
        # With a few columns and no grid beside it, it is more likely a table of nodes.
        wide = len(text.lstrip().partition("\n")[0].split()) > 7
        return "tomoDD output" if wide or path.with_name("MOD").is_file() else None
    return None


def model_axes(text: str) -> tuple[list[list[float]], int] | None:
    """The x, y and z nodes that open a tomoDD or SIMUL model, and where they end in the text."""
    header = _MODEL_HEADER.match(text)
    if not header:
        return None
    numbers, axes, end = NUMBER.finditer(text, header.end()), [], 0
    for count in map(int, header.groups()):
        found = list(itertools.islice(numbers, min(count, len(text))))
        nodes = [float(number[0]) for number in found]
        if count < 2 or len(nodes) < count or any(a >= b for a, b in itertools.pairwise(nodes)):
            return None
        end = found[-1].end()
        if text[end : end + 200].partition("\n")[0].strip():
            return None  # each axis ends its line
        axes.append(nodes)
    return axes, end
