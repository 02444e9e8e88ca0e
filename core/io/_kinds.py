"""What a table holds: events, an injection history, a volume, wells, a log, stations or picks."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrivals import wave_of
from fracscope.core.data._report import ReadReport
from fracscope.core.io._bare_columns import bare_roles, is_path
from fracscope.core.io._field_names import ANY_VELOCITY, field_of
from fracscope.core.io._headers import split_header
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._roles import (
    ROLES_OF_KIND,
    STATION_NAMES,
    TIME_ROLES,
    WELL_NAMES,
    apply_choices,
    guess_roles,
    pairs_in,
)
from fracscope.core.io._table import Table
from fracscope.core.io._time_text import has_dates
from fracscope.core.io.logs._tables import looks_like_log
from fracscope.core.io.series._conditions import condition_roles
from fracscope.core.io.shots._columns import geometry_roles, lists_a_survey
from fracscope.core.io.shots._sniffing import is_named_geometry
from fracscope.core.io.volumes._nodes import find_nodes
from fracscope.core.io.volumes._placement import GRID_COLUMNS
from fracscope.core.io.waveforms._pick_reader import settle_pick_roles


def kind_and_roles(table: Table, options: ReadOptions) -> tuple[str, dict[str, str]]:
    """What the table holds, and the column of each role."""
    if options.kind == "series":  # the table is that of its conditions
        with suppress(InputError):
            return "series", condition_roles(table, options, ReadReport())
        return "series", {}
    is_named = table.report.path is not None and is_named_geometry(table.report.path)
    if options.kind == "shots" or (options.kind is None and (is_named or lists_a_survey(table))):
        return "shots", geometry_roles(table, options)
    headers, chosen = table.headers, options.columns or {}
    layout, guessed = None, guess_roles(headers)
    if not table.has_header and (options.kind or not chosen.keys() & {*TIME_ROLES, "rate"}):
        layout, guessed = bare_roles(table, options.kind)
    roles = apply_choices(guessed, chosen, headers)
    if options.kind == "log" or (options.kind is None and _is_log(table, roles, chosen)):
        return "log", {role: h for role, h in roles.items() if role in ROLES_OF_KIND["log"]}
    kind = options.kind or (layout if layout and not chosen else _guess_kind(table, roles))
    if kind == "injection" and len(headers) == 2 and "depth" not in roles:
        roles.setdefault("time", headers[0])
        if "pressure" not in roles:
            roles.setdefault("rate", headers[1 - headers.index(roles["time"])])
    if kind == "well" and "md" not in chosen:
        _find_measured_depth(table, roles)
    if kind == "picks":
        settle_pick_roles(table, roles, options)
    if kind == "stations" and not pairs_in(roles) and {"name", "azimuth"} <= roles.keys():
        kind = "channels"
    return kind, {role: header for role, header in roles.items() if role in ROLES_OF_KIND[kind]}


def _is_log(table: Table, roles: dict[str, str], chosen: Mapping[str, object]) -> bool:
    if chosen.keys() - {"depth", *ROLES_OF_KIND["log"]}:
        return False
    names_curves = chosen.keys() - {"depth", "md"} and not pairs_in(roles)
    return bool(names_curves) or looks_like_log(table)


def _find_measured_depth(table: Table, roles: dict[str, str]) -> None:
    """In a catalog MD is a magnitude; and a survey's plain depth is along the hole."""
    free = [h for h in table.headers if h not in roles.values() or h == roles.get("magnitude")]
    if named := [header for header in free if split_header(header)[0] == "md"]:
        roles["md"] = named[0]
    is_survey = "azimuth" in roles and "length" not in roles and "md" not in roles
    if is_survey and split_header(roles.get("depth", ""))[0] in ("depth", "dep"):
        roles["md"] = roles.pop("depth")
        if tvd := [header for header in free if split_header(header)[0] == "tvd"]:
            roles["depth"] = tvd[0]


