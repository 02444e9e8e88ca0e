"""Aligns a family's records at one sensor on their direct wave.

A correlation over a window aligns the window's centre of steepness, whatever its onset. That
centre is therefore time zero: a stretch about any other time would leave a shift in the coda.
"""

from dataclasses import dataclass

import numpy as np
from scipy.signal import fftconvolve
from scipy.signal.windows import tukey

from fracscope.core.coda.repeaters._cutting import Cut
from fracscope.core.coda.repeaters._onsets import onset
from fracscope.core.coda.repeaters._parameters import Settings
from fracscope.core.coda.repeaters._similarity import refined_peaks
from fracscope.core.data._arrays import Floats

Record = list[Cut | None]
# The direct wave's window about its onset, in periods; and how like the reference's it must be.
_BEFORE, _AFTER, _LEAST_CORRELATION = 1.0, 2.5, 0.7
_SAMPLES_A_PERIOD = 8


@dataclass(frozen=True, eq=False)
class _DirectWave:
    times_s: Floats
    taper: Floats
    values: Floats

    @property
    def centre_s(self) -> float:
        steepness = self.taper * np.sum(np.gradient(self.values, axis=1) ** 2, axis=0)
        return float(np.average(self.times_s, weights=steepness))

    def timing_error_s(self, correlation: float, band_hz: float) -> float:
        """The standard error of a lag, if what does not correlate is noise across the band."""
        step = self.times_s[1] - self.times_s[0]
        slopes = np.gradient(self.values, step, axis=1)
        rate_squared = np.sum(self.taper * slopes**2) / np.sum(self.taper * self.values**2)
        freedom = 2 * band_hz * step * self.taper.sum() * self.values.any(axis=1).sum() - 2
        return float(np.sqrt(max(correlation**-2 - 1, 0) / max(freedom, 1) / rate_squared))

    def match(self, record: Record, lags_s: Floats) -> tuple[float, float]:
        """The best of some evenly spaced lags, refined; and the correlation there."""
        moved = _read(record, self.times_s + lags_s[:, None])
        own = self.values * np.any(moved, axis=(1, 2), keepdims=True)[:, 0]
        moved *= np.any(own[:, None], axis=2, keepdims=True)
        norms = np.sum(self.taper * moved**2, axis=(0, 2)) * np.sum(self.taper * own**2)
        curve = np.einsum("cls,cs->l", moved, self.taper * own) / np.sqrt(norms + 1e-300)
        (place,), (height,) = refined_peaks(curve[None])
        inner = 0 < place < len(lags_s) - 1
        return float(lags_s[0] + place * (lags_s[1] - lags_s[0])), float(height * inner)


def direct_times(
    records: list[Record], reference: int, settings: Settings, wave: str
) -> tuple[Floats, Floats]:
    """Time zero in each record, from its expected direct wave, and its error against the reference.

    Both are NaN where the direct wave is not matched.
    """
    step, period = 1 / (_SAMPLES_A_PERIOD * settings.high_hz), settings.period_s
    zeros, errors = np.full((2, len(records)), np.nan)
    if (direct := _direct_wave(records[reference], step, settings, wave)) is None:
        return zeros, errors
    times, centre = np.arange(-settings.lead_s, settings.length_s, step), direct.centre_s
    most_lag = min(round(2 * settings.time_error_s / step) + 1, len(times) - 1)
    # Outwards in time from the reference, each against those before it: the coda may drift far.
    for order in (range(reference, len(records)), range(reference, -1, -1)):
        template = _unit(_read(records[reference], times))
        for number in order:
            if not any(record := records[number]):
                continue
            lagged = fftconvolve(_read(record, times), template[:, ::-1], axes=1).sum(axis=0)
            near = lagged[len(times) - 1 - most_lag : len(times) + most_lag]
            lag = step * (int(near.argmax()) - most_lag)
            lag, alike = direct.match(record, lag + period * np.linspace(-0.5, 0.5, 21))
            if alike >= _LEAST_CORRELATION:
                lag, finer = direct.match(record, lag + period * np.linspace(-0.01, 0.01, 5))
                zeros[number] = centre + lag
                if number != reference:
                    band = settings.high_hz - settings.low_hz
                    errors[number] = direct.timing_error_s(finer or alike, band)
                template = (template + _unit(_read(record, times + lag))) / 2
    return zeros, errors


def _direct_wave(
    record: Record, step_s: float, settings: Settings, wave: str
) -> _DirectWave | None:
    period, error = settings.period_s, settings.time_error_s
    times = np.arange(-error - 5 * period, error + 2 * period, step_s)
    traces = _read(record, times, np.nan)
    first = onset(traces, round(period / step_s), times >= -settings.lead_s, wave)
    if first is None:
        return None
    times = times[first] + np.arange(-_BEFORE * period, _AFTER * period, step_s)
    values = _read(record, times)
    return _DirectWave(times, tukey(len(times), 0.5), _unit(values)) if values.any() else None


def _read(record: Record, times_s: Floats, missing: float = 0.0) -> Floats:
    absent = np.full(times_s.shape, missing)
    return np.array([cut.at(times_s, missing) if cut else absent for cut in record])


def _unit(values: Floats) -> Floats:
    return values / (np.linalg.norm(values) or 1.0)
