"""Sorts dated seismograms into records and channels."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fracscope.core.data._channels import Channel
from fracscope.core.data._report import ReadReport
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._series_assembly import Trace, assemble
from fracscope.core.data._times import TIME_TYPE, seconds_since

# Headers hold times to the microsecond, which is many samples of a laboratory record.
_CLOCK_S = 1.01e-6


@dataclass(frozen=True, eq=False)
class Dated:
    """A trace with its channel and the time of its first sample. `file` may name its record."""

    trace: Trace
    channel: Channel
    start: np.datetime64
    file: str = ""

    @property
    def code(self) -> str:
        own = self.channel
        return ".".join((own.network, own.station, own.location, own.code)).strip(".") or "trace"

    @property
    def duration_s(self) -> float:
        return len(self.trace.samples) * self.trace.interval_s


def series_from_dated(
    name: str, given: Sequence[Dated], report: ReadReport, by_time: bool = True, **known: Any
) -> TraceSeries:
    """Traces that overlap in time are one record, unless they are of one channel.

    Unless they go `by_time`, the records are in the order of their files.
    """
    parts = sorted(_mended(given), key=lambda part: part.start)
    codes = _channel_codes(parts, report)
    channels = {code: number for number, code in enumerate(sorted(set(codes)))}
    longest, opened = max(part.duration_s for part in parts), parts[0].start
    seen: Counter[tuple[np.datetime64, str]] = Counter()
    records = defaultdict(list)
    for part, code in zip(parts, codes, strict=True):
        if seconds_since(part.start, opened) > 0.9 * longest:
            opened = part.start
        records[opened, seen[opened, code]].append((part, code))
        seen[opened, code] += 1
    groups = list(records.values())
    if not by_time:
        files = {file: k for k, file in enumerate(dict.fromkeys(part.file for part in given))}
        groups.sort(key=lambda members: min(files[part.file] for part, _ in members))
    traces = [
        dataclasses.replace(part.trace, record=record, channel=channels[code])
        for record, members in enumerate(groups)
        for part, code in members
    ]
    leaders = [members[0][0] for members in groups]
    times = np.array([part.start for part in leaders], TIME_TYPE)
    names, is_dated = tuple(part.file for part in leaders), len(set(times)) == len(times)
    if by_time:
        ties = "; those of one time keep their order" * (not is_dated)
        report.assumptions.append(f"The records are in order of time{ties}.")
    if np.isnan([trace.start_s for trace in traces]).all():
        report.assumptions.append("The traces were lined up at their first samples.")
    return assemble(
        name, traces, report, times=times if is_dated else None,
        record_names=names if len(set(names) - {""}) == len(names) else (),
        channel_names=tuple(channels),
        sensors=tuple(code[:-1] if "." in code else code for code in channels), **known,
    )  # fmt: skip


def _channel_codes(parts: list[Dated], report: ReadReport) -> list[str]:
    """People number their records in any part of the code, and bare SAC takes its file's name."""
    codes, last = [part.code for part in parts], [part.channel.code or "trace" for part in parts]
    is_one_sensor = len(parts) <= 3 and any(part.channel.component == "Z" for part in parts)
    if len(set(codes)) < len(codes) or len(codes) == 1:
        return codes
    if len(set(last)) < len(last):
        report.warnings.append(
            "No station recorded twice, so the stations' names were taken for those of records."
        )
        return last
    if not is_one_sensor:
        report.warnings.append("No channel recorded twice, so each trace was taken for a record.")
    return codes if is_one_sensor else ["trace"] * len(codes)


def _mended(given: Sequence[Dated]) -> list[Dated]:
    """Join the parts of traces that the clock's rounding, or a gap, has broken."""
    whole = _joined(given, 0.0)
    return _joined(whole, max(part.duration_s for part in whole))


def _joined(given: Sequence[Dated], longest_s: float) -> list[Dated]:
    """A gap is bridged only if the parts together are no longer than `longest_s`."""
    runs: list[list[tuple[int, Dated]]] = []
    latest: dict[tuple[str, str, float], list[tuple[int, Dated]]] = {}
    for part in given:
        step = part.trace.interval_s
        if run := latest.get(key := (part.file, part.code, step)):
            reached = run[-1][0] + len(run[-1][1].trace.samples)
            after = float(seconds_since(part.start, run[0][1].start))
            if step < 4 * _CLOCK_S and abs(after - reached * step) <= _CLOCK_S:
                run.append((reached, part))
                continue
            if reached <= round(after / step) and after + part.duration_s <= 1.01 * longest_s:
                run.append((round(after / step), part))
                continue
        runs.append([(0, part)])
        latest[key] = runs[-1]
    return [run[0][1] if len(run) == 1 else _as_one(run) for run in runs]


def _as_one(run: list[tuple[int, Dated]]) -> Dated:
    samples = np.full(run[-1][0] + len(run[-1][1].trace.samples), np.nan, np.float32)
    for first, part in run:
        samples[first : first + len(part.trace.samples)] = part.trace.samples
    leader = run[0][1]
    return dataclasses.replace(leader, trace=dataclasses.replace(leader.trace, samples=samples))
