"""The window in the traces, and the traces made ready for it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from fracscope.core._errors import InputError
from fracscope.core.coda._parameters import CodaParameters, TraceParameters
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.data._series import TraceSeries

Singles = NDArray[np.float32]
_POLES, _LEAST_SAMPLES, _MOST_BINS = 4, 16, 128


def zero_of(series: TraceSeries, parameters: TraceParameters) -> float:
    """Time zero, in seconds after the first sample."""
    return (series.zero_s or 0.0) if parameters.time_zero is None else parameters.time_zero


def band_passed(
    traces: Singles | Floats, interval_s: float, low: float | None, high: float | None
) -> Singles:
    """A Butterworth filter, run both ways along the last axis. Missing samples stay missing."""
    if not (low or high):
        return np.asarray(traces, np.float32)
    nyquist, top, count = 0.5 / interval_s, high or low or 0.0, traces.shape[-1]
    if top >= nyquist * (1 - 1e-6):
        raise InputError(
            f"The filter's corner at {top:g} Hz is not below the traces' Nyquist frequency, "
            f"{nyquist:g} Hz; lower it, or check the sampling interval."
        )
    if high and high * count * interval_s < 2:
        raise InputError(
            f"The traces last {count * interval_s:g} s, too short for a corner at {high:g} Hz; "
            "give the band in Hz, or check the sampling interval."
        )
    values = np.asarray(traces, np.float32)
    missing = ~np.isfinite(values)
    if gaps := missing.any():
        known = np.where(missing, 0, values)
        means = known.sum(-1, keepdims=True) / np.maximum((~missing).sum(-1, keepdims=True), 1)
        values = np.where(missing, means.astype(np.float32), values)
    values = values - values.mean(axis=-1, keepdims=True)
    size = fft.next_fast_len(count, real=True)
    if size > count:
        values = np.concatenate([values, values[..., : 2 * count - size - 1 : -1]], axis=-1)
    # A cosine transform mirrors each end, so that nothing rings there or wraps round.
    spectrum = fft.dct(values, overwrite_x=True)
    spectrum *= _gain(size, (low or 0) * interval_s, (high or 0) * interval_s)
    filtered: Singles = fft.idct(spectrum, overwrite_x=True)[..., :count]
    if gaps:
        filtered[missing] = np.nan
    return filtered


def _gain(size: int, low: float, high: float) -> Singles:
    """Of the two passes of a digital Butterworth filter. Corners are in cycles a sample, or 0."""
    warped = np.tan(np.pi * np.arange(size) / (2 * size)).clip(1e-12)
    low, high = math.tan(math.pi * low), math.tan(math.pi * high)
    detuning = (warped - low * high / warped) / (high - low) if high else low / warped
    gain = 1 / (1 + detuning ** (2 * _POLES))
    # Not left as denormals, which are slow.
    return np.where(gain > 1e-12, gain, 0).astype(np.float32)


def tapered(traces: Floats) -> Floats:
    """Faded in and out, so that the cut ends add nothing to a spectrum."""
    count = traces.shape[-1]
    ramp = np.minimum(np.arange(0.5, count), np.arange(count - 0.5, 0, -1)) / (0.05 * count)
    return traces * np.minimum(ramp, 1)


def window_samples(series: TraceSeries, parameters: TraceParameters) -> slice:
    return _between(series, parameters, parameters.window_start, parameters.window_end, "window")


def _between(
    series: TraceSeries, parameters: TraceParameters, start: float, end: float, name: str
) -> slice:
    zero, step, count = zero_of(series, parameters), series.interval_s, series.traces.shape[2]
    first, last = (zero + start) / step, (zero + end) / step
    # A record of n samples is commonly said to last n intervals.
    if first < -1.001 or last > count + 0.001:
        raise InputError(
            f"The {name}, {start:g} to {end:g} s, is off the record, which runs from "
            f"{0 - zero:g} to {(count - 1) * step - zero:g} s after time zero; move the window, "
            "or check time zero and the sampling interval."
        )
    samples = slice(max(math.ceil(first - 1e-6), 0), min(math.floor(last + 1e-6) + 1, count))
    if samples.stop - samples.start < _LEAST_SAMPLES:
        raise InputError(
            f"The window holds fewer than {_LEAST_SAMPLES} samples of {step:g} s; lengthen it."
        )
    return samples


@dataclass(frozen=True, eq=False)
class Window:
    """One run of samples, or two about time zero. `zero` and all times are in samples."""

    parts: tuple[slice, ...]
    zero: float

    @classmethod
    def of(cls, series: TraceSeries, parameters: CodaParameters) -> "Window":
        later, zero = window_samples(series, parameters), zero_of(series, parameters)
        if not parameters.two_sided:
            return cls((later,), zero / series.interval_s)
        ends = -parameters.window_end, -parameters.window_start
        earlier = _between(series, parameters, *ends, "window's earlier side")
        earlier = slice(earlier.start, min(earlier.stop, later.start))
        return cls((earlier, later), zero / series.interval_s)

    @cached_property
    def times(self) -> Floats:
        return np.concatenate([np.arange(own.start, own.stop) for own in self.parts]) - self.zero

    @cached_property
    def part_edges(self) -> Indices:
        return np.cumsum([0, *(own.stop - own.start for own in self.parts)])

    @cached_property
    def bin_edges(self) -> Indices:
        """Short pieces of the window, each of which keeps its pull on the result."""
        count = min(_MOST_BINS, len(self.times) // 2) // len(self.parts)
        runs = map(np.linspace, self.part_edges[:-1], self.part_edges[1:], [count + 1] * 2)
        return np.unique(np.concatenate(list(runs)).round().astype(np.intp))

    @cached_property
    def bin_times(self) -> Floats:
        return (self.times[self.bin_edges[:-1]] + self.times[self.bin_edges[1:] - 1]) / 2

    def cut(self, traces: Singles) -> Singles:
        """The samples in the window, less their mean."""
        values = np.concatenate([traces[..., own] for own in self.parts], axis=-1)
        values -= values.mean(axis=-1, keepdims=True)
        return values

    def is_live(self, traces: Singles) -> Mask:
        """Whether each trace is whole and moves, on each side of the window."""
        with np.errstate(invalid="ignore"):
            ranges = np.array([np.ptp(traces[..., own], axis=-1) for own in self.parts])
        return np.all(np.isfinite(ranges) & (ranges > 0), axis=0)
