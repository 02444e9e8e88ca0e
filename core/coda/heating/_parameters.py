"""The settings of a simulated heating. The defaults are the paper's granite (Tables 1 and 2)."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter

_SIZES, _TEMPERATURES, _SPEEDS = (1e-3, 10.0), (-200.0, 1500.0), (100.0, 20_000.0)
_MM, _MS = ("mm", 1e-3), ("ms", 1e-3)


@dataclass(frozen=True, kw_only=True)
class HeatingParameters:
    """A rectangular sample stands on its base, with a source on top and receivers beneath.

    Its edges are heated in steps, and a record is made at the start and after each step. Young's
    modulus and Poisson's ratio follow from the velocities and the density.
    """

    height: float = parameter(
        "Height", "From the source to the receivers.", default=0.04, unit="m", shown_as=_MM,
        bounds=_SIZES,
    )  # fmt: skip
    width: float = parameter(
        "Width", "Across the sample.", default=0.02, unit="m", shown_as=_MM, bounds=_SIZES
    )
    expansion: float = parameter(
        "Expansion", "The linear coefficient of thermal expansion.", default=1.2e-5, unit="1/K",
        shown_as=("µm/(m K)", 1e-6), bounds=(0, 2e-4),
    )  # fmt: skip
    start_temperature: float = parameter(
        "From", "The first temperature.", default=20.0, unit="°C", bounds=_TEMPERATURES
    )
    end_temperature: float | None = parameter(
        "To", "The highest temperature; by default 450 °C, or where the velocities' data end.",
        default=None, unit="°C", bounds=_TEMPERATURES,
    )  # fmt: skip
    step: float = parameter(
        "Step", "The edges' rise between records; the last may be less.", default=10.0, unit="K",
        bounds=(0.01, 1000),
    )  # fmt: skip
    velocities: Literal["constant", "westerly", "moduli"] = parameter(
        "Velocities",
        "Constant, so that only expansion acts; the paper's laws for Westerly granite, which end "
        "at 300 °C; or from your own table of moduli.",
        default="constant",
    )
    moduli: str | None = parameter(
        "Moduli",
        "Temperature (°C), Young's modulus and bulk modulus (GPa) in rows, with semicolons "
        "between: 20 52 40; 150 44 30; 300 30 18.",
        default=None,
    )
    frequency: float = parameter(
        "Frequency", "The Ricker source's peak frequency.", default=2e5, unit="Hz",
        shown_as=("kHz", 1e3), bounds=(100, 1e8),
    )  # fmt: skip
    duration: float = parameter(
        "Record length", "From the source's peak.", default=2e-3, unit="s", shown_as=_MS,
        bounds=(1e-6, 10),
    )  # fmt: skip
    plane: Literal["stress", "strain"] = parameter(
        "Plane",
        "Whether the sample may expand out of its plane (stress), or is held (strain).",
        default="stress",
    )
    base: Literal["free", "fixed"] = parameter(
        "Base",
        "Free to slide as the sample expands, or fixed as in the paper.",
        default="free",
        advanced=True,
    )
    hold: float = parameter(
        "Hold", "The time at each step before its record.", default=200.0, unit="s",
        bounds=(0.01, 1e8), advanced=True,
    )  # fmt: skip
    cycles: int = parameter(
        "Cycles", "Heatings, with a cooling between each and the next.", default=1, bounds=(1, 20),
        advanced=True,
    )  # fmt: skip
    cool_back: bool = parameter(
        "Cool back", "Cool after the last heating too.", default=False, advanced=True
    )
    axial_stress: float = parameter(
        "Axial stress", "The pressure on the top.", default=3e5, unit="Pa", shown_as=("MPa", 1e6),
        bounds=(0, 5e8), advanced=True,
    )  # fmt: skip
    vp: float = parameter(
        "Vp", "Where velocities are constant.", default=4890.0, unit="m/s", bounds=_SPEEDS,
        advanced=True,
    )  # fmt: skip
    vs: float = parameter(
        "Vs", "Where velocities are constant.", default=2700.0, unit="m/s", bounds=_SPEEDS,
        advanced=True,
    )  # fmt: skip
    density: float = parameter(
        "Density", "At the first temperature.", default=2800.0, unit="kg/m³", bounds=(100, 25_000),
        advanced=True,
    )  # fmt: skip
    conductivity: float = parameter(
        "Conductivity", "Of heat.", default=2.2, unit="W/(m K)", bounds=(0.01, 500), advanced=True
    )
    heat_capacity: float = parameter(
        "Heat capacity", "Per unit of mass.", default=790.0, unit="J/(kg K)", bounds=(50, 10_000),
        advanced=True,
    )  # fmt: skip
    receivers: int = parameter(
        "Receivers", "Spread evenly along the base.", default=32, bounds=(1, 256), advanced=True
    )
    component: Literal["axial", "lateral", "both"] = parameter(
        "Component", "Which particle velocity is recorded.", default="axial", advanced=True
    )
    source_position: float = parameter(
        "Source position", "Along the top, as a share of the width.", default=0.5, bounds=(0, 1),
        advanced=True,
    )  # fmt: skip
    nodes_per_wavelength: float = parameter(
        "Nodes a wavelength", "For the slowest S wave, at 2.5 times the source's frequency.",
        default=6.0, bounds=(4, 40), advanced=True,
    )  # fmt: skip
    window_end: float | None = parameter(
        "Window end",
        "Where stretching ends; by default, as late as it stays alike from step to step.",
        default=None, unit="s", shown_as=_MS, bounds=(1e-6, 10), advanced=True,
    )  # fmt: skip

    def __post_init__(self) -> None:
        check_parameters(self)
        if self.end_temperature is not None and self.end_temperature <= self.start_temperature:
            raise InputError("The highest temperature must be above the first; swap them.")
        if self.vp <= 2**0.5 * self.vs:
            raise InputError(
                f"Vp of {self.vp:g} and Vs of {self.vs:g} m/s give no positive Poisson's ratio; "
                "make Vp more than 1.42 times Vs."
            )
        if self.velocities == "moduli" and not self.moduli:
            raise InputError(
                "Velocities from moduli need their table; enter rows of temperature, Young's "
                "modulus and bulk modulus (--moduli '20 52 40; 300 30 18')."
            )
        if self.window_end and self.window_end > self.duration:
            raise InputError("The window ends after the record; end it sooner, or record longer.")
