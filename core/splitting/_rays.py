"""The first-arriving S ray between two points of a 1D model."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._profile import VelocityProfile

# Points on each curved leg of a path, if the model has few rows.
_PATH_POINTS = 24


@dataclass(frozen=True, eq=False)
class Ray:
    """The azimuth is that of travel. Incidence, at the station, is 0 going up and 180 going down.

    `path` holds positions (depth, north, east) from the source to the station.
    """

    azimuth_deg: float
    incidence_deg: float
    length_m: float
    time_s: float
    path: Floats = field(repr=False)


def _legs(model: Floats, start: float, end: float, pieces: int = 1) -> Floats:
    """Rows of thickness and the velocities on entry and exit, from one depth to another."""
    depths, speeds = model
    top, bottom = sorted((start, end))
    edges = np.concatenate([[top], depths[(depths > top) & (depths < bottom)], [bottom]])
    if pieces > 1:
        steps = np.arange((len(edges) - 1) * pieces + 1) / pieces
        edges = np.interp(steps, np.arange(len(edges)), edges)
    edges = np.unique(edges)
    # Just inside each leg, which settles the side of an interface.
    upper = np.interp(edges[:-1], depths, speeds)
    lower = np.interp(np.nextafter(edges[1:], -np.inf), depths, speeds)
    if start <= end:
        return np.column_stack([np.diff(edges), upper, lower])
    return np.ascontiguousarray(np.column_stack([np.diff(edges), lower, upper])[::-1])


def _first_arrival(model: Floats, start: float, end: float, offset: float) -> tuple[float, ...]:
    """The time, the horizontal slowness, and the depths where the path starts, turns and ends."""
    from fracscope.core.splitting._ray_kernels import direct_ray, turning_ray

    between = _legs(model, start, end)
    fastest = float(between[:, 1:].max() if len(between) else np.interp(start, *model))
    time, slowness = direct_ray(between, fastest, offset)
    stops: tuple[float, ...] = (start, end)
    for sense, near, edge in ((1, max(stops), model[0, -1]), (-1, min(stops), model[0, 0])):
        if sense * (edge - near) >= 0:
            beyond = _legs(model, near, edge + sense)
            found, own_slowness, reach = turning_ray(between, beyond, fastest, offset, time)
            if found < time:
                time, slowness, stops = found, own_slowness, (start, near + sense * reach, end)
    return time, slowness, *stops


def trace_ray(source: Floats, station: Floats, model: VelocityProfile) -> Ray:
    """Between scene positions: the quickest of the direct, turning and head waves."""
    ends = np.array([source, station], dtype=float)
    down, north, east = (ends[1] - ends[0]).tolist()
    offset, chord = math.hypot(north, east), math.hypot(down, north, east)
    if not 0 < chord < math.inf:
        raise InputError("A ray needs a source and a station at two known places; check both.")
    azimuth = math.degrees(math.atan2(east, north)) % 360 % 360
    if min(model.vs_m_s) == max(model.vs_m_s):
        incidence = math.degrees(math.atan2(offset, -down))
        return Ray(azimuth, incidence, chord, chord / model.vs_m_s[0], ends)

    table = np.array([model.depth_m, model.vs_m_s])
    time, slowness, *stops = _first_arrival(table, ends[0, 0], ends[1, 0], offset)
    steps, length, incidence = _follow(table, stops, slowness, offset)
    heading = np.array([north, east]) / (offset or 1.0)
    moves = np.column_stack([steps[:, 0], steps[:, 1:] * heading])
    path = np.vstack([ends[0], ends[0] + np.cumsum(moves[:-1], axis=0), ends[1]])
    return Ray(azimuth, incidence, length, time, path)


def _follow(
    model: Floats, stops: list[float], slowness: float, offset: float
) -> tuple[Floats, float, float]:
    """The path's steps down and along, its length, and its incidence at the end."""
    pieces = max(_PATH_POINTS // model.shape[1], 1)
    parts = [_legs(model, start, end, pieces) for start, end in pairwise(stops)]
    senses = np.repeat(np.sign(np.diff(stops)), [len(part) for part in parts])
    if not len(senses):
        return np.array([[0.0, offset]]), offset, 90.0
    legs = np.vstack(parts)
    angles = np.arcsin(np.minimum(slowness * legs[:, 1:], 1))
    # In a linear gradient a ray is an arc, whose chord lies midway between its end directions.
    along = np.minimum(legs[:, 0] * np.tan(angles.mean(axis=1)), offset)
    arcs = np.hypot(legs[:, 0], along) / np.sinc((angles[:, 1] - angles[:, 0]) / (2 * np.pi))
    steps, level = np.column_stack([senses * legs[:, 0], along]), offset - along.sum()
    if level > 1e-6 * offset:
        fastest = len(parts[0]) if len(parts) > 1 else (int(legs[:, 1:].argmax()) + 1) // 2
        steps = np.insert(steps, fastest, [0, level], axis=0)
    last = math.degrees(angles[-1, 1])
    return steps, float(arcs.sum() + level), last if senses[-1] < 0 else 180 - last
