"""The part of a grid that a region covers."""

import dataclasses
import itertools
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data import _shapes as shapes
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._region import Region

BLOCK_NODES = 2**16
_EVERYWHERE = np.outer([-np.inf, np.inf], np.ones(3))


def column_places(grid: Grid) -> Floats:
    """North and east (columns, 2) of a grid's columns."""
    return grid.positions(slice(1))[0, ..., 1:].reshape(-1, 2)


def covered(region: Region, frame: Frame, places: Floats, depths: Floats) -> Mask:
    """Which depths below each place lie in the region: (places, depths)."""
    positions = np.empty((len(places), len(depths), 3))
    positions[..., 0], positions[..., 1:] = depths, places[:, None]
    return region.covers(positions.reshape(-1, 3), frame).reshape(positions.shape[:2])


def cropped(grid: Grid, rows: Indices, region: Region, progress: Progress) -> tuple[Grid, Indices]:
    """The least part of a grid that holds the region, and its traces with -1 for those outside."""
    low, high = _box(region.shape, region.frame)
    places = column_places(grid)
    seen = grid.frame.convert(np.insert(places, 0, 0.0, axis=1), region.frame)[:, 1:]
    near = np.flatnonzero(np.all((seen >= low[1:]) & (seen <= high[1:]), 1) & (rows.ravel() >= 0))
    depths = grid.depth[(grid.depth >= low[0]) & (grid.depth <= high[0])]
    columns, levels = np.zeros(rows.size, bool), np.zeros(len(depths), bool)
    size = max(BLOCK_NODES // max(len(depths), 1), 1)
    for start in range(0, len(near) if len(depths) else 0, size):
        progress(start / len(near), "Finding the region")
        part = near[start : start + size]
        inside = covered(region, grid.frame, places[part], depths)
        columns[part], levels = inside.any(axis=1), levels | inside.any(axis=0)
    if not levels.any():
        raise InputError("The region holds none of the seismic data; move it, or clear it.")
    chosen = columns.reshape(rows.shape)
    depth, north, east = _span(levels), _span(chosen.any(axis=1)), _span(chosen.any(axis=0))
    axes: Any = {"depth": depths[depth], "north": grid.north[north], "east": grid.east[east]}
    return dataclasses.replace(grid, **axes), np.where(chosen, rows, -1)[north, east]


def _span(chosen: Any) -> slice:
    return slice(chosen.argmax(), len(chosen) - chosen[::-1].argmax())


def _box(shape: shapes.Shape, frame: Frame) -> Floats:
    """Corners that hold a shape, so that a small region costs little in a large cube."""
    match shape:
        case shapes.Box(low, high):
            return np.array([low, high])
        case shapes.Sphere(centre, radius):
            return _about(np.array([centre]), radius)
        case shapes.Tube(path, radius):
            return _about(np.array(path), radius)
        case shapes.Polygon(outline):
            return np.column_stack([_EVERYWHERE[:, 0], _about(np.array(outline), 0.0)])
        case shapes.Cells(in_degrees=False):
            grid = shape.grid_in(frame)
            return _about(grid.place(np.array(list(itertools.product(*grid.reach.T)))), 1e-3)
        case shapes.Combination(operation, left, right):
            first, second = _box(left, frame), _box(right, frame)
            if operation == "add":
                return _about(np.vstack([first, second]), 0.0)
            if operation == "subtract":
                return first
            return np.array([np.maximum(first[0], second[0]), np.minimum(first[1], second[1])])
    return _EVERYWHERE


def _about(points: Floats, margin: float) -> Floats:
    return np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])
