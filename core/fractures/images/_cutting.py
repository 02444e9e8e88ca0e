"""Where to cut a surface in two, and what is left on one side."""

from dataclasses import dataclass

import numpy as np

from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.fractures.images._planes import Plane

_TURNS = np.radians(np.arange(0, 180, 5))
_SHARES = np.linspace(0.15, 0.85, 15)
# A bend must leave no more than this share of the squared residuals of one plane.
_LEFT_BY_A_BEND = 0.5


@dataclass(frozen=True, eq=False)
class Cut:
    """A plane across the surface. Points within `margin` of it belong to both sides."""

    origin: Floats
    normal: Floats
    margin: float

    def distances(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.normal

    def keeps(self, points: Floats) -> Mask:
        return self.distances(points) >= -self.margin

    def reversed(self) -> "Cut":
        return Cut(self.origin, -self.normal, self.margin)


def best_cut(points: Floats) -> Cut:
    """Along the hinge of the two joined planes that fit best, if they fit much better than one."""
    plane = Plane.through(points)
    margin = 0.1 * float(plane.spread[1])
    best = Cut(plane.centre, plane.axes[0], margin)
    if len(points) < 6 or plane.spread[2] < 1e-6 * plane.spread[0]:
        return best
    flat, heights = plane.flatten(points), (points - plane.centre) @ plane.normal
    level = np.linalg.qr(np.column_stack([np.ones(len(flat)), flat]))[0]
    # With few points, some hinge fits by chance.
    most = (1 - _LEFT_BY_A_BEND * (1 - 6 / (len(points) + 1)) ** 2) * heights @ heights
    for turn in _TURNS:
        across = np.array([np.cos(turn), np.sin(turn)])
        places = np.quantile(flat @ across, _SHARES, method="nearest")
        hinges = np.abs((flat @ across)[:, None] - places)
        hinges -= level @ (level.T @ hinges)
        gains = (heights @ hinges) ** 2 / (np.sum(hinges**2, axis=0) + (1e-3 * margin) ** 2)
        if gains.max() > most:
            most, normal = gains.max(), across @ plane.axes[:2]
            best = Cut(plane.centre + places[gains.argmax()] * normal, normal, margin)
    return best


def clip_outline(corners: Floats, cut: Cut) -> Floats:
    """The part of a polygon on the cut's positive side (Sutherland and Hodgman)."""
    distances = cut.distances(corners)
    distances[np.abs(distances) < 1e-6 * cut.margin] = 0.0
    kept = []
    for index, here in enumerate(distances):
        before = distances[index - 1]
        if before * here < 0:
            # Symmetric in the two ends, so that neighbouring triangles get the very same point.
            kept.append((corners[index - 1] * here - corners[index] * before) / (here - before))
        if here >= 0:
            kept.append(corners[index])
    return np.reshape(kept, (-1, 3))


def clip_mesh(vertices: Floats, faces: Indices, cut: Cut) -> tuple[Floats, Indices]:
    triangles = []
    for face in faces:
        corners = clip_outline(vertices[face], cut)
        triangles += [corners[[0, last - 1, last]] for last in range(2, len(corners))]
    distinct, numbers = np.unique(np.vstack(triangles).round(9), axis=0, return_inverse=True)
    return distinct, numbers.reshape(-1, 3)
