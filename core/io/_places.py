"""The coordinates of wells and stations, which no cloud's shape helps to read."""

import dataclasses
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame, metres_per_unit
from fracscope.core.data._report import ReadReport
from fracscope.core.io._coordinates import Coordinates, stated_length
from fracscope.core.io._options import Hints, ReadOptions
from fracscope.core.io._origin import origin_frame
from fracscope.core.io._screening import Screen
from fracscope.core.io._table import Table


def length_unit(
    table: Table, header: str, given: str | None, likely: str, report: ReadReport
) -> str:
    """The unit of a column of depths: as given, as stated, or else the likely one."""
    unit = given or stated_length(table, header, "--depth-unit")
    if unit is None:
        (report.warnings if likely == "km" else report.assumptions).append(
            f"'{header}' states no unit and was read as {likely}; if that is wrong, set the "
            "depth unit (--depth-unit)."
        )
    return unit or likely


def read_places(
    table: Table,
    roles: dict[str, str],
    options: ReadOptions,
    depth_unit: str,
    screen: Screen,
    report: ReadReport,
) -> tuple[Frame, Floats]:
    """The frame and the positions of the kept rows. With an origin, they are offsets from it."""
    origin, crs = options.origin, options.crs or table.constant("crs")
    if origin and {"east", "north"} <= roles.keys():
        roles = {role: header for role, header in roles.items() if role not in ("lon", "lat")}
    unit: str | None = options.horizontal_unit
    across = [roles[role] for role in ("east", "north", "lon", "lat") if role in roles]
    unstated = not any(map(table.unit, across)) and (crs is None or metres_per_unit(crs) == 1)
    if unit is None and unstated:
        far = max((np.nanmax(np.abs(table.numbers(h)), initial=0) for h in across), default=0)
        unit = "m" if depth_unit == "km" and far > 200 else depth_unit
    units: dict[str, Any] = {"horizontal_unit": unit, "depth_unit": depth_unit}
    settled = dataclasses.replace(options, crs=None if origin else options.crs, **units)
    frame, positions = Coordinates(table, roles, settled, Hints(), report).read(screen, True)
    if unstated and not options.horizontal_unit and "horizontal_unit" in report.settled:
        report.assumptions.append(f"East and north state no unit and were read as {unit}.")
    across_m = np.array(frame.to_user(positions)[:2])
    if unstated and not (origin or frame.crs or options.horizontal_unit):
        small = 0 < np.ptp(across_m, axis=1).max() < 1
        if small and np.abs(across_m[1]).max() < 90 and np.abs(across_m).min() > 1:
            report.warnings.append(
                "All points lie within a metre of each other on the map; if the coordinates are "
                "degrees, name them (--columns lon=NAME,lat=NAME)."
            )
    if origin is None:
        return frame, positions
    if frame.geographic or np.abs(across_m[1]).min() > 1e5:
        raise InputError("It holds map coordinates already, not offsets; leave out the origin.")
    report.assumptions = [note for note in report.assumptions if "no CRS" not in note]
    offsets = positions + np.array([origin.depth, frame.origin[1], frame.origin[0]])
    return origin_frame(origin, options.crs, report), offsets
