"""Tracks one reflection from cell to cell."""

import heapq
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import correlate1d, map_coordinates
from scipy.spatial import KDTree

from fracscope.core.data._arrays import Floats
from fracscope.core.reflection.avaz._picking import noisy_first_lobe, pick_filter, summit

# The signal-to-noise ratio of a cell's stack below which it only follows its neighbours.
_FAINT = 3.5


@dataclass(frozen=True, eq=False)
class Horizon:
    """Places are in samples of the stacks. The pilot is their mean about the horizon."""

    places: Floats
    amplitudes: Floats
    pilot: Floats
    tracked: int


def track(
    stacks: Floats, noise: Floats, centres: Floats, side_m: float, period: float, reach: float
) -> Horizon:
    """`noise` is each stack's. The horizon starts within `reach` of the middle, and keeps there."""
    middle, half = stacks.shape[1] // 2, int(np.ceil(1.25 * period))
    span = slice(middle - round(reach), middle + round(reach) + 1)
    start = max(round(middle - period), 0)
    seed = int(np.argmax(np.sum(stacks[:, start : -start or None] ** 2, axis=1) / noise**2))
    tree = KDTree(centres)
    near = np.atleast_1d(tree.query(centres[seed], min(5, len(centres)))[1])
    local = np.average(stacks[near], axis=0, weights=noise[near] ** -2)
    start_at = (
        noisy_first_lobe(local, middle, min(reach, period), period) if reach else float(middle)
    )
    pilot = _aligned(local[None], np.array([start_at]), half)[0]
    neighbours = [np.atleast_1d(own) for own in tree.query(centres, min(9, len(centres)))[1]]
    for _ in range(2):  # the second time with a pilot from all the cells
        weights = pick_filter(pilot, period)
        matches = correlate1d(stacks, weights, axis=1, mode="constant") * np.sign(pilot[half])
        places, clear = _grow(matches / noise[:, None], neighbours, seed, start_at, period, span)
        places = _smoothed(places, clear, centres, tree, side_m)
        windows = _aligned(stacks, places, half)
        shares = np.maximum(windows @ weights * np.sign(pilot[half]), 0) / noise**2 * (clear > 0)
        pilot = np.average(windows, axis=0, weights=shares + 1e-300)
        shift = noisy_first_lobe(pilot, half, 0.75 * period, period) - half if reach else 0.0
        places, start_at = places + shift, places[seed] + shift
        pilot = np.average(_aligned(stacks, places, half), axis=0, weights=shares + 1e-300)
    amplitudes = _aligned(stacks, places, half) @ pick_filter(pilot, period)
    return Horizon(places, amplitudes, pilot, int(np.sum(clear >= _FAINT)))


def _aligned(stacks: Floats, places: Floats, half: int) -> Floats:
    rows, columns = np.arange(len(stacks))[:, None], places[:, None] + np.arange(-half, half + 1)
    return map_coordinates(stacks, np.broadcast_arrays(rows, columns), order=3, mode="nearest")


def _grow(
    scores: Floats, neighbours: list[Floats], seed: int, start: float, period: float, span: slice
) -> tuple[Floats, Floats]:
    """Each cell's place, and its signal-to-noise ratio, or 0 where it is faint.

    The clearest cells go first, and each is looked for within a quarter cycle of its neighbour.
    """
    places, clear = np.full(len(scores), np.nan), np.zeros(len(scores))
    waiting, step = [(-np.inf, seed, start)], max(period / 4, 1.0)
    while np.isnan(places).any():
        if not waiting:  # an island
            waiting = [(0.0, int(np.isnan(places).argmax()), start)]
        while waiting:
            _, cell, expected = heapq.heappop(waiting)
            if not np.isnan(places[cell]):
                continue
            first = min(max(round(expected - step), span.start), span.stop - 1)
            last = max(min(round(expected + step) + 1, span.stop), first + 1)
            index = first + int(scores[cell, first:last].argmax())
            found = scores[cell, index] >= _FAINT or cell == seed
            places[cell] = summit(scores[cell], index) if found else expected
            clear[cell] = max(scores[cell, index], 1e-3) * found
            for other in neighbours[cell].tolist():
                if np.isnan(places[other]):
                    heapq.heappush(waiting, (-clear[cell], other, places[cell]))
    return places, clear


def _smoothed(
    places: Floats, clear: Floats, centres: Floats, tree: KDTree, side_m: float
) -> Floats:
    """Noise in a pick would lower its cell's amplitudes. The clearer a pick, the less it moves."""
    distances, near = (
        own.reshape(len(places), -1) for own in tree.query(centres, min(9, len(places)))
    )
    weights = np.minimum(clear[near], 1e3) ** 2 * (distances < 2 * side_m) + 1e-9
    weights[:, 0] *= np.maximum(1, (np.minimum(clear, 1e3) / 10) ** 2)
    return np.sum(weights * places[near], axis=1) / weights.sum(axis=1)
