"""Traces against one reference: a search over a grid of stretches, refined below the grid."""

import math
from dataclasses import dataclass

import numpy as np

from fracscope.core.coda import _kernels as kernels
from fracscope.core.coda._reference import Scales, spline_of
from fracscope.core.coda._result import Flag
from fracscope.core.coda._traces import Singles, Window
from fracscope.core.data._arrays import Floats, Indices

# Between trials, the window's end moves by this share of the shortest period that matters.
_SPACING_PERIODS = 0.3
# The search looks this far past its limit, to tell whether the peak within is only a side lobe.
_BEYOND_CYCLES, _MOST_BEYOND = 1.25, 0.1
# A peak must stand this many standard deviations above any other.
_CLEAR = 2.5
_BANK_VALUES = 2**20


@dataclass(frozen=True, eq=False)
class Estimates:
    """One row a trace. `pulls` and `weights` have a column for each of the window's bins."""

    values: Floats
    pulls: Singles
    weights: Singles


class Reference:
    def __init__(self, trace: Singles, window: Window, limit: float) -> None:
        self.window, self.limit, self.scales = window, limit, Scales.of(trace, window)
        scales = self.scales
        natural = _SPACING_PERIODS / (scales.top * np.abs(window.times[[0, -1]]).max())
        count = max(math.ceil(limit / natural), 4)
        beyond = min(_BEYOND_CYCLES / (scales.frequency * scales.lever), _MOST_BEYOND)
        outer = np.linspace(0, beyond, math.ceil(beyond / natural) + 2)[1:] + limit
        side = np.concatenate([np.linspace(0, limit, count + 1)[1:], outer])
        self.grid, self._spacing = np.concatenate([-side[::-1], [0], side]), limit / count
        self.spline = spline_of(trace, window, limit + beyond, scales.highest)

    def scan(self, traces: Singles, grid: Floats) -> Singles:
        """The correlation at each stretch of traces that `cut` has prepared."""
        times = self.window.times
        parts = np.array_split(
            grid, min(math.ceil(len(grid) * len(times) / _BANK_VALUES), len(grid))
        )
        return np.hstack([traces @ kernels.stretched(self.spline, times, own).T for own in parts])

    def cut(self, traces: Singles) -> Singles:
        values = self.window.cut(traces)
        kernels.normalise(values)
        return values

    def match(self, traces: Singles) -> tuple[Estimates, Floats, Floats, Indices]:
        """The stretches, and each one's correlation, coherent share of slope, and flags."""
        window, limit = self.window, self.limit
        starts, rival, beyond = kernels.peaks(self.scan(traces, self.grid), self.grid, limit).T
        found = np.empty((len(traces), 3))
        pulls, weights = np.empty((2, len(traces), len(window.bin_times)), np.float32)
        kernels.refine(
            self.spline, traces, window.times, window.bin_edges, starts.copy(), self._spacing,
            limit, found, pulls, weights,
        )  # fmt: skip
        stretch, correlation, coherent = found.T
        at_limit = (np.abs(stretch) >= limit) | (self._lead(beyond, correlation) > _CLEAR)
        skipped = self._lead(correlation, rival) < _CLEAR
        flags = at_limit * Flag.SEARCH_LIMIT.value | (skipped & ~at_limit) * Flag.CYCLE_SKIP.value
        return Estimates(stretch, pulls, weights), correlation, coherent, flags

    def _lead(self, higher: Floats, lower: Floats) -> Floats:
        """One peak's lead over another, in standard deviations of what noise makes of that lead.

        Two lobes of one correlation are as alike as the ratio of their heights.
        """
        lead = np.clip(higher, 0, None) * np.clip(higher - lower, 0, None)
        return np.sqrt(lead * self.scales.freedom / (2 * np.clip(1 - higher**2, 1e-6, None)))
