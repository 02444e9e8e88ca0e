"""Vertical two-way times, from one time–depth relation or from a volume of Vp."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._frame import Frame
from fracscope.core.data._log import VP
from fracscope.core.data._time_depth import TimeDepth
from fracscope.core.data._volume import Volume

_MOST_LEVELS = 800


@dataclass(frozen=True, eq=False)
class Conversion:
    """Places are north and east (n, 2) in `frame`. A volume goes before a relation."""

    frame: Frame
    time_depth: TimeDepth | None
    velocities: Volume | None = None
    datum_m: float = 0.0

    def __post_init__(self) -> None:
        if self.velocities is None and self.time_depth is None:
            raise InputError(
                "Two-way time cannot be drawn as depth; open check shots or a velocity model, or "
                "enter one velocity."
            )
        if self.velocities is not None and VP not in self.velocities.fields:
            raise InputError(f"{self.velocities.name} has no Vp; choose a volume that has.")

    @property
    def name(self) -> str:
        source = self.velocities or self.time_depth
        return source.name if source else ""

    @cached_property
    def levels(self) -> Floats:
        """The depths between which time is straight in depth."""
        if self.velocities is None:
            return np.array(self.time_depth.depth_m if self.time_depth else ())
        nodes = self.velocities.grid.depth
        count = min(4 * len(nodes), _MOST_LEVELS)
        inner = np.interp(np.linspace(0, len(nodes) - 1, count - 3), range(len(nodes)), nodes)
        ends = [min(self.datum_m, nodes[0]) - 1, max(self.datum_m, nodes[-1]) + 1]
        return np.unique([*inner, *ends, self.datum_m])

    def level_times(self, places: Floats) -> Floats:
        """The times (n, levels) below places; NaN where a volume has no velocity at all."""
        if self.velocities is None:
            knots = self.time_depth.time_s if self.time_depth else ()
            return np.broadcast_to(knots, (len(places), len(knots)))
        levels, grid = self.levels, self.velocities.grid
        positions = np.empty((len(places), len(levels) - 1, 3))
        positions[..., 0] = np.clip((levels[1:] + levels[:-1]) / 2, grid.depth[0], grid.depth[-1])
        positions[..., 1:] = places[:, None]
        vp = self.velocities.sample(VP, positions, self.frame)
        steps = 2 * np.diff(levels) / _filled(np.where(vp > 0, vp, np.nan))
        times = np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))
        return times - times[:, [np.searchsorted(levels, self.datum_m)]]

    def times(self, places: Floats, depths_m: Floats) -> Floats:
        """The times (n, m) at depths (m,) below every place, or at depths (n, m)."""
        levels, known = self.levels, self.level_times(places)
        depths_m = np.atleast_2d(depths_m)
        above = np.clip(np.searchsorted(levels, depths_m) - 1, 0, len(levels) - 2)
        first, second = (np.take_along_axis(known, above + i, axis=1) for i in range(2))
        return first + (second - first) * (depths_m - levels[above]) / np.diff(levels)[above]

    def depths(self, places: Floats, time_s: float) -> Floats:
        """The depth of one time below each place."""
        if self.velocities is None:
            return np.repeat(self._crossing(self.level_times(places[:1]), time_s)[0], len(places))
        parts = np.array_split(places, len(places) // 1000 + 1)
        return np.concatenate([self._crossing(self.level_times(p), time_s)[0] for p in parts])

    def reach(self, places: Floats, window_s: tuple[float, float]) -> tuple[float, float, float]:
        """The least and greatest depth of a time window, and the least velocity in it."""
        times = self.level_times(places)
        if not len(times := times[np.isfinite(times).all(axis=1)]):
            return np.nan, np.nan, np.nan
        (top, first), (bottom, last) = (self._crossing(times, time) for time in window_s)
        layer = np.arange(len(self.levels) - 1)
        crossed = (layer >= first[:, None]) & (layer <= last[:, None])
        slowest = (2 * np.diff(self.levels) / np.diff(times))[crossed].min()
        return float(top.min()), float(bottom.max()), float(slowest)

    def _crossing(self, times: Floats, time_s: float) -> tuple[Floats, Indices]:
        """The depth of a time in each row of level times, and the number of the level above."""
        above = np.clip((times < time_s).sum(axis=1) - 1, 0, len(self.levels) - 2)
        first, second = (times[np.arange(len(times)), above + i] for i in range(2))
        part = (time_s - first) / (second - first)
        return self.levels[above] + part * np.diff(self.levels)[above], above

    def cautions(self, depths_m: Floats) -> list[str]:
        if self.velocities is not None:
            top, bottom = self.velocities.grid.reach[:, 0]
            first = min(self.datum_m, depths_m[0])
        elif len(self.levels) > 2:
            top, bottom, first = self.levels[0], self.levels[-1], depths_m[0]
        else:
            return []
        if first >= top - 1 and depths_m[-1] <= bottom + 1:
            return []
        return [
            f"{self.name} covers {top:,.0f} to {bottom:,.0f} m; beyond that, its nearest velocity "
            "was carried on."
        ]


def _filled(values: Floats) -> Floats:
    """Each gap in a row takes the value before it, or else the row's first."""
    known = np.isfinite(values)
    last = np.maximum.accumulate(np.where(known, np.arange(values.shape[1]), 0), axis=1)
    return np.take_along_axis(values, np.maximum(last, known.argmax(axis=1)[:, None]), axis=1)
