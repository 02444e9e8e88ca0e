"""The settings of a search for planes."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter

MOST_PLANES = 100


@dataclass(frozen=True, kw_only=True)
class PlaneParameters:
    """The settings of `find_planes`, all optional. Times may be ISO 8601 text or datetimes."""

    count: int | None = parameter(
        "Planes",
        "Keep this many of the largest planes; by default the data decide.",
        default=None,
        bounds=(1, MOST_PLANES),
    )
    start: np.datetime64 | None = parameter("Start", "Leave out earlier events.", default=None)
    end: np.datetime64 | None = parameter("End", "Leave out later events.", default=None)
    fewest_events: int = parameter(
        "Fewest events",
        "The fewest events that make a plane.",
        default=20,
        bounds=(8, 10_000_000),
        advanced=True,
    )
    thickness: float | None = parameter(
        "Greatest thickness",
        "Leave out planes that need a thicker slab to hold 95 % of their events.",
        default=None,
        unit="m",
        bounds=(1e-6, 1e5),
        advanced=True,
    )
    seed: int = parameter(
        "Seed", "Makes the search repeatable.", default=0, bounds=(0, 2**31 - 1), advanced=True
    )

    def __post_init__(self) -> None:
        check_parameters(self)
        if self.start is not None and self.end is not None and self.end <= self.start:
            raise InputError("The end is not after the start; correct one of them.")
