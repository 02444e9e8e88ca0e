"""Which traces of a series a region holds."""

import numpy as np

from fracscope.core.data._arrays import Mask
from fracscope.core.data._region import Region, during
from fracscope.core.data._series import TraceSeries

_POINTS_A_RAY = 65


def traces_in(region: Region | None, series: TraceSeries) -> Mask:
    """(records, channels): the records in its time range, and the straight rays that touch it."""
    chosen = np.ones(series.traces.shape[:2], bool)
    if region and series.rays is not None and series.frame:
        points = np.linspace(series.rays[:, 0], series.rays[:, 1], _POINTS_A_RAY)
        inside = region.covers(points.reshape(-1, 3), series.frame)
        chosen &= inside.reshape(_POINTS_A_RAY, -1).any(axis=0)
    if region and series.times is not None:
        chosen &= during(region, series.times)[:, None]
    return chosen


def region_warnings(region: Region | None, series: TraceSeries) -> list[str]:
    if region and series.rays is None and series.times is None:
        return ["The traces have no places and no dates, so the region chose nothing."]
    return []
