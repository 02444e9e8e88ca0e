"""The settings of a search for repeaters."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core.coda._parameters import FREQUENCIES

_SECONDS = (1e-6, 1e4)


@dataclass(frozen=True, kw_only=True)
class RepeaterParameters:
    """What is left open comes from the records."""

    radius: float = parameter(
        "Search radius",
        "Events this near are compared. Make it a few times the location error.",
        default=250.0,
        unit="m",
        bounds=(0, 1e7),
    )
    similarity: float = parameter(
        "Least similarity",
        "Two events repeat if the median of their stations' correlations reaches this.",
        default=0.9,
        bounds=(0.1, 1),
    )
    low: float | None = parameter(
        "Low corner", "The filter's lower corner.", default=None, unit="Hz", bounds=FREQUENCIES
    )
    high: float | None = parameter(
        "High corner", "The filter's upper corner.", default=None, unit="Hz", bounds=FREQUENCIES
    )
    length: float | None = parameter(
        "Compared length",
        "How much of each record is compared, from the direct wave on.",
        default=None,
        unit="s",
        bounds=_SECONDS,
    )
    time_error: float | None = parameter(
        "Timing error",
        "How far the direct wave may lie from where its pick or its origin time puts it; by "
        "default 0.25 s, or 500 samples if that is less.",
        default=None,
        unit="s",
        bounds=_SECONDS,
    )
    wave: Literal["P", "S"] = parameter(
        "Direct wave", "The wave on which a family's records are aligned.", default="P"
    )
    kept_length: float | None = parameter(
        "Kept length",
        "How much coda a family's series holds; by default four times the compared length.",
        default=None,
        unit="s",
        bounds=_SECONDS,
        advanced=True,
    )
    speed: float | None = parameter(
        "Wave speed",
        "The direct wave's speed, for events with no pick; by default from the records.",
        default=None,
        unit="m/s",
        bounds=(10, 2e4),
        advanced=True,
    )
    least_stations: int | None = parameter(
        "Least stations",
        "How many stations two events must share; by default 2, or 1 if no events share more.",
        default=None,
        bounds=(1, 1000),
        advanced=True,
    )
    least_events: int = parameter(
        "Least events", "Smaller families are left out.", default=2, bounds=(2, 1e6), advanced=True
    )
    neighbours: int = parameter(
        "Neighbours",
        "Each event is compared with at most this many of the nearest.",
        default=50,
        bounds=(1, 10_000),
        advanced=True,
    )

    def __post_init__(self) -> None:
        check_parameters(self)
        if self.low and self.high and self.low >= self.high:
            raise InputError("The filter's low corner must be below its high one; swap them.")


@dataclass(frozen=True)
class Settings:
    """The band and lengths that a search used, whether given or found."""

    low_hz: float
    high_hz: float
    length_s: float
    kept_s: float
    time_error_s: float

    @property
    def period_s(self) -> float:
        return float((self.low_hz * self.high_hz) ** -0.5)

    @property
    def lead_s(self) -> float:
        """How long before its expected time the direct wave may begin."""
        return self.time_error_s + self.period_s
