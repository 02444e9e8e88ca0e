"""Planes through a volume, and even cubes of it, in the scene's frame."""

import dataclasses
import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._angles import TO_DEPTH_NORTH_EAST, direction
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._quantities import ILLUMINATION, RESOLVED, Quantity, quantity_of
from fracscope.core.data._volume import Volume

# Samples along a slice's side and a cube's side, at least and at most.
_SLICE_SIDE, _CUBE_SIDE = (80, 320), (32, 128)
# Vertices, triangles, and a value for each vertex.
Slice = tuple[Floats, Indices, Floats]


@dataclass(frozen=True)
class Plane:
    """A point, and two unit vectors in the plane, as depth, north, east."""

    point: Floats
    first: Floats
    second: Floats

    @classmethod
    def across(cls, axis: int, point: Floats) -> "Plane":
        first, second = np.delete(np.eye(3), axis, axis=0)
        return cls(point, first, second)

    @classmethod
    def dipping(cls, strike_deg: float, dip_deg: float, point: Floats) -> "Plane":
        down_dip, along = direction(strike_deg + 90, dip_deg), direction(strike_deg, 0)
        return cls(point, down_dip[TO_DEPTH_NORTH_EAST], along[TO_DEPTH_NORTH_EAST])

    @property
    def normal(self) -> Floats:
        return np.cross(self.first, self.second)

    @property
    def key(self) -> tuple[float, ...]:
        """The same wherever in the plane its point lies."""
        return tuple(np.round([*self.normal, self.normal @ self.point], 6).tolist())


@dataclass(frozen=True, eq=False)
class FieldView:
    """One field of one survey, seen from a frame."""

    volume: Volume
    field: str
    step: int
    frame: Frame
    # Whether to mask the cells in which an inversion's estimate means nothing.
    resolved_only: bool = False

    @property
    def quantity(self) -> Quantity:
        return quantity_of(self.field)

    @property
    def bounds(self) -> Floats:
        return self.volume.grid.bounds(self.frame)

    def at(self, positions: Floats, progress: Progress = no_progress) -> Floats:
        sample = partial(
            self.volume.sample,
            positions=positions,
            frame=self.frame,
            step=self.step,
            progress=progress,
        )
        values = sample(self.field, nearest=bool(self.quantity.classes))
        for name, least in self.gates.items() if self.resolved_only else ():
            values[~(sample(name, nearest=True) >= least)] = np.nan
        return values

    @property
    def gates(self) -> dict[str, float]:
        """The fields that say where this one is resolved, and the least value of each."""
        name = self.quantity.resolved_by
        gates = {name: RESOLVED} | ({} if name in ("", ILLUMINATION) else {"fit_status": 1.0})
        return {name: least for name, least in gates.items() if name in self.volume.fields}

    @property
    def lit(self) -> Volume:
        """The volume, with this field masked where it is hidden as unlit."""
        volume = self.volume
        if not (self.resolved_only and ILLUMINATION in self.gates):
            return volume
        own = np.where(volume.fields[ILLUMINATION] >= RESOLVED, volume.fields[self.field], np.nan)
        return dataclasses.replace(volume, fields={**volume.fields, self.field: own})

    def points_on(self, plane: Plane) -> Floats:
        """A lattice (rows, columns, 3) on the part of a plane that crosses the volume's box."""
        corners = np.array(list(itertools.product(*self.bounds.T))) - plane.point
        finest = [
            np.diff(axis).min() / np.median(np.diff(axis)) * step if len(axis) > 1 else np.inf
            for axis, step in zip(self.volume.grid.axes, self.volume.grid.spacing, strict=True)
        ]
        lines = []
        for unit in (plane.first, plane.second):
            along = corners @ unit
            count = int(
                np.clip(2 * np.ptp(along) * np.abs(unit) @ np.reciprocal(finest), *_SLICE_SIDE)
            )
            lines.append(np.linspace(along.min(), along.max(), count)[:, None] * unit)
        return plane.point + lines[0][:, None] + lines[1][None]

    def cube(self, progress: Progress = no_progress) -> tuple[Grid, Floats]:
        """The field on an even grid of the frame, no finer than is quick to draw."""
        bounds, own = self.bounds, self.volume.grid
        spans = np.ptp(bounds, axis=0)
        cells = np.nan_to_num(np.rint(spans / own.spacing), nan=1)
        # Whole fractions of a cell, so that an even grid's own nodes are among the new ones.
        cells = np.minimum(cells * np.ceil(_CUBE_SIDE[0] / np.maximum(cells, 1)), _CUBE_SIDE[1])
        grid = Grid.covering(
            self.frame, bounds, np.where(spans > 0, spans / np.maximum(cells, 1), 1)
        )
        if self.volume.is_lazy:  # at once, so that each chunk is read once
            return grid, self.volume.sample(
                self.field, grid.positions(), self.frame, self.step, nearest=True, progress=progress
            )
        values, levels = np.empty(grid.shape), grid.shape[0]
        for top in range(0, levels, 8):
            progress(top / levels, "Resampling")
            values[top : top + 8] = self.at(grid.positions(slice(top, top + 8)))
        return grid, values

    def slice(self, plane: Plane, progress: Progress = no_progress) -> Slice:
        """With holes where the field is masked."""
        points = self.points_on(plane)
        values = self.at(points, progress).ravel()
        nodes = np.arange(len(values)).reshape(points.shape[:2])
        a, b, c, d = nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]
        triangles = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
        known = np.isfinite(to_colour_scale(values, self.quantity))
        faces = (np.cumsum(known) - 1)[triangles[known[triangles].all(axis=1)]]
        vertices, values = points.reshape(-1, 3)[known], values[known]
        if self.quantity.scale == "cyclic":
            # One value a face, or colours would run across the wrap.
            own = np.arange(faces.size).reshape(faces.shape)
            return vertices[faces.ravel()], own, np.repeat(values[faces[:, 0]], 3)
        return vertices, faces, values


