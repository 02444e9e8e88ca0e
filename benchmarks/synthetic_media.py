"""Synthetic clouds in known media, with arrivals from solvers that share no code with the map.

Offsets are depth, north, east from the source. A medium gives D in m²/s at offsets (..., 3).
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import skfmm
from scipy.ndimage import map_coordinates

from fracscope import Catalog, Location
from fracscope.core.data._arrays import Floats
from fracscope.core.diffusivity.mapping._analysis import map_diffusivity
from fracscope.core.diffusivity.mapping._parameters import MapParameters
from fracscope.core.diffusivity.mapping._result import DiffusivityMap
from fracscope.sample_projects._clouds import fractured_rock_tensor

Medium = Callable[[Floats], Floats]
Cloud = tuple[Floats, Floats]
Maker = Callable[[np.random.Generator, Medium, int], Cloud]

START = np.datetime64("2020-03-14T00:00", "us")
SOURCE = Location(0.0, 0.0, 3000.0)
DURATION_S = 4e5
FAST, SLOW = 0.05, 0.005
# The front's last radius in the fast rock is 501 m.
HALF_WIDTH_M = 520.0
# North, east, down; principal values 1:3:9 with a trace of 3.
SHAPE = fractured_rock_tensor(np.array([1, 3, 9]) * 3 / 13, 155.0, 70.0)


def uniform(offsets: Floats) -> Floats:
    return np.full(offsets.shape[:-1], FAST)


def half_spaces(offsets: Floats) -> Floats:
    return np.where(offsets[..., 2] > 0, FAST, SLOW)


def slow_floor(offsets: Floats) -> Floats:
    return np.where(offsets[..., 0] < 100, FAST, SLOW)


def fast_layer(offsets: Floats) -> Floats:
    return np.where(np.abs(offsets[..., 0]) < 80, FAST, SLOW)


def slow_shell(offsets: Floats) -> Floats:
    return np.where(np.linalg.norm(offsets, axis=-1) < 200, FAST, SLOW)


def fast_shell(offsets: Floats) -> Floats:
    return np.where(np.linalg.norm(offsets, axis=-1) < 90, SLOW, FAST)


def _nodes(count: int) -> tuple[Floats, float]:
    axis = np.linspace(-HALF_WIDTH_M, HALF_WIDTH_M, count)
    return np.stack(np.meshgrid(axis, axis, axis, indexing="ij"), axis=-1), float(axis[1] - axis[0])


def _between_nodes(values: Floats, offsets: Floats) -> Floats:
    indices = (offsets.T / HALF_WIDTH_M + 1) * (len(values) - 1) / 2
    return map_coordinates(values, indices, order=1, mode="nearest")


@cache
def _marched(medium: Medium) -> Floats:
    nodes, step = _nodes(105)
    distances, speeds = np.linalg.norm(nodes, axis=-1), np.sqrt(medium(nodes))
    radius = 1.5 * step
    marched = skfmm.travel_time(distances - radius, speeds, dx=step)
    return np.where(distances < radius, distances / speeds, marched + radius / speeds)


def arrivals(medium: Medium, offsets: Floats) -> Floats:
    """Eq. 2.34 solved by fast marching: √(4πt) is a travel time at the speed √D."""
    if medium is uniform:
        return np.sum(offsets**2, axis=1) / (4 * np.pi * FAST)
    return _between_nodes(_marched(medium), offsets) ** 2 / (4 * np.pi)


def _reached(rng: np.random.Generator, medium: Medium, count: int) -> Cloud:
    """Places spread evenly behind the last front, and their arrivals."""
    offsets, times = np.empty((0, 3)), np.empty(0)
    while len(times) < count:
        tried = rng.uniform(-HALF_WIDTH_M, HALF_WIDTH_M, (count, 3))
        own = arrivals(medium, tried)
        offsets = np.vstack([offsets, tried[own < DURATION_S]])
        times = np.append(times, own[own < DURATION_S])
    return offsets[:count], times[:count]


def filled(rng: np.random.Generator, medium: Medium, count: int) -> Cloud:
    """Events at a steady rate, each anywhere behind the front of its time."""
    offsets, times = _reached(rng, medium, 20 * count)
    order = np.argsort(times)
    elapsed = rng.uniform(times.min(), DURATION_S, count)
    picks = order[rng.integers(np.searchsorted(times[order], elapsed, side="right"))]
    # Early events draw on few places; this keeps them apart.
    return offsets[picks] + rng.normal(0, 0.5, (count, 3)), elapsed


def delayed(rng: np.random.Generator, medium: Medium, count: int) -> Cloud:
    """Events spread evenly, each a random while after the front, until the record ends."""
    offsets, times = _reached(rng, medium, 4 * count)
    times = times + rng.exponential(DURATION_S / 8, len(times))
    recorded = np.flatnonzero(times < DURATION_S)[:count]
    return offsets[recorded], times[recorded]


@cache
def _pressures(medium: Medium) -> tuple[Floats, Floats]:
    """Times, and the pressure at each under a steady injection, by explicit finite volumes."""
    nodes, step = _nodes(71)
    resistance = (1 / medium(nodes)).astype(np.float32)
    ahead = [(slice(None),) * axis + (slice(1, None),) for axis in range(3)]
    behind = [(slice(None),) * axis + (slice(-1),) for axis in range(3)]
    steps = int(7 * FAST * DURATION_S / step**2)
    scale = float(2 * DURATION_S / steps / step**2)
    faces = [scale / (resistance[a] + resistance[b]) for a, b in zip(ahead, behind, strict=True)]
    kept = np.unique(np.rint(steps * np.linspace(0, 1, 50) ** 2))
    pressure = np.zeros_like(resistance)
    history = [pressure.copy()]
    for done in range(1, steps + 1):
        flows = [face * np.diff(pressure, axis=axis) for axis, face in enumerate(faces)]
        for flow, a, b in zip(flows, ahead, behind, strict=True):
            pressure[b] += flow
            pressure[a] -= flow
        pressure[35, 35, 35] += 1
        if done in kept:
            history.append(pressure.copy())
    return kept * DURATION_S / steps, np.array(history)


def _triggered(
    rng: np.random.Generator, medium: Medium, count: int, lowest: float, highest: float
) -> Cloud:
    """An event wherever pressure passes a criticality drawn evenly between two values."""
    times, pressures = _pressures(medium)
    chances = (np.clip(pressures[-1], lowest, highest) - lowest).ravel().astype(float)
    nodes, step = _nodes(len(pressures[0]))
    picks = rng.choice(len(chances), count, p=chances / chances.sum())
    offsets = nodes.reshape(-1, 3)[picks] + rng.uniform(-step / 2, step / 2, (count, 3))
    history = np.array([_between_nodes(pressure, offsets) for pressure in pressures])
    offsets, history = offsets[history[-1] > lowest], history[:, history[-1] > lowest]
    top, events = np.minimum(history[-1], highest), np.arange(len(offsets))
    criticality = top - rng.random(len(events)) * (top - lowest)
    after = np.argmax(history >= criticality, axis=0)
    low, high = history[after - 1, events], history[after, events]
    share = (criticality - low) / (high - low)
    return offsets, times[after - 1] + share * np.diff(times)[after - 1]


def critical(rng: np.random.Generator, medium: Medium, count: int) -> Cloud:
    """Criticalities from zero to the pressure about 90 m from the source: no sharp front."""
    return _triggered(rng, medium, count, 0.0, np.sort(_pressures(medium)[1][-1], axis=None)[-1000])


def threshold(rng: np.random.Generator, medium: Medium, count: int) -> Cloud:
    """Criticalities from one to two times the uniform rock's pressure on its front at half time."""
    times, pressures = _pressures(uniform)
    middle = np.searchsorted(times, DURATION_S / 2)
    front = np.array([[np.sqrt(4 * np.pi * FAST * times[middle]), 0, 0]])
    lowest = float(_between_nodes(pressures[middle], front)[0])
    return _triggered(rng, medium, count, lowest, 2 * lowest)


