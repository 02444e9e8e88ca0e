"""Makes fractures of bare triangles."""

from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._fracture import Fracture, triangle_areas
from fracscope.core.data._frame import Frame

_MOST_CORNERS = 200
_IN_LINE = np.cos(np.radians(10))


def connected_sheets(vertices: Floats, faces: Indices) -> Indices:
    """Each face's sheet. Where sheets cross along shared edges, each goes straight on."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    normals = np.cross(*(vertices[faces[:, 1:]] - vertices[faces[:, :1]]).swapaxes(0, 1))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    ends = np.sort(np.stack([faces, np.roll(faces, 1, axis=1)], axis=-1), axis=-1)
    keys = (ends @ [len(vertices), 1]).ravel()
    _, edges, sharers = np.unique(keys, return_inverse=True, return_counts=True)
    order = np.argsort(edges, kind="stable")
    edges, owners = edges[order], order // 3
    links = [np.empty((2, 0), np.intp)]
    for gap in range(1, min(sharers.max(), 8)):
        shared = edges[gap:] == edges[:-gap]
        pairs = np.array([owners[gap:][shared], owners[:-gap][shared]])
        in_line = np.abs(np.sum(normals[pairs[0]] * normals[pairs[1]], axis=1)) > _IN_LINE
        links.append(pairs[:, in_line | (sharers[edges[gap:][shared]] == 2)])
    first, second = np.hstack(links)
    graph = coo_array((np.ones(len(first)), (first, second)), shape=(len(faces), len(faces)))
    return connected_components(graph, directed=False)[1]


def fracture_of_sheet(frame: Frame, vertices: Floats, faces: Indices, **details: Any) -> Fracture:
    """A plane with its outline if the sheet is one; otherwise a surface with its mean plane."""
    areas = triangle_areas(vertices, faces)
    if not areas.sum() > 0:
        raise InputError("One of its surfaces has no area; remove it.")
    centre = areas @ vertices[faces].mean(axis=1) / areas.sum()
    # The second moments of the area, so that the way it was meshed does not matter.
    corners = vertices[faces] - centre
    terms = np.concatenate([corners, corners.sum(axis=1, keepdims=True)], axis=1)
    normal = np.linalg.eigh(np.einsum("f,fti,ftj->ij", areas, terms, terms))[1][:, 0]
    normal = normal * np.copysign(1, normal[0])
    heights = (vertices - centre) @ normal
    sheet = Fracture(
        frame=frame, centre=centre, normal=normal, vertices=vertices, faces=faces, curved=True,
        thickness_m=float(np.ptp(np.quantile(heights, [0.025, 0.975]))), **details,
    )  # fmt: skip
    if np.ptp(heights) > 1e-4 * np.sqrt(areas.sum()) or not (loop := _loop(sheet.border)):
        return sheet
    return Fracture.flat(frame, normal, vertices[loop] - np.outer(heights[loop], normal), **details)


def _loop(edges: Indices) -> list[int]:
    """The border's vertices in order; none unless it is one short loop."""
    if not 3 <= len(edges) <= _MOST_CORNERS:
        return []
    neighbours: dict[int, list[int]] = {}
    for first, second in edges.tolist():
        neighbours.setdefault(first, []).append(second)
        neighbours.setdefault(second, []).append(first)
    if any(len(pair) != 2 for pair in neighbours.values()):
        return []
    loop: list[int] = edges[0].tolist()
    while (following := sum(neighbours[loop[-1]]) - loop[-2]) != loop[0]:
        loop.append(following)
    return loop if len(loop) == len(edges) else []
