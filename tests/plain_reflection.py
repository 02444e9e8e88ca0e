"""Reflection coefficients by other routes than the product's, and plain synthetic gathers."""

import numpy as np
from scipy.linalg import eig

from fracscope import Frame
from fracscope.core.data._seismic import Seismic

VP, VS, DENSITY = 5500.0, 3200.0, 2700.0
_ROW = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])


def stiffness(crack_density, fluid=0.0, aspect_ratio=1e-3):
    """Aleardi's eq. B1 to B3, corrected, with the cracks' normal along the first axis."""
    shear, axial = DENSITY * VS**2, DENSITY * VP**2
    lame, ratio = axial - 2 * shear, shear / axial
    normal = 4 * crack_density / (3 * ratio * (1 - ratio + fluid / (np.pi * aspect_ratio * shear)))
    slipping = shear / (1 + 16 * crack_density / (3 * (3 - 2 * ratio)))
    c33, c13 = axial - lame**2 * normal / (axial * (1 + normal)), lame / (1 + normal)
    matrix = np.diag([axial / (1 + normal), c33, c33, shear, slipping, slipping])
    matrix[0, 1:3] = matrix[1:3, 0] = c13
    matrix[1, 2] = matrix[2, 1] = c33 - 2 * shear
    return matrix


def _waves(matrix, slowness):
    """Displacement over traction for the six vertical slownesses, ascending, by Stroh's form."""
    tensor = matrix[_ROW[:, :, None, None], _ROW] / (DENSITY * VP**2)
    inverse = np.linalg.inv(tensor[:, 2, :, 2])
    mixed = tensor[:, 2, :, :2] @ slowness
    level = np.einsum("iakb,a,b->ik", tensor[:, :2, :, :2], slowness, slowness) - np.eye(3)
    system = np.block(
        [[-inverse @ mixed, inverse], [mixed.T @ inverse @ mixed - level, -mixed.T @ inverse]]
    )
    values, vectors = eig(system)
    return vectors[:, np.argsort(values.real)]


@np.vectorize
def coefficient(incidence, from_strike, crack_density=0.075, fluid=0.0):
    tilt, turn = np.radians([incidence, from_strike])
    slowness = np.sin(tilt) * np.array([np.sin(turn), np.cos(turn)])
    above, below = (_waves(stiffness(own, fluid), slowness) for own in (0, crack_density))
    for column, sign in ((2, -1), (3, 1)):  # both P waves move along their rays
        above[:, column] *= sign * np.cos(tilt) / above[2, column]
    return np.linalg.solve(np.hstack([-above[:, :3], below[:, 3:]]), above[:, 3])[2].real


def zoeppritz(upper, lower, incidence):
    """Aki and Richards's closed form."""
    (a1, b1, r1), (a2, b2, r2) = upper, lower
    p = np.sin(np.radians(incidence)) / a1
    i1, i2, j1, j2 = (np.sqrt(1 / v**2 - p**2 + 0j) for v in (a1, a2, b1, b2))
    d = 2 * (r2 * b2**2 - r1 * b1**2)
    a, b, c = r2 - r1 - d * p**2, r2 - d * p**2, r1 + d * p**2
    e, f, g, h = b * i1 + c * i2, b * j1 + c * j2, a - d * i1 * j2, a - d * i2 * j1
    return (((b * i1 - c * i2) * f - (a + d * i1 * j2) * h * p**2) / (e * f + g * h * p**2)).real


def uneven_azimuths(rng, count):
    return (65 + np.degrees(rng.vonmises(0, 1.2, count)) / 2) % 180


def gathers(
    rng,
    amplitude_of,
    *,
    moveout="hyperbola",
    noise=0.0,
    bins=6,
    fold=80,
    origin=(0, 0),
    angles=None,
):
    """One reflector at 1 s, dipping east, under uniform rock; white noise at 2 ms.

    `amplitude_of(incidence, azimuth, north, east)` gives the Ricker wavelet's peak.
    """
    north, east = np.repeat(np.indices((bins, bins)).reshape(2, -1) * 40.0, fold, axis=1)
    incidence, azimuth = rng.uniform(2, 34, len(east)), uneven_azimuths(rng, len(east))
    incidence = incidence if angles is None else np.resize(angles, len(east))
    zero, cosines = 1 + 4e-5 * east, np.cos(np.radians(incidence))
    times = 0.8 + 0.002 * np.arange(260)
    lags = {
        "hyperbola": times - (zero / cosines)[:, None],
        "flat": times - zero[:, None],
        "stretched": (times - zero[:, None]) * cosines[:, None],
    }[moveout]
    phase = (np.pi * 30 * lags) ** 2
    traces = (
        amplitude_of(incidence, azimuth, north, east)[:, None] * (1 - 2 * phase) * np.exp(-phase)
    )
    reach, turn = zero * VP / 2 * np.tan(np.radians(incidence)), np.radians(azimuth)
    half = np.column_stack([0 * reach, reach * np.cos(turn), reach * np.sin(turn)])
    middle = np.column_stack([0 * reach, north + origin[0], east + origin[1]])
    return Seismic.from_arrays(
        traces + rng.normal(0, noise, traces.shape), 0.002, Frame(), sources=middle - half,
        receivers=middle + half, start_s=0.8, synthetic=True,
    )  # fmt: skip
