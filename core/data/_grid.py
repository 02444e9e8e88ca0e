"""Where a volume's nodes lie."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame


@dataclass(frozen=True, eq=False)
class Grid:
    """Nodes on three ascending axes, evenly spaced or not.

    `north` and `east` are metres from the frame's origin, or latitude and longitude if
    `in_degrees`. A grid in metres may be turned about the origin: its north axis then has the
    azimuth `rotation_deg`. An axis with one node makes the grid a sheet.
    """

    frame: Frame
    depth: Floats
    north: Floats
    east: Floats
    in_degrees: bool = False
    rotation_deg: float = 0.0

    def __post_init__(self) -> None:
        for axis in self.axes:
            if axis.ndim != 1 or not axis.size or not np.isfinite(axis).all():
                raise InputError("Each axis of a grid needs at least one finite coordinate.")
            if np.any(np.diff(axis) <= 0):
                raise InputError("A grid's coordinates must ascend along each axis.")
        if self.in_degrees and (self.rotation_deg or not self.frame.geographic):
            raise InputError("A grid in degrees needs a geographic CRS, and cannot be rotated.")

    @classmethod
    def covering(cls, frame: Frame, bounds: Floats, cell: Floats | float) -> "Grid":
        """An even grid from the first corner of a box to the second, or just beyond."""
        steps = np.broadcast_to(cell, 3)
        counts = np.ceil((bounds[1] - bounds[0]) / steps - 1e-9).astype(int) + 1
        depth, north, east = (bounds[0, i] + steps[i] * np.arange(counts[i]) for i in range(3))
        return cls(frame, depth, north, east)

    @property
    def axes(self) -> tuple[Floats, Floats, Floats]:
        return self.depth, self.north, self.east

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.depth), len(self.north), len(self.east)

    @property
    def is_even(self) -> bool:
        return all(
            len(axis) < 3 or np.ptp(np.diff(axis)) <= 1e-6 * np.diff(axis).mean()
            for axis in self.axes
        )

    @cached_property
    def spacing(self) -> Floats:
        """The median distance between nodes along each axis, in metres; NaN for a lone node."""
        middle = np.array([np.median(axis) for axis in self.axes])
        steps = [np.median(np.diff(axis)) if len(axis) > 1 else 0.0 for axis in self.axes]
        lengths = np.linalg.norm(self.place(middle + np.diag(steps)) - self.place(middle), axis=1)
        # Not by the length: turning can leave a lone node's with a trace of rounding.
        return np.where(np.array(self.shape) > 1, lengths, np.nan)

    @cached_property
    def reach(self) -> Floats:
        """The first and last coordinate that each axis stands for: half a cell beyond its nodes."""
        lone = np.nanmin([*self.spacing, np.inf]) if max(self.shape) > 1 else 1.0
        lone_steps = lone / np.array([1, 111e3, 111e3] if self.in_degrees else [1, 1, 1])
        halves = [
            np.diff(axis).min() / 2 if len(axis) > 1 else step / 2
            for axis, step in zip(self.axes, lone_steps, strict=True)
        ]
        ends = np.array([(axis[0], axis[-1]) for axis in self.axes]).T
        return ends + np.outer([-1, 1], halves)

    def matches(self, other: "Grid") -> bool:
        """Whether the two have the same nodes."""
        if self.shape != other.shape or self.frame.geographic != other.frame.geographic:
            return False
        for axis in range(3):
            mine, theirs = (grid._edge(axis) for grid in (self, other))
            if not np.allclose(mine, other.frame.convert(theirs, self.frame), rtol=0, atol=0.01):
                return False
        return True

    def place(self, coordinates: Floats) -> Floats:
        """Scene positions, in the grid's frame, of coordinates (..., 3) along its axes."""
        if self.in_degrees:
            return self.frame.to_scene(*np.moveaxis(coordinates, -1, 0)[::-1])
        return _turned(coordinates, self.rotation_deg)

    def coordinates_of(self, positions: Floats, frame: Frame) -> Floats:
        """Coordinates along the grid's axes of scene positions in any frame."""
        positions = frame.convert(positions, self.frame)
        if self.in_degrees:
            return np.stack(self.frame.to_user(positions)[::-1], axis=-1)
        return _turned(positions, -self.rotation_deg)

    def positions(self, depths: slice = slice(None)) -> Floats:
        """The scene position of every node, or of those in some depth levels: (*shape, 3)."""
        levels = self.depth[depths]
        sheet = self.place(np.stack(np.meshgrid(0.0, self.north, self.east, indexing="ij"), -1))
        return sheet + levels[:, None, None, None] * np.array([1.0, 0.0, 0.0])

    def bounds(self, frame: Frame) -> Floats:
        """Opposite corners of the box about the nodes, in any frame."""
        points = self.frame.convert(self.lattice(), frame)
        return np.array([points.min(axis=0), points.max(axis=0)])

    def lattice(self) -> Floats:
        """A few hundred scene positions that span the grid, whose edges may be curved."""
        along = [np.linspace(axis[0], axis[-1], 9) for axis in self.axes]
        return self.place(np.stack(np.meshgrid(*along), axis=-1).reshape(-1, 3))

    def _edge(self, axis: int) -> Floats:
        coordinates = np.tile([values[0] for values in self.axes], (self.shape[axis], 1))
        coordinates[:, axis] = self.axes[axis]
        return self.place(coordinates)


def _turned(points: Floats, azimuth_deg: float) -> Floats:
    if not azimuth_deg:
        return points
    cos, sin = np.cos(np.radians(azimuth_deg)), np.sin(np.radians(azimuth_deg))
    return points @ np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
