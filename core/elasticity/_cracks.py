"""The stiffness of an isotropic solid with penny-shaped cracks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.elasticity._spheroid import WALPOLE, fluid_contrast, spheroid_compliance
from fracscope.core.elasticity._stiffness import (
    DEVIATORIC,
    KELVIN,
    VOLUMETRIC,
    isotropic_average,
    isotropic_stiffness,
    plane_axes,
    rotate,
)

CrackModel = Literal["mori-tanaka", "linear-slip", "hudson"]
# Hudson's series turns upwards soon after this crack density.
HUDSON_LIMIT = 0.1


@dataclass(frozen=True)
class CrackSet:
    """`density` is the number in a volume times the radius cubed. No strike means random."""

    density: float
    aspect_ratio: float
    strike_deg: float | None = None
    dip_deg: float = 90.0

    def __post_init__(self) -> None:
        if not (0 <= self.density < math.inf and 0 < self.aspect_ratio <= 1):
            raise InputError(
                "Cracks need a density of 0 or more, and an aspect ratio above 0 and at most 1."
            )

    @property
    def porosity(self) -> float:
        return 4 / 3 * math.pi * self.density * self.aspect_ratio


def cracked_stiffness(
    bulk: float,
    shear: float,
    sets: Sequence[CrackSet],
    fluid_modulus: float = 0.0,
    model: CrackModel = "mori-tanaka",
) -> Floats:
    """The Voigt stiffness. No fluid flows from crack to crack; a modulus of 0 means dry."""
    if model not in get_args(CrackModel):
        raise InputError(f"There is no model {model!r}; choose {', '.join(get_args(CrackModel))}.")
    if not (shear > 0 and 0 <= fluid_modulus < bulk):
        raise InputError("The matrix needs positive moduli, and must be stiffer than the fluid.")
    solid = 1 - sum(cracks.porosity for cracks in sets)
    if solid <= 0:
        raise InputError("The cracks would fill the whole rock; make them fewer or thinner.")
    matrix = isotropic_stiffness(bulk, shear) * KELVIN
    contrast, added = fluid_contrast(bulk, fluid_modulus), np.zeros((6, 6))
    for cracks in sets:
        if model == "mori-tanaka":
            own = spheroid_compliance(bulk, shear, contrast, cracks.aspect_ratio)
            weights = cracks.porosity * np.array(own)
        else:
            weights = _slip_compliance(bulk, shear, fluid_modulus, cracks)
        added += oriented(np.tensordot(weights, WALPOLE, 1), cracks.strike_deg, cracks.dip_deg)
    if model == "hudson":
        return _hudson(bulk, shear, matrix, added) / KELVIN
    if model == "mori-tanaka":
        added = added @ np.linalg.inv(solid * np.eye(6) + contrast * VOLUMETRIC @ added)
    return np.linalg.inv(np.linalg.inv(matrix) + added) / KELVIN


def oriented(kelvin: Floats, strike_deg: float | None, dip_deg: float) -> Floats:
    """A level crack's tensor, turned onto a plane, or averaged over all planes."""
    if strike_deg is None:
        return isotropic_average(kelvin / KELVIN) * KELVIN
    return rotate(kelvin / KELVIN, plane_axes(strike_deg, dip_deg)) * KELVIN


def _slip_compliance(bulk: float, shear: float, fluid_modulus: float, cracks: CrackSet) -> Floats:
    """The normal and tangential compliances of thin cracks that do not interact."""
    ratio = shear / (bulk + 4 * shear / 3)
    stiffening = fluid_modulus / (math.pi * cracks.aspect_ratio * shear * (1 - ratio))
    normal = 4 / (3 * (1 - ratio) * (1 + stiffening))
    tangential = 16 / (3 * (3 - 2 * ratio))
    return cracks.density / shear * np.array([normal, 0, 0, 0, tangential / 2])


def _hudson(bulk: float, shear: float, matrix: Floats, compliance: Floats) -> Floats:
    """To second order in crack density. Cracks interact as through a sphere's Hill tensor."""
    axial = bulk + 4 * shear / 3
    hill = VOLUMETRIC / (3 * axial) + DEVIATORIC * (bulk + 2 * shear) / (5 * shear * axial)
    first = -matrix @ compliance @ matrix
    return matrix + first + first @ hill @ first
