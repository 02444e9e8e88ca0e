"""The strike in a moving super-bin."""

import numpy as np
from scipy import sparse, special
from scipy.spatial import KDTree

from fracscope.core.data._arrays import Floats
from fracscope.core.data._grid import Grid
from fracscope.core.data._seismic import Seismic
from fracscope.core.data._volume import Volume
from fracscope.core.reflection.avaz._balancing import Picks
from fracscope.core.reflection.avaz._parameters import AvazParameters
from fracscope.core.reflection.avaz._result import AvazResult
from fracscope.core.reflection.avaz._sinusoid import LEAST_SPREAD

_MOST_NODES, _LEAST_TRACES, _WANTED_ERROR_DEG = 60, 30, 12.0


def strike_map(
    picks: Picks,
    positions: Floats,
    gathers: Seismic,
    side_m: float,
    pattern: Floats,
    result: AvazResult,
    parameters: AvazParameters,
) -> tuple[Volume, float]:
    """With the super-bin's diameter.

    `positions` are the cells'. `pattern` is the model's cos 2φ term at each whole
    degree, so that the region's own fit settles which of the two axes is the strike.
    """
    data, centres = picks.data, positions[:, 1:]
    share = np.sin(np.radians(data.incidence_deg)) ** 2
    share = share / max(share.max(), 1e-9) - 0.5
    degrees = np.arange(len(pattern))
    swing, turn = np.interp(data.incidence_deg, degrees, pattern), np.radians(2 * data.azimuth_deg)
    trend = [picks.brightness, picks.brightness * share, picks.brightness * share**2]
    columns = [*trend, swing * np.cos(turn), swing * np.sin(turn), data.amplitude]
    sums = np.zeros((len(centres), 6, 6))
    for i, first in enumerate(columns):
        weighted = data.weight * first
        for j in range(i + 1):
            sums[:, i, j] = sums[:, j, i] = np.bincount(
                picks.cells, weighted * columns[j], len(sums)
            )
    counts = np.bincount(picks.cells, minlength=len(sums))

    # A strike's error falls as one over the super-bin's diameter.
    whole = side_m * np.sqrt(4 / np.pi * len(centres))
    share_needed = np.nan_to_num(result.strike_error_deg / _WANTED_ERROR_DEG, nan=0.4)
    diameter = parameters.super_bin or max(whole * min(share_needed, 0.6), 2 * side_m)
    bounds = np.array([positions.min(axis=0), positions.max(axis=0)])
    bounds[:, 0] = positions[:, 0].mean()
    spacing = max(diameter / 3, np.ptp(bounds, axis=0).max() / _MOST_NODES)
    grid = Grid.covering(gathers.frame, bounds, spacing)
    nodes, tree = grid.positions()[0, ..., 1:].reshape(-1, 2), KDTree(centres)
    gaps, nearest = tree.query(nodes)
    pairs = KDTree(nodes).sparse_distance_matrix(tree, diameter / 2, output_type="ndarray")
    pairs = pairs[gaps[pairs["i"]] <= max(side_m, 0.71 * spacing)]
    links = np.ones(len(pairs)), (pairs["i"], pairs["j"])
    within = sparse.csr_array(links, (len(nodes), len(sums)))
    traces = within @ counts
    strike, error, size = _fit(
        (within @ sums.reshape(-1, 36)).reshape(-1, 6, 6), traces, parameters
    )
    curves = result.curves
    mean = max(abs(float(curves.sinusoid[:-1].mean())), 1e-300)
    strength = 2 * size * abs(np.interp(curves.incidence_deg, degrees, pattern)) / mean
    fields = {
        "avaz_strength": strength,
        "strike_deg": strike,
        "strike_error_deg": error,
        "horizon_depth_m": positions[nearest, 0],
        "trace_count": traces,
    }
    fields = {
        name: np.where(traces > 0, own, np.nan).reshape(grid.shape) for name, own in fields.items()
    }
    return Volume(f"AVAZ of {gathers.name}", grid, fields, None, gathers.synthetic), float(diameter)


def _fit(sums: Floats, traces: Floats, parameters: AvazParameters) -> tuple[Floats, Floats, Floats]:
    """From each super-bin's sums of products: a trend, two sinusoids, and the amplitude."""
    trend = np.linalg.pinv(sums[:, :3, :3], rcond=1e-10, hermitian=True)
    rest = sums[:, 3:, 3:] - sums[:, 3:, :3] @ trend @ sums[:, :3, 3:]
    normal, right = rest[:, :2, :2], rest[:, :2, 2]
    spread = np.linalg.eigvalsh(normal)[:, 0] / np.maximum(sums[:, 3, 3] + sums[:, 4, 4], 1e-300)
    covered = (spread >= LEAST_SPREAD) & (traces >= _LEAST_TRACES)
    inverse = np.linalg.pinv(normal, hermitian=True)
    found = np.einsum("nij,nj->ni", inverse, right)
    explained, freedom = np.sum(found * right, axis=1), np.maximum(traces - 5, 1)
    variance = np.maximum(rest[:, 2, 2] - explained, 1e-12 * sums[:, 5, 5] + 1e-300) / freedom
    significant = special.fdtrc(2, freedom, explained / 2 / variance) < parameters.significance
    size = np.maximum(np.hypot(*found.T), 1e-300)
    sideways = found[:, ::-1] * [-1, 1] / size[:, None]
    scatter = np.sqrt(variance * np.abs(np.einsum("ni,nij,nj->n", sideways, inverse, sideways)))
    shown = np.where(covered & significant, 1.0, np.nan)
    strike = np.degrees(np.arctan2(found[:, 1], found[:, 0])) / 2 % 180
    error = np.degrees(np.arcsin(np.minimum(1.96 * scatter, size) / size)) / 2
    return strike * shown, error * shown, np.where(covered, size, np.nan)
