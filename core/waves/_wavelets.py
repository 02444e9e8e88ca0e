"""Source signatures: made, filtered, measured, and estimated from records."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.waves._parameters import Wavelet

# Shares of a spectrum's peak: the grid serves the first, and the records' sampling the others.
_TOP, _PASS, _STOP = 0.05, 0.01, 0.001
# A wavelet starts and ends at this share of its peak.
_ONSET = 1e-3


@dataclass(frozen=True)
class Spectrum:
    """The frequencies of the waves that a wavelet sends, which are its rate of change."""

    peak_hz: float
    top_hz: float
    pass_hz: float
    stop_hz: float

    def window(self, frequencies: Floats) -> Floats:
        """Falls smoothly from 1 to 0 above all that matters."""
        beyond = np.clip((frequencies - self.pass_hz) / (self.stop_hz - self.pass_hz), 0, 1)
        return np.cos(np.pi / 2 * beyond) ** 2


def band_gain(frequencies: Floats, low: float | None, high: float | None) -> Floats:
    """A four-pole Butterworth filter, run forwards and backwards."""
    gain = np.ones_like(frequencies)
    if low:
        gain -= 1 / (1 + (frequencies / low) ** 8)
    return gain / (1 + (frequencies / high) ** 8) if high else gain


def ricker(frequency: float, delay: float | None = None) -> Wavelet:
    phase = (np.pi * np.linspace(-1.5, 1.5, 97)) ** 2
    start = 0.0 if delay is None else delay - 1.5 / frequency
    return Wavelet(tuple(((1 - 2 * phase) * np.exp(-phase)).tolist()), 1 / (32 * frequency), start)


def spectrum_of(wavelet: Wavelet) -> Spectrum:
    size = fft.next_fast_len(max(16 * len(wavelet.samples), 2048))
    frequencies = fft.rfftfreq(size, wavelet.interval_s)
    own = np.abs(fft.rfft(wavelet.samples, size))
    sent = own * frequencies
    top, passed, stop = (
        float(frequencies[sent >= share * sent.max()][-1]) for share in (_TOP, _PASS, _STOP)
    )
    # A measured signature's floor of noise must not set the sampling.
    passed, peak = min(passed, 1.3 * top), frequencies[np.argmax(own)]
    peak = max(peak, frequencies[np.argmax(sent)] / 2)
    return Spectrum(float(peak), top, passed, float(np.clip(stop, 1.15 * passed, 1.6 * top)))


def filtered(wavelet: Wavelet, low: float | None, high: float | None) -> Wavelet:
    """With room for the filter's ringing, and without the silence at either end."""
    corner = min(low or np.inf, high or np.inf)
    room = int(min(6 / corner / wavelet.interval_s, 1e6))
    samples = np.pad(wavelet.samples, room)
    gain = band_gain(fft.rfftfreq(len(samples), wavelet.interval_s), low, high)
    samples = fft.irfft(fft.rfft(samples) * gain, len(samples))
    if np.abs(samples).max() < 1e-4 * np.abs(wavelet.samples).max():
        raise InputError(
            f"The wavelet peaks at {spectrum_of(wavelet).peak_hz:.4g} Hz and has nothing in the "
            "band; move the cuts, or change the peak frequency."
        )
    loud = np.flatnonzero(np.abs(samples) >= _ONSET * np.abs(samples).max())
    first, last = max(loud[0] - 4, 0), loud[-1] + 5
    start = wavelet.start_s + (first - room) * wavelet.interval_s
    return Wavelet(tuple(samples[first:last].tolist()), wavelet.interval_s, float(start))


def peak_time(wavelet: Wavelet) -> float:
    """The centre of its energy."""
    power = np.square(wavelet.samples)
    return wavelet.start_s + wavelet.interval_s * np.average(np.arange(len(power)), weights=power)


def estimated(wavelet: Wavelet, modelled: Floats, observed: Any, interval_s: float) -> Wavelet:
    """The wavelet that turns the modelled traces into the observed, by least squares.

    Every trace counts alike. The matching filter is kept to two periods either side of its centre.
    """
    count, spectrum = modelled.shape[1], spectrum_of(wavelet)
    size = fft.next_fast_len(2 * count)
    ours, theirs = (fft.rfft(unit_traces(own)[0], size) for own in (modelled, observed))
    power = np.sum(np.abs(ours) ** 2, axis=0)
    ratio = np.sum(ours.conj() * theirs, axis=0) / (power + 1e-3 * power.max())
    lags, response = fft.fftfreq(size, 1 / (size * interval_s)), fft.irfft(ratio, size)
    centre = lags[np.argmax(np.abs(fft.ifft(ratio * np.sqrt(power), size)))]
    away = np.abs(lags - centre) * spectrum.peak_hz / 2
    kept = away < 1
    lags, response = (
        lags[kept],
        (response * np.cos(np.pi / 2 * np.clip(2 * away - 1, 0, 1)) ** 2)[kept],
    )
    length = len(wavelet.samples) + int(np.ptp(lags) / wavelet.interval_s) + 2
    frequencies = fft.rfftfreq(length, wavelet.interval_s)
    matching = np.exp(-2j * np.pi * np.outer(frequencies, lags - lags.min())) @ response
    samples = fft.irfft(
        fft.rfft(wavelet.samples, length) * matching * spectrum.window(frequencies), length
    )
    if not samples.any():
        raise InputError("No wavelet fits the records; check the mutes and the starting model.")
    samples *= np.abs(wavelet.samples).max() / np.abs(samples).max()
    start = float(wavelet.start_s + lags.min())
    return filtered(Wavelet(tuple(samples.tolist()), wavelet.interval_s, start), None, None)


def unit_traces(traces: Any) -> tuple[Floats, Floats]:
    """Each with unit energy, and the factor that made it so. A dead one stays zero."""
    traces = np.asarray(traces, float)
    norms = np.linalg.norm(traces, axis=1, keepdims=True)
    factors = np.divide(1, norms, out=np.zeros_like(norms), where=norms > 0)
    return traces * factors, factors
