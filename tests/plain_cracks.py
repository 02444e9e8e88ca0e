"""A slow second forward model: Hill's tensor by quadrature, and Mori–Tanaka in stiffness."""

import itertools

import numpy as np
from scipy.spatial.transform import Rotation

from fracscope import Frame, Volume
from fracscope.core.data._grid import Grid

SOULTZ = ((0, 65), (180, 65))
EYE = np.eye(3)
# An orthonormal basis of symmetric tensors.
BASIS = np.array(
    [
        (np.outer(EYE[i], EYE[j]) + np.outer(EYE[j], EYE[i])) / (2 if i == j else 2**0.5)
        for i, j in ((0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1))
    ]
)


def as_matrix(tensor):
    return np.einsum("aij,ijkl,bkl->ab", BASIS, tensor, BASIS)


def as_tensor(matrix):
    return np.einsum("aij,ab,bkl->ijkl", BASIS, matrix, BASIS)


def isotropic(bulk, shear):
    swaps = np.einsum("ik,jl->ijkl", EYE, EYE) + np.einsum("il,jk->ijkl", EYE, EYE)
    return (bulk - 2 * shear / 3) * np.einsum("ij,kl->ijkl", EYE, EYE) + shear * swaps


def normal_of(strike, dip):
    """The downward vertical, tipped about the strike."""
    turned = Rotation.from_euler("xz", (dip, strike), degrees=True)
    return turned.apply([0, 0, 1.0])


def hill(matrix, aspect_ratio, normal):
    nodes, weights = np.polynomial.legendre.leggauss(60)
    top = np.arcsinh(1 / aspect_ratio)  # the integrand turns within ξ of the equator
    heights = aspect_ratio * np.sinh(top * (nodes + 1) / 2)
    weights = weights * np.hypot(aspect_ratio, heights) * top / 2
    turns = np.arange(8) * np.pi / 4
    rings = np.sqrt(1 - heights**2)[:, None]
    parts = rings * np.cos(turns), rings * np.sin(turns), heights[:, None] / aspect_ratio
    onto = Rotation.align_vectors([normal], [[0, 0, 1]])[0].as_matrix()
    waves = np.stack(np.broadcast_arrays(*parts), axis=-1) @ onto.T
    green = np.linalg.inv(np.einsum("ijkl,abj,abl->abik", matrix, waves, waves, optimize=True))
    return np.einsum("a,abik,abj,abl->ijkl", weights / 8, green, waves, waves, optimize=True)


def mori_tanaka(bulk, shear, fluid, density, aspect_ratio, families):
    """The full stiffness tensor. The families share the crack density equally."""
    matrix = isotropic(bulk, shear)
    contrast = as_matrix(isotropic(fluid, 0) - matrix)
    porosity = 4 / 3 * np.pi * density * aspect_ratio
    strains = [
        np.linalg.inv(np.eye(6) + as_matrix(hill(matrix, aspect_ratio, normal_of(*f))) @ contrast)
        for f in families
    ]
    mean = porosity * np.mean(strains, axis=0)
    return matrix + as_tensor(contrast @ mean @ np.linalg.inv((1 - porosity) * np.eye(6) + mean))


def velocities(length, aperture=1e-4, bulk=50e9, shear=30e9, fluid=2.2e9, families=SOULTZ, cone=40):
    """Vp and the mean Vs over a dense spiral of rays, for P32 = 1 and 2650 kg/m³."""
    tensor = mori_tanaka(bulk, shear, fluid, length / 2 / np.pi, aperture / length, families)
    cosines = 1 - (1 - np.cos(np.radians(cone))) * (np.arange(40) + 0.5) / 40
    rays = np.array(
        [
            (np.sqrt(1 - c * c) * np.cos(t), np.sqrt(1 - c * c) * np.sin(t), c)
            for c, t in itertools.product(cosines, np.arange(24) * np.pi / 12)
        ]
    )
    squares = np.linalg.eigvalsh(np.einsum("ijkl,aj,al->aik", tensor, rays, rays, optimize=True))
    speeds = np.sqrt(squares / 2650).mean(axis=0)
    return speeds[2], speeds[:2].mean()


def volume_of(vp, vs, times=None, **others):
    """Synthetic velocities on a grid of 100 m from a depth of 4 km. A list becomes a column."""
    fields = {"vp_m_s": vp, "vs_m_s": vs, **others}
    fields = {name: np.array(values, dtype=float) for name, values in fields.items()}
    if fields["vp_m_s"].ndim == 1:
        fields = {name: values[:, None, None] for name, values in fields.items()}
    depth, north, east = (100.0 * np.arange(count) for count in fields["vp_m_s"].shape[-3:])
    return Volume("velocities", Grid(Frame(), 4000 + depth, north, east), fields, times, True)
