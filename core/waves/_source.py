"""The wavelet that a job starts from: a measured signature, or a Ricker wavelet."""

import dataclasses

import numpy as np
from scipy import fft, signal

from fracscope.core._errors import InputError
from fracscope.core.data._shots import Shots
from fracscope.core.waves._parameters import Wavelet, WaveParameters
from fracscope.core.waves._records import live_traces
from fracscope.core.waves._wavelets import band_gain, filtered, ricker, spectrum_of

_MOST_TRACES = 400
# The frequency at a record's peak over that of its Ricker wavelet. Each time derivative raises it.
_RISE, _RISE_OF_ACCELERATION = 1.3, 1.49


def wavelet_of(shots: Shots, parameters: WaveParameters) -> Wavelet:
    if parameters.signature is not None:
        return _cleaned(parameters.signature)
    low = getattr(parameters, "low", None)
    return ricker(parameters.frequency or _recorded_frequency(shots, low), parameters.delay)


def _cleaned(signature: Wavelet) -> Wavelet:
    """Without an offset or a floor of noise, either of which would call for a far finer grid."""
    samples = np.array(signature.samples, float)
    if not (signature.interval_s > 0 and np.isfinite(samples).all() and np.diff(samples).any()):
        raise InputError("The signature needs an interval, and finite samples that vary.")
    ends = max(len(samples) // 20, 1)
    first, last = np.median(samples[:ends]), np.median(samples[-ends:])
    if abs(first + last) > max(4 * abs(first - last), 2e-3 * np.ptp(samples)):
        samples -= (first + last) / 2
        signature = dataclasses.replace(signature, samples=tuple(samples.tolist()))
    amplitudes = np.abs(fft.rfft(samples))
    clear = amplitudes > 5 * np.median(amplitudes[len(amplitudes) // 2 :])
    highest = fft.rfftfreq(len(samples), signature.interval_s)[clear].max(initial=0)
    if highest and spectrum_of(signature).top_hz > 1.5 * highest:
        return filtered(signature, None, 1.2 * highest)
    return signature


def _recorded_frequency(shots: Shots, low: float | None) -> float:
    """From each trace's frequency at its strongest arrival, which hum and hiss barely move."""
    rows = slice(None, None, max(len(shots.traces) // _MOST_TRACES, 1))
    traces = live_traces(shots.traces[rows]).astype(float)
    if not (alive := traces.any(axis=1)).any():
        raise InputError("The source's frequency is not known; enter its peak frequency.")
    count = traces.shape[1]
    # A record's one or two longest cycles are drift.
    gain = band_gain(
        fft.rfftfreq(2 * count, shots.interval_s), low or 1.5 / (count * shots.interval_s), None
    )
    waves = fft.ifft(fft.rfft(signal.detrend(traces[alive]), 2 * count) * gain, 2 * count)[
        :, :count
    ]
    turns = waves[:, 1:] * waves[:, :-1].conj()
    sizes = np.abs(turns) / np.abs(turns).max(axis=1, keepdims=True)
    hertz = np.angle(np.sum(turns * sizes * (sizes > 0.25), axis=1)) / (
        2 * np.pi * shots.interval_s
    )
    rises = np.where(
        shots.trace_sensors[rows][alive] == "accelerometer", _RISE_OF_ACCELERATION, _RISE
    )
    return float(np.median(np.abs(hertz) / rises))
