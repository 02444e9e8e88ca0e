"""Two components on one clock, and the clock on which they are searched."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import resample_poly

from fracscope.core.data._arrays import Floats

# Samples in a period: enough to interpolate between lags, and as many as are of use.
_LEAST_SAMPLES, _AMPLE_SAMPLES = 12, 32
_MOST_UPSAMPLING = 64


@dataclass(frozen=True, eq=False)
class Motion:
    """`values` is (components, samples). Times are seconds from the record's start."""

    first_s: float
    interval_s: float
    values: Floats
    # What a value of 1 is in the record's own units.
    scale: float = 1.0

    @property
    def times_s(self) -> Floats:
        return self.first_s + self.interval_s * np.arange(self.values.shape[1], dtype=float)

    def index(self, time_s: float) -> int:
        """The nearest sample that exists."""
        nearest = round((time_s - self.first_s) / self.interval_s)
        return min(max(nearest, 0), self.values.shape[1] - 1)

    def between(self, first_s: float, last_s: float) -> "Motion":
        first, last = self.index(first_s), self.index(last_s)
        values = self.values[:, first : last + 1]
        return replace(self, first_s=self.first_s + first * self.interval_s, values=values)


def on_search_clock(motion: Motion, first_s: float, last_s: float, longest_step_s: float) -> Motion:
    """The motion between two times, on a clock that suits its frequencies, scaled to about 1.

    Where the record ends too soon, its last value is repeated.
    """
    interval = motion.interval_s
    inside = motion.between(first_s, last_s).values
    power, slope = inside.var(axis=1).sum(), np.mean(np.diff(inside) ** 2, axis=1).sum()
    period = np.pi / np.arcsin(np.clip(np.sqrt(slope / power) / 2, 1e-6, 1))
    steps = longest_step_s / interval * (1 + 1e-6)
    up = min(math.ceil(max(_LEAST_SAMPLES / period, 1 / steps)), _MOST_UPSAMPLING)
    down = max(int(min(period / _AMPLE_SAMPLES, steps)), 1)

    margin = 16 * down
    rows = np.arange(motion.index(first_s) - margin, motion.index(last_s) + margin + 1, down)
    values = motion.values.take(rows, axis=1, mode="clip") - inside.mean(axis=1, keepdims=True)
    scale = math.sqrt(power)
    cut = Motion(float(motion.first_s + rows[0] * interval), interval * down, values / scale, scale)
    if up == 1:
        return cut
    values = resample_poly(cut.values, up, 1, axis=1, window=("kaiser", 8.0))
    return replace(cut, interval_s=interval / up, values=np.ascontiguousarray(values))
