"""Which traces of some gathers lie in a region, and the cells that they are stacked in."""

from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._region import Region
from fracscope.core.data._seismic import Seismic
from fracscope.core.data._time_depth import TimeDepth

_COLUMNS, _LEVELS, _FINE_CELLS, _CELLS, _FOLD = 1500, 300, 40_000, 4000, 60


def usable_rows(gathers: Seismic) -> Indices:
    if not gathers.is_prestack:
        raise InputError(f"{gathers.name} is a stack, and AVAZ needs gathers; open those.")
    known = np.isfinite(gathers.azimuths_deg + gathers.midpoints.sum(axis=1))
    if not len(rows := np.flatnonzero(gathers.live & known)):
        raise InputError(
            f"No live trace of {gathers.name} has a source and a receiver apart, so azimuths are "
            "unknown; check the headers' coordinates."
        )
    return rows


def cells_of(places: Floats, most: int, fold: int = 1) -> tuple[Indices, Floats, float]:
    """Square cells, at most so many and about so full: each place's, their centres, their side."""
    north, east = places[:, 0] - places[:, 0].min(), places[:, 1] - places[:, 1].min()
    wanted, spans = max(min(most, len(places) // fold), 1), np.array([north.max(), east.max()])
    side = max(np.sqrt(spans.prod() / wanted), spans.max() / wanted, 1e-3) * 1.001
    columns = int(spans[1] / side) + 1
    numbers = (north / side).astype(np.intp) * columns + (east / side).astype(np.intp)
    counts = np.bincount(numbers)
    cells, counts = (np.cumsum(counts > 0) - 1)[numbers], counts[counts > 0]
    centres = np.column_stack([np.bincount(cells, along) / counts for along in places.T])
    return cells, centres, float(side)


def tracking_cells(places: Floats) -> tuple[Indices, Floats, float]:
    return cells_of(places, _CELLS, _FOLD)


def time_span(
    gathers: Seismic, rows: Indices, region: Region, model: TimeDepth
) -> tuple[tuple[float, float], Indices]:
    """The times at which the region meets the traces, and those traces, roughly."""
    cells, centres, _ = cells_of(gathers.midpoints[rows], _COLUMNS)
    times = np.linspace(gathers.start_s, gathers.times_s[-1], min(gathers.samples, _LEVELS))
    inside = _covered(gathers, region, centres, model.depth_at(times))
    if not inside.any():  # it may be smaller than a cell
        return (float(times[0]), float(times[-1])), rows
    first, last = times[inside.any(axis=1)][[0, -1]] + np.diff(times[:2]) * [-1, 1]
    return (float(first), float(last)), rows[inside.any(axis=0)[cells]]


def rows_in(gathers: Seismic, rows: Indices, region: Region, depths: Floats) -> Indices:
    """Those whose midpoint lies in the region at any of some depths."""
    cells, centres, _ = cells_of(gathers.midpoints[rows], _FINE_CELLS)
    if not len(found := rows[_covered(gathers, region, centres, depths).any(axis=0)[cells]]):
        raise InputError(
            f"No midpoint lies in the region near a depth of {depths.mean():.0f} m; widen the "
            "region, or check the time and the check shots."
        )
    return found


def _covered(gathers: Seismic, region: Region, centres: Floats, depths: Floats) -> Any:
    points = np.column_stack([np.repeat(depths, len(centres)), np.tile(centres, (len(depths), 1))])
    return region.covers(points, gathers.frame).reshape(len(depths), -1)
