"""The numba kernel that turns one cell's cracks into the Vp and Vs that a tomography sees."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from fracscope.core.data._arrays import Floats
from fracscope.core.elasticity._spheroid import fluid_contrast, spheroid_compliance

# Sums may be reordered, so that the loop over rays is vectorised. NaN keeps its meaning.
kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})

# 2 cos(⅔ arccos s) on [0, 1], to 1e-12: the largest root of x³ − 3x = 4s² − 2, with no branch.
_ROOT = tuple(
    np.polynomial.Chebyshev.interpolate(lambda s: 2 * np.cos(2 * np.arccos(s) / 3), 13, (0, 1))
    .convert(kind=np.polynomial.Polynomial, domain=(0, 1))
    .coef[::-1]
)
_HALF_ROOT = math.sqrt(0.5)


class Medium(NamedTuple):
    """What all cells share.

    `basis` (5, 36) is Walpole's, averaged over the families. The rows of `rays` are the products
    11, 22, 33, 23, 13, 12 of each direction's components, and its weight.
    """

    basis: Floats
    rays: Floats
    p32: float
    fluid_modulus: float


@kernel
def velocities(
    medium: Medium,
    length: float,
    aperture: float,
    bulk: float,
    shear: float,
    density: float,
    work: Floats,
) -> tuple[float, float]:
    """Mori and Tanaka's estimate, averaged over the rays. `work` is room for 42 numbers."""
    aspect_ratio = aperture / max(length, aperture)
    porosity = 2 / 3 * medium.p32 * length * aspect_ratio  # by eq. 3
    contrast = fluid_contrast(bulk, medium.fluid_modulus)
    a, b, c, d, e = spheroid_compliance(bulk, shear, contrast, aspect_ratio)
    basis, scale = medium.basis, porosity / (1 - porosity)
    for i in range(36):
        own = a * basis[0, i] + b * basis[1, i] + c * basis[2, i] + d * basis[3, i]
        work[i] = scale * (own + e * basis[4, i])
    # (H⁻¹ + ΔS⁻¹)⁻¹ by Sherman and Morrison, as a fluid's ΔS⁻¹ has rank one.
    for i in range(6):
        work[36 + i] = work[6 * i] + work[6 * i + 1] + work[6 * i + 2]
    relief = contrast / (3 + contrast * (work[36] + work[37] + work[38]))
    coupling = 1 / (9 * bulk) - 1 / (6 * shear)
    for i in range(6):
        for j in range(6):
            work[6 * i + j] -= relief * work[36 + i] * work[36 + j]
        work[7 * i] += 1 / (2 * shear)
    for i in range(3):
        for j in range(3):
            work[6 * i + j] += coupling
    _invert(work)
    vp, vs = _mean_roots(work, medium.rays)
    return vp / math.sqrt(density), vs / math.sqrt(density)


@kernel
def _invert(matrix: Floats) -> None:
    """A positive definite 6×6, in place. Its first 36 numbers are the rows."""
    for k in range(6):
        pivot = 1 / matrix[7 * k]
        matrix[7 * k] = 1.0
        a, b, c = matrix[6 * k] * pivot, matrix[6 * k + 1] * pivot, matrix[6 * k + 2] * pivot
        d, e, f = matrix[6 * k + 3] * pivot, matrix[6 * k + 4] * pivot, matrix[6 * k + 5] * pivot
        row = (a, b, c, d, e, f)
        for i in range(6):
            factor, matrix[6 * i + k] = matrix[6 * i + k], 0.0
            for j in range(6):
                matrix[6 * i + j] -= factor * row[j]
        for j in range(6):
            matrix[6 * k + j] = row[j]


@kernel
def _mean_roots(c: Floats, rays: Floats) -> tuple[float, float]:
    """The mean square roots of the P and the two S eigenvalues of eq. 4. `c` is Kelvin's form."""
    c11, c12, c13, c22, c23, c33 = c[0], c[1], c[2], c[7], c[8], c[14]
    c14, c15, c16 = c[3] * _HALF_ROOT, c[4] * _HALF_ROOT, c[5] * _HALF_ROOT
    c24, c25, c26 = c[9] * _HALF_ROOT, c[10] * _HALF_ROOT, c[11] * _HALF_ROOT
    c34, c35, c36 = c[15] * _HALF_ROOT, c[16] * _HALF_ROOT, c[17] * _HALF_ROOT
    c44, c45, c46, c55, c56, c66 = c[21] / 2, c[22] / 2, c[23] / 2, c[28] / 2, c[29] / 2, c[35] / 2
    p_total = s_total = 0.0
    for ray in range(rays.shape[1]):
        xx, yy, zz = rays[0, ray], rays[1, ray], rays[2, ray]
        yz, xz, xy = rays[3, ray], rays[4, ray], rays[5, ray]
        g11 = c11 * xx + c66 * yy + c55 * zz + 2 * (c56 * yz + c15 * xz + c16 * xy)
        g22 = c66 * xx + c22 * yy + c44 * zz + 2 * (c24 * yz + c46 * xz + c26 * xy)
        g33 = c55 * xx + c44 * yy + c33 * zz + 2 * (c34 * yz + c35 * xz + c45 * xy)
        g23 = c56 * xx + c24 * yy + c34 * zz + (c23 + c44) * yz + (c36 + c45) * xz
        g13 = c15 * xx + c46 * yy + c35 * zz + (c36 + c45) * yz + (c13 + c55) * xz
        g12 = c16 * xx + c26 * yy + c45 * zz + (c25 + c46) * yz + (c14 + c56) * xz
        g23, g13, g12 = g23 + (c25 + c46) * xy, g13 + (c14 + c56) * xy, g12 + (c12 + c66) * xy
        mean = (g11 + g22 + g33) * (1 / 3)
        g11, g22, g33 = g11 - mean, g22 - mean, g33 - mean
        square = (g11**2 + g22**2 + g33**2 + 2 * (g23**2 + g13**2 + g12**2)) * (1 / 6)
        size = math.sqrt(square)
        cubic = g11 * (g22 * g33 - g23**2) + g12 * (2 * g13 * g23 - g12 * g33) - g22 * g13**2
        place = 2 * math.sqrt(abs(0.5 + cubic / (4 * square * size))) - 1
        root = 0.0
        for coefficient in _ROOT:
            root = root * place + coefficient
        # The shear waves need only their sum and product, which stay smooth where they cross.
        largest = size * root
        product = mean * (mean - largest) + largest**2 - 3 * square
        p_total += rays[6, ray] * math.sqrt(mean + largest)
        s_total += rays[6, ray] * math.sqrt(2 * mean - largest + 2 * math.sqrt(product))
    return p_total, s_total / 2
