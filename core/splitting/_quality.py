"""Judges a measurement: nulls, cycle skips, signal-to-noise ratio and the grade."""

import math

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.splitting._confidence import misfit_ratio, turn_between
from fracscope.core.splitting._motion import Motion
from fracscope.core.splitting._search import LEAST_MISFIT, Solution

# Grade: the largest direction error (°) and share of the delay, the least S/N and correlation.
_GRADES = {"A": (10, 0.2, 4, 0.85), "B": (15, 0.35, 2.5, 0.7), "C": (30, 0.6, 1.5, 0.5)}
_ON_AXIS = np.radians(5)


def correlation_of(waves: Floats) -> float:
    """How alike the fast and the corrected slow wave are, from 0 to 1."""
    (fast, cross), (_, slow) = waves @ waves.T
    return float(abs(cross) / max(math.sqrt(fast * slow), 1e-300))


def is_null(linear: Solution, energy: float) -> bool:
    """Whether the eigenvalue solution shows no splitting. `energy` is the uncorrected variance."""
    off_axis = abs(float(turn_between(2 * linear.turn, 0))) / 2
    before = max(float(linear.by_lag[0]), LEAST_MISFIT)
    gain = (before - linear.misfit) / energy
    ratio = min(before / linear.misfit, 1 / max(1 - correlation_of(linear.waves) ** 2, 1e-12))
    if off_axis < _ON_AXIS or gain < 1e-3:
        return True
    return bool(ratio < misfit_ratio(linear.freedom, 0.2 if gain > 0.05 else 0.005))


def skips_cycle(best: Solution, period: float) -> bool:
    """Whether another trough, a good part of a period away, cannot be ruled out."""
    profile = best.by_lag
    before, here, after = profile[:-2], profile[1:-1], profile[2:]
    troughs = np.flatnonzero((here < before) & (here <= after))
    before, here, after = before[troughs], here[troughs], after[troughs]
    floors = here - (before - after) ** 2 / (8 * (before - 2 * here + after))
    rivals = floors[np.abs(troughs + 1 - best.lag) > period / 4]
    return bool(np.any(rivals <= best.misfit * misfit_ratio(best.freedom, 0.01)))


def signal_to_noise(motion: Motion, window_s: tuple[float, float], delay_s: float) -> float:
    """The rms of both waves over that of the record before the window; NaN if there is none."""
    first, last = window_s
    signal = motion.between(first, last + delay_s).values
    noise = motion.between(first - 2 * (last - first), first).values
    if noise.shape[1] < max(signal.shape[1] / 4, 4):
        return math.nan
    power = signal.var(axis=1).sum()
    return math.sqrt(power / max(noise.var(axis=1).sum(), 1e-12 * power))


def grade_of(fast_error_deg: float, delay_share: float, snr: float, correlation: float) -> str:
    """The best grade whose every limit is met. An unknown S/N is not held against it."""
    for grade, (angle, share, least_snr, alike) in _GRADES.items():
        precise = fast_error_deg <= angle and delay_share <= share
        if precise and correlation >= alike and not snr < least_snr:
            return grade
    return "D"
