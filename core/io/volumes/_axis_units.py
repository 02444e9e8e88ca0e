"""The units of a grid's axes: as given, as stated, or guessed from the grid's proportions."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import load_crs
from fracscope.core.data._report import ReadReport
from fracscope.core.io._headers import METRES_IN
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.volumes._raw import Axis, RawVolume

_DEEPEST_KM = 800


def looks_like_degrees(x: Floats, y: Floats) -> bool:
    """A local grid lies about its origin; a site in degrees is small and far from zero."""
    if np.abs(x).max() > 360 or np.abs(y).max() > 90:
        return False
    width = max(np.ptp(x), np.ptp(y))
    fine = all(len(axis) < 2 or np.median(np.abs(np.diff(axis))) < 1 for axis in (x, y))
    return bool(fine and max(np.abs(x).min(), np.abs(y).min()) > 2 * width)


def horizontal_unit(
    raw: RawVolume, crs: str | None, in_km_s: bool, options: ReadOptions, report: ReadReport
) -> str:
    """m, km, ft, deg, or "crs" for the unit of the CRS."""
    stated = {raw.x.unit, raw.y.unit} - {None}
    if len(stated) > 1 and not options.horizontal_unit:
        raise InputError("East and north are in different units; convert one of them.")
    unit: str | None = options.horizontal_unit
    unit = unit or raw.x.unit or raw.y.unit
    geographic = crs is not None and load_crs(crs).is_geographic
    if unit is None and crs is not None and not options.origin:
        unit = "deg" if geographic else "crs"
        report.assumptions.append(f"'{raw.x.label}' and '{raw.y.label}' are in the CRS's unit.")
    elif unit is None:
        unit = _guess_horizontal(raw, in_km_s, options)
        sure = unit == "m" and max(np.abs(axis.values).max() for axis in raw.axes) > 1000
        (report.assumptions if sure else report.warnings).append(
            f"'{raw.x.label}' and '{raw.y.label}' state no unit and were read as "
            f"{'longitude and latitude' if unit == 'deg' else unit}; if that is wrong, set the "
            "horizontal unit (--horizontal-unit)."
        )
    if geographic and unit != "deg" and not (options.origin or raw.frame):
        raise InputError(
            f"{crs} is in degrees, but the nodes are not; set the grid's origin (--origin-lonlat)."
        )
    if unit in METRES_IN:
        report.settled["horizontal_unit"] = unit
    return unit


def _guess_horizontal(raw: RawVolume, in_km_s: bool, options: ReadOptions) -> str:
    x, y, z = raw.x.values, raw.y.values, raw.z.values
    if not (options.origin or raw.rotation_deg) and looks_like_degrees(x, y):
        return "deg"
    width, height, deepest = max(np.ptp(x), np.ptp(y)), np.ptp(z), np.abs(z).max()
    down = options.depth_unit or raw.z.unit
    if down == "ft":
        return "ft"
    if down == "m":
        return "km" if 0 < 30 * width < height else "m"
    if width > 2000 or (height and width > 60 * height) or np.abs([x[0], y[0]]).max() > 20_000:
        return "m"
    if down == "km":
        return "km"
    small = width <= 1000 and deepest <= 200 if in_km_s else width <= 30 and deepest <= 15
    return "km" if small or 0 < 30 * width < height else "m"


def depth_unit(
    z: Axis, across: str, width_m: float, options: ReadOptions, report: ReadReport
) -> str:
    unit = options.depth_unit or z.unit
    if unit is None:
        height, deepest = np.ptp(z.values), np.abs(z.values).max()
        if across == "ft":
            unit = "ft"
        elif across in ("km", "deg"):
            unit = "km" if deepest <= _DEEPEST_KM and 1000 * height <= 10 * width_m else "m"
        else:
            unit = "km" if deepest < 100 and width_m > 60 * height > 0 else "m"
        sure = unit == across or deepest > _DEEPEST_KM
        (report.assumptions if sure else report.warnings).append(
            f"'{z.label}' states no unit and was read as {unit}; if that is wrong, set the depth "
            "unit (--depth-unit)."
        )
    if unit not in METRES_IN:
        raise InputError(f"'{z.label}' is not in m, km or ft; set the depth unit (--depth-unit).")
    report.settled["depth_unit"] = unit
    return unit
