"""Wells whose positions are given: paths of points, and straight holes one a row."""

import dataclasses

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._well import Well
from fracscope.core.io._well_rows import WellRows


def paths(columns: WellRows) -> list[Well]:
    header = columns.roles.get("md")
    has_md = header is not None and np.isfinite(columns.table.numbers(header)).any()
    measured = columns.lengths("md") if has_md else None
    columns.settle_vertical(measured)
    frame, positions = columns.places()
    if measured is None:
        columns.report.assumptions.append("Measured depths count from each well's first point.")
        measured = np.zeros(len(positions))
        for rows in columns.rows_by_name().values():
            chords = np.linalg.norm(np.diff(positions[rows], axis=0), axis=1)
            measured[rows[1:]] = np.cumsum(chords)
    wells = []
    for name, rows in columns.each_well(measured):
        length = np.linalg.norm(np.diff(positions[rows], axis=0), axis=1).sum()
        if not 0.8 < length / np.ptp(measured[rows]) < 1.05:
            raise InputError(
                f"The path of {name} is {length:,.0f} m long, but its measured depths span "
                f"{np.ptp(measured[rows]):,.0f} m; check the columns (--columns) and units "
                "(--horizontal-unit, --depth-unit)."
            )
        wells.append(columns.well(name, frame, measured[rows], positions[rows]))
    return wells


def straight_holes(columns: WellRows) -> list[Well]:
    if not columns.table.has_header and columns.options.vertical is None:
        columns.options = dataclasses.replace(columns.options, vertical="up")
        columns.report.assumptions.append("The heads' heights are elevations.")
    lengths, tangents = columns.lengths("length"), columns.tangents()
    columns.screen.drop(lengths <= 0, "a hole with no length", columns.roles["length"])
    frame, heads = columns.places()
    if "name" not in columns.roles and len(columns.names) > 1:
        columns.names = [f"{name}{row}" for row, name in enumerate(columns.names, start=1)]
    columns.report.assumptions.append(
        f"Each row is a straight hole, with its azimuth from {frame.north} north."
    )
    wells = []
    for row in np.flatnonzero(columns.screen.kept):
        depths = np.array([0, lengths[row]])
        ends = heads[row] + depths[:, None] * tangents[row]
        wells.append(columns.well(columns.names[row], frame, depths, ends))
    return wells
