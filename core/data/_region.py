"""A named part of the reservoir, to which an analysis is limited."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data import _shapes as shapes
from fracscope.core.data._arrays import Floats, Mask, Times
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._cells import MOST_CELLS
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._frame import Frame
from fracscope.core.data._times import EPOCH, to_time
from fracscope.core.data._volume import Volume
from fracscope.core.data._well import Well

Limits = tuple[float, float]


@dataclass(frozen=True)
class Region:
    """A rule that selects events from any catalog. Combine regions with `|`, `&` and `-`.

    The constructors take the user's own coordinates in `frame`, usually `catalog.frame`.
    """

    frame: Frame
    shape: shapes.Shape
    name: str = "Region"

    @classmethod
    def box(cls, frame: Frame, x: Limits, y: Limits, depth: Limits) -> "Region":
        low, high = frame.to_scene(x, y, depth)
        return cls(frame, shapes.Box(shapes.as_point(low), shapes.as_point(high)))

    @classmethod
    def sphere(cls, frame: Frame, centre: tuple[float, float, float], radius: float) -> "Region":
        return cls(frame, shapes.Sphere(shapes.as_point(frame.to_scene(*centre)), radius))

    @classmethod
    def polygon(
        cls,
        frame: Frame,
        corners: Sequence[tuple[float, float]],
        top: float | None = None,
        bottom: float | None = None,
    ) -> "Region":
        x, y = np.reshape(corners, (-1, 2)).T
        outline = shapes.as_outline(frame.to_scene(x, y, 0.0)[:, 1:])
        return cls(frame, shapes.Polygon(outline, top, bottom))

    @classmethod
    def time_range(cls, frame: Frame, first: Any = None, last: Any = None) -> "Region":
        limits = (None if limit is None else to_time(limit) for limit in (first, last))
        return cls(frame, shapes.TimeRange(*limits))

    @classmethod
    def magnitude_range(
        cls, frame: Frame, low: float | None = None, high: float | None = None
    ) -> "Region":
        return cls(frame, shapes.MagnitudeRange(low, high))

    @classmethod
    def near_well(
        cls, well: Well, distance: float, top: float | None = None, bottom: float | None = None
    ) -> "Region":
        """Within a distance of a well, or of its part between two measured depths."""
        if top is not None and bottom is not None and top > bottom:
            raise InputError("The part of the well ends before it begins; swap its limits.")
        path = tuple(map(shapes.as_point, well.path(top, bottom)[1]))
        return cls(well.frame, shapes.Tube(path, distance))

    @classmethod
    def threshold(
        cls,
        volume: Volume,
        field: str,
        low: float | None = None,
        high: float | None = None,
        step: int = 0,
    ) -> "Region":
        """The cells in which a field lies between two values. The region keeps the cells."""
        if low is not None and high is not None and low > high:
            raise InputError("The range of values ends before it begins; swap its limits.")
        grid, values = volume.grid, volume.values(field, step)
        stride = int(np.ceil(np.cbrt(values.size / MOST_CELLS)))
        while math.prod(-(-count // stride) for count in grid.shape) > MOST_CELLS:
            stride += 1
        depth, north, east = (axis[::stride] for axis in grid.axes)
        values = values[::stride, ::stride, ::stride]
        chosen = (values >= (-np.inf if low is None else low)) & (
            values <= (np.inf if high is None else high)
        )
        grid = dataclasses.replace(grid, depth=depth, north=north, east=east)
        return cls(volume.frame, shapes.Cells.of(grid, np.asarray(chosen)))

    @classmethod
    def slab(cls, fracture: Fracture, thickness: float) -> "Region":
        """Within half the thickness of a fracture, on either side, inside its outline."""
        vertices = tuple(map(shapes.as_point, fracture.vertices))
        faces = tuple((a, b, c) for a, b, c in fracture.faces.tolist())
        normal = shapes.as_point(fracture.normal)
        return cls(fracture.frame, shapes.Slab(vertices, faces, normal, thickness))

    def covers(self, positions: Floats, frame: Frame) -> Mask:
        """Which scene positions (n, 3) lie in the region, time and magnitude aside."""
        count = len(positions)
        points = Catalog("", frame, positions.copy(), np.full(count, EPOCH), np.zeros(count))
        covered = _covers(self.shape, points.in_frame(self.frame))
        return np.ones(count, dtype=bool) if covered is None else covered

    def contains(self, catalog: Catalog) -> Mask:
        """Which of the catalog's events lie in the region."""
        return self.shape.contains(catalog.in_frame(self.frame))

    def named(self, name: str) -> "Region":
        return dataclasses.replace(self, name=name)

    def __or__(self, other: "Region") -> "Region":
        return combine("add", self, other)

    def __and__(self, other: "Region") -> "Region":
        return combine("intersect", self, other)

    def __sub__(self, other: "Region") -> "Region":
        return combine("subtract", self, other)


def combine(operation: shapes.Operation, first: Region, second: Region) -> Region:
    moved = shapes.InFrame(second.frame, second.shape)
    other = second.shape if second.frame == first.frame else moved
    return Region(first.frame, shapes.Combination(operation, first.shape, other))


def during(region: Region, times: Times) -> Mask:
    """Which times lie in the region, place and magnitude aside."""
    points = Catalog("", region.frame, np.zeros((len(times), 3)), times, np.zeros(len(times)))
    covered = _covers(region.shape, points, in_time=True)
    return np.ones(len(times), dtype=bool) if covered is None else covered


def _covers(shape: shapes.Shape, points: Catalog, in_time: bool = False) -> Mask | None:
    """None where a shape sets no limit in space, or with `in_time` none in time."""
    match shape:
        case shapes.TimeRange():
            return shape.contains(points) if in_time else None
        case shapes.MagnitudeRange() | shapes.DistanceTimeLasso():
            return None
        case shapes.InFrame(frame, inner):
            return _covers(inner, points.in_frame(frame), in_time)
        case shapes.Combination(operation, left, right):
            first, second = _covers(left, points, in_time), _covers(right, points, in_time)
            if operation == "add":
                return None if first is None or second is None else first | second
            if second is None:
                return first
            second = second if operation == "intersect" else ~second
            return second if first is None else first & second
    return None if in_time else shape.contains(points)
