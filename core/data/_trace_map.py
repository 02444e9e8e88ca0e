"""A stack's traces as the columns of a grid."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._bins import Bins
from fracscope.core.data._grid import Grid
from fracscope.core.data._seismic import Seismic

# How far a line may stray from straight, as a share of its length.
_MOST_BEND = 0.05


@dataclass(frozen=True, eq=False)
class TraceMap:
    """`rows` holds the live trace at each north and east node of the one-level `grid`, or -1."""

    grid: Grid
    rows: Indices
    warnings: tuple[str, ...] = ()


def trace_map(seismic: Seismic) -> TraceMap:
    """A cube on its own bins, turned as they are; a line as an upright sheet."""
    if seismic.is_prestack:
        raise InputError(f"{seismic.name} holds gathers; choose a stacked cube or line.")
    bins = seismic.bins
    if not seismic.is_located or (bins and bins.is_flat):
        raise InputError(
            f"{seismic.name} has no usable coordinates; open it again with their bytes "
            "(--x-byte, --y-byte), or with the bins' size (--spacing)."
        )
    found = _of_cube(seismic, bins) if bins else _of_line(seismic)
    found.rows[~seismic.live[found.rows]] = -1
    return found


def _axes_along(step: Floats) -> tuple[float, Floats]:
    """The least rotation that lays a grid axis along a step, and the turned north and east."""
    rotation = round((float(np.degrees(np.arctan2(step[1], step[0]))) + 45) % 90 - 45, 7) + 0.0
    cos, sin = np.cos(np.radians(rotation)), np.sin(np.radians(rotation))
    return rotation, np.array([[cos, sin], [-sin, cos]])


def _of_cube(seismic: Seismic, bins: Bins) -> TraceMap:
    if bins.misfit_m > bins.spacing_m.min():
        raise InputError(
            f"Traces of {seismic.name} lie up to {bins.misfit_m:,.0f} m from their bins; open it "
            "again with the right bytes (--x-byte, --y-byte), or with the bins' size (--spacing)."
        )
    rotation, axes = _axes_along(bins.steps[1])
    steps = np.abs(bins.steps @ axes.T)
    along = int(steps[1].argmax())
    cell = np.empty(2)
    cell[along], cell[1 - along] = steps[1, along], steps[0, 1 - along]
    last = np.subtract(bins.rows.shape, 1)
    corners = bins.place(last * np.array([[0.0, 0], [0, 1], [1, 0], [1, 1]])) @ axes.T
    low, high = (np.rint((end - corners[0]) / cell) for end in (corners.min(0), corners.max(0)))
    require_memory(100.0 * np.prod(high - low + 1), "Mapping the bins", "check the coordinates")
    north, east = (corners[0, i] + cell[i] * np.arange(low[i], high[i] + 1) for i in range(2))
    nodes = np.stack(np.meshgrid(north, east, indexing="ij"), axis=-1) @ axes
    exact = bins.indices_of(nodes)
    nearest = np.rint(exact).astype(np.intp)
    inside = np.all((nearest >= 0) & (nearest <= last), axis=-1)
    rows = np.where(inside, bins.rows[*np.moveaxis(np.clip(nearest, 0, last), -1, 0)], -1)
    skewed = np.abs(exact - nearest).max() > 0.25
    warning = "The inlines and crosslines are not at right angles; nodes take the nearest trace."
    grid = Grid(seismic.frame, np.zeros(1), north, east, rotation_deg=rotation)
    return TraceMap(grid, rows, (warning,) * bool(skewed))


def _of_line(seismic: Seismic) -> TraceMap:
    known = np.flatnonzero(np.isfinite(seismic.midpoints).all(axis=1))
    places = seismic.midpoints[known]
    centred = places - places.mean(axis=0)
    rotation, axes = _axes_along(np.linalg.eigh(centred.T @ centred)[1][:, -1])
    turned = places @ axes.T
    along = int(np.ptp(turned, axis=0).argmax())
    stations, first = np.unique(np.round(turned[:, along], 3), return_index=True)
    aside = turned[:, 1 - along]
    bend, length = np.abs(aside - aside.mean()).max(), np.ptp(stations)
    if bend > _MOST_BEND * length + 1e-6 or 2 * len(stations) < len(known):
        raise InputError(
            f"The traces of {seismic.name} lie neither on a grid nor along one straight line; "
            "see them in the time view, or give the bytes of their line numbers (--inline-byte)."
        )
    rows, lone = known[first], np.array([aside.mean()])
    north, east = (stations, lone) if along == 0 else (lone, stations)
    grid = Grid(seismic.frame, np.zeros(1), north, east, rotation_deg=rotation)
    warning = f"The line was straightened, which moves traces by up to {bend:,.0f} m."
    moved = bend > max(length / len(stations), 0.5)
    return TraceMap(grid, rows.reshape(grid.shape[1:]), (warning,) * bool(moved))
