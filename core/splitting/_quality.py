"""Judges a measurement: nulls, cycle skips, signal-to-noise ratio and the grade."""

import math

import numpy as np
from scipy.special import fdtrc

from fracscope.core.data._arrays import Floats
from fracscope.core.splitting._confidence import misfit_ratio, turn_between
from fracscope.core.splitting._motion import Motion
from fracscope.core.splitting._search import LEAST_MISFIT, Solution
from fracscope.core.splitting._spectra import degrees_of_freedom

# Grade: the largest direction error (°) and share of the delay, the least S/N and correlation.
_GRADES = {"A": (10, 0.2, 4, 0.85), "B": (15, 0.35, 2.5, 0.7), "C": (30, 0.6, 1.5, 0.5)}
# This near an axis, the weaker wave has under 1 % of the energy.
_ON_AXIS_DEG = 5
_LEAST_GAIN = 1e-3
# Scattered waves also exceed the earlier noise, so exceeding it can never settle the matter.
_LEAST_QUIET = 0.002
# The search nearly always finds a chance fit to noise close to an axis, so it must be more
# significant there: degrees from the axis, and log10 of the chance. Set on synthetic waves.
_LOG_CHANCES = ((10, 20), (-4, -2))


def correlation_of(waves: Floats) -> float:
    """How alike the fast and the corrected slow wave are, from 0 to 1."""
    (fast, cross), (_, slow) = waves @ waves.T
    return float(abs(cross) / max(math.sqrt(fast * slow), 1e-300))


def chance_of_noise(motion: Motion, window_s: tuple[float, float], variance: float) -> float:
    """The chance that noise like that before the window has this variance on one component."""
    first, last = window_s
    noise = motion.between(first - 4 * (last - first), first).values
    lengths = noise.shape[1] * motion.interval_s / (last - first)
    if lengths < 0.5:
        return 0.5
    noise = noise - noise.mean(axis=1, keepdims=True)
    freedom = degrees_of_freedom(noise, np.full(2, noise.shape[1])).sum()
    return float(
        fdtrc(freedom / 2 / lengths, freedom, variance / max(noise.var(), 1e-9 * variance, 1e-300))
    )


def is_null(linear: Solution, energy: float, quiet: float) -> bool:
    """Whether the eigenvalue solution shows no splitting.

    `energy` is the uncorrected variance, and `quiet` the chance that the uncorrected motion across
    the polarisation is mere noise.
    """
    off_axis = math.degrees(abs(turn_between(2 * linear.turn, 0))) / 2
    uncorrected = max(float(linear.by_lag[0]), LEAST_MISFIT)
    if off_axis < _ON_AXIS_DEG or uncorrected - linear.misfit < _LEAST_GAIN * energy:
        return True
    # A split wave is made more linear by its correction, and its two parts are then alike.
    unexplained = max(linear.misfit / uncorrected, 1 - correlation_of(linear.waves) ** 2)
    chance = unexplained ** (linear.freedom / 2 - 1) * max(quiet, _LEAST_QUIET)
    return bool(math.log10(chance + 1e-300) > np.interp(off_axis, *_LOG_CHANCES))


def skips_cycle(best: Solution, period: float) -> bool:
    """Whether another trough, a good part of a period away, reaches into the 95 % region."""
    profile = best.by_lag
    before, here, after = profile[:-2], profile[1:-1], profile[2:]
    troughs = np.flatnonzero((here < before) & (here <= after))
    before, here, after = before[troughs], here[troughs], after[troughs]
    floors = here - (before - after) ** 2 / (8 * (before - 2 * here + after))
    rivals = floors[np.abs(troughs + 1 - best.lag) > period / 4]
    return bool(np.any(rivals <= best.misfit * misfit_ratio(best.freedom)))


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
