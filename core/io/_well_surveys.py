"""Deviation surveys, by minimum curvature. The file's own positions only tie in the first row."""

import dataclasses

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame, Location
from fracscope.core.data._well import Well, arc_step, doglegs
from fracscope.core.io._headers import METRES_IN, split_header
from fracscope.core.io._origin import origin_frame
from fracscope.core.io._places import read_places
from fracscope.core.io._roles import ELEVATION_NAMES, pairs_in
from fracscope.core.io._screening import Screen
from fracscope.core.io._well_rows import WellRows

# Per metre. Few wells turn this fast all along; the dips of fractures do.
_STEADIEST_PICKS = np.radians(0.6)
_NEARLY_VERTICAL = np.cos(np.radians(15))
_DOWN = np.array([1.0, 0.0, 0.0])


def surveys(columns: WellRows) -> list[Well]:
    measured, tangents = columns.lengths("md"), columns.tangents()
    for rows in columns.rows_by_name().values():
        turn = doglegs(tangents[rows[:-1]], tangents[rows[1:]]).sum()
        steady = _STEADIEST_PICKS * (5 if "inclination" in columns.roles else 1)
        if turn > max(steady * np.ptp(measured[rows]), np.radians(30)):
            raise InputError(
                "Its directions jump from row to row like picks from an image log; import those "
                "in the Fracture network panel, or check the columns (--columns)."
            )
    columns.settle_vertical(measured, tangents[:, 0])
    frame, stated, datum = _stated_positions(columns)
    wells = []
    for name, rows in columns.each_well(measured):
        depths, along = measured[rows], tangents[rows]
        if np.isnan(stated[rows[0], 0]) and depths[0] > 0:
            steep = along[0, 0] > _NEARLY_VERTICAL
            columns.report.warnings.append(
                f"{name} starts at {depths[0]:g} m with no tie-in; above that it was taken to "
                f"{'curve from a vertical wellhead' if steep else 'be straight'}."
            )
            depths, along = np.r_[0, depths], np.vstack([_DOWN if steep else along[0], along])
        if np.any(doglegs(along[:-1], along[1:]) > np.radians(170)):
            raise InputError(f"{name} turns back on itself; check its inclinations and azimuths.")
        steps = arc_step(along[:-1], along[1:], np.diff(depths)[:, None])
        path = np.vstack([np.zeros(3), np.cumsum(steps, axis=0)]) + datum * _DOWN
        path += np.nan_to_num(stated[rows[0]] - path[-len(rows)])
        miss = np.linalg.norm(np.nan_to_num(path[-len(rows) :] - stated[rows]), axis=1).max()
        if miss > max(1.0, 1e-3 * depths[-1]):
            columns.report.warnings.append(
                f"{name} lies up to {miss:,.1f} m from the file's own positions; check the units "
                "(--depth-unit) and which north the azimuths use (--rotation)."
            )
        wells.append(columns.well(name, frame, depths, path, along))
    columns.report.assumptions.append(
        f"The path follows minimum curvature, with azimuths from {frame.north} north."
    )
    return wells


def _stated_positions(columns: WellRows) -> tuple[Frame, Floats, float]:
    """The frame, the file's own positions or NaN, and the depth of a wellhead."""
    table, roles, options, report = columns.table, columns.roles, columns.options, columns.report
    stated = np.full((len(table), 3), np.nan)
    origin = options.origin or Location(0, 0, 0)
    pair = next(iter(pairs_in(roles)), ())
    if pair and np.isfinite([table.numbers(roles[role]) for role in pair]).all(axis=0).any():
        # A row without a position is still a station, so these columns drop none.
        screen = Screen(table, dataclasses.replace(report, dropped={}))
        screen.kept &= columns.screen.kept
        flat = dataclasses.replace(table, data=table.data.assign(**{"zero (m)": 0.0}))
        unit = columns.unit_of(roles["depth"]) if "depth" in roles else report.settled["depth_unit"]
        level = dataclasses.replace(options, vertical="down")
        frame, places = read_places(
            flat, roles | {"depth": "zero (m)"}, level, unit, screen, report
        )
        del report.columns["depth"], report.settled["vertical"]
        stated[screen.kept, 1:] = places[:, 1:]
        report.assumptions.append("The first station is tied in at the file's own position.")
    elif options.origin:
        frame = origin_frame(origin, options.crs, report)
    else:
        frame = Frame()
        report.warnings.append(
            "No wellhead is given, so it lies at (0, 0, 0) of a local grid; to place it, set the "
            "origin (--origin or --origin-lonlat)."
        )
    if header := roles.get("depth"):
        report.columns["depth"] = header
        depth = table.numbers(header) * METRES_IN[columns.unit_of(header)]
        sense = options.vertical or ("up" if split_header(header)[0] in ELEVATION_NAMES else "down")
        report.settled["vertical"] = sense
        stated[:, 0] = origin.depth + (depth if sense == "down" else -depth)
    return frame, stated, origin.depth
