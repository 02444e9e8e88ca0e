"""The settings of a crack inversion."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any, Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core._unknown import Unknown
from fracscope.core.data._profile import VelocityProfile
from fracscope.core.elasticity._fluids import Fluid

UNKNOWNS = ("length", "aperture", "bulk_modulus", "shear_modulus")
ROCK_DENSITY = 2650.0
_GPA = ("GPa", 1e9)
_MOST_POROSITY = 0.5
MATRIX_SPREADS = {"baseline": 0.0, "1d-model": 0.05, "fastest": 0.1}


@dataclass(frozen=True)
class CrackFamily:
    """Parallel cracks, or with no strike, cracks of all orientations. Shares divide up P32."""

    strike_deg: float | None = None
    dip_deg: float = 90.0
    share: float = 1.0

    def __post_init__(self) -> None:
        if not (-360 <= (self.strike_deg or 0) <= 360 and 0 <= self.dip_deg <= 90):
            raise InputError("A family needs a strike of 0 to 360°, then a dip of 0 to 90°.")
        if not 0 < self.share < math.inf:
            raise InputError("A family's share of P32 must be above 0.")

    def __str__(self) -> str:
        if self.strike_deg is None:
            return "random"
        return f"{round(self.strike_deg) % 360:03d}/{self.dip_deg:02.0f}"


@dataclass(frozen=True, kw_only=True)
class CrackParameters:
    """An unknown may be given as a plain number, which is then held fixed.

    The bounds are those of Adelinet's Table 4. Each prior is as wide as a uniform one between them.
    """

    families: tuple[CrackFamily, ...] = (CrackFamily(),)
    profile: VelocityProfile | None = None
    matrix: Literal["moduli", "1d-model", "baseline", "fastest"] = parameter(
        "Matrix from",
        "The uncracked rock: the moduli given here, a 1D model, a baseline volume (by default the "
        "first survey), or the fastest twentieth of the cells at each depth.",
        default="moduli",
    )
    length: Unknown = parameter(
        "Length",
        "The cracks' diameter.",
        default=Unknown(1.0, 0.0, 3.0),
        unit="m",
        bounds=(0, 1e3),
    )
    aperture: Unknown = parameter(
        "Aperture",
        "The cracks' greatest width.",
        default=Unknown(1e-4, 1e-5, 1e-3, 3.8),
        unit="m",
        shown_as=("mm", 1e-3),
        bounds=(1e-9, 10),
        logarithmic=True,
    )
    bulk_modulus: Unknown = parameter(
        "Bulk modulus",
        "That of the uncracked rock.",
        default=Unknown(50e9, 47e9, 53e9, 1.7e9),
        unit="Pa",
        shown_as=_GPA,
        bounds=(1e7, 1e12),
    )
    shear_modulus: Unknown = parameter(
        "Shear modulus",
        "That of the uncracked rock.",
        default=Unknown(30e9, 25e9, 35e9, 2.9e9),
        unit="Pa",
        shown_as=_GPA,
        bounds=(1e7, 1e12),
    )
    baseline_length: float = parameter(
        "Baseline length",
        "The length of the cracks in the rock that the matrix is calibrated on.",
        default=0.0,
        unit="m",
        bounds=(0, 1e3),
    )
    matrix_spread: float | None = parameter(
        "Matrix spread",
        "The relative standard deviation of calibrated moduli; 0 holds them fixed. By default 0 "
        "for a baseline, 0.05 for a 1D model, and 0.1 for the fastest cells.",
        default=None,
        shown_as=("%", 0.01),
        bounds=(0, 0.3),
    )
    p32: float = parameter(
        "P32",
        "The cracks' area in a unit of volume, all families together. It does not change.",
        default=1.0,
        unit="1/m",
        bounds=(1e-6, 1e6),
    )
    vp_error: float = parameter(
        "Vp error", "One standard deviation.", default=30.0, unit="m/s", bounds=(1e-3, 5e3)
    )
    vs_error: float = parameter(
        "Vs error", "One standard deviation.", default=30.0, unit="m/s", bounds=(1e-3, 5e3)
    )
    density: float | None = parameter(
        "Density",
        f"The rock's density. By default the volume's own, or else {ROCK_DENSITY:g} kg/m³.",
        default=None,
        unit="kg/m³",
        bounds=(500, 1e4),
        advanced=True,
    )
    cone: float = parameter(
        "Ray cone",
        "Velocities are averaged over the rays within this angle of the cone's axis.",
        default=40.0,
        unit="°",
        bounds=(0, 90),
        advanced=True,
    )
    ray_tilt: float = parameter(
        "Cone's tilt",
        "The axis's angle from the downward vertical.",
        default=0.0,
        unit="°",
        bounds=(0, 90),
        advanced=True,
    )
    ray_azimuth: float = parameter(
        "Cone's azimuth",
        "The direction in which the axis plunges.",
        default=0.0,
        unit="°",
        bounds=(-360, 360),
        advanced=True,
    )
    solver: Literal["gauss-newton", "bobyqa"] = parameter(
        "Solver",
        "BOBYQA is the paper's, and far slower.",
        default="gauss-newton",
        advanced=True,
    )
    objective: Literal["weighted", "paper"] | None = parameter(
        "Objective",
        "Residuals over their errors, with the priors; or the paper's eq. 5, with bounds alone. "
        "By default it is the paper's for BOBYQA only.",
        default=None,
        advanced=True,
    )
    reference_length: float = parameter(
        "Ref. length",
        "The length at which the extension rate is 0.",
        default=0.5,
        unit="m",
        bounds=(1e-9, 1e3),
        advanced=True,
    )
    reference_aperture: float = parameter(
        "Ref. aperture",
        "The aperture at which the opening rate is 0.",
        default=5e-5,
        unit="m",
        shown_as=("mm", 1e-3),
        bounds=(1e-9, 10),
        advanced=True,
    )
    fill: Fluid = parameter("Fluid", "What fills the cracks.", default=Fluid())

    def __post_init__(self) -> None:
        check_parameters(self)
        families = tuple(
            family if isinstance(family, CrackFamily) else CrackFamily(*family)
            for family in self.families
        )
        object.__setattr__(self, "families", families)
        if not families:
            raise InputError("There is no crack family; add one.")
        if (self.matrix == "1d-model") != (self.profile is not None):
            raise InputError("A 1D model and a matrix from a 1D model go together; give both.")
        if self.matrix != "moduli":
            if any(getattr(self, name) != getattr(CrackParameters, name) for name in UNKNOWNS[2:]):
                raise InputError("The matrix is calibrated, so it takes no moduli; leave them out.")
        elif self.baseline_length or self.matrix_spread:
            raise InputError(
                "A baseline length and a matrix spread belong to a calibrated matrix; choose one "
                "(--matrix), or leave them out."
            )
        widest = min(self.aperture.limits[1], max(self.length.limits[1], self.baseline_length))
        if 2 / 3 * self.p32 * widest > _MOST_POROSITY:
            raise InputError("Such cracks would fill half the rock; lower the aperture or P32.")

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "CrackParameters":
        """`soultz` has the families, cone, P32 and bounds of Adelinet et al. (2016)."""
        if name not in PRESETS:
            raise InputError(f"There is no preset {name!r}; choose {', '.join(PRESETS)}.")
        return dataclasses.replace(PRESETS[name], **changes)

    @property
    def uses_priors(self) -> bool:
        return self.objective == "weighted" or (not self.objective and self.solver != "bobyqa")


PRESETS = {"soultz": CrackParameters(families=(CrackFamily(0.0, 65.0), CrackFamily(180.0, 65.0)))}
