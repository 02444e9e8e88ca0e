"""A reference trace as a spline, with the scales of its signal. All times are in samples."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft

from fracscope.core.coda._traces import Singles, Window, tapered
from fracscope.core.data._arrays import Floats

# A cubic spline through 4 samples a period has slopes 4.5 % too small, and dv/v as much too large.
# So the knots are made this dense by Fourier interpolation first.
_KNOTS_A_PERIOD = 12
_SPARE_KNOTS = 4


class Spline(NamedTuple):
    """Cubic B-splines. Time t lies at knot `origin` + `density` t, from `first` to `last`."""

    coefficients: Singles
    origin: float
    density: float
    first: float
    last: float


@dataclass(frozen=True)
class Scales:
    """Frequencies are in cycles a sample."""

    frequency: float
    # Those below which lie 95 % and 99.99 % of the energy.
    top: float
    highest: float
    # How long the waveform remembers itself, and so how many independent values the window holds.
    memory: float
    freedom: float
    # The time at which the energy acts on a stretch.
    lever: float

    @classmethod
    def of(cls, trace: Singles, window: Window) -> "Scales":
        values = window.cut(trace).astype(float)
        count, energy = len(values), values**2
        size = fft.next_fast_len(count, real=True)
        power = np.abs(fft.rfft(tapered(values), size)[1:]) ** 2
        power /= power.sum()
        frequency, top, highest = (1 + np.searchsorted(power.cumsum(), (0.5, 0.95, 0.9999))) / size
        # Half, since a periodogram's scatter doubles its mean square.
        memory = max(size * float(power @ power) / 2, 2.0)
        duration = min(3 * energy.sum() ** 2 / (energy @ energy), count)
        lever = math.sqrt(energy @ window.times**2 / energy.sum())
        return cls(frequency, top, highest, memory, max(2 * duration / memory, 2.0), max(lever, 1))


def spline_of(trace: Singles, window: Window, reach: float, highest: float = 0.5) -> Spline:
    """For as far as a stretch of `reach` needs and the trace is unbroken about the window."""
    ends = np.outer(window.times[[0, -1]], [1 - reach, 1 + reach]) + window.zero
    spare = 64 + round(2 / highest)
    first, stop = max(int(ends.min()) - spare, 0), min(int(ends.max()) + spare, len(trace))
    gaps = first + np.flatnonzero(~np.isfinite(trace[first:stop]))
    first = int(gaps[gaps < window.parts[0].start].max(initial=first - 1)) + 1
    stop = int(gaps[gaps >= window.parts[-1].stop].min(initial=stop))
    offset = np.concatenate([trace[own] for own in window.parts]).mean(dtype=float)
    values = np.nan_to_num(trace[first:stop] - offset, posinf=0, neginf=0)
    density = math.ceil(_KNOTS_A_PERIOD * highest)
    coefficients = _knots(values / np.abs(values).max(), density)
    start = first - window.zero
    origin = _SPARE_KNOTS - density * start
    return Spline(coefficients, origin, float(density), start, start + len(values) - 1)


def _knots(values: Floats, density: int) -> Singles:
    """Each end is continued by its mirror image, upside down, which keeps its value and slope."""
    pad = min(len(values) - 1, 128)
    padded = np.pad(values, pad, "reflect", reflect_type="odd")
    fade = np.sin(np.linspace(0, np.pi / 2, pad - _SPARE_KNOTS)) ** 2
    padded[: len(fade)] *= fade
    padded[-len(fade) :] *= fade[::-1]
    size = fft.next_fast_len(len(padded), real=True)
    spectrum = fft.rfft(padded, size)
    if density > 1 and size % 2 == 0:
        spectrum[-1] /= 2  # the Nyquist term becomes a pair
    spectrum *= 3 * density / (2 + np.cos(2 * np.pi * np.arange(len(spectrum)) / (size * density)))
    dense = fft.irfft(spectrum, size * density)
    first, last = density * pad, density * (pad + len(values) - 1)
    return dense[first - _SPARE_KNOTS : last + _SPARE_KNOTS + 1].astype(np.float32)
