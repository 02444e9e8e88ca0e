"""The geometry of a lower-hemisphere, equal-area net of radius 1, with x east and y north."""

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import plane_axes
from fracscope.core.fractures.network._poles import effective_count

_TURN = np.linspace(0, 2 * np.pi, 121)


def project(axes: Floats) -> Floats:
    """The points (n, 2) of unit vectors given as depth, north, east, whichever way they point."""
    lower = np.where(axes[:, :1] < -1e-12, -axes, axes)
    return lower[:, [2, 1]] / np.sqrt(1 + lower[:, :1])


def great_circle(normal: Floats) -> Floats:
    along, down = plane_axes(normal)
    turn = _TURN if abs(normal[0]) > 1 - 1e-12 else _TURN[:61]  # a level plane is the whole rim
    return project(np.outer(np.cos(turn), along) + np.outer(np.sin(turn), down))


def small_circle(axis: Floats, angle_deg: float) -> Floats:
    """A cone's trace. A row of NaN lifts the pen where it leaves the rim and returns opposite."""
    around = np.column_stack([np.cos(_TURN), np.sin(_TURN)]) @ plane_axes(axis)
    cone = np.cos(np.radians(angle_deg)) * axis + np.sin(np.radians(angle_deg)) * around
    jumps = np.flatnonzero(np.diff(cone[:, 0] < -1e-12)) + 1
    return np.insert(project(cone), jumps, np.nan, axis=0)


def pole_density(poles: Floats, shares: Floats) -> tuple[Floats, Floats, Floats]:
    """x, y and the density there, in standard deviations above that of uniform poles.

    This is Kamb's method with Vollmer's exponential smoothing. It counts on the sphere, so a set
    that straddles the rim shows on both sides.
    """
    radius, turn = np.meshgrid(np.linspace(0, 1, 31), _TURN, indexing="ij")
    x, y = radius * np.sin(turn), radius * np.cos(turn)
    stretch = np.sqrt(2 - radius**2)
    nodes = np.stack([1 - radius**2, y * stretch, x * stretch], axis=-1)
    count = effective_count(shares)
    # No sharper than the nodes can show.
    sharpness = min(2 * (1 + count / 9), 200)
    means = [np.exp(sharpness * (np.abs(ring @ poles.T) - 1)) @ shares for ring in nodes]
    uniform, square = (-np.expm1(-rate) / rate for rate in (sharpness, 2 * sharpness))
    return x, y, (np.array(means) - uniform) / np.sqrt((square - uniform**2) / count)
