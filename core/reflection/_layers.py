"""Rock with one set of vertical cracks, by Aleardi's appendix B with its misprints corrected."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.elasticity._cracks import CrackSet, cracked_stiffness
from fracscope.core.elasticity._stiffness import isotropic_stiffness, moduli_of, plane_axes, rotate


@dataclass(frozen=True)
class Rock:
    vp: float
    vs: float
    density: float

    def __post_init__(self) -> None:
        if not (self.density > 0 and 0 < self.vs < self.vp * 0.75**0.5):
            raise InputError(
                f"No solid has Vp {self.vp:g} and Vs {self.vs:g} m/s; check that Vs is the smaller."
            )


@dataclass(frozen=True, eq=False)
class Solid:
    stiffness: Floats
    density: float


@dataclass(frozen=True)
class HtiParameters:
    """Vertical velocities, and Rüger's parameters. His γ is positive."""

    vp: float
    vs_fast: float
    vs_slow: float
    epsilon: float
    delta: float
    gamma: float


def isotropic(rock: Rock) -> Solid:
    return Solid(isotropic_stiffness(*moduli_of(rock.vp, rock.vs, rock.density)), rock.density)


def hti_layer(
    rock: Rock,
    crack_density: float,
    strike_deg: float,
    fluid_modulus: float,
    aspect_ratio: float,
    fluid_density: float | None = None,
) -> Solid:
    """By linear slip, eq. B1 to B3. With a `fluid_density`, the cracks lighten the rock."""
    cracks = CrackSet(crack_density, aspect_ratio, strike_deg, 90.0)
    bulk, shear = moduli_of(rock.vp, rock.vs, rock.density)
    stiffness = cracked_stiffness(bulk, shear, [cracks], fluid_modulus, "linear-slip")
    lighter = 0 if fluid_density is None else cracks.porosity * (rock.density - fluid_density)
    return Solid(stiffness, rock.density - lighter)


def hti_parameters(solid: Solid, strike_deg: float) -> HtiParameters:
    """Eq. B4 and B5, in axes whose first is the cracks' normal."""
    own = rotate(solid.stiffness, plane_axes(strike_deg + 90, 0.0).T)
    c11, c33, c13, c44, c55 = own[[0, 2, 0, 3, 4], [0, 2, 2, 3, 4]].tolist()
    vp, fast, slow = ((modulus / solid.density) ** 0.5 for modulus in (c33, c44, c55))
    return HtiParameters(
        vp,
        fast,
        slow,
        (c11 - c33) / (2 * c33),
        ((c13 + c55) ** 2 - (c33 - c55) ** 2) / (2 * c33 * (c33 - c55)),
        (c44 - c55) / (2 * c55),
    )


def ricker(times_s: ArrayLike, peak_hz: float) -> Floats:
    """The zero-phase wavelet, with a peak of 1 at time 0."""
    phase = (np.pi * peak_hz * np.asarray(times_s)) ** 2
    return (1 - 2 * phase) * np.exp(-phase)
