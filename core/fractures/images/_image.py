"""One field of a volume, read in tiles as they are needed, and profiles across it."""

from typing import Any

import numpy as np

from fracscope.core._files import require_memory
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.data._region import Region
from fracscope.core.fractures.images._kernels import TILE, stack_slopes
from fracscope.core.fractures.images._lattice import Lattice


class Image:
    """Places, lengths and directions here are the lattice's, in which noise is nearly isotropic."""

    def __init__(self, lattice: Lattice, values: Any, region: Region | None) -> None:
        self.lattice, self._values, self._region = lattice, values, region
        # The first tile stands for all that are unread.
        self._tiles = np.full((1, TILE + 1, TILE + 1, TILE + 1), np.nan, dtype=np.float32)
        self._slots = np.zeros((lattice.shape - 2) // TILE + 1, dtype=np.intp)
        self._count = 1
        # Each read of a lazy volume decodes whole chunks, so it takes a cube of tiles at once.
        self._group = 1 if isinstance(values, np.ndarray) else 4
        # The least contrast that single precision can tell from rounding.
        self.precision = 1e-30

    def holds(self, places: Floats) -> Mask:
        """Which places lie among the nodes, unmasked and in the region."""
        top = self.lattice.shape - 1
        held = np.all((places >= -0.5) & (places <= top + 0.5), axis=1)
        nodes = np.clip(np.rint(places[held]).astype(np.intp), 0, top)
        self._read(nodes, nodes)
        tiles = np.minimum(nodes, top - 1) // TILE
        held[held] = np.isfinite(self._tiles[self._slots[*tiles.T], *(nodes - TILE * tiles).T])
        if self._region is not None and held.any():
            frame = self.lattice.grid.frame
            held[held] = self._region.covers(self.lattice.positions(places[held], frame), frame)
        return held

    def profiles(
        self, centres: Floats, normals: Floats, radius: float, gap: float, half_count: int
    ) -> tuple[Floats, Floats]:
        """Values along each normal, but for a constant, averaged over a Gaussian patch across it.

        Also the share of the patch that has data, at each step from one value to the next.
        """
        axes = axes_about(normals)
        extent = gap * half_count * np.abs(normals)
        extent += 2 * radius * np.sqrt(np.maximum(1 - normals**2, 0))
        self._read(centres - extent, centres + extent)
        slopes, shares = np.zeros((2, len(centres), 2 * half_count))
        store = self._tiles, self._slots, self.lattice.shape
        centres = np.ascontiguousarray(centres)
        stack_slopes(*store, centres, axes, _disc(radius), float(gap), slopes, shares)
        # Where data are scarce, the profile goes on along its trend.
        trend = slopes.sum(axis=1, keepdims=True) / (shares.sum(axis=1, keepdims=True) + 1e-12)
        filled = np.maximum(shares, 0.2)
        slopes = (slopes + (filled - shares) * trend) / filled
        return np.pad(np.cumsum(slopes, axis=1), ((0, 0), (1, 0))), shares

    def _read(self, lows: Floats | Indices, highs: Floats | Indices) -> None:
        """Make sure of the tiles in some boxes of places."""
        group, last = self._group, np.array(self._slots.shape) - 1
        firsts = self._slots[::group, ::group, ::group]
        ranges = np.hstack([np.clip(ends // TILE, 0, last) // group for ends in (lows, highs)])
        missing = set()
        for i, j, k, end_i, end_j, end_k in set(map(tuple, ranges.astype(int).tolist())):
            slots = firsts[i : end_i + 1, j : end_j + 1, k : end_k + 1]
            if not slots.all():
                missing |= set(map(tuple, (np.argwhere(slots == 0) + np.array([i, j, k])).tolist()))
        if not missing:
            return
        self._make_room(len(missing) * group**3)
        starts, top = group * np.array(sorted(missing)), self.lattice.shape
        boxes = [(low, np.minimum(low + group * TILE + 1, top)) for low in TILE * starts]
        for start, block in zip(starts, self.lattice.read(self._values, boxes), strict=True):
            largest = float(np.fmax.reduce(np.abs(block), axis=None, initial=0))
            self.precision = max(self.precision, 1e-6 * largest)
            for offset in np.ndindex(*np.minimum(group, last + 1 - start)):
                tile = block[tuple(slice(TILE * at, TILE * at + TILE + 1) for at in offset)]
                self._tiles[self._count][tuple(slice(size) for size in tile.shape)] = tile
                self._slots[*(start + offset)] = self._count
                self._count += 1

    def _make_room(self, more: int) -> None:
        if min(self._count + more, self._slots.size + 1) > len(self._tiles):
            count = min(2 * (self._count + more), self._slots.size + 1)
            require_memory(count * self._tiles[0].nbytes, "The sheet", "limit it to a region")
            grown = np.empty((count, *self._tiles.shape[1:]), dtype=np.float32)
            grown[: self._count] = self._tiles[: self._count]
            self._tiles = grown


def axes_about(normals: Floats) -> Floats:
    """Two unit vectors across each unit normal, and the normal: (n, 3, 3)."""
    first = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)])
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    return np.stack([first, np.cross(normals, first), normals], axis=1)


def _disc(radius: float) -> Floats:
    """Points out to two standard deviations, on a sunflower's spiral, and their weights."""
    count = int(np.clip(8 * radius**2, 16, 160))
    reach = 2 * np.sqrt((np.arange(count) + 0.5) / count)
    turns = np.arange(count) * np.pi * (3 - np.sqrt(5))
    weights = np.exp(-(reach**2) / 2)
    points = radius * reach[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    weights /= weights.sum()
    return np.column_stack([points - weights @ points, weights])
