"""Making one plane of pieces that were grown apart."""

import dataclasses
import itertools

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.fractures.clouds._dividing import part_of, two_sides
from fracscope.core.fractures.clouds._footprint import trace_footprint
from fracscope.core.fractures.clouds._patches import Patch
from fracscope.core.fractures.clouds._slab import Slab


def join(patches: list[Patch], points: Floats) -> list[Patch]:
    """The patches, with those made one that continue each other without a step or a gap."""
    for first, second in itertools.combinations(patches, 2):
        if whole := _joined(first, second, points):
            others = [patch for patch in patches if patch not in (first, second)]
            return join([whole, *others], points)
    return patches


def _joined(first: Patch, second: Patch, points: Floats) -> Patch | None:
    one, other = first.slab, second.slab
    apart = np.linalg.norm(one.centre - other.centre) / (one.spreads[2] + other.spreads[2])
    if abs(one.normal @ other.normal) < 0.96 or apart > 4:
        return None
    rows = np.union1d(first.rows, second.rows)
    sizes = [len(first.rows), len(second.rows)]
    usual = np.exp(np.average(np.log([one.scatter, other.scatter]), weights=sizes))
    if Slab.through(points[rows]).scatter > 1.2 * usual:
        return None
    # Every event of the common plane counts, since a crossing plane may have taken the middle.
    whole = part_of(first, points, rows)
    footprint = trace_footprint(whole.slab, points[rows], points[rows], points, connected=True)
    whole = dataclasses.replace(whole, footprint=footprint)
    is_one = all(footprint.covers(points[part.rows]).mean() > 0.8 for part in (first, second))
    return whole if is_one and two_sides(whole, points) is None else None
