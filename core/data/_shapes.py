"""The shapes that regions are made of. Points are depth, north, east in the region's frame."""

import itertools
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._cells import Cells as Cells
from fracscope.core.data._frame import Frame
from fracscope.core.data._slab import Slab as Slab
from fracscope.core.data._times import seconds_since

Point = tuple[float, float, float]
Outline = tuple[tuple[float, float], ...]


def as_point(values: Floats) -> Point:
    return float(values[0]), float(values[1]), float(values[2])


def as_outline(vertices: Floats) -> Outline:
    return tuple((float(first), float(second)) for first, second in vertices)


def _inside(outline: Outline, points: Floats) -> Mask:
    from matplotlib.path import Path

    # The cheap test first: a lasso has hundreds of edges.
    inside = np.all((points >= np.min(outline, axis=0)) & (points <= np.max(outline, axis=0)), 1)
    inside[inside] = Path(outline).contains_points(points[inside])
    return inside


def _within(values: Floats, low: float | None, high: float | None) -> Mask:
    return (values >= (-np.inf if low is None else low)) & (
        values <= (np.inf if high is None else high)
    )


def _require_order(low: object, high: object, what: str) -> None:
    if low is not None and high is not None and not np.all(np.asarray(low) <= np.asarray(high)):
        raise InputError(f"The {what} ends before it begins; swap its limits.")


def _require_area(outline: Outline) -> None:
    if len(outline) < 3:
        raise InputError("An outline needs at least three corners; draw it again.")


@dataclass(frozen=True)
class Box:
    low: Point
    high: Point

    def __post_init__(self) -> None:
        _require_order(self.low, self.high, "box")

    def contains(self, events: Catalog) -> Mask:
        return np.all((events.positions >= self.low) & (events.positions <= self.high), axis=1)


@dataclass(frozen=True)
class Sphere:
    centre: Point
    radius: float

    def __post_init__(self) -> None:
        if not self.radius > 0:
            raise InputError("A sphere's radius must be above zero.")

    def contains(self, events: Catalog) -> Mask:
        return np.linalg.norm(events.positions - self.centre, axis=1) <= self.radius


@dataclass(frozen=True)
class Tube:
    """All within a distance of a path of straight pieces, such as a well."""

    path: tuple[Point, ...]
    radius: float

    def __post_init__(self) -> None:
        if len(self.path) < 2 or not self.radius > 0:
            raise InputError("The distance from a well must be above zero, and its path not empty.")

    def contains(self, events: Catalog) -> Mask:
        path, inside = np.array(self.path), np.zeros(len(events), dtype=bool)
        # Sorted along the path's longest extent, each piece meets few of the events.
        axis = np.ptp(path, axis=0).argmax()
        order = np.argsort(events.positions[:, axis])
        points = events.positions[order]
        for first, last in itertools.pairwise(path):
            ends = sorted((first[axis], last[axis]))
            low = np.searchsorted(points[:, axis], ends[0] - self.radius)
            high = np.searchsorted(points[:, axis], ends[1] + self.radius, side="right")
            offsets, along = points[low:high] - first, last - first
            part = np.clip(offsets @ along / (along @ along or 1.0), 0, 1)
            near = np.linalg.norm(offsets - part[:, None] * along, axis=1) <= self.radius
            inside[order[low:high][near]] = True
        return inside


@dataclass(frozen=True)
class Polygon:
    """An outline of north, east corners on the map, between two depths (None: no limit)."""

    outline: Outline
    top: float | None = None
    bottom: float | None = None

    def __post_init__(self) -> None:
        _require_area(self.outline)
        _require_order(self.top, self.bottom, "depth range")

    def contains(self, events: Catalog) -> Mask:
        between = _within(events.positions[:, 0], self.top, self.bottom)
        return between & _inside(self.outline, events.positions[:, 1:])


@dataclass(frozen=True)
class Lasso:
    """All that lies behind an outline on the screen, whose axes were `right` and `up`."""

    right: Point
    up: Point
    outline: Outline

    def __post_init__(self) -> None:
        _require_area(self.outline)

    def contains(self, events: Catalog) -> Mask:
        return _inside(self.outline, events.positions @ np.array([self.right, self.up]).T)


@dataclass(frozen=True)
class DistanceTimeLasso:
    """An outline on the r–t plot: seconds since `start`, and metres from `source`."""

    source: Point
    start: np.datetime64
    outline: Outline

    def __post_init__(self) -> None:
        _require_area(self.outline)

    def contains(self, events: Catalog) -> Mask:
        distances = np.linalg.norm(events.positions - self.source, axis=1)
        elapsed = seconds_since(events.times, self.start)
        return _inside(self.outline, np.column_stack([elapsed, distances]))


@dataclass(frozen=True)
class TimeRange:
    first: np.datetime64 | None = None
    last: np.datetime64 | None = None

    def __post_init__(self) -> None:
        _require_order(self.first, self.last, "time range")

    def contains(self, events: Catalog) -> Mask:
        inside = np.ones(len(events), dtype=bool)
        if self.first is not None:
            inside &= events.times >= self.first
        if self.last is not None:
            inside &= events.times <= self.last
        return inside


@dataclass(frozen=True)
class MagnitudeRange:
    """Events with no magnitude are outside every range."""

    low: float | None = None
    high: float | None = None

    def __post_init__(self) -> None:
        _require_order(self.low, self.high, "magnitude range")

    def contains(self, events: Catalog) -> Mask:
        return _within(events.magnitudes, self.low, self.high)


@dataclass(frozen=True)
class InFrame:
    """A shape that was drawn in another frame than the rest of its region."""

    frame: Frame
    shape: "Shape"

    def contains(self, events: Catalog) -> Mask:
        return self.shape.contains(events.in_frame(self.frame))


Operation = Literal["add", "intersect", "subtract"]


@dataclass(frozen=True)
class Combination:
    operation: Operation
    first: "Shape"
    second: "Shape"

    def contains(self, events: Catalog) -> Mask:
        first, second = self.first.contains(events), self.second.contains(events)
        if self.operation == "add":
            return first | second
        return first & (second if self.operation == "intersect" else ~second)


Shape = (
    Box
    | Sphere
    | Tube
    | Cells
    | Slab
    | Polygon
    | Lasso
    | DistanceTimeLasso
    | TimeRange
    | MagnitudeRange
    | InFrame
    | Combination
)
EVERYTHING = TimeRange()
