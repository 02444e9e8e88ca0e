"""What a table holds: events, an injection history, a volume, wells or stations."""

import numpy as np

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
)
from fracscope.core.io._table import Table
from fracscope.core.io._time_text import has_dates
from fracscope.core.io.volumes._nodes import find_nodes

_PAIRS = (("lon", "lat"), ("east", "north"))


def kind_and_roles(table: Table, options: ReadOptions) -> tuple[str, dict[str, str]]:
    """What the table holds, and the column of each role."""
    headers, chosen = table.headers, options.columns or {}
    guessed = guess_roles(headers)
    layout = None
    if not table.has_header and not chosen.keys() & {*TIME_ROLES, "rate"} - _volume_only(options):
        layout, guessed = bare_roles(table, options.kind)
    roles = apply_choices(guessed, chosen, headers)
    kind = options.kind or (layout if layout and not chosen else _guess_kind(table, roles))
    if kind == "injection" and len(headers) == 2 and "depth" not in roles:
        roles.setdefault("time", headers[0])
        if "pressure" not in roles:
            roles.setdefault("rate", headers[1 - headers.index(roles["time"])])
    if kind == "well" and "md" not in chosen:
        _find_measured_depth(table, roles)
    return kind, {role: header for role, header in roles.items() if role in ROLES_OF_KIND[kind]}


def _volume_only(options: ReadOptions) -> set[str]:
    """The roles that do not speak against a layout without a header."""
    return set(TIME_ROLES) if options.kind == "volume" else set()


def _find_measured_depth(table: Table, roles: dict[str, str]) -> None:
    """In a catalog MD is a magnitude; and a survey's only depth is along the hole."""
    free = [h for h in table.headers if h not in roles.values() or h == roles.get("magnitude")]
    if named := [header for header in free if split_header(header)[0] == "md"]:
        roles["md"] = named[0]
    is_survey = "azimuth" in roles and "length" not in roles and "md" not in roles
    if is_survey and split_header(roles.get("depth", ""))[0] in ("depth", "dep"):
        roles["md"] = roles.pop("depth")
        if tvd := [header for header in free if split_header(header)[0] == "tvd"]:
            roles["depth"] = tvd[0]


def _guess_kind(table: Table, roles: dict[str, str]) -> str:
    is_pair = len(table.headers) == 2 and "depth" not in roles
    if is_pair or ("rate" in roles and not {"depth", "magnitude"} & roles.keys()):
        return "injection"
    names = {role: split_header(header)[0] for role, header in roles.items()}
    has_md = "md" in roles or names.get("magnitude") == "md"
    if "magnitude" in roles and names["magnitude"] != "md":
        return "events"
    pairs = [pair for pair in _PAIRS if set(pair) <= roles.keys()]
    has_velocity = bool({"vp", "vs", "vp_vs"} & roles.keys()) or any(
        field_of(header).name == ANY_VELOCITY for header in table.headers
    )
    times = _time_columns(table, roles)
    if "azimuth" in roles and ("inclination" in roles or ("dip" in roles and not times)):
        return "well"
    if not pairs:
        is_log = (has_md or "depth" in roles) and (has_velocity or not times)
        return "well" if is_log and not {"lon", "lat", "east", "north"} & roles.keys() else "events"
    if names.get("name") in STATION_NAMES and not has_velocity and not _are_events(table, roles):
        return "stations"
    only_t = [split_header(header)[0] for header in times] == ["t"]  # it may be a temperature
    if times and 4 * len(table.data[times].drop_duplicates()) > len(table):
        return "volume" if only_t and has_velocity and _is_grid(table, roles, pairs) else "events"
    if not times and (has_md or names.get("name") in WELL_NAMES):
        return "well"
    if has_velocity:
        return "volume"
    if not times and "name" in roles:
        return "stations" if 2 * table.data[roles["name"]].nunique() > len(table) else "well"
    if "depth" not in roles:
        return "events"
    places = [roles[role] for role in (*pairs[0], "depth")]
    if not times and len(table.headers) < 6 and is_path(*map(table.numbers, places)):
        return "well"
    return (
        "volume"
        if len(table.headers) > 3 + len(times) and _is_grid(table, roles, pairs)
        else "events"
    )


def _time_columns(table: Table, roles: dict[str, str]) -> list[str]:
    named = [roles[role] for role in TIME_ROLES if role in roles]
    free = (header for header in table.headers if header not in roles.values())
    return named or [header for header in free if has_dates(table.data[header])][:1]


def _are_events(table: Table, roles: dict[str, str]) -> bool:
    """Whether a table with a station column lists events, each with its nearest station."""
    return "time" in roles and table.data[roles["name"]].nunique() < 0.9 * len(table)


def _is_grid(table: Table, roles: dict[str, str], pairs: list[tuple[str, str]]) -> bool:
    if "grid_rotation_deg" in table.headers:
        return True
    for pair in pairs if "depth" in roles else ():
        places = np.array([table.numbers(roles[role]) for role in (*pair, "depth")])
        if find_nodes(*places[:, np.isfinite(places).all(axis=0)]):
            return True
    return False
