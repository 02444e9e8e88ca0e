"""A synthetic stand-in for a laboratory's series, whose dv/v is known."""

import numpy as np
from scipy import interpolate, ndimage, signal

from fracscope.core.data._arrays import Floats
from fracscope.core.data._series import TraceSeries

# dv/v per kelvin that comes back on cooling, and what the first heating's cracks leave for good.
SLOPE_PER_K, DAMAGE = -1.5e-4, -0.17
_COLD_C, _CRACKS_FROM_C, _HOT_C, _STEPS, _CYCLES = 20.0, 70.0, 450.0, 43, 3
_KELVIN_A_SECOND, _RECORD_S, _DECAY_S = 1 / 60, 1e-3, 4e-4
# As a share of the first record's RMS.
_NOISE = 0.05


def history() -> tuple[Floats, Floats]:
    """Each record's temperature, and how far the rock has cracked, from 0 to 1."""
    rising = np.linspace(_COLD_C, _HOT_C, _STEPS + 1)
    heat = np.resize(np.append(rising, rising[-2:0:-1]), 2 * _CYCLES * _STEPS + 1)
    beyond = (np.maximum.accumulate(heat) - _CRACKS_FROM_C).clip(0) / (_HOT_C - _CRACKS_FROM_C)
    return heat, beyond**2


def true_dv_over_v() -> Floats:
    heat, cracked = history()
    return (1 + SLOPE_PER_K * (heat - _COLD_C)) * (1 + DAMAGE * cracked) - 1


def laboratory_series(simulated: TraceSeries) -> TraceSeries:
    """One of a simulation's cold traces, stretched, damped and made noisy.

    As the rock cracks, its coda turns into another receiver's, so the first is a poor reference.
    """
    (heat, cracked), rng, times = history(), np.random.default_rng(9), simulated.times_s()
    channels = simulated.traces.shape[1]
    pair = signal.resample_poly(simulated.traces[0, [channels // 2, 0]].astype(float), 8, 1, axis=1)
    pair /= pair.std(axis=1, keepdims=True)
    fine = times[0] + simulated.interval_s / 8 * np.arange(pair.shape[1])
    times = times[times <= _RECORD_S]
    intact, broken = interpolate.CubicSpline(fine, pair, axis=1)(
        np.outer(1 + true_dv_over_v(), times)
    )
    turn = 1.2 * cracked[:, None]
    traces = (np.cos(turn) * intact + np.sin(turn) * broken) * np.exp(-times / _DECAY_S)
    hiss = ndimage.gaussian_filter1d(rng.normal(size=traces.shape), 1.0)
    traces += hiss * (_NOISE * traces[0].std() / hiss.std())
    elapsed = np.append(0, np.cumsum(np.abs(np.diff(heat)))) / _KELVIN_A_SECOND
    return TraceSeries(
        "Laboratory stand-in",
        traces,
        simulated.interval_s,
        simulated.zero_s,
        {"temperature_c": heat, "elapsed_s": elapsed},
        synthetic=True,
    )
