"""The settings of a diffusivity fit."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core.data._frame import Location
from fracscope.core.diffusivity._permeability import Rock

GRANITE = Rock()


@dataclass(frozen=True, kw_only=True)
class SourceAndTimes:
    """What the fit and the map share."""

    source: Location = parameter(
        "Source", "Where fluid enters the rock. Depth is in metres, positive down."
    )
    start: np.datetime64 = parameter("Start", "When the injection began.")
    end: np.datetime64 | None = parameter("End", "Leave out later events.", default=None)

    def __post_init__(self) -> None:
        check_parameters(self)
        self._require_after_start("end", self.end)

    def _require_after_start(self, label: str, time: np.datetime64 | None) -> None:
        if time is not None and time <= self.start:
            raise InputError(f"The {label} is not after the start; correct one of them.")


@dataclass(frozen=True, kw_only=True)
class DiffusivityParameters(SourceAndTimes):
    """Times may be given as ISO 8601 text or datetimes."""

    shut_in: np.datetime64 | None = parameter(
        "Shut-in", "When the injection stopped; gives the back front.", default=None
    )
    enclose: float = parameter(
        "Enclosed share", "The share of events behind the front.", default=0.95, bounds=(0.5, 1.0)
    )
    method: Literal["ellipsoid", "sectors"] = parameter(
        "Method",
        "The tensor from an enclosing ellipsoid in scaled coordinates, or from sectors.",
        default="ellipsoid",
    )
    sectors: int | None = parameter(
        "Sectors",
        "How many sectors; by default one for every 60 events, from 30 to 200.",
        default=None,
        bounds=(8, 2000),
        advanced=True,
    )
    resamples: int = parameter(
        "Resamples",
        "How many bootstrap resamples.",
        default=500,
        bounds=(100, 20_000),
        advanced=True,
    )
    seed: int = parameter(
        "Seed", "Makes the resamples repeatable.", default=0, bounds=(0, 2**31 - 1), advanced=True
    )
    sensitivity: bool = parameter(
        "Sensitivity",
        "Refit with other shares, sources and starts, and with the other method.",
        default=True,
        advanced=True,
    )
    source_shift: float | None = parameter(
        "Source shift",
        "How far the sensitivity moves the source; by default a tenth of the cloud's radius.",
        default=None,
        unit="m",
        bounds=(1e-3, 1e5),
        advanced=True,
    )
    start_shift: float | None = parameter(
        "Start shift",
        "How far the sensitivity moves the start; by default a tenth of the median event's time.",
        default=None,
        unit="s",
        shown_as=("h", 3600.0),
        bounds=(1e-3, 1e9),
        advanced=True,
    )
    rock: Rock = parameter("Rock and fluid", "For the permeability.", default=GRANITE)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_after_start("shut-in", self.shut_in)
