"""Growing a seed into a patch of a plane, and choosing among patches."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.fractures.clouds._footprint import Footprint, trace_footprint
from fracscope.core.fractures.clouds._slab import FLANK, REACH, Slab, contrast, membership, merit

NO_EVENTS = np.empty((0, 3))
FEWEST_EVENTS = 6
_MOST_STEPS = 16
_ASKEW = np.cos(np.radians(25))


@dataclass(frozen=True, eq=False)
class Patch:
    """A slab and its extent. `rows` are its events; `contrast` and `merit` explain the rest."""

    slab: Slab
    footprint: Footprint
    rows: Indices
    contrast: float
    evidence: float
    merit: float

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


def grow_patches(
    points: Floats,
    seeds: Iterable[Indices],
    accept: Callable[[Patch], bool],
    tick: Callable[[], None],
    taken: Floats = NO_EVENTS,
    connected: bool = True,
    wary: bool = False,
) -> list[Patch]:
    """The different acceptable patches that seeds grow into."""
    grown: list[Patch] = []
    for rows in seeds:
        tick()
        if patch := _grow(points, rows, grown, taken, connected, wary):
            grown.append(patch)
    return [patch for patch in grown if accept(patch)]


def _grow(
    points: Floats,
    rows: Indices,
    grown: Sequence[Patch],
    taken: Floats,
    connected: bool,
    wary: bool,
) -> Patch | None:
    """Refit the plane and retrace its extent in turn, from a seed's rows, until both are still."""
    members = points.take(rows, axis=0)
    slab = Slab.through(members)
    for step in range(_MOST_STEPS):
        before, count = slab, len(rows)
        band = np.flatnonzero(np.abs(slab.offsets(points)) < 2 * FLANK)
        nearby = points.take(band, axis=0)
        footprint = trace_footprint(slab, nearby, members, taken, connected)
        band = band[footprint.covers(nearby)]
        nearby = points.take(band, axis=0)
        for _ in range(3):
            weights = membership(slab.offsets(nearby), wary)
            if weights.sum() < FEWEST_EVENTS - 1:
                return None
            slab = Slab.through(nearby, weights)
        rows = band[weights > min(0.5, weights.max() / 2)]
        members = points.take(rows, axis=0)
        if len(rows) < FEWEST_EVENTS or (step > 1 and slab.flatness > 0.7):
            return None
        if any(_leads_to(patch, slab, members) for patch in grown):
            return None
        change = np.abs(slab.spreads / before.spreads - 1).max()
        if change < 0.015 and abs(len(rows) - count) <= 0.015 * count:
            break
    offsets = slab.offsets(points[footprint.covers(points)])
    worth = merit(offsets, slab.flatness, len(rows))
    return Patch(slab, footprint, rows, *contrast(offsets, slab.flatness), worth)


def _leads_to(patch: Patch, slab: Slab, members: Floats) -> bool:
    return bool(
        0.7 < slab.scatter / patch.slab.scatter < 1.2
        and abs(slab.normal @ patch.slab.normal) > 0.99
        and len(patch.near(members)) > 0.9 * len(members)
    )


def best_patch(patches: Sequence[Patch]) -> Patch:
    """The patch of most merit, passing over one that is only a bundle of thinner ones."""
    ranked = sorted(patches, key=lambda patch: -patch.merit)
    return next(patch for patch in ranked if not _is_bundle(patch, ranked))


def _is_bundle(patch: Patch, others: Sequence[Patch]) -> bool:
    thinner = [other for other in others if other.slab.scatter < 0.6 * patch.slab.scatter]
    inside = [np.isin(patch.rows, other.rows) for other in thinner]
    if not inside:
        return False
    shares = np.mean(inside, axis=1)
    askew = np.abs([other.slab.normal @ patch.slab.normal for other in thinner]) < _ASKEW
    # One thin plane along a thick zone is its core, and no reason to give up the zone.
    several = np.any(inside, axis=0).mean() > max(0.4, 1.4 * shares.max())
    return bool(several or np.any(shares[askew] > 0.25))


def is_even_slab(patch: Patch, points: Floats) -> bool:
    """Whether a thick patch has no denser middle, as when events fill a shallow box."""
    squares = patch.slab.offsets(points[patch.rows]) ** 2
    # The kurtosis is 1.8 for an even filling, and 3 ± √(24 ÷ n) for a normal scatter.
    limit = min(2.1, 3 - 1.5 * np.sqrt(24 / len(squares)))
    is_thick_and_alone = patch.slab.flatness > 0.15 and patch.contrast > 8
    return bool(is_thick_and_alone and np.mean(squares**2) < limit * squares.mean() ** 2)
