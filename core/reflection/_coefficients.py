"""P–P reflection from level interfaces. Azimuths run from north; angles broadcast.

A positive coefficient means a rise in impedance. Each solid must have a level mirror plane.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fracscope.core.data._arrays import Floats
from fracscope.core.elasticity._stiffness import to_tensor
from fracscope.core.elasticity._waves import christoffel
from fracscope.core.reflection._layers import Solid, hti_parameters

# Turns a downgoing wave's displacement and traction into those of its mirror image.
_MIRROR = np.array([1, 1, -1, -1, -1, 1])[:, None]


def exact_pp(
    upper: Solid, lower: Solid, incidence_deg: ArrayLike, azimuth_deg: ArrayLike
) -> Floats:
    """The plane-wave coefficient; past a critical angle, its real part."""
    slowness, units = _incident(upper, incidence_deg, azimuth_deg)
    (_, above), (_, below) = (_downgoing(solid, slowness, *units) for solid in (upper, lower))
    unknown = np.concatenate([-_MIRROR * above, below], axis=-1)
    return np.linalg.solve(unknown, above[..., :1])[..., 0, 0].real


def layer_pp(
    host: Solid,
    layer: Solid,
    thickness_m: float,
    incidence_deg: ArrayLike,
    azimuth_deg: ArrayLike,
    hertz: NDArray[np.floating[Any]],
) -> Any:
    """The complex response (..., frequencies) of a layer in a host, with all its conversions and
    multiples. Time zero is at its top, and a delay t is exp(−2πi f t), as in NumPy's transforms.
    """
    slowness, units = _incident(host, incidence_deg, azimuth_deg)
    (_, outer), (vertical, inner) = (_downgoing(own, slowness, *units) for own in (host, layer))
    outer, inner = (np.concatenate([own, _MIRROR * own], axis=-1) for own in (outer, inner))
    into = np.linalg.solve(inner, outer)[..., None, :, :]
    delays = np.concatenate([vertical, -vertical], axis=-1) * thickness_m / units[0]
    phases = np.exp(2j * np.pi * hertz[:, None] * delays[..., None, :])
    # The upgoing waves below the layer, from all six above it. There must be none.
    rising = np.linalg.inv(into)[..., 3:, :] @ (phases[..., None] * into)
    return -np.linalg.solve(rising[..., 3:], rising[..., :1])[..., 0, 0].conj()


def ruger_pp(
    upper: Solid, lower: Solid, strike_deg: float, incidence_deg: ArrayLike, azimuth_deg: ArrayLike
) -> Floats:
    """Eq. B6, for weak contrasts and anisotropy."""
    first, second = (hti_parameters(solid, strike_deg) for solid in (upper, lower))
    incident = np.radians(np.asarray(incidence_deg, dtype=float))
    angle = (incident + np.arcsin(np.minimum(np.sin(incident) * second.vp / first.vp, 1))) / 2
    across = np.sin(np.radians(np.asarray(azimuth_deg, dtype=float) - strike_deg)) ** 2

    def change(above: float, below: float) -> float:
        return 2 * (below - above) / (below + above)

    speed, ratio = change(first.vp, second.vp), 2 * (first.vs_fast + second.vs_fast)
    ratio = (ratio / (first.vp + second.vp)) ** 2
    shear = change(upper.density * first.vs_fast**2, lower.density * second.vs_fast**2)
    delta, gamma = second.delta - first.delta, second.gamma - first.gamma
    gradient = speed - ratio * shear + (delta + 2 * ratio * gamma) * across
    curvature = speed + ((second.epsilon - first.epsilon) * across + delta * (1 - across)) * across
    impedance = change(upper.density * first.vp, lower.density * second.vp)
    return (impedance + np.sin(angle) ** 2 * (gradient + curvature * np.tan(angle) ** 2)) / 2


def _incident(
    upper: Solid, incidence_deg: ArrayLike, azimuth_deg: ArrayLike
) -> tuple[Floats, tuple[float, float]]:
    """The level slowness (..., 2), and the speed and modulus in whose units all is worked."""
    tilt, turn = np.radians(np.array(np.broadcast_arrays(incidence_deg, azimuth_deg), dtype=float))
    rays = np.stack([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)], -1)
    speeds = christoffel(upper.stiffness, upper.density, rays)[0][..., :1]
    modulus = float(upper.stiffness[2, 2])
    speed = (modulus / upper.density) ** 0.5
    return rays[..., :2] * speed / speeds, (speed, modulus)


def _downgoing(solid: Solid, slowness: Floats, speed: float, modulus: float) -> tuple[Any, Any]:
    """The vertical slownesses (..., 3), P first, and displacement over traction (..., 6, 3)."""
    tensor = to_tensor(solid.stiffness / modulus)
    upright = tensor[:, 2, :, 2]
    mixed = np.einsum("ika,...a->...ik", tensor[:, 2, :, :2], slowness)
    level = np.einsum("iakb,...a,...b->...ik", tensor[:, :2, :, :2], slowness, slowness)
    level = level - solid.density * speed**2 / modulus * np.eye(3)
    # With a mirror plane, q² is an eigenvalue for the level motion and q times the vertical one.
    linear = mixed + np.swapaxes(mixed, -1, -2)
    left, right = np.zeros_like(level) + upright, -level
    left[..., 2, :2], right[..., :2, 2] = linear[..., 2, :2], -linear[..., :2, 2]
    squares, vectors = np.linalg.eig(np.linalg.solve(left, right))
    order = np.argsort(squares.real, axis=-1)
    vertical = np.sqrt(np.take_along_axis(squares.real, order, axis=-1).astype(complex))
    motion = np.take_along_axis(vectors, order[..., None, :], axis=-1).astype(complex)
    motion[..., 2, :] /= vertical
    traction = mixed @ motion + vertical[..., None, :] * (upright @ motion)
    return vertical, np.concatenate([motion, traction], axis=-2)
