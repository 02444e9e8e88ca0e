"""Recognises SEG-Y. It loads nothing heavy, since napari asks about every file."""

import re
from pathlib import Path

from fracscope.core._files import PathLike
from fracscope.core.io._sniffing import head_of

SEGY_SUFFIXES = (".sgy", ".segy")
TEXT_BYTES, FILE_HEADER_BYTES, TRACE_HEADER_BYTES = 3200, 3600, 240


def is_segy(path: PathLike) -> bool:
    """By its suffix, or by a text header followed by a sample format's code."""
    if Path(path).suffix.lower() in SEGY_SUFFIXES:
        return True
    head = head_of(Path(path), FILE_HEADER_BYTES)
    if len(head) < FILE_HEADER_BYTES or head[0] not in b"C\xc3" or b"\0" in head[:4]:
        return False
    low, high = sorted(head[3224:3226])
    return low == 0 and 0 < high <= 16 and head[80] == head[0]


def decode_text(raw: bytes) -> str:
    """A text header, which may be in EBCDIC or ASCII, as lines of 80 characters."""
    readings = [raw.decode(encoding) for encoding in ("latin-1", "cp037")]
    text = max(readings, key=lambda one: len(re.findall("[A-Za-z0-9 ]", one)))
    text = "".join(c if c.isprintable() else " " for c in text)
    return "\n".join(text[at : at + 80].rstrip() for at in range(0, len(text), 80)).rstrip()
