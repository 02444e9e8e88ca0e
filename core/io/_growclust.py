"""GrowClust's relocated catalog (out.growclust_cat)."""

import numpy as np

from fracscope.core.io._table import Table

_ERRORS = ("horizontal_error_km", "depth_error_km", "time_error_s")
_COLUMNS = (
    "year month day hour minute second id latitude longitude depth_km magnitude serial cluster "
    f"cluster_size pairs p_times s_times p_rms_s s_rms_s {' '.join(_ERRORS)} "
    "initial_latitude initial_longitude initial_depth_km"
)


def name_growclust_columns(table: Table) -> bool:
    """Name the columns if the table has GrowClust's layout."""
    ranges = {1: (1, 12), 2: (1, 31), 3: (0, 24), 7: (-90, 90), 8: (-180, 360), 22: (-90, 90)}
    if len(table.headers) != 25 or not table.fits(ranges):
        return False
    table.name_columns("GrowClust", _COLUMNS.split())
    for name in _ERRORS:
        errors = table.numbers(name)
        table.data[name] = np.where(errors < 0, np.nan, errors)
    alone = int(np.sum(table.numbers("cluster_size") == 1))
    if alone:
        table.report.assumptions.append(
            f"{alone:,} events were not relocated (cluster_size 1) and keep their first location."
        )
    return True
