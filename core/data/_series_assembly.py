"""Puts single traces on one time axis, as a series."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.data._arrays import Floats
from fracscope.core.data._report import ReadReport
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._times import duration_text

# A difference in sampling would pass for dv/v, so only that of single precision is let through.
_SAME_INTERVAL = 2e-7
_LEAST_SHIFT_SAMPLES = 0.002


@dataclass(frozen=True, eq=False)
class Trace:
    """`origin` names it in messages. `start_s` is its first sample's time from time zero.

    NaN is unknown. `slack` is the share by which rounding may have changed the interval.
    """

    origin: str
    samples: NDArray[Any]
    interval_s: float = np.nan
    start_s: float = np.nan
    slack: float = 0.0
    record: int = 0
    channel: int = 0


def assemble(name: str, traces: Sequence[Trace], report: ReadReport, **known: Any) -> TraceSeries:
    """`known` are further fields of the series. What was done is added to the report."""
    interval = _common_interval(traces)
    zero, offsets = _offsets(traces, interval, report)
    firsts = np.rint(offsets).astype(int)
    lengths = np.array([len(trace.samples) for trace in traces])
    records, channels = (1 + max(getattr(t, on) for t in traces) for on in ("record", "channel"))
    samples = int((firsts + lengths).max())
    purpose = f"Holding {records * channels:,} traces of {samples:,} samples"
    require_memory(6.0 * records * channels * samples, purpose, "open fewer, or shorter ones")
    stack = np.full((records, channels, samples), np.nan, np.float32)
    holed = []
    for trace, first, fraction in zip(traces, firsts, offsets - firsts, strict=True):
        with np.errstate(over="ignore"):
            values = trace.samples.astype(np.float32)
        values[missing := ~np.isfinite(values)] = np.nan
        holed += [trace.origin] * bool(missing.any() and not missing.all())
        if abs(fraction) > _LEAST_SHIFT_SAMPLES and not missing.all():
            values = _delayed(values, fraction)
        stack[trace.record, trace.channel, first : first + len(values)] = values
    if np.ptp(lengths):
        short, long = (traces[int(pick(lengths))] for pick in (np.argmin, np.argmax))
        report.warnings.append(
            f"The traces differ in length, from {lengths.min():,} samples in {short.origin} to "
            f"{lengths.max():,} in {long.origin}; what the shorter ones lack is missing."
        )
    if holed:
        more = f" and {len(holed) - 1:,} more traces" * (len(holed) > 1)
        report.warnings.append(f"Some samples of {holed[0]}{more} are no numbers, and are missing.")
    if absent := records * channels - len(traces):
        report.warnings.append(
            f"Not every record has every channel: {absent:,} of {records * channels:,} traces are "
            "missing."
        )
    return TraceSeries(name, stack, interval, zero, report=report, **known)


def _common_interval(traces: Sequence[Trace]) -> float:
    best = min(traces, key=lambda trace: trace.slack)
    for trace in traces:
        if abs(trace.interval_s / best.interval_s - 1) > _SAME_INTERVAL + trace.slack + best.slack:
            first, second = (
                f"{own.origin} every {duration_text(own.interval_s)} ({1 / own.interval_s:,.9g} Hz)"
                for own in (best, trace)
            )
            raise InputError(
                f"The sampling interval is unequal: {first}, but {second}; resample the records "
                "to one rate, or leave that one out."
            )
    return best.interval_s


def _offsets(
    traces: Sequence[Trace], interval: float, report: ReadReport
) -> tuple[float | None, Floats]:
    """Time zero, and how many samples after the series' first each trace starts."""
    starts, level = np.array([trace.start_s for trace in traces]), np.zeros(len(traces))
    ends = starts + interval * np.array([len(trace.samples) for trace in traces])
    if np.isnan(starts).any():
        if not np.isnan(starts).all():
            report.warnings.append(
                f"{traces[int(np.argmax(np.isnan(starts)))].origin} states no time zero, so all "
                "traces were lined up at their first samples, and no time zero is known."
            )
        return None, level
    if starts.max() >= np.median(ends) or np.median(starts) >= ends.max():
        report.warnings.append(
            "The traces' times do not overlap, so they do not count from the source: the traces "
            "were lined up at their first samples, and no time zero is known."
        )
        return None, level
    # The first trace keeps its samples, since it is the usual reference.
    offsets = (starts - starts[0]) / interval
    lead = -np.rint(offsets.min())
    if np.ptp(offsets) > _LEAST_SHIFT_SAMPLES:
        is_between = np.abs(offsets - np.rint(offsets)).max() > _LEAST_SHIFT_SAMPLES
        report.assumptions.append(
            f"The traces' starts differ by up to {duration_text(np.ptp(starts))}; they were lined "
            f"up at time zero{', between samples by splines' * bool(is_between)}."
        )
    return float(lead * interval - starts[0]), offsets + lead


def _delayed(values: NDArray[np.float32], fraction: float) -> NDArray[np.float32]:
    """Later by a part of a sample. What is missing stays so."""
    from scipy.ndimage import shift

    known, index = np.isfinite(values), np.arange(len(values))
    filled = np.interp(index, index[known], values[known])
    if not np.ptp(filled):  # a dead trace must stay exactly flat
        return values
    moved = shift(filled, fraction, order=5, mode="mirror")
    return np.where(known, moved, np.nan).astype(np.float32)
