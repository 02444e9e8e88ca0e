"""One robust plane through selected events."""

from itertools import islice

import numpy as np

from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Indices
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._fracture import Fracture
from fracscope.core.fractures.clouds._building import build_fracture, require_enough
from fracscope.core.fractures.clouds._dividing import divide
from fracscope.core.fractures.clouds._orientation import NoPlane
from fracscope.core.fractures.clouds._patches import LENIENT, Patch, best_patch, grow_patches
from fracscope.core.fractures.clouds._sampling import fair_sample
from fracscope.core.fractures.clouds._seeds import bulk_of, flat_seeds

__all__ = ["NoPlane", "fit_plane"]

# The plane is found among this many events, and then fitted to all.
_SAMPLE = 1500


def fit_plane(catalog: Catalog, rows: Indices, *, progress: Progress = no_progress) -> Fracture:
    """The main plane among some events, leaving out background and bits of other planes.

    Raises `NoPlane` if they are too few, or form a line or a round cluster.
    """
    progress(0.0, "Fitting a plane")
    selected = np.zeros(len(catalog), dtype=bool)
    selected[rows] = True
    rows, rng = np.flatnonzero(selected), np.random.default_rng(0)
    points = catalog.positions.take(rows, axis=0)
    sample = fair_sample(points, catalog.frame, _SAMPLE, rng)
    require_enough(len(sample))
    seeds, patches = flat_seeds(sample, rng, tried=24, kept=1), list[Patch]()
    for some in (islice(seeds, 2), seeds):
        patches += grow_patches(
            sample,
            some,
            lambda patch: LENIENT.is_met_by(patch, len(sample)),
            lambda: progress(0.3, "Fitting a plane"),
            connected=False,
        )
        # The widest seeds come first, and mostly leave nothing to look for.
        if any(_is_plain(patch, len(sample)) for patch in patches):
            break
    progress(0.7, "Fitting a plane")
    if patches:
        parts = divide(best_patch(patches), sample, at_gaps=False)
        near, weights = max(parts, key=lambda part: len(part.rows)).weigh(points)
        return build_fracture(catalog, rows[near], weights)
    # Nothing stands out from the rest, so the events are judged as a whole.
    rows = rows[bulk_of(points)]
    return build_fracture(catalog, rows, np.ones(len(rows)))


def _is_plain(patch: Patch, events: int) -> bool:
    is_most = len(patch.rows) > 0.6 * events
    return is_most and patch.slab.flatness < 0.15 and patch.footprint.is_one_piece
