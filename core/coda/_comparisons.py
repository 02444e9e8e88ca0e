"""Which trace is compared with which, and what each comparison gave."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from fracscope.core._progress import Progress, progress_between
from fracscope.core._threads import in_threads
from fracscope.core.coda import _kernels as kernels
from fracscope.core.coda._delays import fit_delays
from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.coda._reference import spline_of
from fracscope.core.coda._result import DOUBT, Flag
from fracscope.core.coda._stretching import Estimates, Reference
from fracscope.core.coda._traces import Singles, Window, band_passed
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._series import TraceSeries

MEAN = -1
_JOB_SAMPLES, _JOB_PAIRS = 2**20, 16
# A run of spoilt records is stepped over if it is no longer than this.
_MOST_BRIDGED = 5
_blas = cache(ThreadpoolController)


class Channel:
    """One channel's comparisons. Each array has a row for every record; `live` lists those used."""

    def __init__(
        self, series: TraceSeries, index: int, live: Indices, window: Window, how: CodaParameters
    ) -> None:
        self._series, self.index, self.live, self._window, self._how = (
            series, index, live, window, how
        )  # fmt: skip
        count, bins = len(series.traces), len(window.bin_times)
        self.stretches, self.delays = (
            Estimates(np.full(count, np.nan), *np.zeros((2, count, bins), np.float32))
            for _ in range(2)
        )
        self.correlation, self.coherent = np.full((2, count), np.nan)
        self.flags = np.zeros(count, np.uint8)
        self.reference = np.full(count, MEAN if how.reference == "mean" else live[0])
        self.stretches.values[live[0]], self.correlation[live[0]] = 0.0, 1.0
        self.delays.values[live[0]] = 0.0 if how.cross_check else np.nan

    def traces(self, records: Any) -> Singles:
        series, how = self._series, self._how
        return band_passed(series.traces[records, self.index], series.interval_s, how.low, how.high)

    def jobs(self) -> list[Callable[[], None]]:
        live = self.live
        if self._how.reference == "mean":
            return [self._against_mean] * (len(live) > 1)
        if self._how.reference == "previous":
            starts = range(0, len(live) - 1, _JOB_PAIRS)
            return [partial(self._in_steps, live[k : k + _JOB_PAIRS + 1]) for k in starts]
        return [partial(self._against_first, records) for records in self._batches(live[1:])]

    def bridge(self) -> None:
        """Step over spoilt records, so that the chain does not pass through them."""
        sound, spoilt = self.live[0], 0
        for record in self.live[1:]:
            if 0 < spoilt <= _MOST_BRIDGED:
                before, traces = self.traces(sound), self.traces([record])
                if self._compare(before, traces, [record], only_if_sound=True):
                    self.reference[record], spoilt = sound, 0
            if self.flags[record] & DOUBT:
                spoilt += 1
            else:
                sound, spoilt = record, 0

    def mean_of(self, stretches: Floats, records: Indices) -> Singles:
        """The sum of traces, each scaled to the same energy and freed of its stretch."""
        total = np.zeros(self._series.traces.shape[2], np.float32)
        for batch in self._batches(records):
            for trace, stretch in zip(self.traces(batch), stretches[batch], strict=True):
                total += self._unstretched(trace, stretch)
        return total

    def _unstretched(self, trace: Singles, stretch: float) -> Singles:
        spline = spline_of(trace, self._window, min(2 * self._how.limit + 0.1, 1))
        times = np.arange(len(trace)) - self._window.zero
        values = kernels.stretched(spline, times, np.array([1 / (1 + stretch) - 1]))[0]
        return values / np.linalg.norm(self._window.cut(values))

    def _batches(self, records: Indices) -> list[Indices]:
        size = max(_JOB_SAMPLES // self._series.traces.shape[2], 4)
        return np.array_split(records, -(-len(records) // size)) if len(records) else []

    def _against_first(self, records: Indices) -> None:
        self._compare(self.traces(self.live[0]), self.traces(records), records)

    def _in_steps(self, records: Indices) -> None:
        traces, self.reference[records[1:]] = self.traces(records), records[:-1]
        for k in range(1, len(records)):
            self._compare(traces[k - 1], traces[k : k + 1], records[k : k + 1])

    def _against_mean(self) -> None:
        """The plain mean is blurred, and holds each trace's own noise; the second is neither."""
        blurred = self.mean_of(np.zeros(len(self.flags)), self.live)
        stacks = [self._stack_on(blurred)]
        # A great change leaves the plain mean like no record, and one record is a better start.
        typical = self.live[np.argmax(self.correlation[self.live])]
        stacks.append(self._stack_on(self.traces(typical)))
        sharp, rough, sound = max(stacks, key=lambda own: self._window.cut(own[0]).std())
        for record in self.live:
            trace = self.traces(record)
            own = self._unstretched(trace, rough[record]) if record in sound else 0
            self._compare(sharp - own, trace[None], [record])

    def _stack_on(self, trace: Singles) -> tuple[Singles, Floats, Indices]:
        """The sum of records once stretched onto a trace, their stretches, and which they are."""
        for records in self._batches(self.live):
            self._compare(trace, self.traces(records), records, cross_check=False)
        stretches, sound = self.stretches.values.copy(), self.stacked
        return self.mean_of(stretches, sound), stretches, sound

    @property
    def stacked(self) -> Indices:
        """The records that make up the mean."""
        sound = self.live[self.flags[self.live] & DOUBT == 0]
        return sound if len(sound) > 1 else self.live

    def _compare(
        self, trace: Singles, traces: Singles, records: Any, only_if_sound: bool = False,
        cross_check: bool = True,
    ) -> bool:  # fmt: skip
        """Keep what traces give against a reference, and say whether it was kept."""
        how = self._how
        reference = Reference(trace, self._window, how.limit)
        traces = reference.cut(traces)
        stretches, correlation, coherent, flags = reference.match(traces)
        flags |= (correlation < how.least_correlation) * Flag.LOW_CORRELATION.value
        if only_if_sound and flags.any():
            return False
        if how.cross_check and cross_check:
            delays, differs = fit_delays(reference, traces, stretches.values)
            flags |= (differs & (flags == 0)) * Flag.METHODS_DISAGREE.value
            _keep(self.delays, records, delays)
        _keep(self.stretches, records, stretches)
        self.correlation[records], self.coherent[records] = correlation, coherent
        self.flags[records] = flags
        return True


def compare_all(channels: list[Channel], how: CodaParameters, progress: Progress) -> None:
    jobs = [job for channel in channels for job in channel.jobs()]
    # The jobs fill the cores, and BLAS's own threads would only be in their way.
    with _blas().limit(limits=1, user_api="blas"):
        in_threads(lambda job: job(), jobs, progress_between(progress, 0, 0.95), "Stretching")
        if how.reference == "previous":
            in_threads(Channel.bridge, channels, progress_between(progress, 0.95, 1), "Chaining")


def _keep(kept: Estimates, records: Any, found: Estimates) -> None:
    for name, values in vars(found).items():
        getattr(kept, name)[records] = values
