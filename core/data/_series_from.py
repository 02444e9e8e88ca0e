"""Surveys and seismograms that are already open, as repeated traces."""

import dataclasses
from collections import Counter
from collections.abc import Sequence

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._channels import name_key
from fracscope.core.data._report import ReadReport
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._series_assembly import Trace, assemble
from fracscope.core.data._series_dated import Dated, series_from_dated
from fracscope.core.data._shots import SENSORS, Shots
from fracscope.core.data._stations import Stations
from fracscope.core.data._times import format_time
from fracscope.core.data._waveforms import Waveforms

# Places count as one within this share of the usual distance from source to receiver.
_SAME_PLACE = 1e-3


def series_from_shots(shots: Sequence[Shots]) -> TraceSeries:
    """Repeated surveys, or one whose sources were fired again. A channel is one ray."""
    if not shots or not all(survey.is_recorded for survey in shots):
        raise InputError("A survey has no records; open or simulate its shots first.")
    frame = shots[0].frame
    reach = max(_SAME_PLACE * float(np.median(shots[0].offsets_m)), 1e-6)
    sources = [own.frame.convert(own.sources, frame) for own in shots]
    receivers = [own.frame.convert(own.receivers, frame) for own in shots]
    fired = _numbered(sources, [own.source_directions for own in shots], reach)
    kinds = [np.c_[own.receiver_directions, list(map(SENSORS.index, own.sensors))] for own in shots]
    heard = _numbered(receivers, kinds, reach)
    spots = _numbered(receivers, [kind[:, 3:] for kind in kinds], reach)

    traces: list[Trace] = []
    channels: dict[tuple[int, int, int], tuple[int, int, int, int]] = {}
    for index, (survey, records) in enumerate(zip(shots, _records(fired), strict=True)):
        seen: Counter[tuple[int, int]] = Counter()
        for row, (s, r) in enumerate(zip(survey.source_of, survey.receiver_of, strict=True)):
            # Channels that the headers do not tell apart keep their order.
            key = fired[index][s], heard[index][r], seen[s, heard[index][r]]
            seen[s, heard[index][r]] += 1
            channel = channels.setdefault(key, (len(channels), index, s, r))[0]
            origin, timing = (
                f"trace {row + 1} of {survey.name}",
                (survey.interval_s, survey.start_s),
            )
            traces.append(Trace(origin, survey.traces[row], *timing, 0.0, records[s], channel))
    count = 1 + max(trace.record for trace in traces)
    if len(traces) == len(channels):
        raise InputError(
            f"No source and receiver come twice at the same places (within {reach:.3g} m); open a "
            "repeated survey, or correct the places in a geometry table (--geometry)."
        )
    first, many = list(channels.values()), len({key[0] for key in channels}) > 1
    names = [
        f"{shots[i].source_name(s)} → " * many + shots[i].receiver_name(r) for _, i, s, r in first
    ]
    report = ReadReport(format=shots[0].report.format, row_word="trace")
    report.assumptions.append(
        f"A channel is one source and one receiver, matched by place to within {reach:.3g} m."
    )
    titles = tuple(survey.name for survey in shots)
    return assemble(
        f"{shots[0].name}, repeated", traces, report, frame=frame, channel_names=tuple(names),
        record_names=titles if len(set(titles)) == len(titles) == count else (),
        sensors=tuple(f"{fired[i][s] + 1} → {spots[i][r] + 1}" for _, i, s, r in first),
        rays=np.array([(sources[i][s], receivers[i][r]) for _, i, s, r in first]),
        synthetic=any(survey.synthetic for survey in shots),
        files=tuple(dict.fromkeys(path for survey in shots for path in survey.files)),
    )  # fmt: skip


def _numbered(places: list[Floats], kinds: list[Floats], reach: float) -> list[Indices]:
    """For each survey's ends, a number that those of one place and kind share."""
    from scipy.spatial import KDTree

    # Directions match to about a degree.
    points = np.hstack([np.vstack(places) / reach, np.vstack(kinds) / 0.02])
    tree, numbers, count = KDTree(points), np.full(len(points), -1), 0
    for index, point in enumerate(points):
        if numbers[index] < 0:
            near = np.array(tree.query_ball_point(point, 1.0))
            numbers[near[numbers[near] < 0]], count = count, count + 1
    return np.split(numbers, np.cumsum([len(own) for own in places])[:-1])


def _records(fired: list[Indices]) -> list[list[int]]:
    """Each source's record: how often it was fired before, a whole survey counting for all."""
    are_surveys = any(len(set(places)) > 1 for places in fired)
    before: Counter[int] = Counter()
    found, done = [], 0
    for places in fired:
        records = []
        for place in places:
            records.append(done + before[place])
            before[place] += 1
        found.append(records)
        if are_surveys:
            done, before = max(records) + 1, Counter()
    return found


def series_from_waveforms(waveforms: Waveforms, stations: Stations | None = None) -> TraceSeries:
    """Seismograms that were cut alike, in order of time.

    Their source is unknown, so with `stations` each channel's ray is the point of its station.
    """
    size = 12.0 * len(waveforms.samples)
    require_memory(size, f"Holding {waveforms.name}", "open fewer records, or shorter ones")
    parts = []
    for row, start in enumerate(waveforms.starts):
        samples = waveforms.read(row, 0, int(waveforms.counts[row])).astype(np.float32)
        channel = waveforms.channel(row)
        origin = f"{channel.station} {channel.code} at {format_time(start)}"
        trace = Trace(origin, samples, float(waveforms.intervals_s[row]))
        parts.append(Dated(trace, channel, start))
    series = series_from_dated(
        f"{waveforms.name}, repeated", parts, ReadReport(format=waveforms.report.format),
        synthetic=waveforms.synthetic, files=waveforms.sources,
    )  # fmt: skip
    if stations is None:
        return series
    places = dict(zip(map(name_key, stations.codes), stations.positions, strict=True))
    aliases = {part.code: part.channel.aliases for part in parts}
    found = [
        next((places[key] for key in aliases.get(name, ()) if key in places), None)
        for name in series.channel_names
    ]
    if lost := [name for name, at in zip(series.channel_names, found, strict=True) if at is None]:
        series.report.warnings.append(f"{stations.name} lacks {lost[0]}, so no channel is placed.")
        return series
    rays = np.repeat(np.array(found)[:, None], 2, axis=1)
    return dataclasses.replace(series, frame=stations.frame, rays=rays)
