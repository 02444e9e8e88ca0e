"""Groups linked events into families, and makes a series of each."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fracscope.core._files import require_memory
from fracscope.core._progress import Progress
from fracscope.core.coda._traces import Singles
from fracscope.core.coda.repeaters._alignment import Record, direct_times
from fracscope.core.coda.repeaters._cutting import cut_records
from fracscope.core.coda.repeaters._network import Sensor
from fracscope.core.coda.repeaters._similarity import Records
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._report import ReadReport
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._times import display_time

# Periods that a series holds ahead of the direct wave.
_LEAD_PERIODS = 5
_CUT_BYTES = 200e6


def linked_groups(links: Indices, count: int, least: int) -> list[Indices]:
    """The events that chains of links join, the largest group first."""
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(count, count))
    labels = connected_components(graph, directed=False)[1]
    groups = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    return sorted((own for own in groups if len(own) >= least), key=lambda own: -len(own))


def family_series(
    records: Records, catalog: Catalog, events: Indices, merits: Singles, wave: str,
    progress: Progress,
) -> tuple[Indices, TraceSeries, float] | None:  # fmt: skip
    """The events that could be aligned, their records, and how well those are aligned.

    `merits` is (events, stations).
    """
    settings, network = records.settings, records.network
    sensors = [own for own in network.sensors if np.isfinite(merits[:, own.station]).sum() >= 2]
    components = [own for sensor in sensors for own in sensor.components]
    fastest = min(own.waveforms.intervals_s[own.traces].min() for own in components)
    step = max(float(fastest), 0.1 / settings.high_hz)
    lead = int(np.ceil(_LEAD_PERIODS * settings.period_s / step))
    shape = len(events), len(components), lead + int(settings.kept_s / step) + 1
    require_memory(12.0 * np.prod(shape), "A family's series", "shorten the kept length")
    times: Floats = step * (np.arange(shape[2], dtype=float) - lead)
    traces, first = np.full(shape, np.nan, np.float32), 0
    errors = []
    at_once = max(int(_CUT_BYTES / (24 * 3 * len(events) * times[-1] / fastest + 1)), 1)
    for begin in range(0, len(sensors), at_once):
        part = sensors[begin : begin + at_once]
        for sensor, own in zip(part, _cut(records, events, part, progress), strict=True):
            progress(first / len(components), "Aligning")
            place = traces[:, first : (first := first + len(sensor.components))]
            merit = merits[:, sensor.station]
            errors.append(_align(records, events, sensor, own, merit, wave, times, place))
    present = np.isfinite(traces).sum(axis=2) > 0
    channels = present.sum(axis=0) >= 2
    members = present[:, channels].any(axis=1)
    if not channels.any():
        return None
    traces, events = traces[members][:, channels], events[members]
    # Records end at different times; the series ends where most have.
    filled = np.isfinite(traces).sum(axis=(0, 1))
    traces = traces[..., : np.flatnonzero(2 * filled > filled.max())[-1] + 1]
    owners = [(sensor, own) for sensor in sensors for own in sensor.components]
    owners = [owner for owner, kept in zip(owners, channels, strict=True) if kept]
    source = catalog.positions[events].mean(axis=0)
    rays = np.array([[source, network.positions[sensor.station]] for sensor, _ in owners])
    assumed = (
        f"Band-passed from {settings.low_hz:g} to {settings.high_hz:g} Hz. Time zero is the direct "
        "wave at each sensor, not the origin time."
    )
    error = float(np.sqrt(np.nanmean(np.square(errors))))
    caution = "Sources that lie apart mimic a dv/v, and its error leaves that out; compare windows."
    series = TraceSeries(
        "family",
        traces,
        step,
        zero_s=lead * step,
        times=catalog.times[events],
        record_names=tuple(map(display_time, catalog.times[events])),
        channel_names=tuple(own.name for _, own in owners),
        sensors=tuple(sensor.name for sensor, _ in owners),
        frame=catalog.frame if network.is_placed else None,
        rays=rays if network.is_placed else None,
        # That error is of one record against another.
        zero_error_s=float(np.nan_to_num(error / np.sqrt(2))),
        synthetic=catalog.synthetic or components[0].waveforms.synthetic,
        report=ReadReport(assumptions=[assumed], warnings=[caution]),
    )
    return events, series, error


def _cut(
    records: Records, events: Indices, sensors: list[Sensor], progress: Progress
) -> list[list[Record]]:
    """For each sensor, each event's components."""
    settings, found = records.settings, [list[Record]() for _ in sensors]
    slack = 3 * settings.time_error_s + (_LEAD_PERIODS + 2) * settings.period_s
    after = max(settings.kept_s, settings.length_s) + slack
    for part in np.array_split(events, -(-len(events) // 16)):
        progress(0.0, "Aligning")
        requests = records.requests(part, sensors)
        cuts = iter(cut_records(requests, slack, after, settings, records.losses))
        for _ in part:
            for sensor, own in zip(sensors, found, strict=True):
                own.append([next(cuts) for _ in sensor.components])
    return found


def _align(
    records: Records, events: Indices, sensor: Sensor, cuts: list[Record], merits: Singles,
    wave: str, times_s: Floats, traces: Singles,
) -> Floats:  # fmt: skip
    """Fill `traces`, and give each record's timing error."""
    # The reference is the fullest record that is most like another.
    fullness = np.array([sum(cut is not None for cut in record) for record in cuts])
    reference = int(np.argmax(fullness + np.nan_to_num(merits, nan=-2)))
    zeros, errors = direct_times(cuts, reference, records.settings, wave)
    for event, record, zero, rows in zip(events.tolist(), cuts, zeros, traces, strict=True):
        for component, cut, row in zip(sensor.components, record, rows, strict=True):
            if cut and np.isfinite(zero):
                row[:] = cut.at(times_s + zero, np.nan)
            elif cut:
                records.losses.note(event, component, "unlike its family in the direct wave")
    return errors
