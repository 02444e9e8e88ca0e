"""Bytes to lines of text, however they were saved."""

import codecs
import re

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


def encoding_of(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        high_bytes = head[offset:400:2]
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return "utf-8"


def decode(raw: bytes, report: ReadReport) -> str:
    encoding = encoding_of(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        if encoding.startswith("utf-8"):
            # Byte by byte, since an edit in an old program may leave a few in a UTF-8 file.
            text = raw.decode(encoding, errors="surrogateescape").translate(_STRAY_BYTES)
            report.assumptions.append("The text is not UTF-8; it was read as Windows-1252.")
        else:
            text = raw.decode(encoding, errors="replace")
    # Exports of fixed width may pad a few cells with NUL.
    if _CONTROL.search(text, 0, 4096) or 10 * text.count("\0", 0, 4096) > len(text[:4096]):
        raise InputError("It is not a text file; save it as CSV, xlsx or QuakeML.")
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