def centred(rng: np.random.Generator, medium: Medium, count: int) -> Cloud:
    """Like `filled`, but even in distance rather than in volume, and so sparse at the front."""
    offsets, elapsed = filled(rng, medium, count)
    return offsets * (arrivals(medium, offsets) / elapsed)[:, None], elapsed


def stretched(cloud: Cloud) -> Cloud:
    """The cloud in a medium whose tensor is its D times `SHAPE`."""
    return cloud[0] @ np.linalg.cholesky(SHAPE).T[:, [2, 0, 1]], cloud[1]


def flat(rng: np.random.Generator, medium: Medium, count: int) -> Cloud:
    """Events that fill the front in one vertical fracture zone, some 20 m thick."""
    elapsed, turn = rng.uniform(0, DURATION_S, count), rng.uniform(0, 2 * np.pi, count)
    radii = np.sqrt(rng.random(count) * 4 * np.pi * medium(np.zeros(3)) * elapsed)
    across = rng.normal(0, 5, count)
    return np.column_stack([radii * np.cos(turn), radii * np.sin(turn), across]), elapsed


def spoiled(rng: np.random.Generator, cloud: Cloud, error_m: float, wild_share: float) -> Cloud:
    """With location error, and wild events: half of them in and about the cloud, half far off."""
    offsets = cloud[0] + rng.normal(0, error_m, cloud[0].shape)
    wild = round(wild_share * len(offsets))
    offsets[:wild] = rng.uniform(-1, 1, (wild, 3)) * rng.choice([600, 2500], (wild, 1))
    return offsets, cloud[1]


def catalog_of(cloud: Cloud) -> Catalog:
    (down, north, east), elapsed = cloud[0].T, cloud[1]
    times = START + (elapsed * 1e6).astype("timedelta64[us]")
    return Catalog.from_arrays(times, east, north, SOURCE.depth + down, synthetic=True)


def map_of(cloud: Cloud, **changes: Any) -> DiffusivityMap:
    parameters = MapParameters(**{"source": SOURCE, "start": START} | changes)
    return map_diffusivity(catalog_of(cloud), parameters)


def mapped_cells(result: DiffusivityMap, name: str = "diffusivity_m2_s") -> tuple[Floats, Floats]:
    """The offset of each cell that has a diffusivity, and a field's value there."""
    volume = result.volume
    mapped = volume.fields["status"] > 0
    return volume.grid.positions()[mapped] - volume.frame.locate(SOURCE), volume.fields[name][
        mapped
    ]
