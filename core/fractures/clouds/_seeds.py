"""Flat neighbourhoods, at every scale, from which planes are grown."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.fractures.clouds._slab import Slab

_NEIGHBOURS = 48
_TRIPLES = 40
# Each scale keeps this share of the events of the one before, so its neighbourhoods are wider.
_THINNING = 3


def flat_seeds(
    points: Floats, rng: np.random.Generator, tried: int, kept: int, at: Floats | None = None
) -> Iterator[Indices]:
    """Rows of the flat part of the `kept` flattest of `tried` neighbourhoods a scale, widest first.

    The neighbourhoods lie about random events, or all about the place `at`. The whole cloud comes
    first, since a thick zone is flat at no smaller scale.
    """
    yield np.flatnonzero(bulk_of(points))
    order, sizes = rng.permutation(len(points)), [len(points)]
    while sizes[-1] > _NEIGHBOURS:
        sizes.append(max(sizes[-1] // _THINNING, _NEIGHBOURS))
    scales = [(size, min(size, _NEIGHBOURS)) for size in reversed(sizes)]
    if len(points) > _NEIGHBOURS // 2:
        scales.append((len(points), _NEIGHBOURS // 2))
    for size, neighbours in scales:
        rows = order[:size]
        count = min(tried, max(4 * size // neighbours, 2 * kept))
        centres = points[rng.choice(rows, count)] if at is None else np.tile(at, (count, 1))
        groups = rows[KDTree(points[rows], balanced_tree=False).query(centres, neighbours)[1]]
        flatness, inliers = _flat_parts(points[groups] - centres[:, None], rng)
        for best in np.argsort(flatness, kind="stable")[:kept]:
            yield groups[best, inliers[best]]


def _flat_parts(groups: Floats, rng: np.random.Generator) -> tuple[Floats, Indices]:
    """Each group's flattest half by least trimmed squares, from planes through three events."""
    size = groups.shape[1]
    half, each = max(size // 2, min(size, 6)), np.arange(len(groups))
    triples = rng.random((_TRIPLES, size)).argsort(axis=1)[:, :3]
    first, second, third = (groups[:, corner] for corner in triples.T)
    normals = np.cross(second - first, third - first)
    lengths = np.linalg.norm(normals, axis=2)
    heights = normals @ groups.swapaxes(1, 2) - np.sum(normals * first, axis=2)[..., None]
    distances = np.abs(heights) / np.maximum(lengths, 1e-300)[..., None]
    widths = np.where(lengths > 0, np.sort(distances, axis=2)[..., half - 1], np.inf)
    nearest = distances[each, widths.argmin(axis=1)]
    for _ in range(3):
        inliers = nearest.argsort(axis=1)[:, :half]
        chosen = groups[each[:, None], inliers]
        centres = chosen.mean(axis=1, keepdims=True)
        variances, vectors = np.linalg.eigh((chosen - centres).swapaxes(1, 2) @ (chosen - centres))
        nearest = np.abs((groups - centres) @ vectors[..., :1])[..., 0]
    return (np.abs(variances[:, 0]) + 1e-30) / (np.abs(variances[:, 1]) + 1e-30), inliers


def bulk_of(points: Floats) -> Mask:
    """All but the events that lie far outside the ellipsoid of the others."""
    if len(points) < 12:
        return np.ones(len(points), dtype=bool)
    distances = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    kept = distances <= 3 * np.quantile(distances, 0.6)
    # Few events give a rough ellipsoid, which must not be trimmed flat.
    limit = 2.5 + 30 / len(points)
    for _ in range(4):
        slab = Slab.through(points[kept])
        distances = np.linalg.norm((points - slab.centre) @ (slab.axes.T / slab.spreads), axis=1)
        kept = distances <= limit * np.median(distances)
    return kept
