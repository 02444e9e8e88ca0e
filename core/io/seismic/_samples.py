"""A SEG-Y file's samples, read when they are needed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import FileIO
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Indices
from fracscope.core.data._seismic import LazyTraces, Traces
from fracscope.core.io.seismic._layout import FORMATS, IBM, Layout

Bytes = NDArray[np.uint8]
# Small enough to stay in the processor's cache. A memory map would count as resident.
BLOCK_BYTES = 2**20
# To read across a smaller gap costs less than to seek.
_GAP_BYTES = 2**14


@dataclass(frozen=True, eq=False)
class FileTraces(LazyTraces):
    """`shifts` delay each trace by whole samples, where traces start at different times."""

    path: Path
    layout: Layout
    stamp: tuple[int, int]
    shifts: Indices | None = None
    padding: int = 0

    @property
    def shape(self) -> tuple[int, int]:
        return self.layout.count, self.layout.samples + self.padding

    def read(self, rows: Indices, first: int, last: int) -> Traces:
        if np.any(rows[1:] < rows[:-1]):
            unique, places = np.unique(rows, return_inverse=True)
            return self.read(unique, first, last)[places]
        if self.shifts is None:
            return self._read(rows, first, last)
        found = np.zeros((len(rows), last - first), np.float32)
        for shift in np.unique(self.shifts[rows]):
            low, high = max(first - shift, 0), min(last - shift, self.layout.samples)
            if low < high:
                own = self.shifts[rows] == shift
                columns = slice(low + shift - first, high + shift - first)
                found[own, columns] = self._read(rows[own], low, high)
        return found

    def _read(self, rows: Indices, first: int, last: int) -> Traces:
        layout, found = self.layout, np.empty((len(rows), last - first), np.float32)
        if not found.size:
            return found
        size, stride = FORMATS[layout.code][1], layout.trace_bytes
        start, width = layout.header_bytes + first * size, (last - first) * size
        most = max(BLOCK_BYTES // stride, 1)
        spanned, packed = np.empty((most, stride), np.uint8), np.empty((most, width), np.uint8)
        apart = (np.diff(rows) * stride - width > _GAP_BYTES) | (np.diff(rows // most) > 0)
        ends = [*(np.flatnonzero(apart) + 1).tolist(), len(rows)]
        with opened(self.path) as file:
            if stamp_of(self.path) != self.stamp:
                raise InputError(f"{self.path.name} has changed since it was read; open it again.")
            done = 0
            for begin, end in zip([0, *ends[:-1]], ends, strict=True):
                lowest, span = int(rows[begin]), int(rows[end - 1] - rows[begin]) + 1
                at = layout.first_byte + lowest * stride + start
                read_into(file, at, spanned.reshape(-1)[: (span - 1) * stride + width])
                if span == 1 and end - begin == 1 and begin - done < most:
                    # Lone traces are gathered, so that many are decoded at once.
                    packed[begin - done] = spanned[0, :width]
                    continue
                decode(packed[: begin - done], layout, found[done:begin])
                whole = span == end - begin and np.all(np.diff(rows[begin:end]) == 1)
                picked = slice(span) if whole else rows[begin:end] - lowest
                decode(spanned[picked, :width], layout, found[begin:end])
                done = end
            decode(packed[: len(rows) - done], layout, found[done:])
        return found


def decode(raw: Bytes, layout: Layout, out: Traces) -> None:
    """Stored samples, one row a trace, as floats in a contiguous array."""
    kind, size, _ = FORMATS[layout.code]
    if not out.size:
        return
    if layout.code == IBM:
        import segyio._segyio  # segyio loads it only when it opens a file
        import segyio.tools

        out.view(">u4")[:] = raw.view(f"{layout.order}u4")
        segyio.tools.native(out, IBM, copy=False)
    elif size == 3:
        wide = np.zeros((*out.shape, 4), np.uint8)
        wide[..., :3] = raw.reshape(*out.shape, 3)[..., :: 1 if layout.order == ">" else -1]
        out[:] = wide.view(f">{kind}4")[..., 0] >> 8
    else:
        with np.errstate(over="ignore", invalid="ignore"):
            out[:] = raw.view(f"{layout.order}{kind}{size}")


def read_into(file: FileIO, at: int, buffer: Bytes) -> None:
    file.seek(at)
    view = buffer.data
    while len(view):
        if not (count := file.readinto(view)):
            raise InputError(f"{Path(str(file.name)).name} became shorter; open it again.")
        view = view[count:]


def stamp_of(path: Path) -> tuple[int, int]:
    found = path.stat()
    return found.st_size, found.st_mtime_ns


@contextmanager
def opened(path: Path) -> Iterator[FileIO]:
    """A handle of its own for each read, so that threads do not share a position."""
    try:
        with path.open("rb", buffering=0) as file:
            yield file
    except FileNotFoundError as error:
        raise InputError(f"There is no file {path}; check the path.") from error
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
