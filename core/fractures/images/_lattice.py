"""Evenly spaced nodes along a grid's own axes, in which a flat sheet stays flat."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid

Singles = NDArray[np.float32]


class Lattice:
    """The grid's own nodes where they are even, and others at about their median spacing.

    A place is a position counted in these nodes.
    """

    def __init__(self, grid: Grid) -> None:
        counts = [
            round(np.ptp(axis) / np.median(np.diff(axis))) + 1 if len(axis) > 1 else 1
            for axis in grid.axes
        ]
        self.grid, self.shape = grid, np.array(counts)
        self._first = np.array([axis[0] for axis in grid.axes])
        spans = np.array([np.ptp(axis) for axis in grid.axes])
        lone = grid.reach[1] - grid.reach[0]
        self._steps = np.where(self.shape > 1, spans / np.maximum(self.shape - 1, 1), lone)

    def require_depth(self) -> None:
        if min(self.grid.shape) < 5:
            raise InputError(
                "Following a sheet needs at least five nodes along each axis; click points instead."
            )

    def positions(self, places: Floats, frame: Frame) -> Floats:
        return self.grid.frame.convert(self.grid.place(self._first + places * self._steps), frame)

    def places(self, positions: Floats, frame: Frame) -> Floats:
        return (self.grid.coordinates_of(positions, frame) - self._first) / self._steps

    def cell_edges(self, position: Floats, frame: Frame) -> Floats:
        """The three edges of the cell at a position, one a row, in metres."""
        return self.positions(self.places(position, frame) + np.eye(3), frame) - position

    def part(self, low: Indices, high: Indices) -> Grid:
        depth, north, east = (self._axis(i, low[i], high[i]) for i in range(3))
        return dataclasses.replace(self.grid, depth=depth, north=north, east=east)

    def read(self, values: Any, boxes: list[tuple[Indices, Indices]]) -> list[Singles]:
        """The values in boxes of nodes. A chunk that several of them need is read once."""
        wanted = [[self._indices(i, low[i], high[i]) for i in range(3)] for low, high in boxes]
        blocks = [
            values[tuple(slice(int(along[0]), int(np.ceil(along[-1])) + 1) for along in indices)]
            for indices in wanted
        ]
        if not isinstance(values, np.ndarray):
            import dask

            blocks = list(dask.compute(*blocks, scheduler="synchronous"))
        return [_resampled(*pair) for pair in zip(blocks, wanted, strict=True)]

    def _axis(self, axis: int, low: int, high: int) -> Floats:
        return self._first[axis] + self._steps[axis] * np.arange(low, high)

    def _indices(self, axis: int, low: int, high: int) -> Floats:
        own = self.grid.axes[axis]
        return np.interp(self._axis(axis, low, high), own, np.arange(len(own))).round(2)


def _resampled(block: Any, indices: list[Floats]) -> Singles:
    block = np.array(block, dtype=np.float32)
    block[np.isinf(block)] = np.nan
    for axis, along in enumerate(indices):
        along = along - int(along[0])
        if not np.array_equal(along, np.arange(block.shape[axis])):
            below, above = (block.take(way(along).astype(int), axis) for way in (np.floor, np.ceil))
            shares = np.expand_dims(along % 1, [other for other in range(3) if other != axis])
            block = below + shares.astype(np.float32) * (above - below)
    return block
