"""A region's shape that is a set of cells: a threshold on a volume, or a painted layer."""

import base64
import math
import zlib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import no_progress
from fracscope.core.data._arrays import Mask
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._sampling import sample

MOST_CELLS = 50_000_000


@dataclass(frozen=True)
class Cells:
    """A grid's axes and a bit for each node, so that a saved region needs no other file."""

    depth: tuple[float, ...] = field(repr=False)
    north: tuple[float, ...] = field(repr=False)
    east: tuple[float, ...] = field(repr=False)
    in_degrees: bool
    rotation_deg: float
    # Packed with east varying fastest, compressed by zlib, and written in base 64.
    bits: str = field(repr=False)

    def __post_init__(self) -> None:
        self.chosen  # noqa: B018 - damage shows now, and not at first use

    @classmethod
    def of(cls, grid: Grid, chosen: Mask) -> "Cells":
        bits = base64.b64encode(zlib.compress(np.packbits(chosen).tobytes())).decode()
        depth, north, east = (tuple(map(float, axis)) for axis in grid.axes)
        return cls(depth, north, east, grid.in_degrees, grid.rotation_deg, bits)

    @cached_property
    def chosen(self) -> Mask:
        shape = len(self.depth), len(self.north), len(self.east)
        if not 0 < (count := math.prod(shape)) <= MOST_CELLS:
            raise InputError(f"A region holds 1 to {MOST_CELLS:,} cells; use a coarser grid.")
        try:
            packed = zlib.decompressobj().decompress(base64.b64decode(self.bits), count // 8 + 1)
        except zlib.error as error:
            raise ValueError(error) from error
        return np.unpackbits(np.frombuffer(packed, np.uint8))[:count].reshape(shape).view(bool)

    def grid_in(self, frame: Frame) -> Grid:
        depth, north, east = map(np.array, (self.depth, self.north, self.east))
        return Grid(frame, depth, north, east, self.in_degrees, self.rotation_deg)

    def contains(self, events: Catalog) -> Mask:
        grid = self.grid_in(events.frame)
        coordinates = grid.coordinates_of(events.positions, events.frame)
        return sample(self.chosen, grid, coordinates, True, no_progress) == 1
