"""The settings of an AVAZ analysis."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core.data._time_depth import TimeDepth
from fracscope.core.elasticity._fluids import Fluid

# Pressure and temperature in the deep reservoir at Travale.
_STEAM = (6e6, 325.0)
_MS = ("ms", 1e-3)


@dataclass(frozen=True, kw_only=True)
class AvazParameters:
    """The host rock, its cracks, and how the gathers are read."""

    time_depth: TimeDepth | None = None
    vp: float = parameter("Host Vp", "That of the uncracked rock.", unit="m/s", bounds=(300, 2e4))
    vs: float = parameter("Host Vs", "That of the uncracked rock.", unit="m/s", bounds=(100, 2e4))
    density: float = parameter("Density", "The host rock's.", unit="kg/m³", bounds=(500, 1e4))
    fluid: Literal["dry", "water", "steam", "brine"] = parameter(
        "Fill",
        "What is in the cracks. With no pressure and temperature, water has 2.2 GPa, and steam is "
        "at 6 MPa and 325 °C.",
        default="dry",
    )
    thickness: float | None = parameter(
        "Thickness",
        "The cracked layer's. Left open, only its top reflects. Gathers only.",
        default=None,
        unit="m",
        bounds=(0.01, 1e3),
    )
    time: float | None = parameter(
        "Time",
        "The reflector's two-way time at zero offset. By default the strongest in the region.",
        default=None,
        unit="s",
        bounds=(1e-4, 100),
    )
    calibrated: bool = parameter(
        "Calibrated amplitudes",
        "They are reflection coefficients: for gathers, the wavelet peaks at 1.",
        default=False,
    )
    min_angle: float = parameter(
        "Least angle", "Of incidence.", default=0.0, unit="°", bounds=(0, 55), advanced=True
    )
    max_angle: float = parameter(
        "Most angle", "Of incidence.", default=40.0, unit="°", bounds=(5, 60), advanced=True
    )
    angle: float = parameter(
        "Shown angle",
        "The incidence of the sector stacks, the scaled curves and the map's strength.",
        default=15.0,
        unit="°",
        bounds=(1, 60),
        advanced=True,
    )
    angle_error: float = parameter(
        "Angle error",
        "The relative standard error of the angles of gathers, from that of the velocities.",
        default=0.01,
        shown_as=("%", 0.01),
        bounds=(0, 0.1),
        advanced=True,
    )
    polarity: Literal["normal", "reversed"] | None = parameter(
        "Polarity",
        "Normal: a rise in impedance is a peak. By default the mean amplitude's sign tells, since "
        "cracks soften the rock.",
        default=None,
        advanced=True,
    )
    nmo: Literal["apply", "done"] | None = parameter(
        "Moveout",
        "Whether it is still to be corrected. By default, whichever stacks better.",
        default=None,
        advanced=True,
    )
    search: float = parameter(
        "Search",
        "How far from that time the horizon may stray.",
        default=0.04,
        unit="s",
        shown_as=_MS,
        bounds=(0, 0.5),
        advanced=True,
    )
    frequency: float | None = parameter(
        "Frequency",
        "The Ricker wavelet's peak, for a layer with a thickness. By default from the stack.",
        default=None,
        unit="Hz",
        bounds=(0.5, 1e5),
        advanced=True,
    )
    super_bin: float | None = parameter(
        "Super-bin",
        "The diameter of the map's moving bin. By default it holds enough traces for a strike.",
        default=None,
        unit="m",
        bounds=(1, 1e5),
        advanced=True,
    )
    coefficients: Literal["exact", "ruger"] = parameter(
        "Coefficients",
        "Rüger's are the paper's, and overstate the variation of dry cracks.",
        default="exact",
        advanced=True,
    )
    aspect_ratio: float = parameter(
        "Aspect ratio", "The cracks'.", default=1e-3, bounds=(1e-7, 0.1), advanced=True
    )
    pressure: float | None = parameter(
        "Pressure",
        "The fluid's.",
        default=None,
        unit="Pa",
        shown_as=("MPa", 1e6),
        bounds=(1e4, 1e8),
        advanced=True,
    )
    temperature: float | None = parameter(
        "Temperature", "The fluid's.", default=None, unit="°C", bounds=(0.01, 800), advanced=True
    )
    significance: float = parameter(
        "Significance",
        "How often isotropic data may be called anisotropic.",
        default=0.05,
        bounds=(1e-9, 0.5),
        advanced=True,
    )

    def __post_init__(self) -> None:
        check_parameters(self)
        if self.min_angle >= self.max_angle:
            raise InputError("The range of angles ends before it begins; swap its limits.")
        if self.vs >= self.vp * 0.75**0.5:
            raise InputError("No solid has that Vp and Vs; check that Vs is the smaller.")
        self.fill  # noqa: B018 - a fluid that lacks its state is refused now

    @property
    def fill(self) -> Fluid:
        if self.fluid == "steam" and self.pressure is None and self.temperature is None:
            return Fluid("steam", *_STEAM)
        return Fluid(self.fluid, self.pressure, self.temperature)
