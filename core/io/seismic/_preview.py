"""A SEG-Y file's headers, for a person to look at before saying how to read it."""

import dataclasses
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.seismic._headers import STANDARD
from fracscope.core.io.seismic._layout import read_layout
from fracscope.core.io.seismic._samples import opened
from fracscope.core.io.seismic._sniffing import (
    FILE_HEADER_BYTES,
    TEXT_BYTES,
    TRACE_HEADER_BYTES,
    decode_text,
)

_FIRST_TRACES, _FURTHER_TRACES, _MOST_STANZAS = 50, 50, 10
_SHORT_FIELDS = (*range(29, 37, 2), 69, 71, *range(89, 181, 2), 201, 203, 213, 215)
_LONG_FIELDS = (*range(1, 29, 4), *range(37, 69, 4), *range(73, 89, 4), *range(181, 201, 4))
_FREE_FIELDS = (205, 209, *range(217, 241, 4))
_NAMES = {byte: name.replace("_", " ") for name, (byte, _) in STANDARD.items()}


@dataclass(frozen=True)
class HeaderPreview:
    """`columns` are the fields that are not all zero, in the first traces and some further on."""

    text: str
    columns: dict[str, list[int]]


def preview_headers(path: Path, options: ReadOptions) -> HeaderPreview:
    """As much as can be made out, even of a file that cannot be read."""
    text, columns = "", {}
    with suppress(InputError), opened(path) as file:
        text = decode_text(file.read(TEXT_BYTES))
        layout = read_layout(file, dataclasses.replace(options, cut_trace="drop"), ReadReport())
        file.seek(FILE_HEADER_BYTES)
        extended = min(layout.first_byte - FILE_HEADER_BYTES, _MOST_STANZAS * TEXT_BYTES)
        for _ in range(extended // TEXT_BYTES):
            text += "\n\n" + decode_text(file.read(TEXT_BYTES))
        spread = np.linspace(0, layout.count - 1, _FURTHER_TRACES).astype(int)
        rows = np.union1d(np.arange(min(layout.count, _FIRST_TRACES)), spread)
        raw = np.empty((len(rows), TRACE_HEADER_BYTES), np.uint8)
        for header, row in zip(raw, rows.tolist(), strict=True):
            file.seek(layout.first_byte + row * layout.trace_bytes)
            file.readinto(header.data)
        columns["Trace"] = (rows + 1).tolist()
        for byte in sorted((*_SHORT_FIELDS, *_LONG_FIELDS, *_FREE_FIELDS)):
            size = 2 if byte in _SHORT_FIELDS else 4
            values = raw[:, byte - 1 : byte - 1 + size].view(f"{layout.order}i{size}")[:, 0]
            if values.any():
                columns[f"{byte}–{byte + size - 1}\n{_NAMES.get(byte, '')}"] = values.tolist()
    return HeaderPreview(text, columns)
