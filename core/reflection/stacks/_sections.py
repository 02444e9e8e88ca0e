"""What the time view shows: lines, gathers and time slices."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._seismic import Seismic, Traces
from fracscope.core.reflection.stacks._attributes import AMPLITUDE, attribute_traces

# More traces than a screen has pixels are thinned.
_MOST_TRACES = 3000
_SLAB_VALUES = 2**24
_TRACES_A_BIN = 60
# Makes one number of two.
_PAIRED: Indices = np.array([2**32, 1])


@dataclass(frozen=True, eq=False)
class Section:
    """Traces side by side, NaN where one is missing. `rows` are their numbers, or -1."""

    title: str
    label: str
    ticks: Floats
    rows: Indices
    values: Traces
    # One trace in so many is shown.
    stride: int


@dataclass(frozen=True, eq=False)
class Slab:
    """Neighbouring time slices of a cube (inline, crossline, sample), from sample `first`."""

    first: int
    values: Traces

    def holds(self, sample: int) -> bool:
        return 0 <= sample - self.first < self.values.shape[-1]

    def at(self, sample: int) -> Traces:
        return self.values[..., sample - self.first]


@dataclass(frozen=True, eq=False)
class Gathers:
    """The traces of gather i are `order[starts[i] : starts[i + 1]]`."""

    kind: str
    order: Indices
    starts: Indices
    numbers: Indices
    # North and east of each gather's middle.
    places: Floats

    def __len__(self) -> int:
        return len(self.numbers)


def cube_section(seismic: Seismic, axis: int, index: int, attribute: str) -> Section:
    """An inline (axis 0) or a crossline (axis 1), by its place among them."""
    assert seismic.bins is not None
    names, numbers = ("Inline", "Crossline"), (seismic.bins.inlines, seismic.bins.crosslines)
    title, rows = (
        f"{names[axis]} {numbers[axis][index]}",
        np.moveaxis(seismic.bins.rows, axis, 0)[index],
    )
    return _section(seismic, attribute, title, names[1 - axis], numbers[1 - axis], rows)


def line_section(seismic: Seismic, attribute: str) -> Section:
    rows = np.arange(len(seismic))
    return _section(seismic, attribute, seismic.title, "Trace", rows + 1, rows)


def gather_section(seismic: Seismic, gathers: Gathers, index: int, attribute: str) -> Section:
    rows = gathers.order[gathers.starts[index] : gathers.starts[index + 1]]
    title, offsets = f"{gathers.kind} {gathers.numbers[index]}", seismic.offsets_m[rows]
    if not np.ptp(offsets) > 0:
        return _section(seismic, attribute, title, "Trace", np.arange(len(rows)) + 1, rows)
    order = np.argsort(offsets, kind="stable")
    return _section(seismic, attribute, title, "Offset (m)", offsets[order], rows[order])


def gathers_of(seismic: Seismic) -> Gathers:
    """By the headers' numbers, or else by squares of the map."""
    keys: Indices
    kind, keys = "Traces, part", np.arange(len(seismic)) // (4 * _TRACES_A_BIN)
    numbers = seismic.gather_numbers
    if numbers is not None:
        kind, keys = "Gather", numbers
    elif seismic.line_numbers is not None:
        kind, keys = "Bin", seismic.line_numbers @ _PAIRED
    elif seismic.is_located:
        places = np.nan_to_num(seismic.midpoints - np.nanmin(seismic.midpoints, axis=0))
        spans, count = places.max(axis=0), max(len(seismic) / _TRACES_A_BIN, 1)
        side = max(np.sqrt(spans.prod() / count), spans.max() / count, 1e-3) * 1.001
        kind, keys = "Bin", (places // side).astype(np.intp) @ _PAIRED
    order = np.argsort(keys, kind="stable")
    unique, starts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    middles = np.add.reduceat(seismic.midpoints[order], starts) / counts[:, None]
    numbers = np.arange(len(unique)) + 1 if numbers is None else unique
    return Gathers(kind, order, np.append(starts, len(order)), numbers, middles)


def slab_about(
    seismic: Seismic, sample: int, attribute: str, progress: Progress = no_progress
) -> Slab:
    """One slice costs a pass through the whole cube, so its neighbours are kept as well."""
    assert seismic.bins is not None
    rows = seismic.bins.rows
    count = int(np.clip(_SLAB_VALUES // rows.size, 1, seismic.samples))
    first = int(np.clip(sample - count // 2, 0, seismic.samples - count))
    values = _read(seismic, attribute, rows.ravel(), first, first + count, progress)
    return Slab(first, values.reshape(*rows.shape, count))


def _section(
    seismic: Seismic, attribute: str, title: str, label: str, ticks: Floats | Indices, rows: Indices
) -> Section:
    every = -(-len(rows) // _MOST_TRACES)
    title += f", one trace in {every}" * (every > 1)
    values = _read(seismic, attribute, rows[::every], 0, seismic.samples, no_progress)
    return Section(title, label, ticks[::every].astype(float), rows[::every], values, every)


def _read(
    seismic: Seismic, attribute: str, rows: Indices, first: int, last: int, progress: Progress
) -> Traces:
    found = np.full((len(rows), last - first), np.nan, np.float32)
    present = np.flatnonzero((rows >= 0) & seismic.live[rows])
    present = present[np.argsort(rows[present], kind="stable")]
    source = attribute_traces(seismic, attribute)
    size = max((2**22 if attribute == AMPLITUDE else 2**20) // seismic.samples, 1)
    for start in range(0, len(present), size):
        progress(start / len(present), "Slicing")
        part = present[start : start + size]
        found[part] = source.read(rows[part], first, last)
    return found
