"""The settings of a stack's attributes and their conversion to depth."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core.data._time_depth import TimeDepth

_TIME = {"unit": "s", "shown_as": ("ms", 1e-3), "bounds": (-1e3, 1e4)}


@dataclass(frozen=True, kw_only=True)
class AttributeParameters:
    """`time_depth` converts time to depth, unless a volume of velocities is given."""

    time_depth: TimeDepth | None = None
    attribute: Literal[
        "all",
        "amplitude",
        "reflection_strength",
        "phase_deg",
        "frequency_hz",
        "bandwidth_hz",
        "sweetness",
        "peak_frequency_hz",
    ] = parameter(
        "Fields", "What the volume holds. One field takes a seventh of the memory.",
        default="all", advanced=True,
    )  # fmt: skip
    first_time: float | None = parameter(
        "From", "The earliest two-way time to keep.", default=None, advanced=True, **_TIME
    )
    last_time: float | None = parameter(
        "To", "The latest two-way time to keep.", default=None, advanced=True, **_TIME
    )
    depth_step: float | None = parameter(
        "Depth step",
        "The volume's vertical spacing: unless given, one sample in the slowest rock.",
        default=None,
        unit="m",
        bounds=(1e-4, 1e4),
        advanced=True,
    )
    datum: float = parameter(
        "Datum depth",
        "The depth of time zero in a volume of velocities; negative above sea level.",
        default=0.0,
        unit="m",
        bounds=(-1e4, 1e5),
        advanced=True,
    )

    def __post_init__(self) -> None:
        check_parameters(self)
        first, last = self.first_time, self.last_time
        if first is not None and last is not None and first >= last:
            raise InputError("The time window ends before it begins; swap its limits.")
