"""The columns of a table of wells: names, lengths, directions and places."""

import dataclasses
from collections.abc import Iterator
from typing import Literal

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._frame import Frame
from fracscope.core.data._report import ReadReport
from fracscope.core.data._well import Well
from fracscope.core.io._headers import METRES_IN, split_header, words_of
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._places import length_unit, read_places
from fracscope.core.io._roles import ELEVATION_NAMES
from fracscope.core.io._screening import Screen, null_codes
from fracscope.core.io._table import Table


class WellRows:
    """Reads a table's columns in SI units, and records what was assumed in the report."""

    def __init__(
        self, table: Table, roles: dict[str, str], options: ReadOptions, report: ReadReport
    ) -> None:
        self.table, self.roles, self.options, self.report = table, roles, options, report
        self.screen = Screen(table, report)
        self._unit: str | None = None
        self.names = [table.name] * len(table)
        if "name" in roles:
            report.columns["name"] = roles["name"]
            for row, name in enumerate(table.texts(roles["name"])):
                # A report may name a well on its first row only.
                self.names[row] = name or self.names[row - 1 if row else 0]

    def well(
        self, name: str, frame: Frame, depths: Floats, path: Floats, along: Floats | None = None
    ) -> Well:
        return Well(name, frame, depths, path, along, (), self.table.synthetic, self.report)

    def _numbers(self, role: str) -> Floats:
        header = self.report.columns[role] = self.roles[role]
        values = self.table.numbers(header)
        values[null_codes(values) & (values < 0)] = np.nan
        self.screen.drop(np.isnan(values), f"no number in '{header}'", header)
        return values

    def unit_of(self, header: str) -> str:
        """A column that states no unit shares that of the well's other lengths."""
        others = (self.roles.get(role) for role in ("md", "length", "depth", "east", "north"))
        stated = [self.table.unit(other) for other in others if other]
        likely = self._unit or next((u for u in stated if u in ("m", "ft")), "m")
        self._unit = length_unit(self.table, header, self.options.depth_unit, likely, self.report)
        self.report.settled["depth_unit"] = self._unit
        return self._unit

    def lengths(self, role: str) -> Floats:
        return self._numbers(role) * METRES_IN[self.unit_of(self.roles[role])]

    def _angles(self, role: str, low: float, high: float) -> Floats:
        header, values = self.roles[role], self._numbers(role)
        if {"rad", "radians"} & set(words_of(f"{header} {self.table.remark(header)}")):
            values = np.degrees(values)
        reason = f"'{header}' outside {low}° to {high}°"
        self.screen.drop((values < low) | (values > high), reason, header)
        return np.radians(values)

    def tangents(self) -> Floats:
        """Unit vectors as down, north, east."""
        if "inclination" in self.roles:
            inclination = self._angles("inclination", 0, 180)
        else:
            dip, header = self._angles("dip", -90, 90), self.roles["dip"]
            name = split_header(header)[0]
            upward = name == "upwardgradient" or not self.table.has_header
            upward |= name != "plunge" and bool(np.all(dip[self.screen.kept] <= 0))
            self.report.assumptions.append(
                f"'{header}' is the angle {'above' if upward else 'below'} the horizontal."
            )
            inclination = np.pi / 2 + (dip if upward else -dip)
        # A vertical station has no azimuth, and reports often leave the cell empty.
        header = self.roles["azimuth"]
        blank = np.isnan(self.table.numbers(header)) & (inclination == 0)
        if blank.any():
            filled = self.table.data[header].astype(object).mask(blank, 0.0)
            data = self.table.data.assign(**{header: filled})
            self.table = dataclasses.replace(self.table, data=data)
        azimuth = self._angles("azimuth", -360, 360) + np.radians(self.options.rotation or 0)
        across = np.sin(inclination)
        return np.column_stack(
            [np.cos(inclination), across * np.cos(azimuth), across * np.sin(azimuth)]
        )

    def places(self) -> tuple[Frame, Floats]:
        """The frame, and a position for every row that is kept."""
        unit = self.unit_of(self.roles["depth"]) if "depth" in self.roles else "m"
        frame, kept = read_places(
            self.table, self.roles, self.options, unit, self.screen, self.report
        )
        positions = np.full((len(self.table), 3), np.nan)
        positions[self.screen.kept] = kept
        return frame, positions

    def settle_vertical(self, measured: Floats | None, sinking: Floats | float = 1.0) -> None:
        """A depth column that falls as the well sinks is an elevation, whatever its name."""
        header = self.roles.get("depth")
        if header is None or self.options.vertical:
            return
        name, unit = split_header(header)
        doubtful = name == "z" or not self.table.has_header or measured is not None
        if name in ELEVATION_NAMES or (name == "depth" and unit) or not doubtful:
            return
        along = np.arange(len(self.table)) if measured is None else measured
        depth, agreement = self.table.numbers(header), 0.0
        for rows in self.rows_by_name().values():
            down = np.broadcast_to(sinking, depth.shape)[rows[1:]] * np.sign(np.diff(along[rows]))
            agreement += np.nansum(np.diff(depth[rows]) * down)
        if agreement:
            sense: Literal["up", "down"] = "up" if agreement < 0 else "down"
            self.options = dataclasses.replace(self.options, vertical=sense)
            (self.report.warnings if agreement < 0 else self.report.assumptions).append(
                f"'{header}' {'falls' if agreement < 0 else 'grows'} along the well and was read "
                f"as positive {sense}; if that is wrong, set the vertical sense (--vertical)."
            )

    def rows_by_name(self) -> dict[str, Indices]:
        rows, names = np.flatnonzero(self.screen.kept), np.array(self.names)[self.screen.kept]
        return {name: rows[names == name] for name in dict.fromkeys(names.tolist())}

    def each_well(self, measured: Floats) -> Iterator[tuple[str, Indices]]:
        """Each well's rows, from the head down."""
        repeated = np.zeros(len(measured), dtype=bool)
        for name, rows in self.rows_by_name().items():
            steps = np.diff(measured[rows])
            if np.any(steps < 0) and np.any(steps > 0):
                line = self.table.lines[rows[1:][steps < 0][0]]
                raise InputError(
                    f"The measured depth of {name} falls at line {line}; sort the rows, or name "
                    "the column that tells the wells apart (--columns name=NAME)."
                )
            repeated[rows[1:][steps == 0]] = True
        self.screen.drop(repeated, "a repeated measured depth")
        for name, rows in self.rows_by_name().items():
            if len(rows) < 2:
                raise InputError(f"{name} has one station, and a well needs two; add its toe.")
            yield name, rows[np.argsort(measured[rows])]
