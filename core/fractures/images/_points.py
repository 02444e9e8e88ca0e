"""Fractures through clicked points and sticks; merging and splitting them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._fracture import Fracture, triangle_areas
from fracscope.core.data._frame import Frame
from fracscope.core.fractures.images._cutting import Cut, best_cut, clip_mesh, clip_outline
from fracscope.core.fractures.images._planes import Plane, surface_on
from fracscope.core.fractures.images._sticks import join_sticks

_MOST_VERTICES = 2000
_KEPT = ("name", "set_name", "note", "colour", "visible", "proposed")


def fracture_through(
    frame: Frame,
    points: Floats,
    sticks: Indices,
    *,
    curved: bool,
    error_m: float = 0.0,
    synthetic: bool = False,
) -> Fracture:
    """The least-squares plane of the points, or a `curved` surface through them all.

    `error_m` is a click's standard error. Without it, the cone of three points is unknown.
    """
    points, sticks = np.array(points, dtype=float).reshape(-1, 3), np.array(sticks, dtype=np.intp)
    if sticks.shape != (len(points),):
        raise InputError("Each point needs the number of its stick; give one a point.")
    plane = Plane.through(points)
    return surface_on(
        frame,
        plane,
        points,
        _faces(plane, points, sticks) if curved else None,
        origin="points",
        cone_deg=_cone_deg(plane, len(points), error_m),
        points=points,
        sticks=sticks,
        synthetic=synthetic,
    )


def merge_surfaces(fractures: Sequence[Fracture]) -> Fracture:
    """One fracture, named as the first, and curved if any is. It keeps points if all have them."""
    if len(fractures) < 2:
        raise InputError("Merging needs at least two fractures; select more.")
    first = fractures[0]
    parts = [fracture.in_frame(first.frame) for fracture in fractures]
    curved = any(part.curved for part in parts)
    if all(len(part.points) for part in parts):
        merged = fracture_through(first.frame, *_all_sticks(parts), curved=curved)
    else:
        vertices = np.vstack([part.vertices for part in parts])
        # Each part counts by its area, however many corners it has.
        weights = np.concatenate([_vertex_areas(part) for part in parts])
        plane = Plane.through(vertices, weights)
        if curved:
            vertices = _thinned(plane, vertices)
        origins = [part.origin for part in parts if part.origin not in ("points", "log")]
        merged = surface_on(
            first.frame,
            plane,
            vertices,
            plane.delaunay(vertices) if curved else None,
            origin=origins[0] if origins else "imported",
            cone_deg=_cone_deg(plane, 3 * len(parts), 0.0),
        )
    if first.catalog is not None and all(part.catalog is first.catalog for part in parts):
        members = np.unique(np.concatenate([part.members for part in parts]))
        merged = merged.but(catalog=first.catalog, members=members)
    # The parts' picking errors live on only in their cones.
    best_cone = np.fmin.reduce([part.cone_deg for part in parts])
    return merged.but(
        **_labels(first) | {"proposed": all(part.proposed for part in parts)},
        cone_deg=float(np.fmax(merged.cone_deg, best_cone)),
        thickness_m=float(np.fmax.reduce([part.thickness_m for part in parts])),
        synthetic=any(part.synthetic for part in parts),
    )


def split_surface(fracture: Fracture) -> tuple[Fracture, Fracture]:
    """Two parts, cut where the fracture bends most, or else across its length."""
    cut = best_cut(fracture.points if len(fracture.points) else fracture.vertices)
    try:
        return _refitted(fracture, cut), _refitted(fracture, cut.reversed())
    except InputError:  # a side has too few points, or the fracture has none
        return _clipped(fracture, cut), _clipped(fracture, cut.reversed())


def _faces(plane: Plane, points: Floats, sticks: Indices) -> Indices:
    joined = join_sticks(points, sticks, plane)
    return plane.delaunay(points) if joined is None else joined


def _cone_deg(plane: Plane, count: int, error_m: float) -> float:
    freedom = count - 3
    scatter = plane.spread[2] * math.sqrt(count / freedom) if freedom else 0.0
    if error_m > 0:
        return plane.cone_deg(count, max(error_m, scatter))
    return plane.cone_deg(count, scatter, freedom) if freedom else math.nan


def _labels(fracture: Fracture) -> dict[str, Any]:
    return {name: getattr(fracture, name) for name in _KEPT}


def _all_sticks(parts: Sequence[Fracture]) -> tuple[Floats, Indices]:
    """A point that two parts share, as after a split, is kept once."""
    points = np.vstack([part.points for part in parts])
    sticks = np.empty(0, np.intp)
    for part in parts:
        numbers = np.unique(part.sticks, return_inverse=True)[1]
        sticks = np.append(sticks, numbers + sticks.max(initial=-1) + 1)
    distinct = np.sort(np.unique(points, axis=0, return_index=True)[1])
    return points[distinct], sticks[distinct]


def _vertex_areas(fracture: Fracture) -> Floats:
    if not fracture.curved:
        return np.full(len(fracture.vertices), fracture.area_m2 / len(fracture.vertices))
    thirds = np.repeat(triangle_areas(fracture.vertices, fracture.faces) / 3, 3)
    return np.bincount(fracture.faces.ravel(), thirds, len(fracture.vertices)).astype(float)


def _thinned(plane: Plane, vertices: Floats) -> Floats:
    """Means of vertices that lie over one another, where overlapping parts would make spikes."""
    side = math.sqrt(12 * plane.spread[0] * plane.spread[1] / min(len(vertices), _MOST_VERTICES))
    squares = np.floor(plane.flatten(vertices) / side)
    _, groups, counts = np.unique(squares, axis=0, return_inverse=True, return_counts=True)
    return np.column_stack([np.bincount(groups.ravel(), along) / counts for along in vertices.T])


def _refitted(fracture: Fracture, cut: Cut) -> Fracture:
    kept = cut.keeps(fracture.points)
    part = fracture_through(
        fracture.frame,
        fracture.points[kept],
        fracture.sticks[kept],
        curved=fracture.curved,
        synthetic=fracture.synthetic,
    )
    cone = part.cone_deg if kept.sum() > 5 else _part_cone_deg(fracture, part)
    return part.but(**_labels(fracture), cone_deg=cone, thickness_m=fracture.thickness_m)


def _clipped(fracture: Fracture, cut: Cut) -> Fracture:
    if fracture.curved:
        vertices, faces = clip_mesh(fracture.vertices, fracture.faces, cut)
        part = surface_on(
            fracture.frame, Plane.through(vertices), vertices, faces, origin="imported"
        )
    else:
        outline = clip_outline(fracture.vertices, cut)
        part = Fracture.flat(fracture.frame, fracture.normal, outline, origin="imported")
    members = fracture.members
    if fracture.catalog is not None:
        events = fracture.catalog.in_frame(fracture.frame).positions[members]
        members = members[cut.distances(events) > 0]
    return fracture.but(
        **{name: getattr(part, name) for name in ("centre", "normal", "vertices", "faces")},
        points=part.points,
        sticks=part.sticks,
        members=members,
        cone_deg=_part_cone_deg(fracture, part),
    )


def _part_cone_deg(whole: Fracture, part: Fracture) -> float:
    """A share of the length holds that share of the data, on a lever as much shorter."""
    share = min(part.area_m2 / whole.area_m2, 1.0)
    return float(np.minimum(whole.cone_deg / share**1.5, 90.0))
