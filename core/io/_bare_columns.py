"""The roles of a table's columns where it has no header, told from the numbers alone."""

import math

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.io._table import Table
from fracscope.core.io._time_text import has_dates
from fracscope.core.io.volumes._nodes import find_nodes

_XYZ = ("east", "north", "depth")
Layout = tuple[str | None, ...]


def bare_roles(table: Table, kind: str | None) -> tuple[str | None, dict[str, str]]:
    """The kind and the roles of the first layout that fits, among those of `kind` if given."""
    if kind in ("events", "injection") or not 3 <= len(table.headers) <= 12:
        return None, {}
    columns = np.array([table.numbers(header) for header in table.headers])
    named = np.isnan(columns[0]).mean() >= 0.5 and not has_dates(table.data.iloc[:, 0])
    columns = columns[int(named) :]
    columns = columns[np.isfinite(columns).any(axis=1).cumprod().astype(bool)]
    columns = columns[:, np.isfinite(columns[:3]).all(axis=0)]
    if not columns.size:
        return None, {}
    for own, find in (("volume", _volume), ("well", _well), ("stations", _stations)):
        fits = own == "well" or (named or kind == own if own == "stations" else not named)
        if fits and kind in (None, own) and (layout := find(columns, kind is not None)):
            pairs = zip(("name",) * int(named) + layout, table.headers, strict=False)
            return own, {role: header for role, header in pairs if role}
    return None, {}


def is_path(x: Floats, y: Floats, z: Floats) -> bool:
    """Whether points follow each other along a line that turns gently, as a well's do."""
    steps = np.diff([x, y, z], axis=1).T
    steps = steps[np.linalg.norm(steps, axis=1) > 0]
    if len(steps) < 2:
        return False
    steps /= np.linalg.norm(steps, axis=1, keepdims=True)
    return bool(np.all(np.sum(steps[1:] * steps[:-1], axis=1) > 0.5))


def _within(values: Floats, low: float, high: float) -> bool:
    return bool(np.all((values >= low) & (values <= high)))


def _volume(columns: Floats, asked: bool) -> Layout:
    if len(columns) < 4 or not (asked or _fills_a_grid(*columns[:3])):
        return ()
    x, y = np.abs(columns[:2])
    latitude_first = x.max() <= 90 < y.min() and y.max() <= 360 and np.ptp(y) < 30
    return ("lat", "lon", "depth") if latitude_first else _XYZ


def _fills_a_grid(x: Floats, y: Floats, z: Floats) -> bool:
    is_calendar = _within(x, 1900, 2100) and _within(y, 1, 12) and _within(z, 1, 31)
    lines = None if is_calendar or is_path(x, y, z) else find_nodes(x, y, z)
    return lines is not None and 0.2 < len(x) / math.prod(len(line.nodes) for line in lines) < 1.1


def _well(columns: Floats, asked: bool) -> Layout:
    if len(columns) == 7 and _are_straight_holes(columns):
        return (*_XYZ, "length", None, "azimuth", "dip")
    if len(columns) == 4:
        if _is_along(columns[3], columns[:3]):
            return (*_XYZ, "md")
        if _is_along(columns[0], columns[1:]):
            return ("md", *_XYZ)
    if len(columns) == 3:
        first, second, third = columns
        angles = _within(second, 0, 180) and _within(third, 0, 360)
        if angles and np.all(np.diff(first) >= 0) and np.ptp(first) > np.ptp(second):
            sinks = np.all(np.diff(third) > 0) and np.ptp(third) > np.ptp(first)
            if not sinks and len(first) > 2 - asked:
                return ("md", "inclination", "azimuth")
        if asked or is_path(*columns):
            return _XYZ
    return ()


def _are_straight_holes(columns: Floats) -> bool:
    """East, north, elevation, length, diameter in mm, azimuth, upward gradient."""
    ranges = ((1, 15_000), (20, 1000), (0, 360), (-90, 90))
    return all(_within(values, *ends) for values, ends in zip(columns[3:], ranges, strict=True))


def _is_along(measured: Floats, places: Floats) -> bool:
    steps, chords = np.diff(measured), np.linalg.norm(np.diff(places), axis=0)
    return len(steps) > 0 and bool(np.mean(np.abs(chords - steps) <= 0.1 * steps) > 0.8)


def _stations(columns: Floats, asked: bool) -> Layout:
    if len(columns) not in (2, 3) and not (asked and len(columns) > 3):
        return ()
    first, second = np.abs(columns[:2])
    if max(first.max(), second.max()) > 360 or min(first.max(), second.max()) > 90:
        return _XYZ[: len(columns)]
    if max(np.ptp(first), np.ptp(second)) > 20:
        return _XYZ[: len(columns)]
    # Latitude comes first in hypoDD's and most other station lists.
    return (*(("lon", "lat") if first.max() > 90 else ("lat", "lon")), "depth")[: len(columns)]
