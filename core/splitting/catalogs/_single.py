"""The one record that a station and a pick or a window name."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._record_inputs import Inputs
from fracscope.core.data._station_picks import USUAL_VS_M_S, travel_times
from fracscope.core.data._times import after_seconds, format_time, to_time
from fracscope.core.splitting._rays import Ray, trace_ray
from fracscope.core.splitting.catalogs._cases import Case
from fracscope.core.splitting.catalogs._pairs import list_pairs, uniform_model
from fracscope.core.splitting.catalogs._parameters import SurveyParameters


def single_case(
    inputs: Inputs,
    parameters: SurveyParameters,
    station: str | None = None,
    pick: Any = None,
    window: Sequence[Any] | None = None,
) -> Case:
    """Times may be plain seconds from the record's start. With neither, the record's pick is used.

    With events, the ray is that of the event whose S wave is due nearest to the time.
    """
    given = [value for value in (pick, *(window or ())) if value is not None]
    station = station or _only_station(inputs, given)
    times = [_as_time(inputs, station, value) for value in given]
    span = (times[-2], times[-1]) if window else None
    if not times:
        pairs = list_pairs(inputs, dataclasses.replace(parameters, station=station), None)
        if len(pairs) > 1:
            raise InputError(
                f"{station} has {len(pairs):,} records; choose one with --pick or --window, or "
                "measure them all with --batch."
            )
        if (case := Case.of(inputs, pairs, 0)).pick is None:
            raise InputError("There is no time to measure at; give --pick, --window or --picks.")
        return case
    case = Case(inputs, station, None if pick is None else times[0], span)
    if (row := inputs.place_of(station)) is not None and inputs.stations:
        case = dataclasses.replace(case, at_surface=bool(inputs.stations.at_surface[row]))
    if inputs.catalog is None:
        return case
    time = times[0] if span is None else span[0] + (span[1] - span[0]) // 2
    return dataclasses.replace(case, ray=_ray(inputs, parameters, station, time))


def _ray(inputs: Inputs, parameters: SurveyParameters, station: str, time: np.datetime64) -> Ray:
    catalog, stations, row = inputs.catalog, inputs.stations, inputs.place_of(station)
    if catalog is None or stations is None or row is None:
        raise InputError(f"The place of {station} is not known; give it (--stations).")
    model = parameters.model or uniform_model(parameters.s_speed or USUAL_VS_M_S)
    receiver = stations.frame.convert(stations.positions[row], catalog.frame)
    distances = np.linalg.norm(catalog.positions - receiver, axis=1)
    picks, speed = (np.array([time]), np.array([np.nan])), float(np.mean(model.vs_m_s))
    events = np.flatnonzero(np.isfinite(travel_times(picks, catalog.times, distances, speed)))
    if not len(events):
        raise InputError(
            f"No event's S wave can reach {station} at {format_time(time)}; check the time, or "
            "leave out the events."
        )
    return trace_ray(catalog.positions[events[0]], receiver, model)


def _seconds(value: Any) -> float | None:
    try:
        seconds = float(value) if isinstance(value, str | int | float) else np.nan
    except ValueError:
        return None
    return seconds if abs(seconds) < 1e7 else None  # 20090121 is a date


def _as_time(inputs: Inputs, station: str, value: Any) -> np.datetime64:
    if (seconds := _seconds(value)) is None:
        return to_time(value)
    starts = inputs.waveforms.spans(station)[0]
    if len(starts) > 1:
        raise InputError(
            f"{station} has {len(starts):,} records, so {value} s names no one time; write it like "
            f"{format_time(starts[0])}, or give only that record's files."
        )
    return after_seconds(starts[0], seconds)


def _only_station(inputs: Inputs, given: list[Any]) -> str:
    """The station, if only one is recorded at the given time."""
    waveforms, names = inputs.waveforms, list(inputs.waveforms.stations)
    if given and _seconds(given[0]) is None and len(names) > 1:
        time = to_time(given[0])
        running = (waveforms.starts <= time) & (time <= waveforms.ends)
        names = [name for name in names if running[waveforms.traces_of(name)].any()] or names
    if len(names) > 1:
        listed = ", ".join(names[:20]) + ", …" * (len(names) > 20)
        raise InputError(f"There are records of several stations ({listed}); name one (--station).")
    return names[0]
