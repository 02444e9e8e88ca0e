"""The least-squares plane of some positions, with its outline and confidence cone."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull, Delaunay
from scipy.special import fdtri

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._fracture import Fracture, triangle_areas
from fracscope.core.data._frame import Frame

_MOST_CORNERS = 24


@dataclass(frozen=True, eq=False)
class Plane:
    """`axes` are the length, the width and the downward normal; `spread` is the rms along each."""

    centre: Floats
    axes: Floats
    spread: Floats

    @classmethod
    def through(cls, points: Floats, weights: Floats | None = None) -> "Plane":
        if len(points) < 3:
            raise InputError("A fracture needs at least three points; click more.")
        if not np.isfinite(points).all():
            raise InputError("A point has no finite position; remove it.")
        shares = (
            np.full(len(points), 1 / len(points)) if weights is None else weights / weights.sum()
        )
        centre = shares @ points
        offsets = np.sqrt(shares)[:, None] * (points - centre)
        _, spread, axes = np.linalg.svd(offsets, full_matrices=False)
        if spread[1] <= 1e-6 * spread[0]:
            raise InputError("The points lie on one line; add one to the side, on another slice.")
        if axes[2, 0] < 0:
            axes[2] *= -1
        return cls(centre, axes, spread)

    @property
    def normal(self) -> Floats:
        return self.axes[2]

    def flatten(self, points: Floats) -> Floats:
        return (points - self.centre) @ self.axes[:2].T

    def outline(self, points: Floats) -> Floats:
        """The convex hull in the plane, less its slightest corners if they are too many to drag."""
        flat = self.flatten(points)
        corners = flat[ConvexHull(flat).vertices]
        while len(corners) > _MOST_CORNERS:
            before, after = (np.roll(corners, shift, axis=0) - corners for shift in (1, -1))
            areas = np.abs(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0])
            corners = np.delete(corners, areas.argmin(), axis=0)
        return self.centre + corners @ self.axes[:2]

    def delaunay(self, points: Floats) -> Indices:
        return Delaunay(self.flatten(points)).simplices.astype(np.intp)

    def cone_deg(self, count: float, error: float, freedom: float = math.inf) -> float:
        """The normal's 95 % cone, from `count` independent points with a standard `error`.

        `freedom` counts the degrees of freedom of an error that was estimated.
        """
        one_way, two_ways = (ways * fdtri(ways, min(freedom, 1e6), 0.95) for ways in (1, 2))
        # The tilt is an ellipse; this is within 1 % of the radius of the circle that holds 95 %.
        quantile = one_way + (two_ways - one_way) * (self.spread[1] / self.spread[0]) ** 3
        sine = math.sqrt(quantile / count) * error / self.spread[1]
        return math.degrees(math.asin(min(sine, 1.0)))


def surface_on(
    frame: Frame, plane: Plane, vertices: Floats, faces: Indices | None, **details: Any
) -> Fracture:
    """A curved fracture with these faces, or without any, a flat one about the vertices."""
    if faces is None:
        return Fracture.flat(frame, plane.normal, plane.outline(vertices), **details)
    areas = triangle_areas(vertices, faces)
    return Fracture(
        frame=frame,
        centre=areas @ vertices[faces].mean(axis=1) / areas.sum(),
        normal=plane.normal,
        vertices=vertices,
        faces=faces,
        curved=True,
        **details,
    )
