"""Between the solver's steps and the records' samples.

Leapfrog steps give the exact field of frequency (2/Δt) sin(ωΔt/2) at ω. Warping the source's
spectrum one way and the records' back removes that error.
The same sums resample, shift the half steps, and turn velocity into acceleration.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import fft

from fracscope.core.data._arrays import Floats
from fracscope.core.waves._parameters import Wavelet
from fracscope.core.waves._wavelets import Spectrum
from fracscope.core.waves.solver._layout import Singles

_BLOCK = 512
# Periods of the top frequency that are stepped beyond the records, and tapered away.
_TAIL = 2.0


@dataclass(frozen=True)
class Sampling:
    start_s: float
    interval_s: float
    count: int

    @property
    def end_s(self) -> float:
        return self.start_s + (self.count - 1) * self.interval_s


class _Transform:
    """Σ x[n] exp(−i φ n) at any phases φ, a block of samples at a time, and its adjoint."""

    def __init__(self, phases: Floats, count: int) -> None:
        self._count, self._firsts = count, range(0, count, _BLOCK)
        block = np.exp(-1j * np.outer(np.arange(min(count, _BLOCK)), phases))
        self._block = block.astype(np.complex64).view(np.float32)
        self._turns = np.exp(-1j * np.outer(self._firsts, phases)).astype(np.complex64)

    def forward(self, rows: Singles) -> Any:
        parts = (rows[:, first : first + _BLOCK] for first in self._firsts)
        sums = ((part @ self._block[: part.shape[1]]).view(np.complex64) for part in parts)
        return sum(own * turn for own, turn in zip(sums, self._turns, strict=True))

    def adjoint(self, spectra: Any) -> Singles:
        turned = ((spectra * turn.conj()).astype(np.complex64) for turn in self._turns)
        return np.hstack([own.view(np.float32) @ self._block.T for own in turned])[:, : self._count]


@dataclass(frozen=True, eq=False)
class Clock:
    wavelet: Wavelet
    spectrum: Spectrum
    sampling: Sampling
    time_step: float

    @property
    def stride(self) -> int:
        """Steps between snapshots: two wavefields' product needs only two samples a period."""
        return max(int(1 / (2 * self.spectrum.pass_hz * self.time_step)), 1)

    @property
    def snapshots(self) -> int:
        span = self.sampling.end_s - self.wavelet.start_s + _TAIL / self.spectrum.top_hz
        return max(math.ceil(span / self.time_step / self.stride), 1)

    @property
    def steps(self) -> int:
        return self.snapshots * self.stride

    def source(self, half_steps: int) -> Floats:
        """The wavelet at each step, that many half steps after the step's start."""
        wavelet, step = self.wavelet, self.time_step
        size = fft.next_fast_len(
            self.steps + 2 * int(len(wavelet.samples) * wavelet.interval_s / step)
        )
        stepped = 2 * np.pi * fft.rfftfreq(size, step)
        true = 2 / step * np.sin(stepped * step / 2)
        true = true[true < min(4 * np.pi * self.spectrum.stop_hz, np.pi / wavelet.interval_s)]
        samples = np.array([wavelet.samples])
        peak = np.abs(samples).max()
        transform = _Transform(true * wavelet.interval_s, samples.size)
        spectrum = transform.forward((samples / peak).astype(np.float32))[0]
        spectrum = spectrum * np.exp(0.5j * half_steps * step * stepped[: len(true)])
        return fft.irfft(spectrum, size)[: self.steps] * peak * wavelet.interval_s / step

    def to_records(self, readings: Singles, rates: Any) -> Floats:
        """From (channel, step) to (channel, sample). `rates` is 0 for a stress, 1 for a velocity,
        and 2 for a velocity that is to be an acceleration."""
        size, transform, gains, taper = self._parts
        spectra = transform.forward(readings * taper) * gains[rates]
        return fft.irfft(spectra, size)[:, : self.sampling.count]

    def from_records(self, records: Floats, rates: Any) -> tuple[Singles, float]:
        """The adjoint of `to_records`, as values near 1 and their factor."""
        size, transform, gains, taper = self._parts
        spectra = fft.rfft(records, size)[:, : gains.shape[1]] * gains[rates].conj() * (2 / size)
        spectra[:, 0] /= 2
        factor = float(np.abs(spectra).max()) or 1.0
        return transform.adjoint(spectra / factor) * taper, factor

    @cached_property
    def _parts(self) -> tuple[int, _Transform, Any, Singles]:
        sampling, step, start = self.sampling, self.time_step, self.wavelet.start_s
        end = max(start + self.steps * step, sampling.end_s)
        span = end - min(start, sampling.start_s) + 4 / self.spectrum.top_hz
        size = fft.next_fast_len(math.ceil(span / sampling.interval_s))
        hertz = fft.rfftfreq(size, sampling.interval_s)[: (size + 1) // 2]
        hertz = hertz[hertz < min(self.spectrum.stop_hz, 1 / (np.pi * step))]
        true = 2 * np.pi * hertz
        phases = 2 * np.arcsin(true * step / 2)
        gain = self.spectrum.window(hertz) * np.exp(1j * true * (sampling.start_s - start))
        velocity = gain * np.exp(-0.5j * phases) * step / sampling.interval_s
        gains = np.array([velocity * np.exp(-0.5j * phases), velocity, 1j * true * velocity])
        left = (self.steps - np.arange(self.steps)) * step * self.spectrum.top_hz / _TAIL
        taper = np.sin(np.pi / 2 * np.minimum(left, 1)) ** 2
        return size, _Transform(phases, self.steps), gains, taper.astype(np.float32)
