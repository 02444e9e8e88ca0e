"""Stencil weights along one axis, with the absorbing cells built in.

The absorbing cells damp every field alike, and stretch the axis so that they are thicker than they
look. Unlike a PML, neither can add energy, whatever the rock's symmetry.
"""

from functools import cache

import numpy as np

from fracscope.core.data._arrays import Floats

# Fitted to return least over angles and frequencies; see `benchmarks/waves_accuracy.py`.
_LOSS, _LOSS_POWER = 9.0, 4.5
_STRETCH, _STRETCH_POWER = 1.0, 2.0


@cache
def taps(order: int, derivative: int) -> tuple[float, ...]:
    """The weights that give a value (0) or a slope (1) midway along `order` points."""
    places = np.arange(order) - (order - 1) / 2
    powers = np.vander(places, increasing=True).T
    return tuple(np.linalg.solve(powers, np.arange(order) == derivative).tolist())


def _depth(places: Floats, count: int, pad: int) -> Floats:
    if not pad:
        return np.zeros_like(places)
    return np.clip(np.maximum(pad - places, places - (count - 1 - pad)) / pad, 0, 1)


def squeeze(places: Floats, count: int, pad: int) -> Floats:
    """A cell's size over the length that it stands for."""
    return 1 / (1 + _STRETCH * _depth(places, count, pad) ** _STRETCH_POWER)


def kept(places: Floats, count: int, pad: int, courant: float) -> Floats:
    """What a step leaves, where the fastest wave crosses `courant` cells in it."""
    return np.exp(-_LOSS * courant / max(pad, 1) * _depth(places, count, pad) ** _LOSS_POWER)


def axis_weights(count: int, pad: int, order: int, courant: float) -> Floats:
    """For each node and half a cell on: the slope's weight, what is kept, and the squeeze."""
    places = np.arange(count, dtype=float)[:, None] + [0, 0.5]
    own = squeeze(places, count, pad)
    return np.hstack([own * taps(order, 1)[order // 2], kept(places, count, pad, courant), own])
