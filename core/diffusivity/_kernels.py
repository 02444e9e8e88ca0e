"""numba kernels. Serial and without the GIL, so that any number of threads may call them."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from fracscope.core.data._arrays import Floats, Indices

# How often each event is drawn. A bootstrap count never nears 255.
Counts = NDArray[np.uint8]

_kernel = njit(cache=True, nogil=True)

# The shape comes from the events whose squared scaled distance is within this factor of a front
# that would hold a whole uniform cloud. A margin is needed: any ellipsoid cut from inside a
# uniform cloud has its own shape for second moments, whatever the cloud's.
SHAPE_MARGIN = 1.5
# Keeps the shape of an exactly flat cloud invertible.
RIDGE = 1e-9
TOLERANCE = 1e-9
MOST_ITERATIONS = 50


@_kernel
def draw_counts(seed: np.uint64, counts: Counts) -> None:
    """Fill `counts` with one resample, with replacement, by the SplitMix64 generator."""
    size, low_bits, half = np.uint64(len(counts)), np.uint64(0xFFFFFFFF), np.uint64(32)
    counts[:] = 0
    for draw in range(0, len(counts), 2):
        seed += np.uint64(0x9E3779B97F4A7C15)
        bits = (seed ^ (seed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        bits ^= bits >> np.uint64(31)
        counts[((bits >> half) * size) >> half] += 1
        if draw + 1 < len(counts):
            counts[((bits & low_bits) * size) >> half] += 1


@_kernel
def rank_of_share(share: float, count: int) -> int:
    """How many of `count` events a front must hold to enclose the share."""
    return max(int(np.ceil(share * count - 1e-9)), 1)


@_kernel
def _index_of_rank(counts: Counts, above: int) -> int:
    """The index of the event that has `above` drawn events after it."""
    index = len(counts) - 1
    while counts[index] <= above:
        above -= int(counts[index])
        index -= 1
    return index


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _moments(north: Floats, east: Floats, down: Floats, counts: Counts) -> Floats:
    nn = ee = dd = ne = nd = ed = 0.0
    for i in range(len(counts)):
        n, e, d, count = north[i], east[i], down[i], float(counts[i])
        nn += count * n * n
        ee += count * e * e
        dd += count * d * d
        ne += count * n * e
        nd += count * n * d
        ed += count * e * d
    return np.array([[nn, ne, nd], [ne, ee, ed], [nd, ed, dd]])


@_kernel
def _squared_distances(scaled: Floats, first: int, last: int, metric: Floats) -> Floats:
    """The left side of eq. 2.10, for a front of any orientation."""
    north, east, down = scaled[0][first:last], scaled[1][first:last], scaled[2][first:last]
    nn, ee, dd = metric[0, 0], metric[1, 1], metric[2, 2]
    ne, nd, ed = 2 * metric[0, 1], 2 * metric[0, 2], 2 * metric[1, 2]
    distances = np.empty(len(north))
    for i in range(len(north)):
        n, e, d = north[i], east[i], down[i]
        distances[i] = n * (nn * n + ne * e + nd * d) + e * (ee * e + ed * d) + dd * d * d
    return distances


@_kernel
def _largest_but(values: Floats, counts: Counts, above: int) -> float:
    """The value that `above` of the drawn values exceed, by narrowing histograms."""
    bins = 256
    values, counts, size = values.copy(), counts.copy(), len(values)
    while True:
        low, high = np.inf, -np.inf
        for i in range(size):
            low, high = min(low, values[i]), max(high, values[i])
        if not high - low > 1e-300:
            return high
        scale = (bins - 0.5) / (high - low)
        histogram = np.zeros(bins, dtype=np.int64)
        for i in range(size):
            histogram[int((values[i] - low) * scale)] += counts[i]
        wanted = bins - 1
        while wanted and histogram[wanted] <= above:
            above -= histogram[wanted]
            wanted -= 1
        kept = 0
        for i in range(size):
            if int((values[i] - low) * scale) == wanted and counts[i]:
                values[kept], counts[kept] = values[i], counts[i]
                kept += 1
        size = kept


@_kernel
def enclosing_tensor(
    scaled: Floats, reach: Floats, guess: Floats, counts: Counts, share: float
) -> Floats:
    """The tensor whose ellipsoid encloses `share` of the drawn events.

    `scaled` has rows north, east, down (eq. 2.9), ordered by `reach`, each event's squared
    distance under the tensor `guess`. A shape near the guess stretches these distances by little,
    so only a narrow band of events about each threshold has to be measured again.
    """
    size = len(counts)
    outside = size - rank_of_share(share, size)
    pivot = reach[_index_of_rank(counts, outside)]
    root = np.linalg.cholesky(guess)
    north, east, down = scaled[0], scaled[1], scaled[2]
    inner_end, inner = 0, np.zeros((3, 3))
    shape, change = guess / np.trace(guess), np.inf
    for iteration in range(MOST_ITERATIONS + 1):
        metric = np.linalg.inv(shape)
        stretch = np.linalg.eigvalsh(root.T @ metric @ root)
        least, most = stretch[0] * (1 - 1e-5), stretch[2] * (1 + 1e-5)

        first = int(np.searchsorted(reach, pivot * least / most))
        last = int(np.searchsorted(reach, pivot * most / least, side="right"))
        band = _squared_distances(scaled, first, last, metric)
        front = _largest_but(band, counts[first:last], outside - int(counts[last:].sum()))
        if change < TOLERANCE or iteration == MOST_ITERATIONS or front <= 0:
            break

        limit = front * SHAPE_MARGIN / share ** (2 / 3)
        first = int(np.searchsorted(reach, limit / most))
        last = int(np.searchsorted(reach, limit / least, side="right"))
        a, b = min(first, inner_end), max(first, inner_end)
        step = _moments(north[a:b], east[a:b], down[a:b], counts[a:b])
        inner += step if first > inner_end else -step
        inner_end = first
        band, near = _squared_distances(scaled, first, last, metric), counts[first:last].copy()
        for i in range(len(near)):
            near[i] *= band[i] <= limit
        moments = inner + _moments(north[first:last], east[first:last], down[first:last], near)
        new_shape = moments / np.trace(moments) + RIDGE * np.eye(3)
        shape, change = new_shape, np.abs(new_shape - shape).max()
    return shape * front


@_kernel
def sector_fronts(values: Floats, edges: Indices, counts: Counts, share: float) -> Floats:
    """The value that encloses `share` of each sector, whose events are ordered by value."""
    fronts = np.full(len(edges) - 1, np.nan)
    for sector in range(len(fronts)):
        drawn = counts[edges[sector] : edges[sector + 1]]
        total = int(drawn.sum())
        if total:
            # Between two events, so that a sector with few of them is not biased.
            rank = min(max(share * (total + 1), 1.0), total)
            below = values[edges[sector] + _index_of_rank(drawn, total - int(rank))]
            above = values[edges[sector] + _index_of_rank(drawn, max(total - int(rank) - 1, 0))]
            fronts[sector] = below + (rank - int(rank)) * (above - below)
    return fronts
