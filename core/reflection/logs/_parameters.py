"""The settings of the analyses of logs."""

import re
from dataclasses import dataclass
from typing import Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core.data._time_depth import TimeDepth
from fracscope.core.elasticity._fluids import Fluid

MOST_CRACK_DENSITY = 0.3
_MOST_MODELS = 6
_DRY = Fluid("dry")


def _depth(label: str, help: str, advanced: bool = False) -> float | None:
    return parameter(label, help, default=None, unit="m", bounds=(-1e4, 2e4), advanced=advanced)


def _require_order(top: float | None, bottom: float | None) -> None:
    if top is not None and bottom is not None and top >= bottom:
        raise InputError("The top is not above the bottom; swap the depths.")


@dataclass(frozen=True, kw_only=True)
class ZoneParameters:
    low_in: Literal["both", "either", "velocity", "density"] = parameter(
        "Low in",
        "What must be low: velocity (of any wave), density, either, or both somewhere in a zone.",
        default="both",
    )
    threshold: float = parameter(
        "Threshold",
        "How many robust standard deviations below the host rock a zone must reach.",
        default=3.5,
        unit="σ",
        bounds=(1, 50),
    )
    host_length: float = parameter(
        "Host rock",
        "The length of log whose median is the host rock. It must be over twice a zone's.",
        default=100.0,
        unit="m",
        bounds=(1, 5000),
        advanced=True,
    )
    smoothing: float = parameter(
        "Smoothing",
        "The length of a running median. Anything under half as thick is passed over.",
        default=0.6,
        unit="m",
        bounds=(0, 100),
        advanced=True,
    )

    def __post_init__(self) -> None:
        check_parameters(self)


@dataclass(frozen=True, kw_only=True)
class TieParameters:
    time_depth: TimeDepth
    # The well's name; without it, the log's own well or the only one.
    well: str | None = None
    times_from: Literal["check shots", "sonic"] = parameter(
        "Times from",
        "The time–depth relation alone, or the integrated sonic hung from it at the log's top.",
        default="check shots",
    )
    frequency: float | None = parameter(
        "Frequency",
        "The Ricker wavelet's peak. Unless given, the one near the data's peak that ties best.",
        default=None,
        unit="Hz",
        bounds=(1, 5000),
    )
    max_shift: float = parameter(
        "Largest shift",
        "How far the synthetic may move either way.",
        default=0.04,
        unit="s",
        shown_as=("ms", 1e-3),
        bounds=(1e-4, 1),
    )
    backus_length: float | None = parameter(
        "Backus length",
        "The length averaged over: a twentieth of the P wavelength unless given.",
        default=None,
        unit="m",
        bounds=(0.01, 500),
        advanced=True,
    )
    top: float | None = _depth("Top", "The measured depth from which to tie.", True)
    bottom: float | None = _depth("Bottom", "The measured depth down to which to tie.", True)

    def __post_init__(self) -> None:
        check_parameters(self)
        _require_order(self.top, self.bottom)
        if not isinstance(self.time_depth, TimeDepth):
            raise InputError("A tie needs times at depths; give check shots or a velocity.")


@dataclass(frozen=True, kw_only=True)
class SimulationParameters:
    top: float | None = _depth("Zone top", "Measured; the strongest flagged zone's unless given.")
    bottom: float | None = _depth("Zone bottom", "Measured, like the top.")
    crack_densities: str = parameter(
        "Crack densities",
        "Those to draw, parted by spaces. The best match is sought among all.",
        default="0 0.025 0.075 0.1",
    )
    strike: float = parameter(
        "Strike", "Of the vertical cracks.", default=0.0, unit="°", bounds=(0, 360)
    )
    frequency: float = parameter(
        "Frequency", "The Ricker wavelet's peak.", default=30.0, unit="Hz", bounds=(1, 5000)
    )
    coefficients: Literal["exact", "Rüger"] = parameter(
        "Coefficients",
        "Exact for plane waves, or Rüger's approximation, which the paper uses.",
        default="exact",
    )
    fluid: Fluid = parameter("Fluid", "What fills the cracks.", default=_DRY)
    aspect_ratio: float = parameter(
        "Aspect ratio",
        "A crack's aperture over its length.",
        default=1e-3,
        bounds=(1e-6, 0.1),
        advanced=True,
    )
    incidence: float = parameter(
        "Incidence",
        "The angle at which amplitude is drawn against azimuth.",
        default=15.0,
        unit="°",
        bounds=(0, 45),
        advanced=True,
    )
    host_length: float | None = parameter(
        "Host rock",
        "The length of log on each side that is the host: 100 m, or five times the zone's.",
        default=None,
        unit="m",
        bounds=(1, 5000),
        advanced=True,
    )
    seed: int = parameter(
        "Seed", "Another gives other random logs.", default=0, bounds=(0, 2**32), advanced=True
    )

    def __post_init__(self) -> None:
        check_parameters(self)
        _require_order(self.top, self.bottom)
        if (self.top is None) != (self.bottom is None):
            raise InputError("The zone has only one limit; give its top and bottom, or neither.")
        self.models()

    def models(self) -> list[float]:
        """The crack densities, ascending."""
        try:
            words = re.split(r"[\s;]+|,\s+|,(?=\d*\.)", self.crack_densities.strip())
            numbers = sorted({float(word.replace(",", ".")) for word in words if word})
        except ValueError:
            numbers = []
        usable = all(0 <= number <= MOST_CRACK_DENSITY for number in numbers)
        if not (usable and 1 <= len(numbers) <= _MOST_MODELS):
            raise InputError(
                f"The crack densities {self.crack_densities!r} cannot be used; give up to "
                f"{_MOST_MODELS} numbers from 0 to {MOST_CRACK_DENSITY}, parted by spaces."
            )
        return numbers


@dataclass(frozen=True, kw_only=True)
class ImageParameters:
    reference: Literal["north", "high side"] = parameter(
        "Zero is", "The direction of the image's left edge.", default="north"
    )
    diameter: float | None = parameter(
        "Diameter",
        "The hole's: from the caliper, or else the bit size, unless given.",
        default=None,
        unit="m",
        shown_as=("mm", 1e-3),
        bounds=(0.02, 2),
    )
    window: float = parameter(
        "On view", "The length of hole to show.", default=2.5, unit="m", bounds=(0.1, 200)
    )

    def __post_init__(self) -> None:
        check_parameters(self)
