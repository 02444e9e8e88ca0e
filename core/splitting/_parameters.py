"""The settings of a splitting measurement."""

from dataclasses import dataclass
from typing import Any, Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter

_FREQUENCIES = (1e-5, 1e8)


def _window_limit(label: str, help: str) -> Any:
    help = f"{help}; by default from the dominant period."
    return parameter(label, help, default=None, unit="s", bounds=(0, 1e4), advanced=True)


@dataclass(frozen=True, kw_only=True)
class SplittingParameters:
    """How a record is processed. The pick or the window is given with the record."""

    max_delay: float = parameter(
        "Largest delay", "The longest delay that is tried.", unit="s", bounds=(1e-8, 100)
    )
    low: float | None = parameter(
        "Low corner", "The filter's lower corner.", default=None, unit="Hz", bounds=_FREQUENCIES
    )
    high: float | None = parameter(
        "High corner", "The filter's upper corner.", default=None, unit="Hz", bounds=_FREQUENCIES
    )
    choose_filter: bool = parameter(
        "Choose the filter",
        "With no corner given, take the band in which the wave stands out best from the noise.",
        default=True,
        advanced=True,
    )
    poles: int = parameter(
        "Poles", "The order of the Butterworth filter.", default=2, bounds=(1, 10), advanced=True
    )
    causal: bool = parameter(
        "Causal filter", "Filter forwards only, not with zero phase.", default=False, advanced=True
    )
    resample: float | None = parameter(
        "Resample",
        "A new sampling rate, reached by Wiggins' interpolation after filtering.",
        default=None,
        unit="Hz",
        bounds=_FREQUENCIES,
        advanced=True,
    )
    frame: Literal["horizontal", "ray"] = parameter(
        "Frame", "Measure in the horizontal plane, or across the ray.", default="horizontal"
    )
    method: Literal["eigenvalue", "rotation-correlation", "transverse-energy"] = parameter(
        "Method",
        "Seek the most linear motion, the most alike waves, or the least transverse energy.",
        default="eigenvalue",
    )
    polarisation: float | None = parameter(
        "Polarisation",
        "The azimuth of the wave before it split, for transverse energy; by default the ray's.",
        default=None,
        unit="°",
        bounds=(-360, 360),
        advanced=True,
    )
    window_starts: int = parameter(
        "Window starts",
        "How many starts are tried before a pick.",
        default=10,
        bounds=(1, 40),
        advanced=True,
    )
    window_ends: int = parameter(
        "Window ends",
        "How many ends are tried after a pick.",
        default=10,
        bounds=(1, 40),
        advanced=True,
    )
    earliest_start: float | None = _window_limit("Earliest start", "Time before the pick")
    latest_start: float | None = _window_limit("Latest start", "Time before the pick")
    earliest_end: float | None = _window_limit("Earliest end", "Time after the pick")
    latest_end: float | None = _window_limit("Latest end", "Time after the pick")
    angle_step: float = parameter(
        "Angle step",
        "The spacing of trial directions. The answer is refined between them.",
        default=1.0,
        unit="°",
        bounds=(0.1, 10),
        advanced=True,
    )
    lags: int = parameter(
        "Lags",
        "The least number of trial delays. The answer is refined between them.",
        default=30,
        bounds=(4, 1000),
        advanced=True,
    )
    resamples: int = parameter(
        "Resamples",
        "How many bootstrap resamples; with 0 the errors are the F-test's alone.",
        default=200,
        bounds=(0, 10_000),
        advanced=True,
    )
    seed: int = parameter(
        "Seed", "Makes the resamples repeatable.", default=0, bounds=(0, 2**31 - 1), advanced=True
    )

    def __post_init__(self) -> None:
        check_parameters(self)
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise InputError(
                f"The band runs from {self.low:g} to {self.high:g} Hz; give the lower corner first."
            )
        for name, nearer, farther in (
            ("start", self.latest_start, self.earliest_start),
            ("end", self.earliest_end, self.latest_end),
        ):
            if nearer is not None and farther is not None and nearer > farther:
                raise InputError(f"The earliest {name} comes after the latest; swap them.")
