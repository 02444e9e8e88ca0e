"""A table as a network of stations."""

import dataclasses
from collections import Counter

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame
from fracscope.core.data._report import ReadReport
from fracscope.core.data._stations import Stations
from fracscope.core.io._headers import METRES_IN, split_header
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._places import length_unit, read_places
from fracscope.core.io._roles import ELEVATION_NAMES
from fracscope.core.io._screening import Screen
from fracscope.core.io._table import Table
from fracscope.core.io.waveforms._orientations import orientations_from

# A column of depths below the ground that the stations' places already allow for.
BURIAL = "burial_m"


def stations_from(
    table: Table, roles: dict[str, str], options: ReadOptions, report: ReadReport
) -> Stations:
    screen = Screen(table, report)
    frame, positions, below = sensor_places(table, roles, options, screen, report)
    names = [""] * len(table)
    if "name" in roles:
        report.columns["name"] = roles["name"]
        names = table.texts(roles["name"])
    rows = np.flatnonzero(screen.kept)
    codes = [names[row] or str(row + 1) for row in rows]
    repeated = np.zeros(len(table), dtype=bool)
    repeated[rows] = _repeats(codes, positions)
    orientations = orientations_from(table, roles, options, report, screen.kept)
    if "channel" not in roles:
        screen.drop(repeated, "the same station again")
    first = ~repeated[rows]
    codes = _distinct([code for code, keep in zip(codes, first, strict=True) if keep], report)
    return Stations(
        table.name,
        frame,
        tuple(codes),
        positions[first],
        table.synthetic,
        report,
        orientations,
        () if below is None else tuple(np.nan_to_num(below[rows[first]]).tolist()),
    )


def sensor_places(
    table: Table, roles: dict[str, str], options: ReadOptions, screen: Screen, report: ReadReport,
    likely_unit: str | None = None,
) -> tuple[Frame, Floats, Floats | None]:  # fmt: skip
    """The frame, the kept rows' positions, and each row's depth below the ground if it has one."""
    if "depth" not in roles:
        table = dataclasses.replace(table, data=table.data.assign(depth_m=0.0))
        roles = roles | {"depth": "depth_m"}
        report.warnings.append(
            "No elevation or depth column was found, so the stations lie at depth 0; to change "
            "that, name it (--columns depth=NAME)."
        )
    elif not table.has_header and options.vertical is None:
        options = dataclasses.replace(options, vertical="up")
        report.assumptions.append(f"'{roles['depth']}' is an elevation: depth is its negative.")
    below = table.numbers(BURIAL) if BURIAL in table.headers else None
    burial = None if "depth" in (options.columns or {}) else _burial_column(table, roles)
    unit = _unit(table, roles["depth"], options, likely_unit, report)
    frame, positions = read_places(table, roles, options, unit, screen, report)
    if burial:
        scale = METRES_IN[length_unit(table, burial, options.depth_unit, unit, report)]
        below = table.numbers(burial) * scale
        positions[:, 0] += np.nan_to_num(below[screen.kept])
        report.warnings.append(
            f"'{burial}' was read as the depth below the ground at '{roles['depth']}'; to use "
            "one of them alone, name it (--columns depth=NAME)."
        )
    return frame, positions, below


def _burial_column(table: Table, roles: dict[str, str]) -> str | None:
    """Where there is an elevation and a depth, the elevation takes the role."""
    heights = [header for header in table.headers if split_header(header)[0] in ELEVATION_NAMES]
    if not heights or roles["depth"] in heights:
        return None
    burial, roles["depth"] = roles["depth"], heights[0]
    same = np.allclose(table.numbers(burial), -table.numbers(heights[0]), equal_nan=True)
    return None if same else burial


def _unit(
    table: Table, header: str, options: ReadOptions, likely: str | None, report: ReadReport
) -> str:
    heights = np.nan_to_num(table.numbers(header))
    in_km = np.abs(heights).max() < 9 and np.any(np.round(heights, 1) != heights)
    likely = likely or ("km" if in_km else "m")
    return length_unit(table, header, options.depth_unit, likely, report)


def _repeats(codes: list[str], positions: Floats) -> list[bool]:
    keys = list(zip(codes, map(tuple, positions), strict=True))
    first = {key: row for row, key in reversed(list(enumerate(keys)))}
    return [first[key] != row for row, key in enumerate(keys)]


def _distinct(codes: list[str], report: ReadReport) -> list[str]:
    seen: Counter[str] = Counter()
    numbered = []
    for code in codes:
        seen[code] += 1
        numbered.append(code if seen[code] == 1 else f"{code} ({seen[code]})")
    if moved := [code for code, count in seen.items() if count > 1]:
        report.warnings.append(
            f"{', '.join(moved[:5])} lies at more than one place; the later ones are numbered."
        )
    return numbered
