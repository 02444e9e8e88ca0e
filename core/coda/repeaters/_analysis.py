"""Finds families of events that lie together and have like waveforms."""

import dataclasses

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.coda._traces import Singles
from fracscope.core.coda.repeaters._cutting import Losses
from fracscope.core.coda.repeaters._families import family_series, linked_groups
from fracscope.core.coda.repeaters._neighbours import near_pairs
from fracscope.core.coda.repeaters._network import network_of
from fracscope.core.coda.repeaters._parameters import RepeaterParameters
from fracscope.core.coda.repeaters._result import Family, RepeaterSearch
from fracscope.core.coda.repeaters._scouting import scout
from fracscope.core.coda.repeaters._similarity import Records, correlate_pairs
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._arrivals import Arrivals
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._record_inputs import Inputs
from fracscope.core.data._region import Region
from fracscope.core.data._stations import Stations
from fracscope.core.data._times import after_seconds, seconds_since
from fracscope.core.data._waveforms import Waveforms


def find_repeaters(
    waveforms: Waveforms,
    catalog: Catalog,
    parameters: RepeaterParameters | None = None,
    region: Region | None = None,
    progress: Progress = no_progress,
    *,
    stations: Stations | None = None,
    picks: Arrivals | None = None,
) -> RepeaterSearch:
    """Group the region's events into families, each with a series that `measure_coda` takes."""
    parameters, warnings = parameters or RepeaterParameters(), list[str]()
    events = np.flatnonzero(region.contains(catalog)) if region else np.arange(len(catalog))
    events = events[np.argsort(catalog.times[events], kind="stable")]
    pairs = _candidates(catalog, events, parameters, warnings)
    inputs = Inputs(waveforms, catalog, stations, picks)
    network = network_of(inputs, catalog.frame, warnings)
    settings, travel = scout(
        inputs, catalog, np.unique(pairs), network, parameters, progress_between(progress, 0, 0.05)
    )
    records = Records(network, after_seconds(catalog.times[:, None], travel), settings, Losses())
    pairs = _apart_in_time(catalog, pairs, settings.length_s + 2 * settings.lead_s, warnings)
    by_station = correlate_pairs(
        records, pairs, catalog.positions, progress_between(progress, 0.05, 0.8)
    )
    shared = np.isfinite(by_station).sum(axis=1)
    least = parameters.least_stations or int(np.clip(shared.max(), 1, 2))
    _check_shared(shared, least, records.losses, warnings)
    pairs, by_station = pairs[shared >= least], by_station[shared >= least]
    similarity = np.nanmedian(by_station, axis=1).astype(float)
    families = _families(
        *(records, catalog, pairs, similarity, by_station, parameters),
        *(warnings, progress_between(progress, 0.8, 1)),
    )
    if left_out := records.losses.counts():
        warnings.append(f"Traces that were left out: {_counted(left_out)}.")
    return RepeaterSearch(
        *(catalog, parameters, settings, least, families, events, pairs, similarity, left_out),
        *(catalog.synthetic or waveforms.synthetic, tuple(warnings)),
    )


def _counted(counts: dict[str, int]) -> str:
    return "; ".join(f"{count:,} {reason}" for reason, count in list(counts.items())[:8])


def _candidates(
    catalog: Catalog, events: Indices, parameters: RepeaterParameters, warnings: list[str]
) -> Indices:
    if len(events) < 2:
        raise InputError("Repeaters need at least two events; widen the region.")
    pairs, crowded = near_pairs(catalog.positions[events], parameters.radius, parameters.neighbours)
    if not len(pairs):
        raise InputError(
            f"No two events lie within {parameters.radius:g} m; raise the search radius (--radius)."
        )
    if crowded:
        warnings.append(
            f"{crowded:,} events have more than {parameters.neighbours} others within the radius, "
            "and were compared with the nearest only; raise the neighbours to miss no repeater."
        )
    return events[pairs]


def _apart_in_time(catalog: Catalog, pairs: Indices, span_s: float, warnings: list[str]) -> Indices:
    """Two entries that share a window would match through that, as a duplicate does."""
    seconds = seconds_since(catalog.times, catalog.times[0])
    close = seconds[pairs[:, 1]] - seconds[pairs[:, 0]] < span_s
    if close.all():
        raise InputError(
            f"Neighbouring events are all under {span_s:.2g} s apart, so their records overlap; "
            "shorten the compared length or the timing error."
        )
    if close.any():
        warnings.append(f"{close.sum():,} pairs under {span_s:.2g} s apart were not compared.")
    return pairs[~close]


def _check_shared(shared: Indices, least: int, losses: Losses, warnings: list[str]) -> None:
    if not shared.any():
        raise InputError(
            f"No two neighbours have usable records at one station (traces: "
            f"{_counted(losses.counts())}); check the times, the band and the compared length."
        )
    if shared.max() < least:
        raise InputError(
            f"No two neighbours share {least} stations; lower the least stations to {shared.max()}."
        )
    if few := int(np.sum(shared < least)):
        lacking = "no station" if least == 1 else f"fewer than {least} stations"
        warnings.append(f"{few:,} of {len(shared):,} pairs share {lacking}, and were left out.")


def _families(
    records: Records, catalog: Catalog, pairs: Indices, similarity: Floats, by_station: Singles,
    parameters: RepeaterParameters, warnings: list[str], progress: Progress,
) -> tuple[Family, ...]:  # fmt: skip
    linked = similarity >= parameters.similarity
    groups = linked_groups(pairs[linked], len(catalog), parameters.least_events)
    merits = np.full(records.due.shape, np.nan, np.float32)
    for side in pairs[linked].T:
        np.fmax.at(merits, side, by_station[linked])
    found, total, done = [], sum(map(len, groups)), 0
    for group in groups:
        group = group[np.argsort(catalog.times[group], kind="stable")]
        part = progress_between(progress, done / total, (done := done + len(group)) / total)
        made = family_series(records, catalog, group, merits[group], parameters.wave, part)
        if made and len(made[0]) >= parameters.least_events:
            found.append(made)
    if lost := total - sum(len(events) for events, *_ in found):
        warnings.append(
            f"{lost:,} linked events were left out, since their direct waves could not be aligned; "
            "try the other wave, or a larger timing error."
        )
    found.sort(key=lambda made: (-len(made[0]), catalog.times[made[0][0]]))
    numbers = np.full(len(catalog), -1)
    for number, (events, *_) in enumerate(found):
        numbers[events] = number
    within = np.where(numbers[pairs[:, 0]] == numbers[pairs[:, 1]], numbers[pairs[:, 0]], -1)
    within, similarity = within[within >= 0], similarity[within >= 0]
    return tuple(
        Family(
            events,
            dataclasses.replace(series, name=f"Family {number + 1} of {catalog.name}"),
            float(np.median(own)) if len(own := similarity[within == number]) else np.nan,
            float(np.linalg.norm(catalog.positions[events].std(axis=0))),
            timing_error,
        )
        for number, (events, series, timing_error) in enumerate(found)
    )
