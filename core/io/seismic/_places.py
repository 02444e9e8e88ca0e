"""Where a SEG-Y file's traces lie: scalars, units and the reference system."""

import re

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._frame import WGS84, Frame, load_crs, metres_per_unit, reproject
from fracscope.core.data._report import ReadReport
from fracscope.core.io._headers import METRES_IN
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._origin import origin_frame
from fracscope.core.io.seismic._headers import Headers, scaled
from fracscope.core.io.seismic._layout import Layout

CRS_LABEL = "FRACSCOPE CRS:"
ARC_SECONDS, _DEGREES, _SEXAGESIMAL = 2, 3, 4
_ANGLES = {ARC_SECONDS: "arc seconds", _DEGREES: "degrees", _SEXAGESIMAL: "DDDMMSS"}
_MIDPOINT, _SOURCE, _RECEIVER = "", "source_", "receiver_"


class Places:
    """The file's coordinates as scene positions, with NaN for those that it leaves out."""

    def __init__(
        self, layout: Layout, headers: Headers, options: ReadOptions, report: ReadReport
    ) -> None:
        self._headers, self._options, self._report = headers, options, report
        stated = {1: "m", 2: "ft"}.get(layout.binary(3255, "h"))
        self.unit = options.horizontal_unit or stated or "m"
        report.settled["horizontal_unit"] = self.unit
        if not (stated or options.horizontal_unit):
            report.assumptions.append("The file states no unit of length; metres were assumed.")
        self.vertical_unit_m = METRES_IN[options.depth_unit or stated or "m"]
        self.offsets_m = scaled(headers, "offset") * METRES_IN[self.unit]
        given = options.coordinate_scalar
        scalar = headers["coordinate_scalar"] if given is None else given
        self._xy = {
            end: xy
            for end in (_MIDPOINT, _SOURCE, _RECEIVER)
            if (xy := np.array([scaled(headers, end + axis, scalar) for axis in "xy"])).any()
        }
        self._allow_an_end_at_zero()
        if (options.x_byte or options.y_byte) and _MIDPOINT not in self._xy:
            raise InputError("Those bytes hold no coordinates; choose others (--x-byte, --y-byte).")
        labelled = re.search(rf"{CRS_LABEL} (\S.*)", layout.text)
        self.frame = Frame()
        if self._xy:
            self._settle(options.crs or (labelled[1] if labelled else None))

    @property
    def has_ends(self) -> bool:
        if not {_SOURCE, _RECEIVER} <= self._xy.keys():
            return False
        return not np.array_equal(self._xy[_SOURCE], self._xy[_RECEIVER], equal_nan=True)

    def ends(self) -> tuple[Floats, Floats]:
        """Sources and receivers: depth, north and east."""
        scalar = self._headers["elevation_scalar"]
        buried, surface, receiver = (
            scaled(self._headers, name, scalar) * self.vertical_unit_m
            for name in ("source_depth", "source_elevation", "receiver_elevation")
        )
        sources, receivers = self._scene(_SOURCE, buried - surface), self._scene(_RECEIVER, 0.0)
        receivers[:, 0] -= receiver
        apart = np.hypot(*(receivers - sources)[:, 1:].T)
        stated = np.abs(self.offsets_m)
        if (both := (stated > 1) & (apart > 0)).any():
            ratio = float(np.median(apart[both] / stated[both]))
            if abs(ratio - 1) > 0.05 and np.median(np.abs(apart - stated)[both]) > 1:
                self._report.warnings.append(
                    f"The coordinates give offsets {ratio:.3g} times those in the headers, and "
                    "were used; check the scalar (--coordinate-scalar) and the unit."
                )
        return sources, receivers

    def midpoints(self, prestack: bool) -> Floats:
        """Between source and receiver for gathers, since their headers hold the bin's centre."""
        named = self._options.x_byte or self._options.y_byte
        if self.has_ends and (_MIDPOINT not in self._xy or (prestack and not named)):
            return (self._scene(_SOURCE, 0.0) + self._scene(_RECEIVER, 0.0))[:, 1:] / 2
        end = next(iter(self._xy), _MIDPOINT)
        if end != _MIDPOINT:
            if prestack:
                return self._scene(_MIDPOINT, 0.0)[:, 1:]
            self._report.assumptions.append(f"The traces lie at their {end[:-1]} coordinates.")
        return self._scene(end, 0.0)[:, 1:]

    def laid_out(self, numbers: Indices | None) -> Floats:
        """Midpoints from the spacing, origin and rotation that the user gives."""
        options, count = self._options, len(self.offsets_m)
        try:
            steps = np.broadcast_to(np.array(str(options.spacing).split(","), float), 2)
        except ValueError:
            steps = np.zeros(2)
        if not np.all((steps > 0) & (steps < 1e6)):
            raise InputError(
                "The spacing must be the metres between inlines and between crosslines, such as "
                "25,12.5."
            )
        if options.origin:
            self.frame = origin_frame(options.origin, options.crs, self._report)
        if numbers is None:
            numbers = np.column_stack([np.zeros(count, np.intp), np.arange(count)])
        numbers = numbers - numbers.min(axis=0)
        right, ahead = (numbers // np.maximum(np.gcd.reduce(numbers, axis=0), 1) * steps).T
        turned = (ahead + 1j * right) * np.exp(1j * np.radians(options.rotation or 0.0))
        self._report.assumptions.append(
            f"The traces were laid out by the spacing, with inlines at {options.rotation or 0:g}°."
        )
        return np.column_stack([turned.real, turned.imag])

    def _allow_an_end_at_zero(self) -> None:
        """A lone shot or receiver may be the grid's origin, which the offsets then show."""
        for end, other in ((_SOURCE, _RECEIVER), (_RECEIVER, _SOURCE)):
            if end not in self._xy and other in self._xy and np.ptp(self.offsets_m) > 2:
                apart = np.hypot(*self._xy[other]) * METRES_IN[self.unit]
                if np.allclose(apart, np.abs(self.offsets_m), atol=1):
                    self._xy[end] = np.zeros_like(self._xy[other])

    def _scene(self, end: str, depth: Floats | float) -> Floats:
        x, y = self._xy.get(end, np.full((2, len(self.offsets_m)), np.nan))
        found = self.frame.to_scene(x, y, depth)
        found[~np.isfinite(found)] = np.nan
        return found

    def _settle(self, crs: str | None) -> None:
        """Bring the coordinates to metres or degrees, and choose the frame."""
        angle = self._angle_code(crs)
        scale = METRES_IN[self.unit]
        if crs and not angle and not self._options.horizontal_unit and metres_per_unit(crs) != 1:
            scale = metres_per_unit(crs) if self.unit == "ft" else scale
        for end, xy in self._xy.items():
            blank = ~xy.any(axis=0)
            xy = _degrees(xy, angle) if angle else xy * scale
            # Zero is a place on a local grid, but a blank among map coordinates.
            if 0 < blank.sum() < blank.size and np.hypot(*xy[:, ~blank]).min() > (
                0.1 if angle else 1e5
            ):
                xy[:, blank] = np.nan
                self._report.warnings.append(
                    f"{blank.sum():,} traces have no {end[:-1] or 'midpoint'} coordinates."
                )
            if angle and crs and not load_crs(crs).is_geographic:
                known = np.isfinite(xy[0])
                xy[:, known] = reproject(xy[0, known], xy[1, known], WGS84, crs)
            if np.nanmax(np.abs(xy)) > 1e9:
                raise InputError(
                    "Its coordinates are beyond any map; give their bytes (--x-byte, --y-byte) "
                    "or their scalar (--coordinate-scalar)."
                )
            self._xy[end] = xy
        crs = crs or (WGS84 if angle else None)
        x, y = next(iter(self._xy.values()))
        self.frame = Frame.around(x[np.isfinite(x)], y[np.isfinite(x)], crs)
        unit = _ANGLES[angle] if angle else self.unit
        self._report.assumptions.append(f"Coordinates are in {unit}, with {crs or 'no CRS'}.")

    def _angle_code(self, crs: str | None) -> int:
        """The code of the coordinates' unit if that is an angle, or else 0."""
        codes = self._headers["coordinate_unit"]
        code = int(codes[np.argmax(codes != 0)])
        in_degrees = crs is not None and load_crs(crs).is_geographic
        if code not in _ANGLES:
            code = _DEGREES if in_degrees else 0
        if not code or (self._options.horizontal_unit and not in_degrees):
            return 0
        reach = np.max([np.abs(_degrees(xy, code)).max(axis=1) for xy in self._xy.values()], axis=0)
        lengths = reach[0] > 360 or reach[1] > 90
        if self.has_ends and (stated := self.offsets_m != 0).any():
            apart = np.hypot(*(self._xy[_SOURCE] - self._xy[_RECEIVER])) * METRES_IN[self.unit]
            lengths |= abs(np.median(apart[stated] / np.abs(self.offsets_m[stated])) - 1) < 0.05
        if lengths and in_degrees:
            raise InputError(f"{crs} is in degrees, but the coordinates are not; check the CRS.")
        if lengths:
            self._report.warnings.append(
                f"The headers call the coordinates {_ANGLES[code]}, which they cannot be; they "
                f"were read as {self.unit}."
            )
        return 0 if lengths else code


def _degrees(values: Floats, code: int) -> Floats:
    if code != _SEXAGESIMAL:
        return values / (3600 if code == ARC_SECONDS else 1)
    size = np.abs(values)
    return np.sign(values) * (size // 10_000 + size // 100 % 100 / 60 + size % 100 / 3600)
