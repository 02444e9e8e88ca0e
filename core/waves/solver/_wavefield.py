"""One wavefield, stepped through time."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fracscope.core.waves.solver._layout import FIELDS, GENERAL, Layout, Singles, aligned_zeros
from fracscope.core.waves.solver._medium import Medium
from fracscope.core.waves.solver._probes import Probes
from fracscope.core.waves.solver._products import NOTHING_SAVED, copy_pressure, set_inflow
from fracscope.core.waves.solver._simd import LANES
from fracscope.core.waves.solver._stencils import tap_weights
from fracscope.core.waves.solver._sweeps import Arrays, sweep

# What a tile should keep in the second-level cache, and how far a sweep may lean, in planes.
_TILE_BYTES, _TILE_PLANES, _MOST_LEAN = 1.4e6, 32, 32
# Threads are not worth waking for fewer cells each.
_CELLS_A_THREAD = 100_000


@dataclass(frozen=True)
class Crew:
    """The threads that share one shot, and the bytes that it may take."""

    pool: Executor | None = None
    size: int = 1
    memory: float = 1e9
    # Told of the cell updates done. It cancels the shot by raising.
    tick: Callable[[int], None] = lambda updates: None


ALONE = Crew()


def wavefield_bytes(layout: Layout, symmetry: int) -> int:
    return layout.bytes_of(FIELDS + 1 + 6 * (symmetry == GENERAL))


class Wavefield:
    """After step n, velocities stand at time n + ½ and stresses at n + 1, in the solver's units.

    The step's readings are then in row n of `receivers.values`.
    """

    def __init__(
        self, medium: Medium, sources: Probes, receivers: Probes, crew: Crew = ALONE
    ) -> None:
        layout, general = medium.layout, medium.symmetry == GENERAL
        self.layout, self.step, self.readings = layout, 0, receivers.values
        self._sources, self._receivers, self._crew = sources, receivers, crew
        radius, planes = layout.order // 2, layout.shape[0]
        lean = radius * (4 if general else 2)
        row_bytes = 4 * LANES * layout.stored[2] * (FIELDS + medium.symmetry + 6 * general)
        means, slopes = (np.array(tap_weights(layout.order, k), np.float32) for k in (0, 1))
        self._arrays = Arrays(
            layout.zeros(FIELDS),
            medium.packed,
            layout.zeros(1),
            np.zeros(layout.shape[:2], np.float32),
            layout.zeros(3) if general else NOTHING_SAVED,
            layout.zeros(3) if general else NOTHING_SAVED,
            *medium.weights,
            layout.extent,
            tuple(slopes),
            tuple(means),
            medium.rigid,
            _TILE_PLANES,
            max(int(_TILE_BYTES / (row_bytes * (lean + radius))) - radius, 8),
        )
        threads = max(min(crew.size, layout.cells // _CELLS_A_THREAD, planes // (4 * lean)), 1)
        # Half slabs at both ends leave as many seams as threads.
        self._seams = [(2 * i + 1) * planes // (2 * threads) for i in range(threads)]
        self._batch = _MOST_LEAN * (4 if layout.is_section else 1) // lean
        if threads == 1:
            self._seams = []
        else:
            self._batch = min(self._batch, planes // threads // (2 * lean))

    @property
    def state(self) -> Singles:
        return self._arrays.state

    def advance(self, until: int, saved: Singles = NOTHING_SAVED) -> None:
        """Step on to `until`. The last step's strains are written to `saved`."""
        while self.step < until:
            batches = -(-(until - self.step) // self._batch)
            last = self.step + -(-(until - self.step) // batches)
            self._take((self.step, last), saved if last == until else NOTHING_SAVED)
            self._crew.tick((last - self.step) * self.layout.cells)
            self.step = last

    def copy_pressure(self, pressure: Singles) -> None:
        copy_pressure(self.state, self._arrays.extent, pressure)

    def scatter(self, strength: Singles, pressure: Singles) -> None:
        """Make the next step's inflow the product of two fields over the model."""
        arrays = self._arrays
        set_inflow(strength, pressure, arrays.extent, arrays.inflow, arrays.flowing)

    def _scratch(self) -> Singles:
        arrays = self._arrays
        if arrays.shear is NOTHING_SAVED:
            return NOTHING_SAVED
        rows = min(arrays.tile_rows, arrays.extent.rows) + self.layout.order + 1
        return aligned_zeros((1, rows, arrays.extent.blocks + 1, 3, LANES))

    def _take(self, steps: tuple[int, int], saved: Singles) -> None:
        readings = self.readings[steps[0] : steps[1]]

        def run(slab: tuple[int, int, int, int]) -> Singles:
            own = self._receivers._replace(values=np.zeros_like(readings))
            sweep(self._arrays, self._sources, own, saved, self._scratch(), steps, slab)
            return own.values

        planes, seams, pool = self.layout.shape[0], self._seams, self._crew.pool
        if not seams or pool is None:
            readings[:] = run((0, planes, 0, 0))
            return
        slabs = [(first, last, 1, -1) for first, last in pairwise(seams)]
        slabs += [(0, seams[0], 0, -1), (seams[-1], planes, 1, 0)]
        readings[:] = sum(pool.map(run, slabs))
        readings += sum(pool.map(run, [(seam, seam, -1, 1) for seam in seams]))
