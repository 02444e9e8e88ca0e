"""Taking planes out of a cloud one at a time, the best first."""

import dataclasses
from collections.abc import Callable, Sequence

import numpy as np

from fracscope.core.data._angles import angle_between_axes
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.fractures.clouds._dividing import divide
from fracscope.core.fractures.clouds._parameters import MOST_PLANES
from fracscope.core.fractures.clouds._patches import (
    FEWEST_EVENTS,
    Patch,
    best_patch,
    grow_patches,
)
from fracscope.core.fractures.clouds._seeds import flat_seeds

# The search ends when this many rounds of fresh seeds in a row have found nothing.
_EMPTY_ROUNDS = 2
# Planes are parallel within this angle, or within the wider one that their thickness blurs.
_PARALLEL = np.radians(8)


def peel_planes(
    points: Floats,
    known: Sequence[Patch],
    accept: Callable[[Patch], bool],
    rng: np.random.Generator,
    tick: Callable[[int], None],
) -> list[Patch]:
    """The `known` patches, and then the acceptable ones among the events that those leave.

    `tick` is told often how many there are.
    """
    found, owners = list(known), np.full(len(points), -1)
    for number, patch in enumerate(found):
        owners[patch.near(points)] = number

    def is_new(patch: Patch) -> bool:
        return accept(patch) and not _is_fringe(patch, points, owners, found)

    empty_rounds = 0
    while empty_rounds < _EMPTY_ROUNDS and len(found) < MOST_PLANES:
        free = np.flatnonzero(owners < 0)
        if len(free) < FEWEST_EVENTS:
            break
        left, taken = points[free], points[owners >= 0]
        seeds, wary = flat_seeds(left, rng, tried=150, kept=4), empty_rounds > 0
        patches = grow_patches(left, seeds, is_new, lambda: tick(len(found)), taken, wary=wary)
        empty_rounds = 0 if patches else empty_rounds + 1
        while patches and len(found) < MOST_PLANES:
            best = best_patch(patches)
            for part in divide(dataclasses.replace(best, rows=free[best.rows]), points):
                # The background stays, or the strips between the slabs would look like planes.
                near, chances = part.weigh(left)
                owners[free[near[rng.random(len(near)) < chances]]] = len(found)
                found.append(part)
            # The other patches grow again without the events that are now taken.
            rest = [
                free[patch.rows]
                for patch in sorted(patches, key=lambda patch: -patch.merit)
                if patch is not best
            ]
            rest = [rows[owners[rows] < 0] for rows in rest if np.mean(owners[rows] < 0) > 0.3]
            free = np.flatnonzero(owners < 0)
            left, taken = points[free], points[owners >= 0]
            again = [free.searchsorted(rows) for rows in rest if len(rows) >= FEWEST_EVENTS]
            patches = grow_patches(left, again, is_new, lambda: tick(len(found)), taken, wary=wary)
    return found


def _is_fringe(patch: Patch, points: Floats, owners: Indices, found: Sequence[Patch]) -> bool:
    """Whether a patch is only the far scatter of planes that were taken from beside it."""
    parallel = [
        number
        for number, other in enumerate(found)
        if np.radians(angle_between_axes(other.slab.normal, patch.slab.normal))
        < max(other.slab.flatness + patch.slab.flatness, _PARALLEL)
    ]
    members = points[owners < 0][patch.rows]
    if any(len(found[k].near(members, 4.5)) > 0.7 * len(members) for k in parallel):
        return True
    return bool(np.isin(owners[patch.near(points, 4.0)], parallel).sum() > len(members))
