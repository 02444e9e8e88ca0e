"""ZMAP catalogs, with or without seconds and CSEP's three columns of errors."""

import numpy as np

from fracscope.core.io._table import Table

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
    # The year may carry a fraction, which rounding can push over New Year's Eve.
    year, december = table.numbers("year"), table.numbers("month") == 12
    fractional = np.any(year % 1 > 0)
    table.data["year"] = np.floor(year - 0.5 * (december & fractional))
    return True
