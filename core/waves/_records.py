"""Filters and differences of shot records."""

import dataclasses
from collections.abc import Callable

import numpy as np
from scipy import fft
from scipy.spatial import KDTree

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._report import ReadReport
from fracscope.core.data._shots import SENSORS, Shots
from fracscope.core.waves._wavelets import band_gain, unit_traces
from fracscope.core.waves.solver._layout import Singles

_ROWS_AT_ONCE = 512


def require_recorded(shots: Shots) -> None:
    if shots.traces.shape[1] < 2:
        raise InputError(f"{shots.name} is a survey without records; simulate or open some.")


def derived(shots: Shots, name: str, traces: Floats | Singles, synthetic: bool = False) -> Shots:
    """Other traces for the same survey, which no file holds."""
    return dataclasses.replace(
        shots, name=name, traces=np.asarray(traces, np.float32), report=ReadReport(), files=(),
        synthetic=synthetic or shots.synthetic,
    )  # fmt: skip


def live_traces(traces: Singles) -> Singles:
    """A trace that is flat or not finite throughout is dead, and becomes zero."""
    dead = ~np.isfinite(traces).all(axis=1) | (traces == traces[:, :1]).all(axis=1)
    return np.where(dead[:, None], np.float32(0), traces)


def shaped(shots: Shots, gain: Callable[[Floats], Floats], count: int | None = None) -> Singles:
    """The first `count` samples after a zero-phase filter."""
    whole = shots.traces.shape[1]
    count = min(count or whole, whole)
    used = min(2 * count, whole)
    size = fft.next_fast_len(2 * used)
    gains = gain(fft.rfftfreq(size, shots.interval_s))
    result = np.empty((len(shots.traces), count), np.float32)
    for first in range(0, len(result), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        traces = live_traces(shots.traces[rows, :used]).astype(float)
        if gains[0] == 0:  # an offset would ring at both ends
            traces -= np.median(traces, axis=1, keepdims=True)
        result[rows] = fft.irfft(fft.rfft(traces, size) * gains, size)[:, :count]
    return result


def band_passed(shots: Shots, low: float | None = None, high: float | None = None) -> Shots:
    """Records through a zero-phase Butterworth filter with these corners, in Hz."""
    if not (low or high):
        return shots
    require_recorded(shots)
    if low and low >= min(high or np.inf, 0.5 / shots.interval_s):
        raise InputError(
            "The low cut must be below the high cut and the records' Nyquist frequency of "
            f"{0.5 / shots.interval_s:g} Hz; lower it."
        )
    return derived(shots, shots.name, shaped(shots, lambda hertz: band_gain(hertz, low, high)))


def time_lapse_difference(monitor: Shots, baseline: Shots, normalise: bool = True) -> Shots:
    """Later records less earlier ones. A trace that is dead or missing in either is zero.

    To `normalise` gives each later trace the energy of its baseline first. Filter both beforehand,
    or noise outside the band will count towards that.
    """
    return difference_of(monitor, baseline, _without_offset if normalise else None)


def _without_offset(shots: Shots) -> Singles:
    return shots.traces - np.median(shots.traces, axis=1, keepdims=True)


def difference_of(
    monitor: Shots, baseline: Shots, signal: Callable[[Shots], Singles] | None
) -> Shots:
    """`signal` gives the part of the records whose energy is to match."""
    earlier = on_rows_of(monitor, baseline)
    later = derived(monitor, "", live_traces(monitor.traces[:, : earlier.traces.shape[1]]))
    before, after = earlier.traces.astype(float), later.traces.astype(float)
    if signal:
        energies = np.linalg.norm(signal(earlier).astype(float), axis=1, keepdims=True)
        after *= unit_traces(signal(later))[1] * energies
    alive = after.any(axis=1, keepdims=True) & before.any(axis=1, keepdims=True)
    name = f"{monitor.name} less {baseline.name}"
    return derived(monitor, name, (after - before) * alive, baseline.synthetic)


def on_rows_of(monitor: Shots, baseline: Shots) -> Shots:
    """The baseline's traces in the monitor's order, matched by position, sensor and direction."""
    for shots in (monitor, baseline):
        require_recorded(shots)
    count = min(monitor.traces.shape[1], baseline.traces.shape[1])
    if np.abs(monitor.times_s[:count] - baseline.times_s[:count]).max() > monitor.interval_s / 100:
        raise InputError(
            f"{monitor.name} and {baseline.name} are sampled at different times; give them the "
            "same interval and start."
        )
    rows = _matching_rows(monitor, baseline)
    if not np.any(rows >= 0):
        raise InputError(
            f"No trace of {baseline.name} has the source and receiver of one of {monitor.name}; "
            "choose records of the same survey."
        )
    traces = live_traces(baseline.traces[rows, :count]) * (rows >= 0)[:, None]
    return derived(monitor, baseline.name, traces, baseline.synthetic)


def _matching_rows(monitor: Shots, baseline: Shots) -> Indices:
    """−1 where there is none within a thousandth of the survey's size, and 3°."""
    near = 1e-3 * max(monitor.offsets_m.max(), 1e-9)

    def keys(shots: Shots) -> Floats:
        sources, receivers = (
            shots.frame.convert(own, monitor.frame) / near
            for own in (shots.sources, shots.receivers)
        )
        kinds = np.array([SENSORS.index(sensor) for sensor in shots.sensors])[:, None]
        sent = np.hstack([sources, 20 * shots.source_directions])
        heard = np.hstack([receivers, 20 * shots.receiver_directions * (kinds > 0), 2 * kinds])
        return np.hstack([sent[shots.source_of], heard[shots.receiver_of]])

    later, earlier = keys(monitor), keys(baseline)
    # Repeated shots at one place can be told apart only by their order.
    if later.shape == earlier.shape and np.abs(later - earlier).max() < 1:
        return np.arange(len(later))
    gaps, rows = KDTree(earlier).query(later, distance_upper_bound=1)
    return np.where(np.isfinite(gaps), rows, -1)
