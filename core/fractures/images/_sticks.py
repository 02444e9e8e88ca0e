"""Triangles between successive fault sticks."""

import itertools

import numpy as np

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.fractures.images._planes import Plane


def join_sticks(points: Floats, sticks: Indices, plane: Plane) -> Indices | None:
    """Faces that join each stick to the next; None for loose points, or sticks that cross."""
    groups = [np.flatnonzero(sticks == number) for number in np.unique(sticks)]
    if not 1 < len(groups) < len(points):
        return None
    faces = []
    for first, second in itertools.pairwise(_in_order(points, groups)):
        if len(first) == len(second) == 1:
            return None
        faces += _strip(points, first, second)
    joined = np.array(faces, dtype=np.intp)
    first, second, third = points[joined].swapaxes(0, 1)
    facing = np.cross(second - first, third - first) @ plane.normal
    folded = min(facing[facing > 0].sum(), -facing[facing < 0].sum())
    return None if folded > 0.02 * np.abs(facing).sum() else joined


def _in_order(points: Floats, groups: list[Indices]) -> list[Indices]:
    """The sticks from one side of the surface to the other, all running the same way."""
    middles = np.array([points[group].mean(axis=0) for group in groups])
    offsets = [points[group] - middle for group, middle in zip(groups, middles, strict=True)]
    along = _longest_axis(np.vstack(offsets))
    sideways = middles - middles.mean(axis=0)
    sideways -= np.outer(sideways @ along, along)
    ordered = []
    for index in np.argsort(sideways @ _longest_axis(sideways), kind="stable"):
        own = _longest_axis(offsets[index])
        places = offsets[index] @ (own if own @ along > 0 else -own)
        ordered.append(groups[index][np.argsort(places, kind="stable")])
    return ordered


def _longest_axis(offsets: Floats) -> Floats:
    axis = np.linalg.eigh(offsets.T @ offsets)[1][:, -1]
    return axis * np.sign(axis[np.abs(axis).argmax()])


def _strip(points: Floats, first: Indices, second: Indices) -> list[tuple[int, int, int]]:
    """Walk down two sticks, always taking the shorter rung."""
    rungs = np.linalg.norm(points[first][:, None] - points[second], axis=2)
    rungs = np.pad(rungs, (0, 1), constant_values=np.inf)
    faces, i, j = [], 0, 0
    for _ in range(len(first) + len(second) - 2):
        if rungs[i + 1, j] <= rungs[i, j + 1]:
            faces.append((first[i], second[j], first[i + 1]))
            i += 1
        else:
            faces.append((first[i], second[j], second[j + 1]))
            j += 1
    return faces
