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
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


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
            encoding = "cp1252"
            raw = raw.removeprefix(codecs.BOM_UTF8)
            report.assumptions.append("The text is not UTF-8; it was read as Windows-1252.")
        text = raw.decode(encoding, errors="replace")
    if _CONTROL.search(text, 0, 4096):
        raise InputError("It is not a text file; save it as CSV, xlsx or QuakeML.")
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
