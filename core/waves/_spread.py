"""Each shot's source and channels, as fields at points of a grid."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._shots import SENSORS, Shots
from fracscope.core.elasticity._stiffness import plane_axes
from fracscope.core.waves._stage import Stage


@dataclass(frozen=True, eq=False)
class Points:
    """`mixing` is (channel, point): pressure from a stress's trace, or motion from its parts."""

    nodes: Floats
    fields: Indices
    mixing: Any


@dataclass(frozen=True, eq=False)
class Spread:
    """`rows` are the survey's traces, and `rates` each one's place in `SENSORS`."""

    number: int
    rows: Indices
    source: Points
    channels: Points
    rates: Indices


def spreads_of(shots: Shots, stage: Stage, used: Any = True) -> list[Spread]:
    """One for each source that has a used trace."""
    sources, receivers = (nodes_of(shots, stage, own) for own in (shots.sources, shots.receivers))
    axes = plane_axes(stage.grid.rotation_deg, 0.0)
    rates = np.array([SENSORS.index(sensor) for sensor in shots.sensors])
    aims = shots.receiver_directions @ axes * (rates > 0)[:, None]
    spreads = []
    for number in range(len(sources)):
        rows = np.flatnonzero((shots.source_of == number) & used)
        if len(own := shots.receiver_of[rows]):
            source = _points(sources[[number]], shots.source_directions[[number]] @ axes)
            channels = _points(receivers[own], aims[own])
            spreads.append(Spread(number, rows, source, channels, rates[own]))
    return spreads


def nodes_of(shots: Shots, stage: Stage, positions: Floats) -> Floats:
    """In cells from the first node. Whatever lies beside the grid is moved onto it."""
    grid = stage.grid
    along = grid.coordinates_of(positions, shots.frame) - [axis[0] for axis in grid.axes]
    return np.clip(along / stage.cell, 0, np.array(grid.shape) - 1)


def _points(nodes: Floats, directions: Floats) -> Points:
    # The columns are in the order of the solver's fields.
    weights = np.column_stack([directions, ~directions.any(axis=1) / -3])
    channels, fields = np.nonzero(np.abs(weights) > 1e-9)
    places, points = np.unique(
        np.column_stack([nodes[channels], fields]), axis=0, return_inverse=True
    )
    mixing = sparse.csr_array(
        (weights[channels, fields].astype(np.float32), (channels, points.ravel())),
        (len(nodes), len(places)),
    )
    return Points(places[:, :3], places[:, 3].astype(np.intp), mixing)
