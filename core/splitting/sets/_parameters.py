"""The settings of a fracture-set inversion."""

from dataclasses import dataclass

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core.elasticity._fluids import WATER_MODULUS


@dataclass(frozen=True, kw_only=True)
class SetParameters:
    """The defaults are for water-filled vertical cracks in granite."""

    vp: float = parameter(
        "Vp", "Of the rock without cracks.", default=5800.0, unit="m/s", bounds=(200, 15_000)
    )
    vs: float = parameter(
        "Vs", "Of the rock without cracks.", default=3350.0, unit="m/s", bounds=(100, 9000)
    )
    rock_density: float = parameter(
        "Rock density",
        "Of the rock without cracks.",
        default=2650.0,
        unit="kg/m³",
        bounds=(500, 8000),
        advanced=True,
    )
    fluid_modulus: float = parameter(
        "Fluid modulus",
        "The bulk modulus of what fills the cracks; 0 for dry ones.",
        default=WATER_MODULUS,
        unit="Pa",
        shown_as=("GPa", 1e9),
        bounds=(0, 2e10),
    )
    aspect_ratio: float = parameter(
        "Aspect ratio",
        "A crack's aperture over its length.",
        default=1e-3,
        bounds=(1e-6, 0.2),
        advanced=True,
    )
    dip: float = parameter(
        "Dip", "The cracks' dip, unless it is free.", default=90.0, unit="°", bounds=(5, 90)
    )
    free_dip: bool = parameter(
        "Free dip", "Fit the dip too. This needs rays from many directions.", default=False
    )
    resamples: int = parameter(
        "Resamples",
        "How many bootstrap resamples of the rays.",
        default=400,
        bounds=(100, 5000),
        advanced=True,
    )
    seed: int = parameter(
        "Seed", "Makes the resamples repeatable.", default=0, bounds=(0, 2**31 - 1), advanced=True
    )

    def __post_init__(self) -> None:
        check_parameters(self)
        if 3 * self.vp**2 <= 4 * self.vs**2:
            raise InputError(
                f"No solid has Vp {self.vp:g} m/s and Vs {self.vs:g} m/s; correct one of them."
            )