def joined(slices: Iterable[Slice]) -> Slice:
    nothing = np.empty((0, 3)), np.empty((0, 3), np.intp), np.empty(0)
    vertices, faces, values = zip(nothing, *slices, strict=True)
    starts = np.cumsum([0, *map(len, values[:-1])])
    renumbered = [own + start for own, start in zip(faces, starts, strict=True)]
    return np.vstack(vertices), np.vstack(renumbered), np.concatenate(values)


def to_colour_scale(values: Floats, quantity: Quantity) -> Floats:
    """The numbers that colours follow: logarithms for a field that spans decades."""
    return np.log10(np.where(values > 0, values, np.nan)) if quantity.scale == "log" else values


def colour_limits(volume: Volume, field: str) -> tuple[float, float]:
    """Limits on the colour scale that suit all surveys, outliers and unlit rock aside."""
    view = FieldView(volume, field, 0, volume.frame, resolved_only=True)
    quantity, values = view.quantity, view.lit.fields[field]
    # What a wave job finds, such as a fracture, fills too few cells to count as outliers.
    tail = 0.001 if ILLUMINATION in view.gates else 0.01
    if quantity.classes:
        return -0.5, len(quantity.classes) - 0.5
    if quantity.scale == "cyclic":
        return -180.0, 180.0
    if not isinstance(values, np.ndarray):
        blocks = np.linspace(0, values.npartitions - 1, 7).astype(int)[1:-1]
        chosen = [np.unravel_index(number, values.numblocks) for number in np.unique(blocks)]
        values = np.concatenate([_some(np.asarray(values.blocks[block])) for block in chosen])
    shown = to_colour_scale(_some(values), quantity)
    if not len(shown := shown[np.isfinite(shown)]):
        return 0.0, 1.0
    low, high = np.quantile(shown, [tail, 1 - tail])
    if low == high:
        low, high = shown.min(), shown.max()
    if quantity.scale == "signed" or (
        low < 0 < high and quantity.scale == "linear" and 0.25 < -low / high < 4
    ):
        reach = float(max(-low, high)) or 1.0
        return -reach, reach
    margin = 0.0 if high > low else 0.05 * abs(high) or 0.5
    if quantity.scale == "log":  # or the noise of a uniform medium would fill the colour bar
        margin = max(0.6 - (high - low), 0) / 2
    return float(low - margin), float(high + margin)


def _some(values: Floats) -> Floats:
    if values.size <= 500_000:
        return values.ravel().astype(float)
    return values.flat[np.random.default_rng(0).integers(values.size, size=500_000)].astype(float)
