"""Small arrays are read at once; large ones stay on disk, as Dask arrays."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory

# A file whose values take more than this stays on disk.
LAZY_BYTES = 256e6
CHUNK_BYTES = 16e6


def float_type(dtype: Any) -> Any:
    """The smallest type of float that holds the values."""
    return np.result_type(np.dtype(dtype).newbyteorder("="), np.float32)


class _Source:
    """Slices as floats. A lazy field is read long after it was opened, and may fail only then."""

    def __init__(self, stored: Any) -> None:
        self._stored = stored
        self.shape, self.ndim, self.dtype = (
            stored.shape,
            len(stored.shape),
            float_type(stored.dtype),
        )

    def __getitem__(self, part: Any) -> Any:
        try:
            return np.asarray(self._stored[part], dtype=self.dtype)
        except (OSError, RuntimeError, ValueError, EOFError) as error:
            raise InputError(
                "Some of the volume's values cannot be read; check that its file is whole and "
                "still in place."
            ) from error


def as_field(source: Any, file_bytes: float, stored_chunks: Any = None) -> Any:
    """Floats from anything that has a shape and a dtype and can be sliced."""
    source = _Source(source)
    dtype = source.dtype
    if file_bytes <= LAZY_BYTES:
        require_memory(4 * file_bytes, "The volume", "close other programs")
        return source[(slice(None),) * source.ndim]
    import dask.array

    chunks = _chunks(source.shape, stored_chunks, dtype.itemsize)
    way_out = "save it again with smaller chunks"
    require_memory(6 * math.prod(chunks) * dtype.itemsize, "One chunk of the volume", way_out)
    meta = np.empty((0,) * len(source.shape), source.dtype)
    return dask.array.from_array(source, chunks, name=False, meta=meta, asarray=False, fancy=False)


def _chunks(shape: tuple[int, ...], stored: Any, itemsize: int) -> tuple[int, ...]:
    """Whole stored chunks, grown towards a cube, so that a slice of any direction reads little."""
    sizes = [
        min(size, count) for size, count in zip(stored or [1] * len(shape), shape, strict=True)
    ]
    while 2 * math.prod(sizes) * itemsize <= CHUNK_BYTES:
        growing = [axis for axis, count in enumerate(shape) if sizes[axis] < count]
        if not growing:
            break
        axis = min(reversed(growing), key=lambda axis: sizes[axis])
        sizes[axis] = min(2 * sizes[axis], shape[axis])
    return tuple(sizes)


def pieces(values: Any) -> Iterator[tuple[tuple[slice, ...], Any]]:
    """Each part of a field with its place, read one at a time."""
    if isinstance(values, np.ndarray):
        for index in np.ndindex(values.shape[:-2]):
            place = (*(slice(i, i + 1) for i in index), slice(None), slice(None))
            yield place, values[place]
        return
    spans = [list(itertools.pairwise(np.cumsum((0, *sizes)))) for sizes in values.chunks]
    for block in np.ndindex(values.numblocks):
        place = tuple(slice(*span[i]) for span, i in zip(spans, block, strict=True))
        yield place, values.blocks[block].compute(scheduler="synchronous")
