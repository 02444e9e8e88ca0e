"""The host rock's statistics, and random logs that share them (Aleardi's appendix A)."""

from dataclasses import dataclass, field

import numpy as np
from scipy.signal import fftconvolve, get_window

from fracscope.core.data._arrays import Floats


@dataclass(frozen=True, eq=False)
class HostStatistics:
    """Of the curves in `names`. The autocorrelation is their mean one, at lags of `step_m`."""

    names: tuple[str, ...]
    mean: Floats
    covariance: Floats
    step_m: float
    autocorrelation: Floats = field(repr=False)

    @classmethod
    def of(cls, names: tuple[str, ...], values: Floats, step_m: float) -> "HostStatistics":
        """`values` has a row a depth, which is NaN where the rock is not the host."""
        known = np.isfinite(values.sum(axis=1))
        mean, lags = values[known].mean(axis=0), max(int(known.sum()) // 4, 2)
        deviations = np.where(known[:, None], values - mean, 0.0)
        covariance = deviations.T @ deviations / (known.sum() - 1)
        return cls(names, mean, covariance, step_m, autocorrelation(deviations / mean, lags))

    @property
    def correlation_length_m(self) -> float:
        """The lag at which the autocorrelation has fallen to 1/e."""
        return self.step_m * float(np.argmax(np.append(self.autocorrelation, 0) < 1 / np.e))

    def fluctuations(self, count: int, random: np.random.Generator) -> Floats:
        """Gaussian rows (count, curves), made to have no mean and just the host's covariance."""
        lags = len(self.autocorrelation)
        size = 2 * (count + lags)
        # The taper leaves out the far lags, which are mostly noise.
        tapered = self.autocorrelation * get_window("hann", 2 * lags)[lags:]
        power = np.maximum(2 * np.fft.rfft(tapered, size).real - tapered[0], 1e-9)
        white = np.fft.rfft(random.standard_normal((len(self.names), size)))
        series = np.fft.irfft(white * np.sqrt(power), size)[:, :count].T
        series = series - series.mean(axis=0)
        unit = series @ np.linalg.inv(np.linalg.cholesky(np.cov(series.T))).T
        scale = np.outer(self.mean, self.mean)
        variances, axes = np.linalg.eigh(self.covariance / scale)
        return unit @ (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T * self.mean


def autocorrelation(deviations: Floats, lags: int) -> Floats:
    """The mean over those columns that vary."""
    varying = deviations[:, deviations.std(axis=0) > 1e-12]
    if not varying.size:
        return np.eye(1, lags)[0]
    products = fftconvolve(varying, varying[::-1], axes=0)[len(varying) - 1 :][:lags]
    return (products / products[0]).mean(axis=1)
