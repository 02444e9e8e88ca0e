"""A region's shape that follows a fracture."""

from dataclasses import dataclass, field

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Mask
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._fracture import plane_axes


@dataclass(frozen=True)
class Slab:
    """All within half the thickness of a surface, measured along its mean normal."""

    vertices: tuple[tuple[float, float, float], ...] = field(repr=False)
    faces: tuple[tuple[int, int, int], ...] = field(repr=False)
    normal: tuple[float, float, float]
    thickness: float

    def __post_init__(self) -> None:
        if not self.thickness > 0:
            raise InputError("A slab's thickness must be above zero.")
        if not 0 <= np.min(self.faces) <= np.max(self.faces) < len(self.vertices):
            raise InputError("The slab's faces name corners that it lacks; make it again.")

    def contains(self, events: Catalog) -> Mask:
        axes = np.vstack([plane_axes(np.array(self.normal)), self.normal]).T
        corners, points = np.array(self.vertices) @ axes, events.positions @ axes
        margin = np.array([0, 0, self.thickness / 2])
        near = (points >= corners.min(axis=0) - margin) & (points <= corners.max(axis=0) + margin)
        rows = np.flatnonzero(near.all(axis=1))
        rows = rows[np.argsort(points[rows, 0])]
        along, inside = points[rows, 0], np.zeros(len(events), dtype=bool)
        for triangle in corners[np.array(self.faces)]:
            edges = triangle[1:] - triangle[0]
            if abs(np.linalg.det(edges[:, :2])) < 1e-12:
                continue
            first = np.searchsorted(along, triangle[:, 0].min())
            own = rows[first : np.searchsorted(along, triangle[:, 0].max(), side="right")]
            offsets = points[own] - triangle[0]
            parts = offsets[:, :2] @ np.linalg.inv(edges[:, :2])
            over = np.all(parts >= -1e-9, axis=1) & (parts.sum(axis=1) <= 1 + 1e-9)
            inside[own[over & (np.abs(offsets[:, 2] - parts @ edges[:, 2]) <= margin[2])]] = True
        return inside
