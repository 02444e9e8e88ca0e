"""Which way channels point, from a table with a row for each channel or for each station."""

from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._channels import COMPONENT_TURNS_DEG, Channels, Orientation
from fracscope.core.data._report import ReadReport
from fracscope.core.io._headers import split_header
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._roles import listed
from fracscope.core.io._screening import Screen
from fracscope.core.io._table import Table
from fracscope.core.io._time_text import parse_dates

_FURTHER_COLUMNS = {
    "location": ("location", "locationcode", "loc"),
    "first": ("starttime", "startdate", "start", "from"),
    "last": ("endtime", "enddate", "end", "until"),
    "gain": ("gain", "sensitivity", "scale"),
}


def channels_from(
    table: Table, roles: dict[str, str], options: ReadOptions, report: ReadReport
) -> Channels:
    if not {"name", "azimuth"} <= roles.keys():
        raise InputError(
            f"No station and azimuth columns were found among {listed(table.headers)}; name "
            "them (--columns name=NAME,azimuth=NAME)."
        )
    report.columns["name"] = roles["name"]
    screen = Screen(table, report)
    screen.drop(~_usable(table, roles), "no usable name, azimuth and dip", roles["azimuth"])
    found = orientations_from(table, roles, options, report, screen.kept)
    return Channels(table.name, found, table.synthetic, report)


def orientations_from(
    table: Table, roles: dict[str, str], options: ReadOptions, report: ReadReport, kept: Mask
) -> tuple[Orientation, ...]:
    if not {"name", "azimuth"} <= roles.keys():
        return ()
    used = [role for role in ("channel", "azimuth", "dip", "inclination") if role in roles]
    report.columns |= {role: roles[role] for role in used}
    stations, (azimuths, dips) = table.texts(roles["name"]), _angles(table, roles)
    further = _further(table, options, report)
    usable, stated = _usable(table, roles), table.data[roles["azimuth"]].notna().to_numpy()
    if len(lines := table.lines[kept & stated & ~usable]):
        report.warnings.append(
            f"{len(lines):,} rows give no usable channel, azimuth and dip (first at "
            f"{report.row_word} {lines[0]}), so their directions are not used."
        )
    rows = np.flatnonzero(kept & usable)
    if "channel" in roles:
        codes = table.texts(roles["channel"])
        pointing = [(row, codes[row], azimuths[row], dips[row]) for row in rows]
        if "dip" in roles and report.format != "StationXML":
            report.assumptions.append(f"'{roles['dip']}' is positive down: -90° points up.")
        elif "inclination" in roles:
            report.assumptions.append(f"'{roles['inclination']}' counts from up, as in SAC.")
    elif np.any(dips[rows] != 0):
        raise InputError(
            "A tilted sensor needs a row for each channel; add a column that names the channel."
        )
    else:
        turns = COMPONENT_TURNS_DEG.items()
        pointing = [(row, code, azimuths[row] + turn, 0.0) for row in rows for code, turn in turns]
        report.warnings.append(
            f"'{roles['azimuth']}' was read as that of channel 1 or N, with 2 or E 90° clockwise "
            "from it; if it is not the sensor's, leave it out (--columns azimuth=none)."
        )
    return tuple(
        Orientation(
            stations[row],
            code,
            float(azimuth % 360),
            float(dip),
            **{name: values[row] for name, values in further.items()},
        )
        for row, code, azimuth, dip in pointing
    )


def _usable(table: Table, roles: dict[str, str]) -> Mask:
    named = [
        np.array(table.texts(roles[role])) != "" for role in roles.keys() & {"name", "channel"}
    ]
    return np.all([*named, np.isfinite(_angles(table, roles)[0])], axis=0)


def _angles(table: Table, roles: dict[str, str]) -> tuple[Floats, Floats]:
    """With no dip, a channel Z points up and any other is level."""
    azimuths, dips = table.numbers(roles["azimuth"]), np.full(len(table), np.nan)
    if "dip" in roles:
        dips = table.numbers(roles["dip"])
    elif "inclination" in roles:
        dips = table.numbers(roles["inclination"]) - 90
    codes = table.texts(roles["channel"]) if "channel" in roles else [""] * len(table)
    dips = np.where(np.isnan(dips), [-90.0 * code.upper().endswith("Z") for code in codes], dips)
    azimuths = np.where(np.isnan(azimuths) & (np.abs(dips) == 90), 0, azimuths)
    return np.where((np.abs(azimuths) <= 360) & (np.abs(dips) <= 90), azimuths, np.nan), dips + 0.0


def _further(table: Table, options: ReadOptions, report: ReadReport) -> dict[str, list[Any]]:
    """The columns that say to which sensor and period a row applies, and its gain."""
    found: dict[str, list[Any]] = {}
    for name, spellings in _FURTHER_COLUMNS.items():
        header = next((h for h in table.headers if split_header(h)[0] in spellings), None)
        if header is None:
            continue
        if name == "location":
            codes = [text.strip("-") for text in table.texts(header)]
            if max(map(len, codes)) <= 2:  # and not the name of a place
                found[name] = codes
        elif name == "gain":
            found[name] = [float(v) if np.isfinite(v) else None for v in table.numbers(header)]
        else:
            times = parse_dates(table.data[header], options.date_order, report)
            found[name] = [None if np.isnat(time) else time for time in times]
    return found
