"""Cuts a station's channels out of waveforms, and turns them into north, east and down."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._angles import direction
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._channels import Channels, Orientation, name_key, orientation_of
from fracscope.core.data._record import Flaw, Record
from fracscope.core.data._stations import Stations
from fracscope.core.data._strips import SAME_CLOCK, Strip, join_traces
from fracscope.core.data._times import after_seconds, format_time, seconds_since, to_time
from fracscope.core.data._waveforms import BREAK_SAMPLES, Waveforms

Span = tuple[np.datetime64, np.datetime64]
_Parts = list[tuple[Strip, Orientation]]
_LEVEL_DEG = 1.0
# A channel this much weaker than its neighbour records only its digitiser.
_DEAD_SHARE = 1 / 500
# The volume that the channels' unit vectors must span: 1 if they are at right angles.
_LEAST_VOLUME = 0.3


def record_at(
    waveforms: Waveforms,
    station: str,
    time: Any,
    seconds: float = 60.0,
    stations: Stations | Channels | None = None,
    needs_vertical: bool = False,
) -> Record:
    """A station's motion within `seconds` of a time. `stations` say which way channels point.

    For the ray frame, set `needs_vertical`: the vertical's faults then count too.
    """
    moment, listed = to_time(time), stations.orientations if stations else ()
    own = {key for n in waveforms.traces_of(station) for key in waveforms.channel(n).aliases}
    listed = tuple(item for item in listed if name_key(item.station) in own)
    return cut_record(waveforms, station, (moment, moment), seconds, listed, needs_vertical)


def cut_record(
    waveforms: Waveforms,
    station: str,
    span: Span,
    reach_s: float,
    orientations: Sequence[Orientation] = (),
    needs_vertical: bool = False,
) -> Record:
    """The motion over `span`, and for as much of `reach_s` on either side as is recorded.

    Unless the vertical is needed, what is wrong with it is only noted.
    """
    half = float(seconds_since(span[1], span[0])) / 2
    middle, notes = after_seconds(span[0], half), list[str]()
    parts: _Parts = []
    for traces in _sensor(waveforms, station, span, reach_s, notes):
        strip = join_traces(waveforms, traces, middle, half + reach_s)
        nearest = traces[np.argmin(np.abs(waveforms.starts[traces] - strip.start))]
        pointing = orientation_of(waveforms.channel(nearest), middle, orientations)
        if pointing is None:
            raise InputError(
                f"It is not known which way channel {strip.code} of {station} points; give its "
                "azimuth and dip in StationXML or a table (--stations)."
            )
        if orientations and pointing not in orientations and abs(pointing.dip_deg) != 90:
            notes.append(
                f"No direction is listed for {strip.code} of {station} at that time, so it was "
                f"taken to point to {pointing.azimuth_deg:g}°."
            )
        parts.append((strip, pointing))
    parts.sort(key=lambda part: (abs(part[1].dip_deg), part[0].code))
    is_level = len(parts) > 1 and abs(parts[1][1].dip_deg) < _LEVEL_DEG
    needed = 2 if is_level and not needs_vertical else 3
    parts = _usable(station, parts, needed, span, notes)
    start, interval, count = _common_clock(station, [strip for strip, _ in parts[:needed]])
    flaws = _flaws([strip for strip, _ in parts[:needed]], start)
    for flaw in _flaws([strip for strip, _ in parts[needed:]], start)[:1]:
        notes.append(f"The vertical was not used, and {flaw.text}.")
    channels = np.array([strip.on_clock(start, interval, count) for strip, _ in parts])
    motion = _to_north_east_down(station, channels / _gains(parts)[:, None], parts, is_level)
    record = Record(station, start, interval, motion, flaws, waveforms.synthetic, tuple(notes))
    return _without_neighbours(record, span, needed)


def _sensor(
    waveforms: Waveforms, station: str, span: Span, reach_s: float, notes: list[str]
) -> list[Indices]:
    """Each channel's traces, for the station's most complete and fastest sensor."""
    traces = waveforms.traces_of(station)
    starts, ends = waveforms.starts[traces], waveforms.ends[traces]
    near = (starts <= after_seconds(span[1], reach_s)) & (ends >= after_seconds(span[0], -reach_s))
    if not (np.any(near & (starts <= span[1])) and np.any(near & (ends >= span[0]))):
        closest = np.argmin(np.maximum(starts - span[1], span[0] - ends))
        raise InputError(
            f"{format_time(span[0])} is off the record of {station}, which runs from "
            f"{format_time(starts[closest])} to {format_time(ends[closest])}; choose a time in it."
        )
    sensors: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for trace in traces[near]:
        channel = waveforms.channel(trace)
        sensors[channel.sensor][channel.component].append(trace)

    def merit(name: str) -> tuple[int, bool, float]:
        own = np.concatenate(list(sensors[name].values()))
        holds = np.any((waveforms.starts[own] <= span[1]) & (waveforms.ends[own] >= span[0]))
        return min(len(sensors[name]), 3), bool(holds), -waveforms.intervals_s[own[0]]

    best = max(sorted(sensors), key=merit)
    if len(sensors) > 1:
        notes.append(f"Of the sensors {', '.join(sorted(sensors))}, {best} was used.")
    found = sensors[best]
    # Rotated copies may lie beside the channels that they were made from.
    own = next((pair for pair in ("NE", "12") if set(pair) <= found.keys()), None)
    kept = [*own, *found.keys() & {"Z"}] if own and len(found) > 3 else list(found)
    if len(kept) > 3:
        raise InputError(
            f"{station} has the components {', '.join(kept)}; keep the three of one sensor."
        )
    return [np.array(found[component]) for component in kept]


def _usable(station: str, parts: _Parts, needed: int, span: Span, notes: list[str]) -> _Parts:
    """The channels that are there and alive. Only the first `needed` are a must."""
    if len(parts) < needed:
        level = sum(abs(pointing.dip_deg) < _LEVEL_DEG for _, pointing in parts)
        missing = "the vertical component" if level == 2 else "a horizontal component"
        raise InputError(
            f"{station} has only {' and '.join(strip.code for strip, _ in parts)} at that time, "
            f"so {missing} is missing; add its file."
        )
    spreads = np.array([strip.spread for strip, _ in parts]) / np.abs(_gains(parts))
    for index, (strip, _) in enumerate(parts):
        fault = ""
        if spreads[index] <= _DEAD_SHARE * spreads[:needed].max():
            fault = "is dead: it shows no motion"
        elif strip.start > span[0] and any(other.start <= span[0] for other, _ in parts):
            fault = f"is missing until {format_time(strip.start)}"
        elif strip.end < span[1] and any(other.end >= span[1] for other, _ in parts):
            fault = f"is missing after {format_time(strip.end)}"
        if fault and index < needed:
            raise InputError(f"Channel {strip.code} of {station} {fault}; use another record.")
        if fault:
            notes.append(f"The vertical was not used, and channel {strip.code} {fault}.")
            return parts[:needed]
    if len(parts) < 3:
        notes.append(f"The vertical component of {station} is missing, and was not needed.")
    return parts


def _common_clock(station: str, strips: list[Strip]) -> tuple[np.datetime64, float, int]:
    """The samples of the fastest channel for as long as all are recorded."""
    lead = min(strips, key=lambda strip: strip.interval_s)
    ends = np.array([max(s.start for s in strips), min(s.end for s in strips)])
    low, high = seconds_since(ends, lead.start) / lead.interval_s
    first, last = int(np.ceil(low - SAME_CLOCK)), int(np.floor(high + SAME_CLOCK))
    if last - first < 8:
        raise InputError(f"The channels of {station} share almost no time; check their clocks.")
    return after_seconds(lead.start, first * lead.interval_s), lead.interval_s, last - first + 1


def _flaws(strips: list[Strip], start: np.datetime64) -> tuple[Flaw, ...]:
    noise_free, found = all(strip.begins_flat for strip in strips), []
    for strip in strips:
        offset, step = float(seconds_since(strip.start, start)), strip.interval_s
        found += [
            Flaw(offset + first * step, offset + last * step, f"channel {strip.code} {fault}")
            for first, last, fault in strip.stretches(noise_free)
        ]
    return tuple(found)


def _gains(parts: _Parts) -> Floats:
    """Relative gains, if all are known and the samples are still whole counts."""
    gains = np.array([pointing.gain or np.nan for _, pointing in parts])
    if np.isnan(gains).any() or any(np.any(strip.values % 1 > 0) for strip, _ in parts):
        return np.ones(len(parts))
    return gains / abs(gains[0])


def _to_north_east_down(station: str, channels: Floats, parts: _Parts, is_level: bool) -> Floats:
    size = len(parts)
    axes = np.array([direction(p.azimuth_deg, p.dip_deg) for _, p in parts])[:, :size]
    if abs(np.linalg.det(axes)) < _LEAST_VOLUME:
        listed = ", ".join(f"{s.code} {p.azimuth_deg:g}°/{p.dip_deg:g}°" for s, p in parts)
        raise InputError(
            f"The channels of {station} are far from right angles (azimuth/dip: {listed}); "
            "correct them in StationXML or a table (--stations)."
        )
    if is_level:  # so that a poor vertical never leaks into north and east
        axes[:2, 2:] = 0
    motion = np.full((3, channels.shape[1]), np.nan)
    motion[:size] = np.linalg.inv(axes) @ channels
    return motion


def _without_neighbours(record: Record, span: Span, channel_count: int) -> Record:
    """The record between the nearest long breaks that all its channels share."""
    step, (early, late) = record.interval_s, seconds_since(np.array(span), record.start)
    missing = np.zeros(record.motion.shape[1], dtype=int)
    for flaw in record.flaws:
        if flaw.text.endswith("gap") and flaw.last_s - flaw.first_s > BREAK_SAMPLES * step:
            missing[max(round(flaw.first_s / step), 0) : max(round(flaw.last_s / step) + 1, 0)] += 1
    broken = np.flatnonzero(missing >= channel_count)
    if not len(broken) or np.any((broken * step >= early - step) & (broken * step <= late + step)):
        return record
    first = int(broken[broken * step < early].max(initial=-1)) + 1
    stop = int(broken[broken * step > late].min(initial=len(missing)))
    flaws = tuple(
        Flaw(flaw.first_s - first * step, flaw.last_s - first * step, flaw.text)
        for flaw in record.flaws
        if flaw.last_s > (first - 0.5) * step and flaw.first_s < (stop - 0.5) * step
    )
    start, motion = after_seconds(record.start, first * step), record.motion[:, first:stop]
    return Record(record.station, start, step, motion, flaws, record.synthetic, record.notes)
