"""One comparison in detail, made again for the figures."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.coda import _kernels as kernels
from fracscope.core.coda._comparisons import MEAN, Channel
from fracscope.core.coda._delays import shifts_of
from fracscope.core.coda._reference import spline_of
from fracscope.core.coda._result import CodaResult
from fracscope.core.coda._stretching import Reference
from fracscope.core.coda._traces import Singles, Window
from fracscope.core.data._arrays import Floats

# A picture of the mean needs no more records than this.
_MOST_STACKED = 100


def trace_pair(result: CodaResult, record: int, channel: int) -> tuple[Floats, ...]:
    """Times from zero; the reference, the trace, and the trace stretched back onto the reference.

    Each has an RMS of 1 in the window, and is NaN where it has no samples.
    """
    window, reference, trace, stretch = _pair(result, record, channel)
    times = np.arange(len(trace)) - window.zero
    spline = spline_of(trace, Window((slice(0, len(trace)),), window.zero), 0.0)
    values = kernels.stretched(spline, times, np.array([1 / (1 + stretch) - 1]))[0]
    source = times / (1 + stretch)
    values[~np.isfinite(np.interp(source, times, trace, np.nan, np.nan))] = np.nan
    curves = []
    for curve in (reference, trace, values):
        inside = np.concatenate([curve[own] for own in window.parts]).astype(float)
        curves.append((curve - np.nanmean(inside)) / np.nanstd(inside))
    return times * result.series.interval_s, *curves


def stretch_curve(result: CodaResult, record: int, channel: int) -> tuple[Floats, Floats]:
    """The correlation at each dv/v against the trace's own reference, within the search limit."""
    window, first, trace, stretch = _pair(result, record, channel)
    reference = Reference(first, window, limit := result.parameters.limit)
    grid = np.union1d(np.linspace(-limit, limit, max(2 * len(reference.grid), 401)), stretch)
    return grid, reference.scan(reference.cut(trace[None]), grid)[0].astype(float)


def window_delays(result: CodaResult, record: int, channel: int) -> tuple[Floats, Floats, Floats]:
    """Each moving window's time, delay and correlation. A stretch gives a delay of −dv/v × time."""
    window, first, trace, stretch = _pair(result, record, channel)
    reference, step = Reference(first, window, result.parameters.limit), result.series.interval_s
    times, shifts, correlation = shifts_of(reference, reference.cut(trace[None])[0], stretch)
    return times * step, -shifts * step, correlation


def _pair(result: CodaResult, record: int, index: int) -> tuple[Window, Singles, Singles, float]:
    series, readings = result.series, result.channels
    stretches = readings.own_dv_over_v[:, index]
    if np.isnan(stretches[record]):
        raise InputError("This trace was not measured; choose another.")
    window, live = Window.of(series, result.parameters), np.flatnonzero(np.isfinite(stretches))
    channel = Channel(series, index, live, window, result.parameters)
    if (against := readings.reference[record, index]) == MEAN:
        channel.flags[:] = readings.flags[:, index]
        others = channel.stacked[channel.stacked != record]
        reference = channel.mean_of(stretches, others[:: -(-len(others) // _MOST_STACKED)])
    else:
        reference = channel.traces(against)
    return window, reference, channel.traces(record), float(stretches[record])
