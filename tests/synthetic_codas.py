"""Synthetic codas as sums of wave packets, so that any stretch of them is exact."""

import numpy as np

from fracscope.core.coda._analysis import measure_coda
from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.data._series import TraceSeries


class Coda:
    """Times are in samples. `period` is the packets', and `cycles` their half-width in periods."""

    def __init__(self, seed=0, samples=2000, period=16.0, cycles=0.8, decay=0.5):
        self.rng, self.samples = np.random.default_rng(seed), samples
        self.period, self.width, self.decay = period, cycles * period, decay * samples
        count = round(6 * samples / period)
        self.arrivals = self.rng.uniform(0.02, 1.5, count) * samples
        self.amplitudes = self.draw()

    def draw(self):
        return [1, 1j] @ self.rng.normal(size=(2, len(self.arrivals)))

    def decorrelate(self, kept):
        self.amplitudes = kept * self.amplitudes + np.sqrt(1 - kept**2) * self.draw()

    def trace(self, dv_over_v=0.0, zero=0.0, arrivals_only=False):
        """With `arrivals_only` the packets move and keep their shape, as a real source's do."""
        scale, times = 1 + dv_over_v, np.arange(self.samples) - zero
        reach = np.arange(-round(6 * self.width), round(6 * self.width) + 1)
        at = (self.arrivals / scale + zero).round().astype(int)[:, None] + reach
        lags = (times[at.clip(0, self.samples - 1)] - self.arrivals[:, None] / scale) * (
            1 if arrivals_only else scale
        )
        sizes = self.amplitudes * np.exp(-self.arrivals / self.decay)
        waves = sizes[:, None] * np.exp(2j * np.pi * lags / self.period - (lags / self.width) ** 2)
        inside = (at >= 0) & (at < self.samples)
        return np.bincount(at[inside], waves.real[inside], self.samples)

    def noise(self, share, in_band=False):
        """Steady noise, as a share of the coda's RMS."""
        values = self.rng.normal(size=self.samples)
        if in_band:
            offsets = np.fft.rfftfreq(self.samples) - 1 / self.period
            values = np.fft.irfft(
                np.fft.rfft(values) * np.exp(-((np.pi * self.width * offsets) ** 2))
            )
        if not hasattr(self, "rms"):
            self.rms = self.trace().std()
        return share * self.rms * values / values.std()


def series_of(traces, interval=1.0, zero=0.0, **details):
    return TraceSeries("codas", np.array(traces), interval, zero, synthetic=True, **details)


def noisy_trials(
    trials, noise, in_band=False, kept=1.0, records=2, reference="first", window=None, **shape
):
    """Misses and errors of the last record, as (trials, stretching and moving windows)."""
    misses, errors = np.empty((2, trials, 2))
    for seed in range(trials):
        coda, traces = Coda(seed, **shape), []
        change = coda.rng.uniform(0.002, 0.004)
        for own in np.linspace(0, change, records):
            traces.append(coda.trace(own) + coda.noise(noise, in_band))
            coda.decorrelate(kept)
        start, end = window or (0.1 * coda.samples, 0.8 * coda.samples)
        how = CodaParameters(window_start=start, window_end=end, reference=reference, limit=0.01)
        found = measure_coda(series_of(traces), how)
        misses[seed] = found.dv_over_v[-1] - change, found.delay_dv_over_v[-1] - change
        errors[seed] = found.error[-1], found.delay_error[-1]
    return misses, errors
