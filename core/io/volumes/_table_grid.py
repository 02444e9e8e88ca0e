"""The grid of a table's rows: in degrees or in lengths, upright or rotated."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import WGS84, Frame, load_crs
from fracscope.core.data._report import ReadReport
from fracscope.core.io._coordinates import stated_length
from fracscope.core.io._headers import METRES_IN
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._roles import listed, pairs_in
from fracscope.core.io._screening import Screen
from fracscope.core.io._table import Table
from fracscope.core.io.volumes._nodes import Line, find_nodes, find_rotation
from fracscope.core.io.volumes._placement import GRID_COLUMNS, along_grid
from fracscope.core.io.volumes._raw import Axis, RawVolume


class _Reading(NamedTuple):
    """One way to take two columns as coordinates along a grid's axes."""

    roles: tuple[str, str]
    x: Floats
    y: Floats
    rotation_deg: float = 0.0
    # If set, x and y are metres from its origin.
    frame: Frame | None = None


def grid_of(
    table: Table, roles: dict[str, str], options: ReadOptions, screen: Screen, report: ReadReport
) -> tuple[RawVolume, tuple[Line, Line, Line]]:
    """A volume with no fields yet, and the node of each row that the screen keeps."""
    pairs = pairs_in(roles)
    if not pairs or "depth" not in roles:
        raise InputError(
            f"No {'depth column was' if pairs else 'location columns were'} found among "
            f"{listed(table.headers)}; name the columns (--columns east=NAME,north=NAME,"
            "depth=NAME, or lon and lat)."
        )
    for header in (roles[role] for role in (*pairs[0], "depth")):
        screen.drop(~(np.abs(table.numbers(header)) < 1e9), f"no number in '{header}'", header)
    if pairs[0][0] == "lon":
        lon, lat = (np.abs(table.numbers(roles[role])) for role in pairs[0])
        off_globe = (lon > 360) | (lat > 90)
        if off_globe[screen.kept].mean() <= 0.1:
            screen.drop(off_globe, "a longitude or latitude off the globe")
    z = table.numbers(roles["depth"])[screen.kept]
    for reading in _readings(table, roles, options, screen):
        if lines := find_nodes(reading.x, reading.y, z):
            break
    else:
        raise InputError(
            f"Its {len(z):,} points are scattered and form no grid; interpolate them onto one, "
            "or check the columns (--columns) and the kind (--kind)."
        )
    report.columns |= {role: roles[role] for role in (*reading.roles, "depth")}
    z_unit = options.depth_unit or stated_length(table, roles["depth"], "--depth-unit")
    x_axis, y_axis = (
        Axis(line.nodes, roles[role], "m" if reading.frame else _unit(table, roles, role, options))
        for line, role in zip(lines[:0:-1], reading.roles, strict=True)
    )
    if x_axis.unit == "deg" and np.abs([reading.x, reading.y]).max() > 360:
        x_axis.unit = y_axis.unit = None
        report.warnings.append(
            f"'{x_axis.label}' and '{y_axis.label}' are not degrees; they were read as east and "
            "north."
        )
    raw = RawVolume(Axis(lines[0].nodes, roles["depth"], z_unit), y_axis, x_axis, {})
    raw.crs = reading.frame.crs if reading.frame else table.constant("crs")
    raw.frame, raw.rotation_deg = reading.frame, reading.rotation_deg
    raw.synthetic = table.synthetic
    return raw, lines


def _readings(
    table: Table, roles: dict[str, str], options: ReadOptions, screen: Screen
) -> Iterator[_Reading]:
    """The likeliest first."""
    readings = (
        _Reading((x, y), table.numbers(roles[x])[screen.kept], table.numbers(roles[y])[screen.kept])
        for x, y in pairs_in(roles)
    )
    upright = [reading for reading in readings if np.isfinite([reading.x, reading.y]).all()]
    crs, last = options.crs or table.constant("crs"), upright[-1]
    if all(table.constant(header) for header in GRID_COLUMNS):
        x0, y0, angle = (float(table.numbers(header)[screen.kept][0]) for header in GRID_COLUMNS)
        frame = Frame(crs or (WGS84 if len(upright) == 2 else None), (x0, y0))
        if np.isfinite([x0, y0, angle]).all():
            yield _Reading(last.roles, *along_grid(frame, angle, last.x, last.y), angle, frame)
    projected = crs is not None and not load_crs(crs).is_geographic
    # An inversion's own x and y make the truer grid, but only its degrees say where that lies.
    if len(upright) == 2 and (options.origin or projected):
        upright.reverse()
    for reading in upright:
        yield reading
        pair, x, y, _, _ = reading
        if pair[0] == "lon" and np.abs(x).max() <= 360 and np.abs(y).max() <= 90:
            if len(upright) == 2 and np.abs(last.y).max() > 1e5:
                yield last  # a map projection's grid is exact as it stands
            frame = Frame.around(x, y, WGS84 if projected or not crs else crs)
            _, y, x = frame.to_scene(x, y, 0).T
            if (turn := find_rotation(x, y)) is not None:
                yield _Reading(pair, *along_grid(frame, turn, x, y), turn, frame)
        elif turn := find_rotation(x, y):
            yield _Reading(pair, *along_grid(Frame(), turn, x, y), turn)


def _unit(table: Table, roles: dict[str, str], role: str, options: ReadOptions) -> str | None:
    unit = table.unit(roles[role])
    if unit == "deg" or (role in ("lon", "lat") and unit not in METRES_IN):
        return "deg"
    return options.horizontal_unit or stated_length(table, roles[role], "--horizontal-unit")
