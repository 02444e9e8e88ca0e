"""The trace headers of a whole file, as one array a field."""

from collections.abc import Mapping
from io import FileIO
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core._files import require_memory
from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.io.seismic._layout import FORMATS, Layout
from fracscope.core.io.seismic._samples import BLOCK_BYTES, Bytes, read_into
from fracscope.core.io.seismic._sniffing import TRACE_HEADER_BYTES

Headers = dict[str, NDArray[Any]]
# Each field's first byte, counted from 1, and its type.
Fields = Mapping[str, tuple[int, str]]
STANDARD: Fields = {
    "sequence": (5, "i4"),
    "record": (9, "i4"),
    "channel": (13, "i4"),
    "source_point": (17, "i4"),
    "ensemble": (21, "i4"),
    "identity": (29, "i2"),
    "offset": (37, "i4"),
    "receiver_elevation": (41, "i4"),
    "source_elevation": (45, "i4"),
    "source_depth": (49, "i4"),
    "elevation_scalar": (69, "i2"),
    "coordinate_scalar": (71, "i2"),
    "source_x": (73, "i4"),
    "source_y": (77, "i4"),
    "receiver_x": (81, "i4"),
    "receiver_y": (85, "i4"),
    "coordinate_unit": (89, "i2"),
    "delay": (109, "i2"),
    "samples": (115, "u2"),
    "interval": (117, "u2"),
    "x": (181, "i4"),
    "y": (185, "i4"),
    "inline": (189, "i4"),
    "crossline": (193, "i4"),
    "time_scalar": (215, "i2"),
}
# Revision 2's first extension. Where one of these is not zero, it replaces the standard field.
_EXACT = {
    **{"receiver_elevation": 33, "source_elevation": 49, "source_depth": 57},
    **{"source_x": 97, "source_y": 105, "receiver_x": 113, "receiver_y": 121},
    **{"offset": 129, "interval": 145, "x": 161, "y": 169},
}
_EXTENSION: Fields = {
    **{f"exact_{name}": (TRACE_HEADER_BYTES + byte, "f8") for name, byte in _EXACT.items()},
    "further_headers": (TRACE_HEADER_BYTES + 157, "u2"),
}
_MEMORY_A_TRACE = 500


def record_type(fields: Fields, order: str, size: int) -> np.dtype[np.void]:
    return np.dtype(
        {
            "names": list(fields),
            "formats": [order + kind for _, kind in fields.values()],
            "offsets": [byte - 1 for byte, _ in fields.values()],
            "itemsize": size,
        }
    )


def read_headers(file: FileIO, layout: Layout, fields: Fields, progress: Progress) -> Headers:
    """The fields of every trace, and under "silent" whether its samples are all zero."""
    count, stride = layout.count, layout.trace_bytes
    require_memory(
        _MEMORY_A_TRACE * count + 2 * stride, f"Indexing its {count:,} traces", "split the file"
    )
    if _has_extension(file, layout):
        fields = {**fields, **_EXTENSION}
    headers: Headers = {name: np.empty(count, kind) for name, (_, kind) in fields.items()}
    silent = np.empty(count, bool)
    block = np.empty((max(BLOCK_BYTES // stride, 1), stride), np.uint8)
    records = block.view(record_type(fields, layout.order, stride))[:, 0]
    columns = [(headers[name], records[name]) for name in fields]
    for start in range(0, count, len(block)):
        progress(start / count, "Reading trace headers")
        size = min(len(block), count - start)
        read_into(file, layout.first_byte + start * stride, block[:size].reshape(-1))
        for whole, part in columns:
            whole[start : start + size] = part[:size]
        silent[start : start + size] = _silent(block[:size, layout.header_bytes :], layout)
    return headers | {"silent": silent}


def scaled(headers: Headers, name: str, scalar: NDArray[Any] | float = 1.0) -> Floats:
    """A field under SEG-Y's scalar: a positive one multiplies, and a negative one divides."""
    size = np.abs(np.where(scalar == 0, 1.0, scalar))
    values = np.where(np.less(scalar, 0), headers[name] / size, headers[name] * size)
    if (exact := headers.get(f"exact_{name}")) is None:
        return values
    stated = exact != 0
    if name.endswith(("x", "y")):  # one of a place's two coordinates may well be zero
        stated = (headers[f"exact_{name[:-1]}x"] != 0) | (headers[f"exact_{name[:-1]}y"] != 0)
    return np.where(stated & np.isfinite(exact), exact, values)


def _has_extension(file: FileIO, layout: Layout) -> bool:
    if layout.header_bytes == TRACE_HEADER_BYTES:
        return False
    file.seek(layout.first_byte + 2 * TRACE_HEADER_BYTES - 8)
    return file.read(8) in (b"SEG00001", "SEG00001".encode("cp037"), bytes(8))


def _silent(samples: Bytes, layout: Layout) -> Mask:
    # A look at a few samples clears nearly every trace.
    middle = layout.samples // 2 * FORMATS[layout.code][1]
    silent = np.asarray(~samples[:, middle : middle + 8].any(axis=1))
    silent[silent] = ~samples[silent].any(axis=1)
    return silent
