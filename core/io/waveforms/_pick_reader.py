"""A table as picks: a row for each pick, or a row for each record with columns for P and S."""

from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Times
from fracscope.core.data._arrivals import Arrivals, wave_of
from fracscope.core.data._report import ReadReport
from fracscope.core.data._times import SECONDS_IN, after_seconds, seconds_since
from fracscope.core.io._headers import split_header, words_of
from fracscope.core.io._options import Hints, ReadOptions
from fracscope.core.io._roles import listed
from fracscope.core.io._screening import Screen
from fracscope.core.io._table import Table
from fracscope.core.io._time_columns import TimeColumns

_PICK_NAMES = ("picktime", "arrivaltime", "phasetime", "pick", "arrival", "onset", "traveltime")
# Smaller numbers are travel times, and larger ones dates of some kind.
_LONGEST_TRAVEL_S = 1900


def settle_pick_roles(table: Table, roles: dict[str, str], options: ReadOptions) -> None:
    """Tell a pick's time from its event's, which the headers of other tables never need."""
    chosen = options.columns or {}
    free = [h for h in table.headers if h not in {roles.get(role) for role in chosen}]
    of_event = [
        h for h in free if {"origin", "event", "ot", "otime", "origintime"} & {*words_of(h)}
    ]
    of_event = [h for h in of_event if split_header(h)[0] not in ("id", "event", "name", "no")]
    own = [header for header in free if split_header(header)[0] in _PICK_NAMES]
    own += [h for h in free if split_header(h)[0] in ("time", "datetime") and h not in of_event]
    timed = [h for h in of_event if "time" in split_header(h)[0] or words_of(h) == ["ot"]]
    if timed and "origin_time" not in chosen:
        roles["origin_time"] = timed[0]
    if "time" not in chosen:
        if own:
            roles["time"] = own[0]
        elif roles.get("time") in of_event:
            del roles["time"]
    if "p_time" not in {*roles, *chosen} and (p := [h for h in free if words_of(h) == ["p"]]):
        roles["p_time"] = p[0]


def picks_from(
    table: Table, roles: dict[str, str], options: ReadOptions, report: ReadReport
) -> Arrivals:
    if "name" not in roles:
        raise InputError(
            f"No station column was found among {listed(table.headers)}; name it "
            "(--columns name=NAME)."
        )
    report.columns["name"] = roles["name"]
    stations = np.array([_station(text) for text in table.texts(roles["name"])], dtype=object)
    screen = Screen(table, report)
    origins: Any = np.full(len(table), np.datetime64("NaT", "us"))
    screen.drop(stations == "", "no station", roles["name"])
    if "origin_time" in roles:
        origins = _times(table, roles, "origin_time", options, report)
    if wide := [role for role in ("s_time", "p_time") if role in roles]:
        times = np.array([_times(table, roles, role, options, report, origins) for role in wide])
        is_s = np.array([[role == "s_time"] for role in wide]).repeat(len(table), axis=1)
    else:
        times = _times(table, roles, "time", options, report, origins)[None]
        waves = np.full(len(table), "S")
        if "phase" in roles:
            report.columns["phase"] = roles["phase"]
            waves = np.array([wave_of(text) for text in table.texts(roles["phase"])])
            screen.drop(waves == "", "neither a direct P nor a direct S", roles["phase"])
        else:
            report.warnings.append(
                "No phase column was found, so every pick was taken for S; to change that, name "
                "it (--columns phase=NAME)."
            )
        is_s = (waves == "S")[None]
    header = roles.get(wide[0] if wide else "time")
    screen.drop(np.isnat(times).all(axis=0), "no readable time", header)
    column, row = np.nonzero(screen.kept & ~np.isnat(times))
    report.assumptions[:] = dict.fromkeys(report.assumptions)
    report.warnings[:] = dict.fromkeys(report.warnings)
    at = times[column, row]
    travel = seconds_since(at, origins[row])
    return Arrivals(
        table.name, stations[row], is_s[column, row], at, travel, table.synthetic, report
    )


def _station(text: str) -> str:
    """The station of a whole SEED code, such as NZ.WEL.10.HHZ."""
    parts = text.split(".")
    return parts[1] if len(parts) == 4 else text


def _times(
    table: Table, roles: dict[str, str], role: str, options: ReadOptions, report: ReadReport,
    origins: Times | None = None,
) -> Times:  # fmt: skip
    """One column's times. Beside an origin time, small numbers are travel times."""
    if origins is not None and role in roles and "origin_time" in roles:
        seconds = table.numbers(roles[role])
        if np.isfinite(seconds).any() and np.nanmedian(np.abs(seconds)) < _LONGEST_TRAVEL_S:
            unit = options.time_unit or table.unit(roles[role]) or "s"
            report.columns[role] = roles[role]
            report.assumptions.append(f"'{roles[role]}' counts {unit} from the origin time.")
            return after_seconds(origins, seconds * SECONDS_IN.get(unit, 1.0))
    if role != "time" and table.data[roles[role]].isna().all():
        return np.full(len(table), np.datetime64("NaT", "us"))
    own = roles if role == "time" else roles | {"time": roles[role]}
    times = TimeColumns(table, own, options, Hints(), report).read()
    if role != "time" and "time" in report.columns:
        report.columns[role] = report.columns.pop("time")
    return times