def _sensor_kind(table: Table, roles: dict[str, str]) -> str | None:
    """Picks and channels, which name a station in every row."""
    if split_header(roles.get("name", ""))[0] not in STATION_NAMES:
        return None
    has_waves = "phase" in roles and any(map(wave_of, table.texts(roles["phase"])[:200]))
    if has_waves or ("s_time" in roles and not pairs_in(roles)):
        return "picks"
    is_hole = {"md", "length", "magnitude"} & roles.keys()
    if "azimuth" in roles and not is_hole and ("channel" in roles or "time" not in roles):
        return "stations"
    return None


def _guess_kind(table: Table, roles: dict[str, str]) -> str:
    if kind := _sensor_kind(table, roles):
        return kind
    is_pair = len(table.headers) == 2 and "depth" not in roles
    if is_pair or ("rate" in roles and not {"depth", "magnitude"} & roles.keys()):
        return "injection"
    names = {role: split_header(header)[0] for role, header in roles.items()}
    has_md = "md" in roles or names.get("magnitude") == "md"
    if {"azimuth", "inclination"} <= roles.keys() and has_md:
        return "well"
    if "magnitude" in roles and not has_md:
        return "events"
    has_velocity = bool({"vp", "vs", "vp_vs"} & roles.keys()) or any(
        field_of(header).name == ANY_VELOCITY for header in table.headers
    )
    times = _time_columns(table, roles)
    if not times and "azimuth" in roles and {"inclination", "dip"} & roles.keys():
        return "well"
    if not {"lon", "lat", "east", "north"} & roles.keys():
        is_log = (has_md or "depth" in roles) and (has_velocity or not times)
        return "well" if is_log else "events"
    if names.get("name") in STATION_NAMES and not has_velocity:
        nearest_stations = "time" in roles and table.data[roles["name"]].nunique() < len(table)
        return "events" if nearest_stations else "stations"
    if times:
        return "volume" if _is_series(table, roles, times, has_velocity) else "events"
    if has_md or names.get("name") in WELL_NAMES:
        return "well"
    if has_velocity:
        return "volume"
    if "name" in roles:
        return "stations" if 2 * table.data[roles["name"]].nunique() > len(table) else "well"
    for places in _places(roles):
        head_and_toe = table.data.shape == (2, 3)
        if head_and_toe or (len(table.headers) < 6 and is_path(*map(table.numbers, places))):
            return "well"
        if len(table.headers) > 3 and _filled_share(table, places):
            return "volume"
    return "events"


def _time_columns(table: Table, roles: dict[str, str]) -> list[str]:
    named = [roles[role] for role in TIME_ROLES if role in roles]
    free = (header for header in table.headers if header not in roles.values())
    return named or [header for header in free if has_dates(table.data[header])][:1]


def _places(roles: dict[str, str]) -> list[list[str]]:
    return [[roles[x], roles[y], roles["depth"]] for x, y in pairs_in(roles) if "depth" in roles]


def _is_series(table: Table, roles: dict[str, str], times: list[str], has_velocity: bool) -> bool:
    """Whether rows with times are nodes. Events too may be rounded to a grid, and to days."""
    surveys = len(table.data[times].drop_duplicates())
    if 4 * surveys > len(table) or [split_header(header)[0] for header in times] == ["t"]:
        temperature = split_header(times[0])[0] == "t"
        if temperature and any(_filled_share(table, p) > 0.5 for p in _places(roles)):
            return True
        if 4 * surveys > len(table):
            return False
    if has_velocity:
        return True
    for places in _places(roles) if len(table.headers) > 3 + len(times) else ():
        revisited = surveys == 1 or table.data.duplicated(places).mean() > 0.25
        if revisited and not table.data.duplicated([*places, *times]).any():
            return bool(_filled_share(table, places))
    return False


def _filled_share(table: Table, places: list[str]) -> float:
    """Rows for each node of the grid that they lie on; 0 if they lie on none."""
    if set(GRID_COLUMNS) <= set(table.headers):
        return 1.0
    columns = np.array([table.numbers(header) for header in places])
    lines = find_nodes(*columns[:, np.isfinite(columns).all(axis=0)])
    return len(table) / math.prod(len(line.nodes) for line in lines) if lines else 0.0
