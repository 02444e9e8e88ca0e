"""From a file's axes to a grid: order, padding, units, vertical sense and place."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import WGS84, Frame, load_crs, metres_per_unit
from fracscope.core.data._grid import Grid
from fracscope.core.data._report import ReadReport
from fracscope.core.io._headers import METRES_IN, split_header
from fracscope.core.io._options import PADDING_RATIO, ReadOptions
from fracscope.core.io._origin import origin_frame
from fracscope.core.io._roles import ELEVATION_NAMES
from fracscope.core.io.volumes._axis_units import depth_unit, horizontal_unit
from fracscope.core.io.volumes._placement import along_grid
from fracscope.core.io.volumes._raw import RawVolume


def order_axes(raw: RawVolume) -> None:
    """Make every axis ascend."""
    if raw.x.unit == "deg" and np.ptp(raw.x.values) > 180:
        for wrapped in (raw.x.values % 360, (raw.x.values + 180) % 360 - 180):
            if np.ptp(wrapped) < 90:  # the grid straddles the date line, or Greenwich
                raw.x.values = wrapped
    for dimension, axis in zip((-3, -2, -1), raw.axes, strict=True):
        if not np.all(np.abs(axis.values) < 1e9) or len(np.unique(axis.values)) < len(axis.values):
            raise InputError(f"'{axis.label}' has missing or repeated coordinates; correct them.")
        steps = np.diff(axis.values)
        if np.any(steps < 0):
            descends = np.all(steps < 0)
            raw.select(dimension, slice(None, None, -1) if descends else np.argsort(axis.values))


def trim_padding(raw: RawVolume, options: ReadOptions) -> int:
    """Cut off the far planes that only close an inversion's box. Returns how many there were."""
    ratio = options.padding_ratio
    if ratio is None:
        ratio = 0 if raw.exported else PADDING_RATIO
    planes = 0
    for dimension, axis in zip((-3, -2, -1), raw.axes, strict=True):
        gaps = np.diff(axis.values)
        if ratio and len(gaps) >= 3:
            inner = gaps[1:-1]
            least = ratio * np.maximum(np.median(inner), inner[[0, -1]])
            first, last = (gaps[[0, -1]] >= np.maximum(least, inner.sum() / 4)).tolist()
            if first or last:
                raw.select(dimension, slice(int(first), len(axis.values) - last))
                planes += first + last
    return planes


def place_grid(raw: RawVolume, in_km_s: bool, options: ReadOptions, report: ReadReport) -> Grid:
    """The grid. The fields are turned over with any axis that pointed the other way."""
    crs = options.crs or raw.crs
    across = horizontal_unit(raw, crs, in_km_s, options, report)
    in_degrees = across == "deg"
    scale = 1.0 if in_degrees else METRES_IN.get(across) or metres_per_unit(crs or WGS84)
    width_m = max(np.ptp(raw.x.values), np.ptp(raw.y.values)) * (111e3 if in_degrees else scale)
    raw.z.values = raw.z.values * METRES_IN[depth_unit(raw.z, across, width_m, options, report)]
    if _vertical_sense(raw, options, report) == "up":
        _turn_over(raw, -3)
    rotation = raw.rotation_deg + (options.rotation or 0)
    if in_degrees:
        return _grid_in_degrees(raw, crs, options, report)
    report.settled["x_axis"] = options.x_axis or raw.x_axis
    if report.settled["x_axis"] == "west":
        _turn_over(raw, -1)
    depth, north, east = raw.z.values, raw.y.values * scale, raw.x.values * scale
    if options.origin and raw.frame:
        raise InputError("It states its own place already; leave out the origin.")
    if rotation:
        report.assumptions.append(f"The grid's y axis has the azimuth {rotation:g}°.")
    if options.origin:
        frame, depth = (
            origin_frame(options.origin, options.crs, report),
            depth + options.origin.depth,
        )
    elif raw.frame:
        frame = raw.frame if raw.frame.geographic else Frame(crs, raw.frame.origin)
    else:
        middle = np.median(east, keepdims=True), np.median(north, keepdims=True)
        frame = Frame.around(*along_grid(Frame(), -rotation, *middle), crs)
        x0, y0 = along_grid(Frame(), rotation, *np.array(frame.origin))
        north, east = north - y0, east - x0
    if frame.crs is None and not options.origin:
        report.assumptions.append(
            "The nodes lie on a local grid; to place it, set its origin (--origin-lonlat) or its "
            "CRS (--crs)."
        )
    return Grid(frame, depth, north, east, rotation_deg=rotation)


def _grid_in_degrees(
    raw: RawVolume, crs: str | None, options: ReadOptions, report: ReadReport
) -> Grid:
    if options.origin or options.rotation:
        raise InputError(
            "Its nodes are in longitude and latitude; leave out the origin and the rotation, or "
            "set the horizontal unit (--horizontal-unit)."
        )
    if np.abs(raw.y.values).max() > 90 or np.abs(raw.x.values).max() > 360:
        raise InputError(
            f"'{raw.x.label}' and '{raw.y.label}' are not longitude and latitude; check whether "
            "they are swapped (--columns), or set their unit (--horizontal-unit)."
        )
    if options.x_axis == "west":
        _turn_over(raw, -1)
    crs = crs if crs and load_crs(crs).is_geographic else WGS84
    report.assumptions.append(f"Longitude and latitude are in {load_crs(crs).name}.")
    frame = raw.frame or Frame.around(raw.x.values, raw.y.values, crs)
    return Grid(Frame(crs, frame.origin), raw.z.values, raw.y.values, raw.x.values, True)


def _turn_over(raw: RawVolume, dimension: int) -> None:
    raw.axes[dimension].values = 0.0 - raw.axes[dimension].values
    raw.select(dimension, slice(None, None, -1))


def _vertical_sense(raw: RawVolume, options: ReadOptions, report: ReadReport) -> str:
    sense = options.vertical or raw.vertical or _guess_sense(raw.z.label, raw.z.values, report)
    report.settled["vertical"] = sense
    return sense


def _guess_sense(label: str, values: Floats, report: ReadReport) -> str:
    name, unit = split_header(label)
    if name in ELEVATION_NAMES or (name == "z" and "asl" in label.lower()):
        report.assumptions.append(f"'{label}' is an elevation: depth is its negative.")
        return "up"
    negative = values.min() + values.max() < 0
    # A header such as depth_m was written with care; 'dep' or 'z' may be either.
    sense, other = ("up", "down") if negative and not (name == "depth" and unit) else ("down", "up")
    reading = "an elevation (positive up)" if sense == "up" else "a depth (positive down)"
    (report.warnings if negative else report.assumptions).append(
        f"'{label}' {'is mostly negative and ' * bool(negative)}was read as {reading}; if that is "
        f"wrong, set the vertical sense (--vertical {other})."
    )
    return sense
