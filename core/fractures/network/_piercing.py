"""Where a path of straight pieces passes through triangles."""

import numpy as np

from fracscope.core.data._arrays import Floats, Indices

_MOST_PAIRS = 20_000
# A path through an edge or a corner meets every triangle there, rather than slipping between.
_SLACK = 1e-9


def pierce(path: Floats, triangles: Floats) -> tuple[Indices, Floats]:
    """The triangles that are met, and where: 2.5 is half-way along the path's third piece."""
    low, high = triangles.min(axis=1) - 1e-6, triangles.max(axis=1) + 1e-6
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    met, places = [np.empty(0, np.intp)], [np.empty(0)]
    # Halve the path, and keep for each half the triangles whose boxes and planes reach its box.
    waiting = [(0, len(path) - 1, np.arange(len(triangles)))]
    while waiting:
        first, last, near = waiting.pop()
        part = path[first : last + 1]
        least, most = part.min(axis=0), part.max(axis=0)
        near = near[np.all((low[near] <= most) & (high[near] >= least), axis=1)]
        heights = np.sum(normals[near] * ((least + most) / 2 - triangles[near, 0]), axis=1)
        near = near[np.abs(heights) <= np.abs(normals[near]) @ ((most - least) / 2 + 1e-6)]
        if last - first > 1 and (last - first) * len(near) > _MOST_PAIRS:
            middle = (first + last) // 2
            waiting += [(first, middle, near), (middle, last, near)]
        elif len(near):
            found, along = _pierce_all(part, triangles[near], normals[near])
            met.append(near[found])
            places.append(first + along)
    return np.concatenate(met), np.concatenate(places)


def _pierce_all(path: Floats, triangles: Floats, normals: Floats) -> tuple[Indices, Floats]:
    squares = np.sum(normals**2, axis=1)
    heights = (path - path[0]) @ normals.T - np.sum((triangles[:, 0] - path[0]) * normals, axis=1)
    heights[np.abs(heights) < _SLACK * np.sqrt(squares)] = 0
    piece, met = np.nonzero(np.sign(heights[:-1]) != np.sign(heights[1:]))
    part = heights[piece, met] / (heights[piece, met] - heights[piece + 1, met])
    points = path[piece] + part[:, None] * (path[piece + 1] - path[piece])
    spokes = triangles[met] - points[:, None]
    sides = np.sum(np.cross(spokes, np.roll(spokes, -1, axis=1)) * normals[met, None], axis=2)
    # A sliver's normal is rounding error.
    solid = squares[met] > 1e-20 * np.sum(np.ptp(triangles[met], axis=1) ** 2, axis=1) ** 2
    inside = solid & np.all(sides >= -_SLACK * squares[met, None], axis=1)
    return met[inside], (piece + part)[inside]
