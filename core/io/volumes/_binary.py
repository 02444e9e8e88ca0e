"""NumPy's .npy files and raw binary."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.volumes._fields import UNNAMED
from fracscope.core.io.volumes._lazy import as_field, float_type
from fracscope.core.io.volumes._raw import RawField, RawVolume
from fracscope.core.io.volumes._stated_grid import listed_numbers, on_stated_grid


@dataclass(frozen=True)
class _ArrayFile:
    """Maps the file only while a part is copied, so that what was read does not stay in memory."""

    path: Path
    dtype: Any
    shape: tuple[int, ...]
    offset: int
    order: Literal["C", "F"] = "C"

    def __getitem__(self, part: Any) -> Any:
        mapped = np.memmap(self.path, self.dtype, "r", self.offset, self.shape, self.order)
        return np.array(mapped[part])


def read_npy(path: Path, options: ReadOptions, report: ReadReport) -> RawVolume:
    try:
        mapped = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, EOFError, SyntaxError) as error:
        raise InputError(
            "It is cut short, or holds Python objects, which are never loaded; save a plain "
            "array of numbers."
        ) from error
    if mapped.dtype.kind not in "fiub" or not mapped.size:
        raise InputError("It holds no real numbers; save a plain array of them.")
    order: Literal["C", "F"] = "C" if mapped.flags.c_contiguous else "F"
    source = _ArrayFile(path, mapped.dtype, mapped.shape, mapped.offset, order)
    return _volume_of(source, options, report)


def read_binary(path: Path, options: ReadOptions, report: ReadReport) -> RawVolume:
    number_type, byte_order = options.number_type or "float32", options.byte_order or "little"
    dtype = np.dtype(number_type).newbyteorder("<" if byte_order == "little" else ">")
    offset = options.header_bytes or 0
    size = path.stat().st_size - offset
    if options.shape is None:
        raise InputError(
            f"It is raw binary, with room for {size // dtype.itemsize:,} {number_type} values; "
            "state its grid (--shape, --axis-order and --spacing)."
        )
    counts = listed_numbers(options.shape, "--shape", "500,174")
    if any(count < 1 or count % 1 for count in counts):
        raise InputError(f"The shape {options.shape!r} needs whole numbers from 1 up (--shape).")
    shape = tuple(map(int, counts))
    if (needed := math.prod(shape) * dtype.itemsize) != size:
        raise InputError(
            f"It has {size:,} bytes, but {' × '.join(map(str, shape))} {number_type} values take "
            f"{needed:,}; check the shape (--shape) and the number type (--number-type)."
        )
    source = _ArrayFile(path, dtype, shape, offset)
    if dtype.kind == "f" and _is_garbled(source):
        raise InputError(
            f"Its values make no sense as {byte_order}-endian {number_type}; check the byte order "
            "(--byte-order) and the number type (--number-type)."
        )
    report.settled |= {"number_type": number_type, "byte_order": byte_order}
    report.assumptions.append(f"The numbers are {byte_order}-endian {number_type}.")
    return _volume_of(source, options, report)


def _is_garbled(source: _ArrayFile) -> bool:
    """Swapped bytes scatter the exponents over their whole range, or make them all tiny."""
    count = math.prod(source.shape)
    flat = _ArrayFile(source.path, source.dtype, (count,), source.offset)
    runs = [flat[start : start + 500] for start in range(0, count, count // 7 + 1)]
    with np.errstate(invalid="ignore"):
        sizes = np.abs(np.concatenate(runs).astype(float))
    sizes = sizes[(sizes > 0) & (sizes < 1e29)]
    if not len(sizes):
        return False
    low, high = np.quantile(np.log10(sizes), [0.1, 0.9])
    return bool(high < -30 or high - low > 25)


def _volume_of(source: _ArrayFile, options: ReadOptions, report: ReadReport) -> RawVolume:
    size = math.prod(source.shape) * float_type(source.dtype).itemsize
    return on_stated_grid({UNNAMED: RawField(as_field(source, size))}, options, report)
