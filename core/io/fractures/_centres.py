"""Where a table's fractures lie. Centres come one a row, whether the row is kept or not."""

import dataclasses

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import WGS84, Frame, Location
from fracscope.core.io._headers import split_header
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._places import length_unit, read_places
from fracscope.core.io._roles import apply_choices, guess_roles, pairs_in
from fracscope.core.io._screening import Screen
from fracscope.core.io._table import Table
from fracscope.core.io.fractures._columns import find_columns, missing_column


def _centre_names(*words: str) -> str:
    marks = ("centre", "center", "centroid", "c")
    return " ".join(f"{mark}{word} {word}{mark}" for word in words for mark in marks)


_CENTRE_NAMES = {
    "east": _centre_names("x", "east", "easting"),
    "north": _centre_names("y", "north", "northing"),
    "lon": _centre_names("lon", "longitude"),
    "lat": _centre_names("lat", "latitude"),
    "depth": _centre_names("depth", "z", "elevation"),
}


def centre_roles(table: Table, options: ReadOptions) -> dict[str, str]:
    roles = guess_roles(table.headers) | find_columns(table, _CENTRE_NAMES)
    roles = apply_choices(roles, options.columns or {}, table.headers)
    if not pairs_in(roles) or "depth" not in roles:
        cure = "a fracture needs east, north and depth, and an image log's picks need their well"
        raise missing_column(table, "depth" if pairs_in(roles) else "centre", cure)
    return roles


def stated_centres(
    table: Table, roles: dict[str, str], options: ReadOptions, screen: Screen
) -> tuple[Frame, Floats]:
    header = roles["depth"]
    likely = table.unit(roles.get("east", "")) or "m"
    if {"lon", "lat"} <= roles.keys():
        likely = "km" if np.nanmax(np.abs(table.numbers(header)), initial=0) < 40 else "m"
    likely = likely if likely in ("km", "ft") else "m"
    unit = length_unit(table, header, options.depth_unit, likely, table.report)
    name = split_header(header)[0]
    if options.vertical is None and "elevation" in name:
        options = dataclasses.replace(options, vertical="up")
        table.report.assumptions.append(f"'{header}' is an elevation.")
    frame, positions = read_places(table, roles, options, unit, screen, table.report)
    # Modelling programs mostly have z up, so a z that was taken for a depth is a real doubt.
    if options.vertical is None and "z" in name and np.nanmedian(table.numbers(header)) > 0:
        table.report.warnings.append(
            f"'{header}' was read as pointing {table.report.settled['vertical']}; if that is "
            "wrong, set the vertical sense, or name the column depth or elevation."
        )
    centres = np.full((len(table), 3), np.nan)
    centres[screen.kept] = positions
    return frame, centres


def own_centres(
    table: Table, roles: dict[str, str], origin_header: str, options: ReadOptions, screen: Screen
) -> tuple[Frame, Floats]:
    """Nothing is guessed: the file names its frame, and its lengths are metres."""
    pair = pairs_in(roles)[0]
    crs_header = find_columns(table, {"crs": "crs"}).get("crs")
    systems = set(table.texts(crs_header) if crs_header else ())
    if len(systems) > 1:
        raise InputError("Its rows are in different CRSs; keep each in a file of its own.")
    crs = "".join(systems) or (WGS84 if "lon" in pair else options.crs)
    try:
        x0, y0 = map(float, table.texts(origin_header)[np.argmax(screen.kept)][1:].split("/"))
        Location(x0, y0, 0, "lon" in pair)  # refuses one that is nowhere
    except ValueError as error:
        raise InputError(f"'{origin_header}' is damaged; export the fractures again.") from error
    headers = [roles[role] for role in (*pair, "depth")]
    table.report.columns |= dict(zip((*pair, "depth"), headers, strict=True))
    values = [table.numbers(header) for header in headers]
    for header, column in zip(headers, values, strict=True):
        screen.drop(np.isnan(column), f"no number in '{header}'", header)
    frame = Frame(crs, (x0, y0))
    return frame, frame.to_scene(*values)
