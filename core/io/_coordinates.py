"""The units, vertical sense and reference system of a table's coordinates."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import WGS84, Frame, load_crs, metres_per_unit, reproject
from fracscope.core.data._report import ReadReport
from fracscope.core.io._headers import METRES_IN, split_header, words_of
from fracscope.core.io._options import Hints, ReadOptions
from fracscope.core.io._roles import ELEVATION_NAMES, listed
from fracscope.core.io._screening import Screen, placeholders
from fracscope.core.io._table import Table

_DEEPEST_EARTHQUAKE_KM = 800
_UNSUPPORTED_UNITS = {"mm", "cm", "dm", "mi", "miles", "yd", "inch", "rad"}


class Coordinates:
    """Reads a table's locations, and records what was assumed in the report."""

    def __init__(
        self, table: Table, roles: dict[str, str], options: ReadOptions, hints: Hints,
        report: ReadReport,
    ) -> None:  # fmt: skip
        self._table, self._options, self._hints, self._report = table, options, hints, report
        self._geographic = {"lon", "lat"} <= roles.keys()
        if not self._geographic and not {"east", "north"} <= roles.keys():
            raise self._missing(roles)
        if "depth" not in roles:
            raise InputError(
                f"No depth column was found among {listed(table.headers)}; "
                "name it (--columns depth=NAME)."
            )
        pair = ("lon", "lat") if self._geographic else ("east", "north")
        self._x_header, self._y_header, self._z_header = (roles[r] for r in (*pair, "depth"))

    def _missing(self, roles: dict[str, str]) -> InputError:
        partner = {"lon": "lat", "lat": "lon", "east": "north", "north": "east"}
        lacking = next((partner[role] for role in partner if role in roles), None)
        name = {"lon": "longitude", "lat": "latitude"}.get(lacking or "", lacking or "location")
        cure = f"{lacking}=NAME" if lacking else "east=NAME,north=NAME or lon=NAME,lat=NAME"
        return InputError(
            f"No {name} column was found among {listed(self._table.headers)}; "
            f"name it (--columns {cure})."
        )

    def read(self, screen: Screen, keep_zeros: bool = False) -> tuple[Frame, Floats]:
        """The frame, and the scene positions of the rows that the screen still keeps."""
        headers = (self._x_header, self._y_header, self._z_header)
        x, y, z = (self._table.numbers(header) for header in headers)
        for header, values in zip(headers, (x, y, z), strict=True):
            screen.drop(np.isnan(values), f"no number in '{header}'", header)
        unlocated = placeholders(x, y, z, self._geographic)
        if keep_zeros:
            unlocated &= (x != 0) | (y != 0)
        screen.drop(unlocated, "a placeholder for the location")
        screen.drop(np.max(np.abs([x, y, z]), axis=0) > 1e9, "an impossible coordinate")
        if self._geographic:
            self._check_degrees(x, y, screen)
        pair = ("lon", "lat") if self._geographic else ("east", "north")
        self._report.columns |= dict(zip((*pair, "depth"), headers, strict=True))
        x, y, z = x[screen.kept], y[screen.kept], z[screen.kept]

        crs = self._crs(y)
        if not self._geographic:
            scale = self._horizontal_scale(x, y, z, crs)
            x, y = x * scale, y * scale
        elif crs is not None and not load_crs(crs).is_geographic:
            x, y = reproject(x, y, WGS84, crs)
        frame = Frame.around(x, y, crs)
        positions = frame.to_scene(x, y, z)
        depth = z * self._depth_scale(z, _spread(positions[:, 1], positions[:, 2]))
        positions[:, 0] = depth * self._vertical_sign(depth) + 0.0  # no negative zero
        self._describe(frame)
        return frame, positions

    def _check_degrees(self, x: Floats, y: Floats, screen: Screen) -> None:
        off_globe = (np.abs(x) > 360) | (np.abs(y) > 90)
        in_length = self._table.unit(self._x_header) in METRES_IN
        if not in_length and off_globe[screen.kept].mean() <= 0.1:
            screen.drop(off_globe, "a longitude or latitude off the globe")
            return
        swapped = np.all(np.abs(x[screen.kept]) <= 90) and np.all(np.abs(y[screen.kept]) <= 180)
        named = "lon" in (self._options.columns or {})
        if not in_length and swapped and _spread(x[screen.kept], y[screen.kept]) < 5:
            raise InputError(
                f"'{self._y_header}' passes 90°, so longitude and latitude seem swapped; "
                f"name them (--columns lon={self._y_header},lat={self._x_header})."
            )
        if named:
            raise InputError(
                f"'{self._x_header}' and '{self._y_header}' are not degrees; "
                "name them as east and north (--columns east=NAME,north=NAME)."
            )
        self._geographic = False
        self._report.warnings.append(
            f"'{self._x_header}' and '{self._y_header}' are not degrees; "
            "they were read as east and north."
        )

    def _crs(self, y: Floats) -> str | None:
        crs = self._options.crs
        if crs is None and (crs := self._table.constant("crs")):
            self._report.settled["crs"] = crs
        if crs is None:
            return WGS84 if self._geographic else None
        if load_crs(crs).is_geographic and not self._geographic:
            if np.abs(y).max() > 90:
                raise InputError(
                    f"{crs} is in degrees, but the coordinates are not; check the CRS."
                )
            self._geographic = True  # x and y that hold longitude and latitude
        return crs

    def _horizontal_scale(self, x: Floats, y: Floats, z: Floats, crs: str | None) -> float:
        unit: str | None = self._options.horizontal_unit
        if unit is None:
            headers = (self._x_header, self._y_header)
            stated = {stated_length(self._table, h, "--horizontal-unit") for h in headers} - {None}
            if len(stated) > 1:
                raise InputError("East and north are in different units; convert one of them.")
            unit = stated.pop() if stated else None
        if crs is not None and unit in (None, "ft") and metres_per_unit(crs) != 1:
            self._report.assumptions.append(f"East and north are in the unit of {crs}.")
            return metres_per_unit(crs)
        if unit is None:
            unit = self._guess_horizontal_unit(x, y, z)
        self._report.settled["horizontal_unit"] = unit
        return METRES_IN[unit]

    def _guess_horizontal_unit(self, x: Floats, y: Floats, z: Floats) -> str:
        depth_unit = self._options.depth_unit or self._table.unit(self._z_header)
        unit = "ft" if depth_unit == "ft" else "m"
        if depth_unit in METRES_IN and 0 < 30 * _spread(x, y) < _spread(z) * METRES_IN[depth_unit]:
            unit = "km"
        note = f"East and north state no unit and were read as {unit}"
        if unit == "m" and _spread(x, y) > 20:
            self._report.assumptions.append(note + ".")
        else:
            self._report.warnings.append(
                f"{note}, which makes the cloud {_spread(x, y) * METRES_IN[unit]:.3g} m wide; if "
                "that is wrong, set the unit (--horizontal-unit) or name them lon and lat."
            )
        return unit

    def _depth_scale(self, z: Floats, width_m: float) -> float:
        unit = self._options.depth_unit or stated_length(
            self._table, self._z_header, "--depth-unit"
        )
        if unit is None:
            unit = self._guess_depth_unit(z, width_m)
            self._report.assumptions.append(
                f"'{self._z_header}' states no unit and was read as {unit}."
            )
        self._report.settled["depth_unit"] = unit
        return METRES_IN[unit]

    def _guess_depth_unit(self, z: Floats, width_m: float) -> str:
        horizontal = self._report.settled.get("horizontal_unit")
        if horizontal == "ft":
            return "ft"
        deepest = float(np.quantile(np.abs(z), 0.95))
        if deepest > _DEEPEST_EARTHQUAKE_KM:
            return "m"
        if len(z) < 5 or not _spread(z) or not width_m:
            return horizontal or ("km" if deepest < 100 else "m")
        # Of the two, the unit that makes the cloud more nearly as tall as it is wide. A grid in
        # metres usually has its depths in metres, so km must then fit far better.
        limit = 100 if horizontal == "m" else 20
        shallow = deepest < 40 or horizontal != "m"
        return "km" if shallow and width_m > limit * _spread(z) else "m"

    def _vertical_sign(self, values: Floats) -> float:
        sense = self._options.vertical or self._guess_vertical(values)
        self._report.settled["vertical"] = sense
        return 1.0 if sense == "down" else -1.0

    def _guess_vertical(self, values: Floats) -> str:
        header, report = self._z_header, self._report
        name, unit = split_header(header)
        remark = "".join(words_of(f"{header} {self._table.units.get(header, '')}"))
        if self._table.depth_is_down:
            return "down"
        if name in ELEVATION_NAMES or (name == "z" and "asl" in remark):
            report.assumptions.append(f"'{header}' is an elevation: depth is its negative.")
            return "up"
        negative = np.mean(values < 0) > 0.9
        if not negative and name != "z":
            report.assumptions.append(f"'{header}' is a depth, positive down.")
            return "down"
        # A header such as depth_m was written with care; 'dep' or 'z' may be either.
        sense = "up" if negative and not (name == "depth" and unit) else "down"
        source, middle, why = self._hints.source_depth, float(np.median(values)), ""
        if source is not None and min(abs(source), abs(middle)) > 2 * _spread(values):
            sense, why = (
                "down" if source * middle > 0 else "up",
                ", which puts the cloud at the source",
            )
        other = "up" if sense == "down" else "down"
        reading = "an elevation (positive up)" if sense == "up" else "a depth (positive down)"
        looks = "is negative and looks like an elevation" if negative else "may point up or down"
        (report.warnings if negative or sense == "up" else report.assumptions).append(
            f"'{header}' {looks}; it was read as {reading}{why}. If that is wrong, set the "
            f"vertical sense (--vertical {other})."
        )
        return sense

    def _describe(self, frame: Frame) -> None:
        if frame.crs is None:
            self._report.assumptions.append("East and north lie on a grid with no CRS.")
        elif frame.geographic:
            name = load_crs(frame.crs).name
            self._report.assumptions.append(f"Longitude and latitude are in {name}.")
        else:
            step = frame.convert(np.array([[0.0, 0, 0], [0, 100, 0]]), _true_frame(frame))
            stretch = 100 / np.linalg.norm(step[1] - step[0])
            if abs(stretch - 1) > 0.01:
                self._report.warnings.append(
                    f"{frame.crs} scales distances here by {stretch:.2f}; check the CRS, or use "
                    "a local one such as UTM."
                )


def stated_length(table: Table, header: str, option: str) -> str | None:
    """The unit of length that a column states. `option` is the flag that overrides it."""
    unit = table.unit(header)
    if unit in METRES_IN:
        return unit
    strange = _UNSUPPORTED_UNITS.intersection(words_of(table.remark(header)))
    if strange or unit == "deg":
        raise InputError(
            f"'{header}' is in {unit or strange.pop()}, not m, km or ft; convert it, "
            f"or set its role (--columns) or unit ({option})."
        )
    return None


def _true_frame(frame: Frame) -> Frame:
    """An undistorted frame about a projected frame's origin."""
    return Frame(WGS84, reproject(*frame.origin, frame.crs or WGS84, WGS84))


def _spread(*coordinates: Floats) -> float:
    """The widest extent of the middle nine tenths."""
    return max(float(np.ptp(np.quantile(values, [0.05, 0.95]))) for values in coordinates)
