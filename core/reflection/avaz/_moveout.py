"""When a reflection arrives at each offset, and at what angle it meets the layer."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._time_depth import TimeDepth

_TIMES, _OFFSETS, _RAYS = 9, 512, 400


class Moveout:
    """Rays through level layers, tabulated for zero-offset times between two limits.

    The angle is that in the host rock, by Snell's law. Past the critical ray it is 90°.
    """

    def __init__(
        self, model: TimeDepth, host_vp: float, limits_s: tuple[float, float], farthest_m: float
    ) -> None:
        if limits_s[1] <= 0:
            raise InputError("The reflector lies before time zero; give a later time (--time).")
        first = max(limits_s[0], limits_s[1] / 100)
        self._times = np.linspace(first, max(limits_s[1], first * 1.001), _TIMES)
        self._offsets = np.linspace(0, max(farthest_m, 1.0), _OFFSETS)
        rows = [_traced(model, host_vp, time, self._offsets) for time in self._times]
        self._delays, self._angles = np.swapaxes(rows, 0, 1)

    def at(self, time_s: Floats | float, offsets_m: Floats) -> tuple[Floats, Floats]:
        """Arrival times and incidence angles."""
        down = np.clip((time_s - self._times[0]) / np.diff(self._times[:2]), 0, _TIMES - 1.000001)
        along = np.minimum(offsets_m / self._offsets[1], _OFFSETS - 1.000001)
        row, column = down.astype(np.intp), along.astype(np.intp)
        down, along, corner = down - row, along - column, row * _OFFSETS + column
        found = []
        for table in (self._delays.ravel(), self._angles.ravel()):
            above, below = (
                table[at] + along * (table[at + 1] - table[at])
                for at in (corner, corner + _OFFSETS)
            )
            found.append(above + down * (below - above))
        return time_s + found[0], found[1]


def rms_velocities(model: TimeDepth, times_s: Floats) -> Floats:
    knots = np.unique([0.0, *np.clip(model.time_s, 0, None), max(times_s.max(), 0) + 1])
    spans = np.diff(knots)
    integral = np.cumsum([0, *((2 * np.diff(model.depth_at(knots))) ** 2 / spans)])
    times = np.maximum(times_s, 1e-9)
    return np.sqrt(np.interp(times, knots, integral) / times)


def _traced(model: TimeDepth, host_vp: float, time_s: float, offsets: Floats) -> Floats:
    knots = np.array([0.0, *(own for own in model.time_s if 0 < own < time_s - 1e-9), time_s])
    spans = np.diff(knots)
    speeds = 2 * np.diff(model.depth_at(knots)) / spans
    slowness = np.sin(np.radians(np.linspace(0, 88, _RAYS))) / speeds.max()
    cosines = np.sqrt(1 - (slowness[:, None] * speeds) ** 2)
    reached = slowness * np.sum(spans * speeds**2 / cosines, axis=1)
    delays = np.sum(spans / cosines, axis=1) - time_s
    angles = np.degrees(np.arcsin(np.minimum(slowness * host_vp, 1)))
    return np.array([np.interp(offsets, reached, delays), np.interp(offsets, reached, angles)])
