"""Which events are compared, and in what batches."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from fracscope.core._files import require_memory
from fracscope.core.data._arrays import Floats, Indices


def near_pairs(positions: Floats, radius_m: float, most: int) -> tuple[Indices, int]:
    """The pairs (first < second), and how many events have more neighbours than `most`."""
    count = len(positions)
    wanted = min(most + 2, count)
    require_memory(64.0 * count * wanted, "Listing neighbours", "lower their number")
    # Catalogs put repeaters on one spot. A nudge by their order lets each such event have the ones
    # next to it as its nearest, so that the whole family is linked.
    nudged = np.column_stack([positions, 1e-6 * np.arange(count) / count])
    reach = radius_m + 2e-6
    found = KDTree(nudged).query(nudged, list(range(1, wanted + 1)), distance_upper_bound=reach)[1]
    crowded = int(np.sum(found[:, -1] < count)) if wanted == most + 2 else 0
    firsts, ranks = np.nonzero(found[:, : most + 1] < count)
    seconds = found[firsts, ranks]
    keys = np.minimum(firsts, seconds) * count + np.maximum(firsts, seconds)
    return np.column_stack(np.divmod(np.unique(keys[firsts != seconds]), count)), crowded


def batches(pairs: Indices, positions: Floats, most_events: int) -> Iterator[Indices]:
    """Rows of `pairs` that lie together in space, and so need the records of few events."""
    waiting = [np.arange(len(pairs))]
    while waiting:
        rows = waiting.pop()
        if len(np.unique(pairs[rows])) <= max(most_events, 2):
            yield rows
            continue
        ends = np.hstack([positions[pairs[rows, 0]], positions[pairs[rows, 1]]])
        order = np.argsort(ends[:, np.argmax(ends.std(axis=0))], kind="stable")
        waiting += np.array_split(rows[order], 2)
