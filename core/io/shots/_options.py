"""What a user may say about shot records."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._parameters import parameter

SHOT_OPTIONS = (
    *("geometry", "sensor", "sensor_azimuth", "sample_interval", "first_sample"),
    *("coordinate_scalar", "sample_format", "byte_order", "cut_trace"),
)


@dataclass(frozen=True, kw_only=True)
class ShotOptions:
    geometry: str | None = parameter(
        "Geometry table",
        "The file that lists the sources and receivers. With it, SEG-Y and SEG-2 open as shots.",
        default=None,
    )
    sensor: Literal["hydrophone", "geophone", "accelerometer"] | None = parameter(
        "Sensor", "What recorded the shots, where the files do not say.", default=None
    )
    first_sample: float | None = parameter(
        "First sample",
        "Replaces the time of a record's first sample, counted from the trigger.",
        default=None,
        unit="s",
        bounds=(-1e4, 1e4),
        advanced=True,
    )
