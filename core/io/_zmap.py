"""ZMAP catalogs, with or without seconds and CSEP's three columns of errors."""

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.data._times import after_seconds
from fracscope.core.io._table import Table
from fracscope.core.io._time_text import from_calendar, from_decimal_years, seconds_of_day

_COLUMNS = (
    "longitude latitude year month day magnitude depth_km hour minute second "
    "horizontal_error_km depth_error_km magnitude_error"
)


def name_zmap_columns(table: Table) -> bool:
    """Name the columns if the table has ZMAP's layout."""
    ranges = {
        **{0: (-180, 360), 1: (-90, 90), 2: (1000, 2200), 3: (1, 12), 4: (1, 31)},
        **{7: (0, 24), 8: (0, 60)},
    }
    if len(table.headers) not in (9, 10, 13) or not table.fits(ranges):
        return False
    table.name_columns("ZMAP", _COLUMNS.split())
    years = table.numbers("year")
    if np.any(years % 1 > 0):
        # Rounding can push a fractional year over New Year's Eve.
        table.data["year"] = np.floor(years - 0.5 * (table.numbers("month") == 12))
        _refine_seconds(table, years)
    return True


def _refine_seconds(table: Table, years: Floats) -> None:
    """Take the seconds from the year's fraction, if it agrees with the coarser columns."""
    year, month, day, hour, minute = map(table.numbers, ("year", "month", "day", "hour", "minute"))
    clock = seconds_of_day(hour, minute, np.zeros(len(table)))
    minutes = after_seconds(from_calendar(year, month, day, table.report), clock)
    seconds = (from_decimal_years(years, table.report) - minutes) / np.timedelta64(1, "s")
    stated, step = (table.numbers("second"), 1) if "second" in table.headers else (0.0, 60)
    if not np.any(np.mod(stated, 1)) and np.all(np.abs(seconds - stated) < step):
        table.data["second"] = np.round(seconds, 3)
