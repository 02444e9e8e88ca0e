"""Synthetic event clouds behind a known front."""

import numpy as np

from fracscope.core.data._angles import TO_DEPTH_NORTH_EAST, direction
from fracscope.core.data._arrays import Floats


def fractured_rock_tensor(principal: Floats, strike_deg: float, dip_deg: float) -> Floats:
    """A tensor whose ascending values lie across the fractures, along their strike and down dip."""
    along, down_dip = direction(strike_deg, 0), direction(strike_deg + 90, dip_deg)
    axes = np.column_stack([np.cross(along, down_dip), along, down_dip])
    return (axes * principal) @ axes.T


def behind_front(
    rng: np.random.Generator, tensor: Floats, elapsed: Floats, hollow: Floats | float = 0.0
) -> Floats:
    """Offsets (depth, north, east) that fill the front evenly, outside its inner part `hollow`."""
    directions = rng.normal(size=(len(elapsed), 3))
    radii = np.cbrt(rng.uniform(np.power(hollow, 3), 1, len(elapsed))) * np.sqrt(
        4 * np.pi * elapsed
    )
    ball = directions * (radii / np.linalg.norm(directions, axis=1))[:, None]
    return (ball @ np.linalg.cholesky(tensor).T)[:, TO_DEPTH_NORTH_EAST]
