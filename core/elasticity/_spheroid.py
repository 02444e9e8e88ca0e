"""Eshelby's oblate spheroid in an isotropic solid, in closed form. numba kernels can call it.

A tensor with the spheroid's symmetry is five numbers on Walpole's basis: axial, radial, their
coupling, shear about the axis, and shear along it.
"""

import math

import numpy as np
from numba.extending import register_jitable

from fracscope.core.data._arrays import Floats

_ROOT_2 = math.sqrt(2)
# The five tensors in Kelvin's form, for an axis along the third direction.
WALPOLE: Floats = np.zeros((5, 6, 6))
WALPOLE[0, 2, 2] = 1
WALPOLE[1, :2, :2] = 0.5
WALPOLE[2, 2, :2] = WALPOLE[2, :2, 2] = 1 / _ROOT_2
WALPOLE[3, :2, :2], WALPOLE[3, 5, 5] = [[0.5, -0.5], [-0.5, 0.5]], 1
WALPOLE[4, 3, 3] = WALPOLE[4, 4, 4] = 1


@register_jitable(error_model="numpy")
def _shape_integrals(aspect_ratio: float) -> tuple[float, float]:
    """The means of sin²θ and sin²θ cos²θ over the spheroid's normals, as Hill's tensor weighs."""
    square = aspect_ratio * aspect_ratio
    flatness = 1 - square
    if flatness < 1e-3:  # the closed form cancels near a sphere
        fourth = 1 / 5 + flatness * (4 / 35 + flatness * 8 / 105)
        second = (1 + 2 * flatness * fourth) / 3
        return 1 - second, second - fourth
    root = math.sqrt(flatness)
    sines = aspect_ratio * (math.acos(aspect_ratio) - aspect_ratio * root) / (flatness * root)
    return sines, (sines * (1 + 2 * square) - 2 * square) / (2 * flatness)


@register_jitable(error_model="numpy")
def fluid_contrast(bulk: float, fluid_modulus: float) -> float:
    """The inverse of the fluid's compliance less the solid's. It acts on volume alone."""
    return 3 * fluid_modulus * bulk / (bulk - fluid_modulus)


@register_jitable(error_model="numpy")
def spheroid_compliance(
    bulk: float, shear: float, contrast: float, aspect_ratio: float
) -> tuple[float, float, float, float, float]:
    """The compliance that one spheroid adds, for each unit of its volume.

    It is (ΔS⁻¹ + C − C P C)⁻¹, the dual of Adelinet's eq. 1. Hill's P is taken as its value for
    a flat crack plus a small part, so that nothing cancels however thin the crack is.
    """
    sines, mixed = _shape_integrals(aspect_ratio)
    lame = bulk - 2 * shear / 3
    axial, radial, coupled = lame + 2 * shear, 2 * (lame + shear), _ROOT_2 * lame
    kappa = (lame + shear) / axial
    hill_axial = (kappa * mixed - (1 - kappa) * sines) / shear
    hill_radial = (sines - kappa * (sines - mixed)) / (2 * shear)
    hill_coupled = -kappa * mixed / (_ROOT_2 * shear)

    top_left = axial * hill_axial + coupled * hill_coupled
    top_right = axial * hill_coupled + coupled * hill_radial
    low_left = coupled * hill_axial + radial * hill_coupled
    low_right = coupled * hill_coupled + radial * hill_radial
    first = contrast / 3 - top_left * axial - top_right * coupled
    cross = contrast * _ROOT_2 / 3 - top_left * coupled - top_right * radial
    second = 2 * contrast / 3 - low_left * coupled - low_right * radial
    second += radial - coupled * coupled / axial
    scale = 1 / (first * second - cross * cross)
    about = 1 / (2 * shear * (1 - sines + kappa * (sines - mixed) / 2))
    along = 1 / (shear * (sines + 4 * kappa * mixed))
    return second * scale, first * scale, -cross * scale, about, along
