"""A named part of the reservoir, to which an analysis is limited."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fracscope.core.data import _shapes as shapes
from fracscope.core.data._arrays import Mask
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._frame import Frame
from fracscope.core.data._times import to_time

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
