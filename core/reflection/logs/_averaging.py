"""Logs on an even grid, and Backus's (1962) average."""

import numpy as np

from fracscope.core.data._arrays import Floats, Indices

_MOST_SAMPLES = 500_000


def even_depths(depths: Floats) -> Floats:
    """At the log's usual step."""
    if len(depths) < 2:
        return depths
    count = round(np.ptp(depths) / np.median(np.diff(depths))) + 1
    return np.linspace(depths[0], depths[-1], min(count, _MOST_SAMPLES))


def nearest_rows(wanted: Floats, depths: Floats) -> Indices:
    return np.searchsorted((depths[1:] + depths[:-1]) / 2, wanted)


def nearest_values(wanted: Floats, depths: Floats, values: Floats) -> Floats:
    """NaN in a gap. Interpolation would smooth the log, and lower its variance."""
    rows = nearest_rows(wanted, depths)
    step = np.median(np.diff(depths)) if len(depths) > 1 else 0.0
    return np.where(np.abs(depths[rows] - wanted) <= 1.01 * step, values[rows], np.nan)


def bridged(depths: Floats, values: Floats) -> Floats:
    """Straight across gaps, and level beyond the ends."""
    known = np.isfinite(values)
    return np.interp(depths, depths[known], values[known])


def mean_between(depths: Floats, values: Floats, tops: Floats, bottoms: Floats) -> Floats:
    """Each sample stands for a layer that reaches halfway to its neighbours."""
    middles = (depths[1:] + depths[:-1]) / 2
    edges = np.concatenate([2 * depths[:1] - middles[:1], middles, 2 * depths[-1:] - middles[-1:]])
    total = np.concatenate([[0.0], np.cumsum(values * np.diff(edges))])
    tops, bottoms = (np.clip(ends, edges[0], edges[-1]) for ends in (tops, bottoms))
    return (np.interp(bottoms, edges, total) - np.interp(tops, edges, total)) / (bottoms - tops)


def backus_between(
    depths: Floats, speeds: Floats, densities: Floats, tops: Floats, bottoms: Floats
) -> tuple[Floats, Floats]:
    """A long wave's speed across the layers, P or S alike, and their mean density."""
    density = mean_between(depths, densities, tops, bottoms)
    compliance = mean_between(depths, 1 / (densities * speeds**2), tops, bottoms)
    return (density * compliance) ** -0.5, density


def backus(
    depths: Floats, speeds: Floats, densities: Floats, length_m: float
) -> tuple[Floats, Floats]:
    """The running Backus average of a velocity, and of the density."""
    return backus_between(depths, speeds, densities, depths - length_m / 2, depths + length_m / 2)
