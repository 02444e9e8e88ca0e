"""What a user may say about a file; all else is guessed and reported."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core.io._roles import ROLES


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Overrides for reading a table. None leaves the matter to the reader."""

    kind: Literal["events", "injection"] | None = parameter(
        "Content", "What the file holds.", default=None
    )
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
        "Pressure unit", "The unit of an injection's pressure.", default=None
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
