"""Recognises shot records and their geometry tables. It loads nothing heavy."""

from pathlib import Path

from fracscope.core.io._sniffing import head_of
from fracscope.core.io.waveforms._sniffing import HEAD_BYTES, waveform_format

_ENDING = ".geometry"


def geometry_beside(records: Path) -> Path:
    """Where the table of a SEG-Y file is written, and looked for."""
    return records.parent / f"{records.stem}{_ENDING}.csv"


def is_named_geometry(table: Path) -> bool:
    return table.stem.lower().endswith(_ENDING)


def is_seg2(path: Path) -> bool:
    return waveform_format(head_of(path, HEAD_BYTES)) == "SEG-2"
