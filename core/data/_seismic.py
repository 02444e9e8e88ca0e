"""Reflection seismic in two-way time: a cube, a line or gathers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.data._bins import Bins, bins_of_numbers, bins_of_places
from fracscope.core.data._frame import Frame
from fracscope.core.data._report import ReadReport, titled

Traces = NDArray[np.float32]
_BLOCK_SAMPLES = 2**20


class LazyTraces:
    """Stands in for an array (trace, sample) that is read, or computed, when it is needed."""

    dtype = np.dtype(np.float32)

    @property
    def shape(self) -> tuple[int, int]:
        raise NotImplementedError

    def read(self, rows: Indices, first: int, last: int) -> Traces:
        raise NotImplementedError

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, rows: slice) -> Traces:
        return self.read(np.arange(*rows.indices(len(self))), 0, self.shape[1])


@dataclass(frozen=True, eq=False)
class Seismic:
    """One row a trace. Places are scene metres in `frame`, and NaN where unknown.

    `traces` is an array (trace, sample), or `LazyTraces`. `midpoints` are north and east;
    `sources` and `receivers` are depth, north and east, and None for a stack.
    """

    name: str
    frame: Frame
    interval_s: float
    start_s: float
    traces: Any = field(repr=False)
    midpoints: Floats = field(repr=False)
    live: Mask = field(repr=False)
    sources: Floats | None = field(default=None, repr=False)
    receivers: Floats | None = field(default=None, repr=False)
    # From the headers: inline and crossline (n, 2), the gather's number, and the offset.
    line_numbers: Indices | None = field(default=None, repr=False)
    gather_numbers: Indices | None = field(default=None, repr=False)
    stated_offsets_m: Floats | None = field(default=None, repr=False)
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)

    def __post_init__(self) -> None:
        if len(self.traces.shape) != 2 or 0 in self.traces.shape:
            raise InputError("Seismic data needs an array of traces, one a row, with samples.")
        if not (0 < self.interval_s < np.inf and np.isfinite(self.start_s)):
            raise InputError("Seismic data needs a positive sample interval and a start time.")
        if (self.sources is None) != (self.receivers is None):
            raise InputError("Gathers need both sources and receivers; give both or neither.")
        widths = {"midpoints": (2,), "sources": (3,), "receivers": (3,), "line_numbers": (2,)}
        for name in (*widths, "live", "gather_numbers", "stated_offsets_m"):
            shape, values = (len(self), *widths.get(name, ())), getattr(self, name)
            if values is not None and values.shape != shape:
                raise InputError(f"The traces' {name} need the shape {shape}, not {values.shape}.")

    @classmethod
    def from_arrays(
        cls,
        traces: ArrayLike,
        interval_s: float,
        frame: Frame,
        *,
        midpoints: ArrayLike | None = None,
        sources: ArrayLike | None = None,
        receivers: ArrayLike | None = None,
        start_s: float = 0.0,
        name: str = "seismic",
        synthetic: bool = False,
    ) -> "Seismic":
        """Traces that are in memory. Midpoints on a regular grid make a stack a cube."""
        values = np.ascontiguousarray(traces, np.float32)
        middle, shots, geophones = (
            None if places is None else np.asarray(places, float)
            for places in (midpoints, sources, receivers)
        )
        if middle is None:
            if shots is None or geophones is None or shots.shape != geophones.shape:
                raise InputError("Traces need midpoints, or a source and a receiver each.")
            middle = (shots + geophones)[..., 1:] / 2
        return cls(
            name, frame, float(interval_s), float(start_s), values, middle,
            np.asarray(values.any(axis=-1)), shots, geophones, synthetic=synthetic,
        )  # fmt: skip

    def __len__(self) -> int:
        return int(self.traces.shape[0])

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    @property
    def samples(self) -> int:
        return int(self.traces.shape[1])

    @property
    def times_s(self) -> Floats:
        return self.start_s + self.interval_s * np.arange(self.samples, dtype=float)

    @property
    def is_prestack(self) -> bool:
        return self.sources is not None

    @cached_property
    def is_located(self) -> bool:
        return bool(np.isfinite(self.midpoints).any())

    @cached_property
    def offsets_m(self) -> Floats:
        """Horizontal distances, from the coordinates or else as the headers state them."""
        found = np.hypot(*self._source_to_receiver().T)
        if self.stated_offsets_m is None:
            return found
        return np.where(np.isnan(found), np.abs(self.stated_offsets_m), found)

    @cached_property
    def azimuths_deg(self) -> Floats:
        """From source to receiver, clockwise from the frame's north; NaN at zero offset."""
        north, east = self._source_to_receiver().T
        return np.where((north == 0) & (east == 0), np.nan, np.degrees(np.atan2(east, north)) % 360)

    @cached_property
    def bins(self) -> Bins | None:
        """A cube's grid. Where the traces have no place, it is at zero and has no size."""
        if self.is_prestack:
            return None
        places = self.midpoints if self.is_located else np.zeros((len(self), 2))
        numbered = None if self.line_numbers is None else bins_of_numbers(self.line_numbers, places)
        return numbered or bins_of_places(self.midpoints)

    @property
    def layout(self) -> str:
        return "gathers" if self.is_prestack else "cube" if self.bins else "line"

    def read(self, rows: ArrayLike, first: int = 0, last: int | None = None) -> Traces:
        """Samples `first` up to `last` of some traces. Ascending rows are the quickest."""
        wanted = np.asarray(rows, np.intp)
        last = self.samples if last is None else last
        outside = len(wanted) and (wanted.min() < 0 or wanted.max() >= len(self))
        if outside or not 0 <= first <= last <= self.samples:
            raise IndexError(f"There are {len(self)} traces of {self.samples} samples.")
        if isinstance(self.traces, np.ndarray):
            return np.asarray(self.traces[wanted, first:last], np.float32)
        return np.asarray(self.traces.read(wanted, first, last))

    def blocks(
        self, rows: Indices | None = None, progress: Progress = no_progress, stage: str = "Reading"
    ) -> Iterator[tuple[slice, Traces]]:
        """Whole traces, a few megabytes at a time, each block with its place among `rows`."""
        rows = np.arange(len(self)) if rows is None else rows
        size = max(_BLOCK_SAMPLES // self.samples, 1)
        for start in range(0, len(rows), size):
            progress(start / len(rows), stage)
            part = slice(start, min(start + size, len(rows)))
            yield part, self.read(rows[part])

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints. It reads the traces through once."""
        low, high, unreadable = np.inf, -np.inf, 0
        for _, block in self.blocks():
            finite = np.isfinite(block)
            known = block if finite.all() else block[finite]
            unreadable += block.size - known.size
            low, high = min(low, known.min(initial=np.inf)), max(high, known.max(initial=-np.inf))
        return {
            "kind": "seismic",
            "count": len(self),
            "layout": self.layout,
            "traces": len(self),
            "samples": self.samples,
            "interval_s": self.interval_s,
            "start_s": self.start_s,
            "amplitude_range": [float(low), float(high)] if low <= high else None,
            "dead_traces": int((~self.live).sum()),
            "samples_not_finite": unreadable,
            **self._geometry(),
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }

    def _geometry(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        if bins := self.bins:
            found["shape"] = [*bins.rows.shape, self.samples]
            found["inline_range"] = bins.inlines[[0, -1]].tolist()
            found["crossline_range"] = bins.crosslines[[0, -1]].tolist()
            found["missing_traces"] = int((bins.rows < 0).sum())
            if not bins.is_flat:
                found["bin_size_m"] = bins.spacing_m.tolist()
                found["inline_azimuth_deg"] = bins.inline_azimuth_deg
        if np.isfinite(offsets := self.offsets_m).any():
            found["offset_range_m"] = [float(np.nanmin(offsets)), float(np.nanmax(offsets))]
        if self.is_located:
            places = self.midpoints[np.isfinite(self.midpoints).all(axis=1)]
            found |= self.frame.ranges(np.insert(places, 0, 0.0, axis=1))
            del found["depth_range_m"]
        return found

    def _source_to_receiver(self) -> Floats:
        if self.sources is None or self.receivers is None:
            return np.full((len(self), 2), np.nan)
        return self.receivers[:, 1:] - self.sources[:, 1:]
