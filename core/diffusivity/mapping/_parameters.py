"""The settings of a diffusivity map."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._parameters import parameter
from fracscope.core.diffusivity._parameters import GRANITE, SourceAndTimes
from fracscope.core.diffusivity._permeability import Rock


@dataclass(frozen=True, kw_only=True)
class MapParameters(SourceAndTimes):
    """The settings of `map_diffusivity`. Times may be given as ISO 8601 text or datetimes."""

    cell: float | None = parameter(
        "Cell",
        "The edge of the map's cubic cells; by default one that holds a few events.",
        default=None,
        unit="m",
        bounds=(1e-4, 1e5),
    )
    medium: Literal["isotropic", "anisotropic"] = parameter(
        "Medium",
        "An anisotropic medium has the shape of the whole cloud's tensor everywhere, and the map "
        "gives the mean of its principal values.",
        default="isotropic",
    )
    smoothing: int | None = parameter(
        "Smoothing",
        "The fewest events in a local fit of the front; more give a steadier, blurrier map. By "
        "default 32, or more in a large catalog.",
        default=None,
        unit="events",
        bounds=(20, 20_000),
        advanced=True,
    )
    resamples: int = parameter(
        "Resamples", "How many bootstrap resamples.", default=30, bounds=(10, 1000), advanced=True
    )
    seed: int = parameter(
        "Seed", "Makes the resamples repeatable.", default=0, bounds=(0, 2**31 - 1), advanced=True
    )
    rock: Rock = parameter("Rock and fluid", "For the permeability.", default=GRANITE)
