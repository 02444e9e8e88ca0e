"""How near a stress state brings each fracture to slipping or opening. Compression is positive."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core.data._angles import TO_NORTH_EAST_DOWN, direction
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture
from fracscope.core.fractures.network._poles import poles_of

_STRESS = {"unit": "Pa", "shown_as": ("MPa", 1e6), "bounds": (0, 2e9)}


@dataclass(frozen=True, kw_only=True)
class StressState:
    """Total stresses, of which one principal axis is vertical. The defaults suit about 2.4 km."""

    vertical: float = parameter("Sv", "The total vertical stress.", default=60e6, **_STRESS)
    largest_horizontal: float = parameter(
        "SHmax", "The largest total horizontal stress.", default=52e6, **_STRESS
    )
    smallest_horizontal: float = parameter(
        "Shmin", "The smallest total horizontal stress.", default=38e6, **_STRESS
    )
    azimuth: float = parameter(
        "SHmax azimuth",
        "The direction of SHmax, clockwise from the scene's north.",
        default=0.0,
        unit="°",
        bounds=(0, 360),
    )
    pore_pressure: float = parameter(
        "Pore pressure", "The pressure of the fluid in the fractures.", default=24e6, **_STRESS
    )
    friction: float = parameter(
        "Friction",
        "The coefficient of friction; fractures have no cohesion.",
        default=0.6,
        bounds=(0.01, 2),
    )
    reference_depth: float | None = parameter(
        "Reference depth",
        "The depth at which these values hold; they then grow in proportion to each fracture's "
        "depth below the ground. Without it, they hold everywhere.",
        default=None,
        unit="m",
        bounds=(-9000, 50_000),
        advanced=True,
    )
    ground_depth: float = parameter(
        "Ground depth",
        "The depth of the ground in the scene, negative above sea level. It matters only with a "
        "reference depth.",
        default=0.0,
        unit="m",
        bounds=(-9000, 11_000),
        advanced=True,
    )

    def __post_init__(self) -> None:
        check_parameters(self)
        if self.smallest_horizontal > self.largest_horizontal:
            raise InputError("Shmin exceeds SHmax; swap them.")
        if self.pore_pressure >= min(self.vertical, self.smallest_horizontal):
            raise InputError(
                "The pore pressure reaches the smallest stress, which would split the rock; "
                "lower it, and give total stresses, not effective ones."
            )
        if self.reference_depth is not None and self.reference_depth <= self.ground_depth:
            raise InputError("The reference depth is not below the ground; give a greater one.")

    @property
    def effective_pa(self) -> Floats:
        """SHmax, Shmin and Sv, less the pore pressure."""
        total = np.array([self.largest_horizontal, self.smallest_horizontal, self.vertical], float)
        return total - self.pore_pressure


@dataclass(frozen=True, eq=False, kw_only=True)
class Tendencies:
    """One value a fracture; NaN for one above the ground.

    `slip_tendency` is shear over effective normal stress, and a fracture slips when it reaches
    the friction. `dilation_tendency` runs from 0, square to σ1, to 1, square to σ3.
    `extra_pressure_pa` would make it slip, and is negative if it is past that already.
    """

    effective_normal_pa: Floats
    shear_pa: Floats
    slip_tendency: Floats
    dilation_tendency: Floats
    extra_pressure_pa: Floats


def tendencies(fractures: Sequence[Fracture], stress: StressState) -> Tendencies:
    """The stresses on each fracture's mean plane, at its centre."""
    axes = np.array([direction(stress.azimuth, 0), direction(stress.azimuth + 90, 0), [0, 0, 1]])
    cosines, principal = poles_of(fractures)[:, TO_NORTH_EAST_DOWN] @ axes.T, stress.effective_pa
    normal = cosines**2 @ principal
    shear = np.linalg.norm(cosines * (principal - normal[:, None]), axis=1)
    dilation = np.clip((principal.max() - normal) / (np.ptp(principal) or np.nan), 0, 1)
    scale = np.ones(len(fractures))
    if stress.reference_depth is not None:
        buried = np.array([fracture.centre[0] for fracture in fractures]) - stress.ground_depth
        scale = np.where(buried > 0, buried, np.nan) / (
            stress.reference_depth - stress.ground_depth
        )
    normal, shear = scale * normal, scale * shear
    return Tendencies(
        effective_normal_pa=normal,
        shear_pa=shear,
        slip_tendency=shear / normal,
        dilation_tendency=np.where(np.isnan(scale), np.nan, dilation),
        extra_pressure_pa=normal - shear / stress.friction,
    )
