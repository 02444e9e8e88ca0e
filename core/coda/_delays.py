"""The cross-check: the delays of short moving windows, and the line through them."""

import math
from itertools import pairwise

import numpy as np

from fracscope.core.coda import _kernels as kernels
from fracscope.core.coda._stretching import Estimates, Reference
from fracscope.core.coda._traces import Singles
from fracscope.core.data._arrays import Floats, Mask

_PERIODS, _LEAST_WINDOWS, _LEAST_CORRELATION = 6, 4, 0.5
# The methods disagree beyond this many standard deviations, this share of the value, and this
# share of a period at the coda's time.
_DEVIATIONS, _SHARE, _LEAST_PERIODS = 4.0, 0.2, 1e-3


def shifts_of(reference: Reference, trace: Singles, stretch: float) -> Floats:
    """The time, shift and correlation of each half-overlapping window that has a peak."""
    period, edges = 1 / reference.scales.frequency, reference.window.part_edges
    length = max(min(round(_PERIODS * period), int(np.diff(edges).min()) // 3), 4)
    firsts = [
        np.linspace(first, stop - length, math.ceil(2 * (stop - first) / length) - 1)
        for first, stop in pairwise(edges)
    ]
    taper = np.sin(np.pi * np.arange(0.5, length) / length).astype(np.float32)
    found = kernels.window_shifts(
        reference.spline, trace, reference.window.times, np.concatenate(firsts).astype(np.intp),
        taper, stretch, period,
    )  # fmt: skip
    return found[np.isfinite(found).all(axis=1)].T


def fit_delays(reference: Reference, traces: Singles, stretches: Floats) -> tuple[Estimates, Mask]:
    """dv/v from a line through time zero, and whether the delays belie the stretch.

    They do if that line's slope differs from it, or a free line's does, as after a clock error.
    """
    centres, scales = reference.window.bin_times, reference.scales
    values, differs = np.full(len(traces), np.nan), np.zeros(len(traces), bool)
    pulls, weights = np.zeros((2, len(traces), len(centres)), np.float32)
    between = (centres[1:] + centres[:-1]) / 2
    for row, (trace, stretch) in enumerate(zip(traces, stretches, strict=True)):
        found = shifts_of(reference, trace, stretch)
        times, shifts, correlation = found[:, found[2] >= _LEAST_CORRELATION]
        if len(times) < _LEAST_WINDOWS:
            continue
        trust = correlation**2 / (1.01 - correlation**2)
        values[row], own, shares = _slope(times, shifts, trust)
        bins = np.searchsorted(between, times)
        pulls[row], weights[row] = (np.bincount(bins, v, len(centres)) for v in (own, shares))
        centred = (v - np.average(v, weights=trust) for v in (times, shifts))
        free, free_pulls, _ = _slope(next(centred), next(centred), trust)
        least = max(_SHARE * abs(stretch), _LEAST_PERIODS / (scales.frequency * scales.lever))
        # Windows overlap, so only half of them are independent.
        allowed = _DEVIATIONS * np.linalg.norm(free_pulls) * math.sqrt(2 / (1 - 3 / len(times)))
        differs[row] = max(abs(free - stretch), abs(values[row] - stretch)) > max(allowed, least)
    return Estimates(values, pulls, weights), differs


def _slope(x: Floats, y: Floats, trust: Floats) -> tuple[float, Floats, Floats]:
    """Of a weighted line through the origin, with each point's pull on it and share in it."""
    levers = trust * x / (trust @ x**2)
    slope = float(levers @ y)
    return slope, levers * (y - slope * x), levers * x
