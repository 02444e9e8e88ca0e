"""Values between a grid's nodes, from arrays in memory or on disk."""

import itertools
import math
from typing import Any

import numpy as np

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._grid import Grid

_SAMPLE_VALUES = 200_000


def sample(
    values: Any, grid: Grid, coordinates: Floats, nearest: bool, progress: Progress
) -> Floats:
    """Trilinear values at coordinates (n, 3). NaN outside, and where the nearest node is NaN.

    Masked neighbours lend no weight, so a mask neither grows nor bleeds into its surroundings.
    """
    result = np.full(len(coordinates), np.nan)
    inside = np.all((coordinates >= grid.reach[0]) & (coordinates <= grid.reach[1]), axis=1)
    places = np.array(
        [
            np.interp(along, axis, np.arange(len(axis)))
            for along, axis in zip(coordinates[inside].T, grid.axes, strict=True)
        ]
    )
    closest = np.rint(places).astype(np.intp)
    if nearest:
        result[inside] = _take(values, closest, progress)
        return result
    offsets = np.where(np.abs(places - closest) < 1e-6, 0.0, places - closest)
    # The first corner is the nearest node. An axis on which all points meet nodes adds none.
    sides = [(0, 1) if row.any() else (0,) for row in offsets]
    corners = np.array(list(itertools.product(*sides)))[:, :, None]
    nodes = closest + corners * np.sign(offsets).astype(np.intp)
    found = _take(values, np.hstack(list(nodes)), progress).reshape(len(corners), -1)
    weights = np.where(corners, np.abs(offsets), 1 - np.abs(offsets)).prod(axis=1)
    known = np.isfinite(found)
    total = np.sum(weights * np.where(known, found, 0), axis=0)
    result[inside] = total / np.where(known[0], np.sum(weights * known, axis=0), np.nan)
    return result


def sample_of(values: Any) -> Any:
    """Some of a field's values, at the same nodes for fields of one shape and chunking."""
    if isinstance(values, np.ndarray):
        stride = math.ceil((values.size / _SAMPLE_VALUES) ** (1 / 3))
        return values[..., ::stride, ::stride, ::stride].astype(float).ravel()
    # Chunks along the diagonal: the top alone may be all air, and the middle all masked.
    places = {tuple(int(share * count) for count in values.numblocks) for share in (0.2, 0.5, 0.8)}
    blocks = (values.blocks[place].compute(scheduler="synchronous") for place in sorted(places))
    return np.concatenate([sample_of(block) for block in blocks])


def _take(values: Any, nodes: Indices, progress: Progress) -> Floats:
    """`values[nodes]`. A Dask array is read one chunk at a time, and only where it is needed."""
    if isinstance(values, np.ndarray):
        return np.asarray(values[tuple(nodes)], dtype=float)
    starts = [np.cumsum((0, *sizes)) for sizes in values.chunks]
    blocks = [np.searchsorted(s, row, "right") - 1 for s, row in zip(starts, nodes, strict=True)]
    numbers = np.ravel_multi_index(blocks, values.numblocks)
    order = np.argsort(numbers, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1) if len(order) else []
    found = np.empty(len(order))
    for done, rows in enumerate(groups):
        progress(done / len(groups), "Reading the volume")
        block = tuple(int(along[rows[0]]) for along in blocks)
        first = np.array([start[index] for start, index in zip(starts, block, strict=True)])
        chunk = values.blocks[block].compute(scheduler="synchronous")
        found[rows] = chunk[tuple(nodes[:, rows] - first[:, None])]
    return found
