"""Where on its plane a slab is denser than the rock beside it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.fractures.clouds._slab import CORE, Slab

_EVENTS_A_CELL = 3.0
_MOST_CELLS_ACROSS = 30
# The map reaches this many spreads from the centre, so that a slab can double in a step.
_MAP_SPREADS = 4.5
_FLANK = (2.5, 5.5)
# A cell is on the plane if it has this share of the plane's mean density over and above this
# many times the density beside it.
_LEAST_DENSITY = 0.17
_LEAST_CONTRAST = 1.3
# Pieces with a smaller share of the largest one's events are chance.
_SMALLEST_PIECE = 0.08
_KERNEL = np.array([1, 8, 16, 8, 1]) / 34


@dataclass(frozen=True, eq=False)
class Footprint:
    """A map of cells on a plane. `steps` turn a position into cell numbers from `corner`."""

    steps: Floats
    corner: Floats
    cells: Mask

    def cell_of(self, points: Floats) -> Indices:
        """Flat indices. Whatever lies off the map falls into its rim, which is empty."""
        rows, columns = self.cells.shape
        first, second = self.steps @ points.T - self.corner[:, None]
        row = first.clip(0, rows - 1).astype(np.intp)
        return row * columns + second.clip(0, columns - 1).astype(np.intp)

    @property
    def cell_area(self) -> float:
        return float(1 / (self.steps[0] @ self.steps[0]))

    @property
    def is_one_piece(self) -> bool:
        return bool(ndimage.label(self.cells)[1] == 1)

    def density(self, cells: Indices, weights: Floats) -> Floats:
        """Weight per square metre about each of some events, given by their cells."""
        sums = np.bincount(cells, weights, self.cells.size).reshape(self.cells.shape)
        return _smoothed(sums.astype(float)).ravel()[cells] / self.cell_area

    def covers(self, points: Floats) -> Mask:
        return self.cells.ravel()[self.cell_of(points)]


def trace_footprint(
    slab: Slab, points: Floats, members: Floats, taken: Floats, connected: bool
) -> Footprint:
    """The pieces that hold the `members` so far; if `connected`, only those joined to the main one.

    `taken` are the events of other planes. They bridge the gap that a crossing plane has left.
    """
    cell = max(
        np.sqrt(slab.area * _EVENTS_A_CELL / len(members)),
        np.sqrt(12) * slab.spreads[2] / _MOST_CELLS_ACROSS,
        slab.scatter,
    )
    half = np.ceil(_MAP_SPREADS * slab.spreads[1:] / cell).astype(int) + 3
    steps = slab.axes[1:] / cell
    blank = Footprint(steps, steps @ slab.centre - half, np.zeros(2 * half, dtype=bool))

    def counted(places: Floats, weights: Floats | None = None) -> Floats:
        sums = np.bincount(blank.cell_of(places), weights, blank.cells.size)
        return _without_rim(sums.reshape(blank.cells.shape).astype(float))

    distances = np.abs(slab.offsets(points))
    beside = (distances > _FLANK[0]) & (distances < _FLANK[1])
    votes = (distances < CORE) - beside * (_LEAST_CONTRAST * CORE / (_FLANK[1] - _FLANK[0]))
    excess = _smoothed(counted(points, votes))
    dense = excess > _LEAST_DENSITY * len(members) * cell**2 / slab.area
    pieces, count = ndimage.label(dense)
    held = np.bincount(pieces.ravel(), counted(members).ravel(), count + 1)
    gained = np.bincount(pieces.ravel(), (excess * dense).ravel(), count + 1)
    held[0] = 0
    if not held.any():
        return blank
    main = pieces == held.argmax()
    kept = (gained > _SMALLEST_PIECE * gained[held.argmax()])[pieces]
    if connected and len(taken):
        crossed = counted(taken[np.abs(slab.offsets(taken)) < CORE]) > 0
        between = ndimage.minimum_filter(ndimage.maximum_filter(kept, 9), 9, mode="constant")
        kept |= ndimage.maximum_filter(crossed, 2) & between
    if connected:
        joined = ndimage.label(kept)[0]
        kept = joined == joined[main][0]
    # One more cell all round takes in the edge, and fills the holes that chance leaves.
    return Footprint(steps, blank.corner, _without_rim(ndimage.maximum_filter(kept, 3)))


def _smoothed(cells: Floats) -> Floats:
    down = ndimage.correlate1d(cells, _KERNEL, axis=0, mode="constant")
    return ndimage.correlate1d(down, _KERNEL, axis=1, mode="constant")


def _without_rim(cells: NDArray[Any]) -> NDArray[Any]:
    cells[[0, -1]] = 0
    cells[:, [0, -1]] = 0
    return cells
