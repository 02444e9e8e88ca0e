"""What a user may say about a SEG-Y file."""

from dataclasses import dataclass
from typing import Literal

from fracscope.core._parameters import parameter

SEGY_OPTIONS = (
    *("domain", "stacking", "inline_byte", "crossline_byte", "x_byte", "y_byte"),
    *("coordinate_scalar", "sample_interval", "line_number_type", "sample_format", "cut_trace"),
)
_BYTES = (1, 237)


@dataclass(frozen=True, kw_only=True)
class SegyOptions:
    domain: Literal["time", "depth"] | None = parameter(
        "Vertical axis",
        "What a SEG-Y file's samples are in: two-way time unless given. A stack in depth opens "
        "as a volume.",
        default=None,
    )
    stacking: Literal["stack", "gathers"] | None = parameter(
        "Stacking", "Whether a SEG-Y file holds a stack or gathers.", default=None
    )
    inline_byte: int | None = parameter(
        "Inline byte",
        "Where the inline number starts in a trace header: 189 unless given.",
        default=None,
        bounds=_BYTES,
    )
    crossline_byte: int | None = parameter(
        "Crossline byte",
        "Where the crossline number starts in a trace header: 193 unless given.",
        default=None,
        bounds=_BYTES,
    )
    x_byte: int | None = parameter(
        "x byte",
        "Where the midpoint's easting starts in a trace header: 181 unless given.",
        default=None,
        bounds=_BYTES,
    )
    y_byte: int | None = parameter(
        "y byte",
        "Where the midpoint's northing starts in a trace header: four bytes after x unless given.",
        default=None,
        bounds=_BYTES,
    )
    coordinate_scalar: float | None = parameter(
        "Coordinate scalar",
        "Replaces the trace headers' scalar: 10 multiplies by ten, and -10 divides by ten.",
        default=None,
        bounds=(-1e7, 1e7),
    )
    sample_interval: float | None = parameter(
        "Sample interval",
        "Replaces a SEG-Y file's interval: in seconds, or in metres for a file in depth.",
        default=None,
        bounds=(1e-12, 1e4),
        advanced=True,
    )
    line_number_type: Literal["int32", "int16"] | None = parameter(
        "Line number type",
        "Whether inline and crossline numbers take four bytes or two.",
        default=None,
        advanced=True,
    )
    sample_format: Literal["ibm", "ieee", "int32", "int16", "int8"] | None = parameter(
        "Sample format", "Replaces a SEG-Y file's format code.", default=None, advanced=True
    )
    cut_trace: Literal["refuse", "drop"] | None = parameter(
        "Cut trace",
        "What to do with a SEG-Y file that ends inside a trace: drop reads the whole traces.",
        default=None,
        advanced=True,
    )
