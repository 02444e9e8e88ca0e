"""Plane waves in an anisotropic solid."""

from dataclasses import dataclass

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.elasticity._stiffness import plane_axes, rotate, to_tensor


def christoffel(stiffness: Floats, density: float, directions: Floats) -> tuple[Floats, Floats]:
    """Phase velocities (..., 3) of P, fast S and slow S, and their polarisations, one a row.

    `directions` are (..., 3) wave normals. A wave that the solid cannot carry has velocity NaN.
    """
    normals = np.asarray(directions, dtype=float)
    normals = normals / np.linalg.norm(normals, axis=-1, keepdims=True)
    pairs = normals[..., :, None] * normals[..., None, :]
    matrices = np.tensordot(pairs, to_tensor(stiffness), axes=((-2, -1), (1, 3)))
    moduli, vectors = np.linalg.eigh(matrices)
    velocities = np.sqrt(np.where(moduli > 0, moduli, np.nan) / density)
    return velocities[..., ::-1], np.swapaxes(vectors, -1, -2)[..., ::-1, :]


@dataclass(frozen=True)
class Thomsen:
    """Velocities along a symmetry axis, and Thomsen's (1986) parameters about it."""

    vp_m_s: float
    vs_m_s: float
    epsilon: float
    gamma: float
    delta: float


def thomsen(
    stiffness: Floats, density: float, strike_deg: float = 0.0, dip_deg: float = 0.0
) -> Thomsen:
    """About the normal of a plane, by default the horizontal one.

    Beyond transverse isotropy, they describe the section that holds the normal and the strike.
    """
    own = rotate(stiffness, plane_axes(strike_deg, dip_deg).T)
    c11, c33, c13, c44, c55, c66 = own[[0, 2, 0, 3, 4, 5], [0, 2, 2, 3, 4, 5]].tolist()
    return Thomsen(
        (c33 / density) ** 0.5,
        (c55 / density) ** 0.5,
        (c11 - c33) / (2 * c33),
        (c66 - c44) / (2 * c44),
        ((c13 + c55) ** 2 - (c33 - c55) ** 2) / (2 * c33 * (c33 - c55)),
    )


def cone_directions(
    half_angle_deg: float, tilt_deg: float = 0.0, azimuth_deg: float = 0.0
) -> tuple[Floats, Floats]:
    """Directions (n, 3) and weights for a mean over the solid angle of a cone.

    Its axis is tilted from the downward vertical towards an azimuth.
    """
    rings, spokes = (1, 1) if not half_angle_deg else (3, 8) if half_angle_deg <= 45 else (6, 16)
    nodes, weights = np.polynomial.legendre.leggauss(rings)
    cosines = 1 - (1 - np.cos(np.radians(half_angle_deg))) * (1 + nodes[:, None]) / 2
    # Each ring is turned, so that what the spokes miss cancels from ring to ring.
    turns = 2 * np.pi * (np.arange(spokes) + 0.25 + np.arange(rings)[:, None] / 2) / spokes
    sines = np.sqrt(1 - cosines**2)
    parts = np.broadcast_arrays(sines * np.cos(turns), sines * np.sin(turns), cosines)
    directions = np.stack(parts, axis=-1).reshape(-1, 3) @ plane_axes(azimuth_deg + 90, tilt_deg).T
    return directions, np.repeat(weights / (2 * spokes), spokes)
