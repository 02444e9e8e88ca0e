"""How fields lie in memory: depth, north, blocks of east, field, and the lanes of a block.

All that a cell needs is then in one stream, at offsets known when the kernels are compiled.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fracscope.core.waves.solver._simd import LANES

Singles = NDArray[np.float32]
# Velocities north, east and down lie half a cell that way from the normal stresses. The shear
# stresses follow in Voigt's order, half a cell along both of their axes.
VN, VE, VD, NN, EE, DD, ED, ND, NE = range(9)
FIELDS = 9
# A medium starts with the three buoyancies. The shear moduli of a general one are square roots.
G_ED, G_ND, G_NE, C11, C12, C22, C33, C13, C23, COUPLINGS = range(3, 13)
ISOTROPIC, ORTHORHOMBIC, GENERAL = 8, 12, 24
SYMMETRIES = {ISOTROPIC: "isotropic", ORTHORHOMBIC: "axis-aligned", GENERAL: "general"}
# The half cells, in depth, north and east, from the node to each field.
STAGGER = (
    *((0, 1, 0), (0, 0, 1), (1, 0, 0)),
    *((0, 0, 0),) * 3,
    *((1, 0, 1), (1, 1, 0), (0, 1, 1)),
)


class Extent(NamedTuple):
    """A layout as the kernels take it. Rows and blocks count without the halo."""

    planes: int
    rows: int
    blocks: int
    # In blocks: to the first cell, and from one plane or row to the next. A section's row is 0.
    origin: int
    plane: int
    row: int
    # Where the model itself starts and ends, inside the absorbing cells.
    first_plane: int
    last_plane: int
    first_row: int
    last_row: int
    first_block: int
    last_block: int


def aligned_zeros(shape: tuple[int, ...]) -> Singles:
    """Zeros whose vectors do not straddle cache lines."""
    size = math.prod(shape)
    spare = np.zeros(size + 16, np.float32)
    skip = -spare.ctypes.data % 64 // 4
    return spare[skip : skip + size].reshape(shape)


@dataclass(frozen=True)
class Layout:
    """A model of `inner` nodes with `absorbing` more on each side. One row makes a section."""

    inner: tuple[int, int, int]
    absorbing: int
    order: int

    @property
    def is_section(self) -> bool:
        return self.inner[1] == 1

    @property
    def pads(self) -> tuple[int, int, int]:
        return self.absorbing, 0 if self.is_section else self.absorbing, self.absorbing

    @cached_property
    def shape(self) -> tuple[int, int, int]:
        depth, north, east = (n + 2 * pad for n, pad in zip(self.inner, self.pads, strict=True))
        return depth, north, east

    @cached_property
    def cells(self) -> int:
        return math.prod(self.shape)

    @property
    def stored(self) -> tuple[int, int, int]:
        """Planes, rows and blocks with the halo. A row's last lanes are the next one's halo."""
        depth, north, east = self.shape
        rows = 1 if self.is_section else north + self.order
        return depth + self.order, rows, -(-(east + self.order // 2) // LANES)

    @property
    def extent(self) -> Extent:
        (depth, north, east), (_, rows, blocks), pads = self.shape, self.stored, self.pads
        plane, row = rows * blocks, 0 if self.is_section else blocks
        return Extent(
            *(depth, north, -(-east // LANES), self.order // 2 * (plane + row), plane, row),
            *(pads[0], depth - pads[0], pads[1], north - pads[1]),
            *(pads[2] // LANES, -(-(east - pads[2]) // LANES)),
        )

    @property
    def inner_blocks(self) -> tuple[int, int, int]:
        extent = self.extent
        return *self.inner[:2], extent.last_block - extent.first_block

    def bytes_of(self, fields: int, inner: bool = False) -> int:
        return 4 * LANES * fields * math.prod(self.inner_blocks if inner else self.stored)

    def zeros(self, fields: int, inner: bool = False) -> Singles:
        return aligned_zeros((*(self.inner_blocks if inner else self.stored), fields, LANES))

    def put(self, packed: Singles, field: int, values: Any) -> None:
        """Fill a field from values over the whole grid."""
        _, north, east = self.shape
        row = np.zeros((north, self.stored[2] * LANES), np.float32)
        for plane, own in zip(
            self._computed(packed), np.broadcast_to(values, self.shape), strict=True
        ):
            row[:, :east] = own
            plane[:, :, field] = row.reshape(north, -1, LANES)

    def take(self, packed: Singles, field: int) -> Singles:
        depth, north, east = self.shape
        return self._computed(packed)[..., field, :].reshape(depth, north, -1)[..., :east]

    def inner_values(self, packed: Singles, field: int) -> Singles:
        """One field of an array that covers the model alone."""
        first = self.absorbing % LANES
        values = packed[..., field, :].reshape(*self.inner[:2], -1)
        return values[..., first : first + self.inner[2]]

    def inner_packed(self, values: Any) -> Singles:
        packed, first = self.zeros(1, inner=True), self.absorbing % LANES
        packed.reshape(*self.inner[:2], -1)[..., first : first + self.inner[2]] = values
        return packed

    def _computed(self, packed: Singles) -> Singles:
        halo = self.order // 2
        return packed[halo:-halo] if self.is_section else packed[halo:-halo, halo:-halo]
