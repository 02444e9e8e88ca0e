"""Cuts a stretch from a record, filters it and resamples it."""

import math
from functools import lru_cache

import numpy as np
from scipy.signal import butter, sosfilt

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._record import Record
from fracscope.core.splitting._motion import Motion
from fracscope.core.splitting._parameters import SplittingParameters

# The corners in Hz; None leaves that side open.
Band = tuple[float | None, float | None]
# The cut's margins last until the filter has forgotten all but this share of their edges.
_FORGOTTEN = 1e-6
_MOST_RESAMPLED = 20_000_000


@lru_cache(maxsize=256)
def _design(band: Band, poles: int, rate: float) -> tuple[Floats, int]:
    """The filter's sections, and how many samples it remembers."""
    low, high = band
    kind = "lowpass" if low is None else "highpass" if high is None else "bandpass"
    corners = band if kind == "bandpass" else low or high
    sections = butter(poles, corners, kind, fs=rate, output="sos")
    radius = max(np.abs(np.roots(section[3:])).max() for section in sections)
    return sections, math.ceil(math.log(_FORGOTTEN) / math.log(np.clip(radius, 0.5, 1 - 1e-12)))


def _check_band(record: Record, band: Band, resample: float | None) -> None:
    nyquist = 0.5 / record.interval_s
    top = band[1] or band[0]
    if top is not None and top >= nyquist * (1 - 1e-6):
        raise InputError(
            f"The filter's corner at {top:g} Hz is not below the Nyquist frequency of "
            f"{record.station}, {nyquist:g} Hz; lower it."
        )
    if resample is not None and resample / 2 < min(band[1] or nyquist, nyquist) * (1 - 1e-6):
        raise InputError(
            f"Resampling {record.station} to {resample:g} Hz would alias it; set the high corner "
            f"below {resample / 2:g} Hz, or resample to a higher rate."
        )


def raw_motion(record: Record, components: int, first_s: float, last_s: float) -> Motion:
    """The first `components` between two times, less their means."""
    cut = Motion(0.0, record.interval_s, record.motion[:components]).between(first_s, last_s)
    known = np.isfinite(cut.values)
    values = np.where(known, cut.values, 0).astype(float)
    values -= values.sum(axis=1, keepdims=True) / np.maximum(known.sum(axis=1, keepdims=True), 1)
    # Windows over missing samples are refused; those elsewhere must not spread through the filter.
    values[~known] = 0
    return Motion(cut.first_s, cut.interval_s, values)


def filtered_motion(
    record: Record,
    parameters: SplittingParameters,
    band: Band,
    components: int,
    span_s: tuple[float, float],
) -> Motion:
    """What filtering the whole record would give within the span, at the cost of the span."""
    _check_band(record, band, parameters.resample)
    if band == (None, None):
        motion = raw_motion(record, components, *span_s)
    else:
        sections, memory = _design(band, parameters.poles, 1 / record.interval_s)
        margin = memory * record.interval_s
        cut = raw_motion(record, components, span_s[0] - margin, span_s[1] + margin)
        values = sosfilt(sections, cut.values)
        if not parameters.causal:
            values = sosfilt(sections, values[:, ::-1])[:, ::-1]
        motion = Motion(cut.first_s, cut.interval_s, values).between(*span_s)
    return motion if parameters.resample is None else _resampled(motion, parameters.resample)


def _resampled(motion: Motion, rate: float) -> Motion:
    from obspy.signal.interpolation import weighted_average_slopes

    # The new clock ticks from the record's start, wherever the cut was made.
    first = math.floor(motion.first_s * rate + 1e-6) + 1
    count = math.ceil(motion.times_s[-1] * rate - 1e-6) - first
    if not 2 <= count <= _MOST_RESAMPLED:
        raise InputError(
            f"Resampling to {rate:g} Hz gives too {'few' if count < 2 else 'many'} samples; "
            "choose a rate nearer the record's own."
        )
    rows = [
        weighted_average_slopes(
            row.copy(), motion.first_s, motion.interval_s, first / rate, 1 / rate, count
        )
        if np.ptp(row) > 0
        else np.zeros(count)
        for row in motion.values
    ]
    return Motion(first / rate, 1 / rate, np.array(rows))
