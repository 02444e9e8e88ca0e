"""What a user may say about a file; all else is guessed and reported."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core.data._frame import Location
from fracscope.core.io._log_options import LOG_OPTIONS, LogOptions
from fracscope.core.io._roles import ROLES
from fracscope.core.io.seismic._options import SEGY_OPTIONS, SegyOptions
from fracscope.core.io.series._options import SERIES_OPTIONS, SeriesOptions
from fracscope.core.io.shots._options import SHOT_OPTIONS, ShotOptions

AIR_VELOCITY = 350.0
MIN_RESOLUTION = 0.1
# Below this the bulk modulus would be negative.
MIN_VP_VS = (4 / 3) ** 0.5
PADDING_RATIO = 8.0

TABLE_OPTIONS = ("columns", "decimal", "sheet")
TIME_OPTIONS = ("date_order", "time_origin", "time_unit", "utc_offset")
ARRAY_OPTIONS = ("axis_order", "spacing", "first_node")
BINARY_OPTIONS = ("shape", "number_type", "byte_order", "header_bytes")
WAVEFORM_OPTIONS = ("components", "sensor_azimuth", "sac_pick")
_PLACE_OPTIONS = ("horizontal_unit", "depth_unit", "vertical", "crs")
OPTIONS_OF_KIND: dict[str, tuple[str, ...]] = {
    "events": ("kind", *TABLE_OPTIONS, *_PLACE_OPTIONS, "wild", *TIME_OPTIONS),
    "injection": ("kind", *TABLE_OPTIONS, "rate_unit", "pressure_unit", *TIME_OPTIONS),
    "volume": (
        *("kind", *TABLE_OPTIONS, *_PLACE_OPTIONS, "velocity_unit", "origin", "rotation"),
        *("x_axis", "survey_time", "field", *ARRAY_OPTIONS, *BINARY_OPTIONS, *TIME_OPTIONS),
        *("air_velocity", "min_resolution", "min_vp_vs", "padding_ratio", "water"),
    ),
    "well": ("kind", *TABLE_OPTIONS, *_PLACE_OPTIONS, "origin", "rotation", "open_hole"),
    "stations": ("kind", *TABLE_OPTIONS, *_PLACE_OPTIONS, "origin"),
    "waveforms": ("kind", *WAVEFORM_OPTIONS),
    "picks": ("kind", *TABLE_OPTIONS, *TIME_OPTIONS),
    "channels": ("kind", *TABLE_OPTIONS, "date_order"),
    "log": ("kind", *TABLE_OPTIONS, "depth_unit", "velocity_unit", *LOG_OPTIONS),
    "seismic": (
        *("kind", *SEGY_OPTIONS, "horizontal_unit", "depth_unit", "crs", "byte_order"),
        *("spacing", "origin", "rotation", "field", "velocity_unit"),
    ),
    "shots": ("kind", *SHOT_OPTIONS, *TABLE_OPTIONS, *_PLACE_OPTIONS, "origin"),
    "series": (
        *("kind", *SERIES_OPTIONS, "pressure_unit", *TABLE_OPTIONS, *TIME_OPTIONS, "geometry"),
        *("sensor", "coordinate_scalar", "sample_format", *_PLACE_OPTIONS),
    ),
}


@dataclass(frozen=True, kw_only=True)
class _CommonOptions:
    kind: (
        Literal[
            "events", "injection", "volume", "well", "stations", "waveforms", "picks", "channels",
            "log", "seismic", "shots", "series",
        ]
        | None
    ) = parameter("Content", "What the file holds.", default=None)  # fmt: skip
    columns: Mapping[str, str | int] | None = parameter(
        "Columns",
        "The column of each role, by header or by number from 1; 'none' leaves a role out. "
        f"Roles: {', '.join(ROLES)}.",
        default=None,
    )
    horizontal_unit: Literal["m", "km", "ft"] | None = parameter(
        "Horizontal unit", "The unit of the east and north columns.", default=None
    )
    depth_unit: Literal["m", "km", "ft"] | None = parameter(
        "Depth unit", "The unit of the depth column.", default=None
    )
    vertical: Literal["down", "up"] | None = parameter(
        "Vertical sense",
        "Which way the depth column grows: down for a depth, up for an elevation.",
        default=None,
    )
    crs: str | None = parameter(
        "CRS",
        "The coordinates' reference system, such as EPSG:32632. Longitude and latitude are "
        "projected into a projected one.",
        default=None,
    )
    wild: Literal["keep", "drop"] | None = parameter(
        "Wild locations", "What to do with events far outside the cloud.", default=None
    )
    rate_unit: Literal["m3/s", "m3/min", "m3/h", "L/s", "L/min", "bbl/min", "gal/min"] | None = (
        parameter("Rate unit", "The unit of an injection's rate.", default=None)
    )
    pressure_unit: Literal["Pa", "kPa", "MPa", "bar", "psi"] | None = parameter(
        "Pressure unit", "The unit of an injection's or a record's pressure.", default=None
    )
    velocity_unit: Literal["m/s", "km/s", "ft/s"] | None = parameter(
        "Velocity unit", "The unit of a volume's or a log's velocities.", default=None
    )
    origin: Location | None = parameter(
        "Origin",
        "Where the file's own zero lies: the origin of a model's grid, or a wellhead.",
        default=None,
        unit="m",
    )
    rotation: float | None = parameter(
        "Rotation",
        "The azimuth, clockwise from north, of a grid's y axis or of a well survey's north.",
        default=None,
        unit="°",
        bounds=(-360, 360),
    )
    x_axis: Literal["east", "west"] | None = parameter(
        "x axis", "Which way a grid's x axis points, before any rotation.", default=None
    )
    survey_time: np.datetime64 | None = parameter(
        "Survey time", "The time of a volume that is one step of a series.", default=None
    )
    field: str | None = parameter(
        "Field",
        "What a volume's only field holds: vp, vs, vp_vs, density, or any other name.",
        default=None,
    )
    shape: str | None = parameter(
        "Shape",
        "A raw binary file's node counts, the slowest axis first, such as 500,174.",
        default=None,
    )
    axis_order: str | None = parameter(
        "Axis order",
        "An array's axes, the slowest first, such as zyx or xz: x is east, y north, z depth "
        "and t time. For repeated traces, such as rct: r is records and c channels.",
        default=None,
    )
    spacing: str | None = parameter(
        "Spacing",
        "An array's node spacing: one number, or one for each axis in space, in the axis order. "
        "For SEG-Y with no coordinates: the metres between inlines, and between crosslines.",
        default=None,
    )
    first_node: str | None = parameter(
        "First node", "The coordinates of an array's first node, in the axis order.", default=None
    )
    number_type: Literal["float32", "float64", "int16", "uint16", "int32", "uint8"] | None = (
        parameter("Number type", "The numbers in a raw binary file.", default=None)
    )
    byte_order: Literal["little", "big"] | None = parameter(
        "Byte order", "The byte order of a raw binary or SEG-Y file.", default=None
    )
    header_bytes: int | None = parameter(
        "Header length",
        "The bytes before a raw binary file's first number.",
        default=None,
        bounds=(0, 1e9),
        advanced=True,
    )
    air_velocity: float | None = parameter(
        "Air velocity",
        f"Nodes with a lower Vp are masked as air: {AIR_VELOCITY:g} unless given; 0 keeps them.",
        default=None,
        unit="m/s",
        bounds=(0, 10_000),
        advanced=True,
    )
    min_resolution: float | None = parameter(
        "Least resolution",
        f"Nodes with a lower resolution are masked: {MIN_RESOLUTION:g} unless given; 0 keeps them.",
        default=None,
        bounds=(0, 1e9),
        advanced=True,
    )
    min_vp_vs: float | None = parameter(
        "Least Vp/Vs",
        f"Vs is masked where Vp/Vs is lower: {MIN_VP_VS:.3f} unless given; 0 keeps it.",
        default=None,
        bounds=(0, 10),
        advanced=True,
    )
    padding_ratio: float | None = parameter(
        "Padding ratio",
        "An outer plane of nodes is padding if it lies this many cells beyond the next: "
        f"{PADDING_RATIO:g} unless given; 0 keeps every plane.",
        default=None,
        bounds=(0, 1e6),
        advanced=True,
    )
    water: Literal["mask", "keep"] | None = parameter(
        "Water",
        "What to do where Vs is 0: it is masked unless given, or the model is anisotropic.",
        default=None,
        advanced=True,
    )
    open_hole: str | None = parameter(
        "Open hole",
        "A well's open sections as measured depths in metres, such as 2850-3400; for several "
        "wells, GPK1:2850-3400,GPK2:3200-3880.",
        default=None,
    )
    components: str | None = parameter(
        "Components",
        "The order of each sensor's traces in a SEG-2 file, such as ZNE or Z12.",
        default=None,
    )
    sensor_azimuth: float | None = parameter(
        "Sensor azimuth",
        "The azimuth of every channel 1 or N; 2 or E lies 90° clockwise from it.",
        default=None,
        unit="°",
        bounds=(-360, 360),
    )
    sac_pick: Literal["t0", "t1", "t2", "t3", "t4", "t5", "t6", "t7", "t8", "t9"] | None = (
        parameter("S pick", "The SAC header field that holds the S pick.", default=None)
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = parameter(
        "Date order", "How to read dates such as 03/04/2020.", default=None
    )
    time_origin: np.datetime64 | None = parameter(
        "Time zero", "The moment from which a column of elapsed times counts.", default=None
    )
    time_unit: Literal["ms", "s", "min", "h", "d"] | None = parameter(
        "Time unit", "The unit of a column of elapsed times.", default=None
    )
    utc_offset: float | None = parameter(
        "UTC offset",
        "How far the file's clock is ahead of UTC, for times that do not say.",
        default=None,
        unit="h",
        bounds=(-14, 14),
        advanced=True,
    )
    decimal: Literal["point", "comma"] | None = parameter(
        "Decimal mark", "The mark in numbers such as 1,234.", default=None, advanced=True
    )
    sheet: str | None = parameter(
        "Sheet", "The workbook's sheet to read.", default=None, advanced=True
    )


@dataclass(frozen=True, kw_only=True)
class ReadOptions(SeriesOptions, ShotOptions, SegyOptions, LogOptions, _CommonOptions):
    """Overrides for reading a file. None leaves the matter to the reader."""

    def __post_init__(self) -> None:
        check_parameters(self)
        for role in self.columns or ():
            if role not in ROLES:
                raise InputError(f"{role!r} is not a column role; choose from {', '.join(ROLES)}.")


@dataclass(frozen=True)
class Hints:
    """What the analysis at hand knows, used only where the file leaves a doubt."""

    start: np.datetime64 | None = None
    source_depth: float | None = None
