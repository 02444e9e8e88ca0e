"""Growing a seed into a patch of a plane, and choosing among patches."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.fractures.clouds._footprint import Footprint, trace_footprint
from fracscope.core.fractures.clouds._slab import FLANK, REACH, Slab, contrast, membership

NO_EVENTS = np.empty((0, 3))
FEWEST_EVENTS = 6
_MOST_STEPS = 16


@dataclass(frozen=True, eq=False)
class Patch:
    """A slab and its extent. `rows` are its events; the rest is as `contrast` gives it."""

    slab: Slab
    footprint: Footprint
    rows: Indices
    contrast: float
    evidence: float

    @property
    def merit(self) -> float:
        """About the log likelihood gained over a round cluster of the same events."""
        return float(-len(self.rows) * np.log(self.slab.flatness))

    def near(self, points: Floats, reach: float = REACH) -> Indices:
        """The points over the footprint and within so many standard deviations of the plane."""
        rows = np.flatnonzero(np.abs(self.slab.offsets(points)) < reach)
        return rows[self.footprint.covers(points.take(rows, axis=0))]

    def weigh(self, points: Floats) -> tuple[Indices, Floats]:
        """The points that may belong to the patch, and the chance that each does."""
        rows = self.near(points, FLANK)
        weights = membership(self.slab.offsets(points.take(rows, axis=0)))
        return rows[weights > 0], weights[weights > 0]


@dataclass(frozen=True)
class Standard:
    """What a patch must reach to count as a plane."""

    flatness: float
    contrast: float
    evidence: float

    def is_met_by(self, patch: Patch, events: int) -> bool:
        # Among more events, chance offers more slabs to choose from.
        return (
            patch.slab.flatness < self.flatness
            and patch.contrast > self.contrast
            and patch.evidence > self.evidence + 2 * np.log(events)
        )


STRICT = Standard(flatness=0.42, contrast=1.8, evidence=10.0)
# For when the user has said that there is a plane.
LENIENT = Standard(flatness=0.5, contrast=1.5, evidence=8.0)


def grow_patch(
    points: Floats, rows: Indices, taken: Floats = NO_EVENTS, connected: bool = True
) -> Patch | None:
    """Refit the plane and retrace its extent in turn, from a seed's rows, until both are still."""
    slab = Slab.through(points[rows])
    for step in range(_MOST_STEPS):
        before, count = slab, len(rows)
        band = np.flatnonzero(np.abs(slab.offsets(points)) < 2 * FLANK)
        nearby = points.take(band, axis=0)
        footprint = trace_footprint(slab, nearby, points.take(rows, axis=0), taken, connected)
        band = band[footprint.covers(nearby)]
        nearby = points.take(band, axis=0)
        for _ in range(3):
            weights = membership(slab.offsets(nearby))
            if weights.sum() < FEWEST_EVENTS - 1:
                return None
            slab = Slab.through(nearby, weights)
        rows = band[weights > min(0.5, weights.max() / 2)]
        if len(rows) < FEWEST_EVENTS or (step > 2 and slab.flatness > 0.7):
            return None
        change = np.abs(slab.spreads / before.spreads - 1).max()
        if change < 0.01 and abs(len(rows) - count) <= 0.01 * count:
            break
    offsets = slab.offsets(points[footprint.covers(points)])
    return Patch(slab, footprint, rows, *contrast(offsets, slab.flatness))


def grow_patches(
    points: Floats,
    seeds: Iterable[Indices],
    accept: Callable[[Patch], bool],
    tick: Callable[[], None],
    taken: Floats = NO_EVENTS,
    connected: bool = True,
) -> list[Patch]:
    """The acceptable patches that seeds grow into. Seeds of a patch already grown are skipped."""
    grown: list[Patch] = []
    for rows in seeds:
        tick()
        seed = Slab.through(points[rows])
        if any(_leads_to(patch, seed, points[rows]) for patch in grown):
            continue
        if (patch := grow_patch(points, rows, taken, connected)) and accept(patch):
            grown.append(patch)
    return grown


def _leads_to(patch: Patch, seed: Slab, points: Floats) -> bool:
    # A seed is the flatter half of its events, and so about a third as thick as their plane.
    return (
        seed.scatter > 0.2 * patch.slab.scatter
        and abs(seed.normal @ patch.slab.normal) > 0.97
        and len(patch.near(points)) > 0.8 * len(points)
    )


def best_patch(patches: Sequence[Patch]) -> Patch:
    """The patch of most merit, passing over one that is only a bundle of thinner ones."""
    ranked = sorted(patches, key=lambda patch: -patch.merit)
    return next(patch for patch in ranked if not _is_bundle(patch, ranked))


def _is_bundle(patch: Patch, others: Sequence[Patch]) -> bool:
    thinner = [other.rows for other in others if other.slab.scatter < 0.6 * patch.slab.scatter]
    return bool(thinner and np.isin(patch.rows, np.concatenate(thinner)).mean() > 0.45)


def sample_rows(count: int, most: int, rng: np.random.Generator) -> Indices:
    return np.arange(count) if count <= most else np.sort(rng.choice(count, most, replace=False))
