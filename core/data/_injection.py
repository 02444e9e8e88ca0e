"""The rate and pressure at which fluid was pumped."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core.data._arrays import Floats, Times
from fracscope.core.data._report import ReadReport
from fracscope.core.data._times import format_time


@dataclass(frozen=True, eq=False)
class Injection:
    """An injection history, in order of time. Flow back is a negative rate."""

    name: str
    times: Times = field(repr=False)
    rate_m3_s: Floats = field(repr=False)
    pressure_pa: Floats = field(repr=False)
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)

    def __len__(self) -> int:
        return len(self.times)

    def pumping_period(
        self, event_times: Times | None = None
    ) -> tuple[np.datetime64, np.datetime64 | None] | None:
        """Start and shut-in of the spell of pumping that holds the most events, or the longest.

        The shut-in is None if the record ends first; all is None if nothing was pumped.
        """
        pumping = self.rate_m3_s[self.rate_m3_s > 0]
        if not len(pumping):
            return None
        peak = np.quantile(pumping, 0.99)
        starts, ends = self._spells(0.05 * peak)
        weights = (ends - starts).astype(float)
        if event_times is not None:
            ordered = np.sort(event_times)
            counts = np.searchsorted(ordered, ends) - np.searchsorted(ordered, starts)
            weights = counts.astype(float) if counts.any() else weights
        best = int(np.argmax(weights))
        # A stimulation often opens with a trickle, which belongs to it.
        trickles = self._spells(0.002 * peak)[0]
        start = trickles[trickles <= starts[best]][-1]
        unfinished = best == len(ends) - 1 and self.rate_m3_s[-1] > 0.05 * peak
        return start, None if unfinished else ends[best]

    def _spells(self, least_rate: float) -> tuple[Times, Times]:
        """When the rate rises above a level and falls below it, short pauses aside."""
        edges = np.flatnonzero(np.diff(self.rate_m3_s > least_rate, prepend=False, append=False))
        on, off = self.times[edges[::2]], self.times[np.minimum(edges[1::2], len(self) - 1)]
        long_pause = (on[1:] - off[:-1]) > (off - on).sum() / 10
        return on[np.r_[True, long_pause]], off[np.r_[long_pause, True]]

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints."""
        start, shut_in = self.pumping_period() or (None, None)
        pressures = self.pressure_pa[np.isfinite(self.pressure_pa)]
        return {
            "kind": "injection",
            "count": len(self),
            "first_time": format_time(self.times[0]),
            "last_time": format_time(self.times[-1]),
            "peak_rate_m3_s": float(self.rate_m3_s.max()),
            "peak_pressure_pa": float(pressures.max()) if len(pressures) else None,
            "start": None if start is None else format_time(start),
            "shut_in": None if shut_in is None else format_time(shut_in),
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }
