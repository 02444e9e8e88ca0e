"""Refitting all planes together, so that those that cross share their events fairly."""

from collections.abc import Sequence

import numpy as np

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.fractures.clouds._patches import FEWEST_EVENTS, Patch
from fracscope.core.fractures.clouds._slab import CORE, Slab, bell

_STEPS = 12
_LEAST_KEPT = 0.45
# How far to each side a plane looks, in standard deviations of its scatter.
_WINDOW = 5.0


def without_superfluous(points: Floats, patches: list[Patch], progress: Progress) -> list[Patch]:
    """The patches that keep a fair part of their events when all compete for them."""
    shares = share_events(points, patches, progress)
    return [
        patch
        for patch, (_, _, is_member) in zip(patches, shares, strict=True)
        if is_member.sum() > _LEAST_KEPT * len(patch.rows)
    ]


def share_events(
    points: Floats, patches: Sequence[Patch], progress: Progress
) -> list[tuple[Indices, Floats, Mask]]:
    """For each patch: the rows near it, their chances of belonging, and which are its members.

    This is expectation maximisation of a mixture of the planes and a local background.
    """
    planes = [_Sharer(patch, points) for patch in patches]
    total = np.zeros(len(points))
    for step in range(_STEPS):
        progress(step / _STEPS, "Sharing events between planes")
        total[:] = 0
        for plane in planes:
            total[plane.rows] += plane.update_density()
        for plane in planes:
            plane.refit(total[plane.rows])
    highest = np.zeros(len(points))
    for plane in planes:
        highest[plane.rows] = np.maximum(highest[plane.rows], plane.density)
    return [plane.share(highest[plane.rows]) for plane in planes]


class _Sharer:
    """One plane of the mixture. Densities are events per cubic metre, at each event near it."""

    def __init__(self, patch: Patch, points: Floats) -> None:
        self.slab, self.footprint = patch.slab, patch.footprint
        self.rows = patch.near(points, _WINDOW)
        self.points = points.take(self.rows, axis=0)
        self.cells = self.footprint.cell_of(self.points)
        self.window_m = 2 * _WINDOW * self.slab.scatter
        self.chances = np.where(np.abs(self.slab.offsets(self.points)) < CORE, 0.9, 0.0)
        self.background_chances = np.full(len(self.rows), 0.1)
        self.density = np.zeros(len(self.rows))

    def update_density(self) -> Floats:
        across = bell(self.slab.offsets(self.points)) / self.slab.scatter
        self.density = self.footprint.density(self.cells, self.chances) * across
        return self.density

    def refit(self, of_all_planes: Floats) -> None:
        background = self.footprint.density(self.cells, self.background_chances) / self.window_m
        total = of_all_planes + background + 1e-300
        self.chances, self.background_chances = self.density / total, background / total
        if self.chances.sum() >= FEWEST_EVENTS:
            self.slab = Slab.through(self.points, self.chances)

    def share(self, highest: Floats) -> tuple[Indices, Floats, Mask]:
        is_member = (self.density == highest) & (self.chances > self.background_chances)
        kept = self.chances > 0
        return self.rows[kept], self.chances[kept], is_member[kept]
