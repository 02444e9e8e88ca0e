"""Refitting all planes together, so that those that cross share their events fairly."""

from collections.abc import Sequence

import numpy as np

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.fractures.clouds._patches import FEWEST_EVENTS, Patch
from fracscope.core.fractures.clouds._slab import FLANK, REACH, Slab, bell, plane_and_background

_STEPS = 8


def share_events(
    points: Floats, patches: Sequence[Patch], progress: Progress
) -> list[tuple[Indices, Floats, Mask]]:
    """For each patch: the rows near it, their chances of belonging, and which are its members.

    This is expectation maximisation of a mixture of the planes and a local background.
    """
    rows = [patch.near(points, FLANK) for patch in patches]
    nearby = [points.take(near, axis=0) for near in rows]
    slabs = [patch.slab for patch in patches]
    counts = [
        plane_and_background(slab.offsets(near))[0] + 1
        for slab, near in zip(slabs, nearby, strict=True)
    ]
    for step in range(_STEPS):
        progress(step / _STEPS, "Sharing events between planes")
        offsets = [slab.offsets(near) for slab, near in zip(slabs, nearby, strict=True)]
        densities = [
            count * bell(offset) / (slab.scatter * slab.area)
            for count, offset, slab in zip(counts, offsets, slabs, strict=True)
        ]
        total, highest = np.zeros(len(points)), np.zeros(len(points))
        for near, density in zip(rows, densities, strict=True):
            total[near] += density
            highest[near] = np.maximum(highest[near], density)
        shares = []
        for k, (near, density, slab) in enumerate(zip(rows, densities, slabs, strict=True)):
            background = _background(offsets[k], total[near] == 0) / (slab.scatter * slab.area)
            weights = density / (total[near] + background + 1e-300)
            is_member = (density == highest[near]) & (density > min(background, density.max() / 7))
            shares.append((near[weights > 0], weights[weights > 0], is_member[weights > 0]))
            if weights.sum() >= FEWEST_EVENTS:
                slabs[k], counts[k] = Slab.through(nearby[k], weights), weights.sum()
    return shares


def _background(offsets: Floats, on_no_plane: Mask) -> float:
    """Events per standard deviation beside a plane."""
    beside = on_no_plane & (np.abs(offsets) < FLANK)
    return float(np.count_nonzero(beside) / (2 * (FLANK - REACH)))
