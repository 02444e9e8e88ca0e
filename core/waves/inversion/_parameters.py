"""The settings of a waveform inversion."""

import re
from dataclasses import dataclass
from typing import Any, Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import parameter
from fracscope.core.waves._names import CONSTANTS, FIELD_OF
from fracscope.core.waves._parameters import FittingParameters, frequency_setting


def _bound(label: str, side: str) -> Any:
    text = f"By default 30 % {side} the starting model's."
    return parameter(label, text, default=None, unit="m/s", bounds=(0, 2e4), advanced=True)


@dataclass(frozen=True, kw_only=True)
class InversionParameters(FittingParameters):
    """The settings of `invert_waveforms`."""

    invert: str = parameter(
        "Invert for",
        "Any of vp, vs, epsilon, delta, gamma, tilt and tilt_azimuth; or any of c11 to c66.",
        default="vp vs",
    )
    misfit: Literal["correlative", "least-squares"] = parameter(
        "Misfit", "The correlative misfit ignores each trace's gain.", default="correlative"
    )
    bands: int = parameter(
        "Bands", "How many, with the high cut rising from each to the next.", default=2,
        bounds=(1, 20),
    )  # fmt: skip
    first_high: float | None = frequency_setting(
        "First high cut", "By default each band ends at 0.6 of the next.", advanced=True
    )
    regularisation: float = parameter(
        "Regularisation",
        "The weight α₁ of total generalised p-variation, as a share of the update. 0 is none.",
        default=0.4,
        bounds=(0, 10),
    )
    curvature: float = parameter(
        "α₂ / α₁", "Large favours blocks, and small ramps.", default=1.0, bounds=(1e-3, 1e3),
        advanced=True,
    )  # fmt: skip
    norm: float = parameter(
        "p", "Smaller keeps strong edges better.", default=0.5, bounds=(0.05, 1), advanced=True
    )
    smoothing: float = parameter(
        "Smoothing",
        "The gradient's, in P wavelengths.",
        default=0.05,
        bounds=(0, 10),
        advanced=True,
    )
    vp_min: float | None = _bound("Least Vp", "below")
    vp_max: float | None = _bound("Most Vp", "above")
    vs_min: float | None = _bound("Least Vs", "below")
    vs_max: float | None = _bound("Most Vs", "above")
    anisotropy_limit: float = parameter(
        "Anisotropy limit",
        "How far ε, δ and γ may move from their start, and a constant as a share of C33.",
        default=0.25,
        bounds=(1e-3, 1),
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if strange := [name for name in self.unknowns if name not in FIELD_OF or name == "density"]:
            raise InputError(
                f"The inversion cannot solve for {strange[0]!r}; choose from vp, vs, epsilon, "
                "delta, gamma, tilt and tilt_azimuth, or from c11 to c66."
            )
        if len({name in CONSTANTS for name in self.unknowns}) != 1:
            raise InputError("Invert for velocities and Thomsen's parameters, or for constants.")
        for name, low, high in (("Vp", self.vp_min, self.vp_max), ("Vs", self.vs_min, self.vs_max)):
            if low is not None and high is not None and low >= high:
                raise InputError(f"The least {name} is not below the most; swap them.")

    @property
    def unknowns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(re.findall(r"[^\s,;]+", self.invert.lower())))
