"""What a user may say about a well log."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._parameters import parameter

LOG_OPTIONS = ("density_unit", "slowness_unit", "log_array", "array_interval")


@dataclass(frozen=True, kw_only=True)
class LogOptions:
    density_unit: Literal["kg/m3", "g/cm3"] | None = parameter(
        "Density unit", "The unit of a log's density.", default=None
    )
    slowness_unit: Literal["us/ft", "us/m"] | None = parameter(
        "Slowness unit", "The unit of a log's sonic slowness.", default=None
    )
    log_array: Literal["waveforms", "amplitude", "travel time"] | None = parameter(
        "Depth array", "What a log's wide table or bare array holds.", default=None
    )
    array_interval: float | None = parameter(
        "Waveform interval",
        "The time between the samples of a log's sonic waveforms.",
        default=None,
        unit="s",
        bounds=(1e-8, 1),
    )
