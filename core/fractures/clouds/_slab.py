"""Events scattered normally about a plane, among an even background."""

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from fracscope.core.data._arrays import Floats

# Distances from the plane, in standard deviations of the scatter.
CORE = 2.0
REACH = 3.0
FLANK = 6.0
# The share of a normal scatter within CORE, and of its variance within REACH.
_SHARE_IN_CORE = 0.9545
_VARIANCE_IN_REACH = 0.9733
# Scatter over length. It gives an exact plane a thickness to divide by.
_THINNEST = 1e-5


@dataclass(frozen=True, eq=False)
class Slab:
    """`axes` are the normal, the short and the long axis; `spreads` the standard deviations."""

    centre: Floats
    axes: Floats
    spreads: Floats

    @classmethod
    def through(cls, points: Floats, weights: Floats | None = None) -> "Slab":
        weights = np.ones(len(points)) if weights is None else weights
        centre, covariance = moments(points, weights)
        variances, vectors = np.linalg.eigh(covariance)
        # Fitting the plane uses up three events, which matters when there are few.
        unbiased = variances[0] / (_VARIANCE_IN_REACH * max(1 - 3 / weights.sum(), 0.3))
        variances[0] = min(unbiased, variances[1])
        floor = max(_THINNEST**2 * variances[2], 1e-18)
        return cls(centre, vectors.T, np.sqrt(np.maximum(variances, floor)))

    @property
    def normal(self) -> Floats:
        return self.axes[0]

    @property
    def scatter(self) -> float:
        return float(self.spreads[0])

    @property
    def flatness(self) -> float:
        """Scatter over width: 0 for a sheet, 1 for a ball or a rod."""
        return float(self.spreads[0] / self.spreads[1])

    @property
    def area(self) -> float:
        """Of the evenly filled rectangle with the same spreads."""
        return float(12 * self.spreads[1] * self.spreads[2])

    def offsets(self, points: Floats) -> Floats:
        """Signed distances from the plane, in standard deviations."""
        return (points @ self.normal - self.centre @ self.normal) / self.scatter


def moments(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The weighted mean and covariance."""
    total = weights.sum()
    centre = np.einsum("n,ni->i", weights, points) / total
    spokes = points - centre
    return centre, (spokes.T * weights) @ spokes / total


def bell(offsets: Floats) -> Floats:
    """The normal density, cut off at REACH."""
    squares = offsets**2
    return np.exp(-np.minimum(squares, 50) / 2) * (squares < REACH**2) / np.sqrt(2 * np.pi)


def flank_counts(offsets: Floats, near: float, far: float) -> tuple[int, int]:
    """The events between two distances on the emptier side, and on the fuller."""
    below = np.count_nonzero((offsets < -near) & (offsets > -far))
    above = np.count_nonzero((offsets > near) & (offsets < far))
    return int(min(below, above)), int(max(below, above))


def membership(offsets: Floats, wary: bool = False) -> Floats:
    """Each event's chance of belonging to the plane rather than the background.

    The emptier side gives the background, because a parallel plane may lie on the other. To be
    `wary` is to take the fuller side, close by, which keeps a plane from swelling into others.
    """
    background = flank_counts(offsets, REACH, FLANK)[0] / (FLANK - REACH)
    if wary:
        background = flank_counts(offsets, CORE, 2 * CORE)[1] / CORE
    core = np.count_nonzero(np.abs(offsets) < CORE)
    density = max(core - 2 * CORE * background, 0) / _SHARE_IN_CORE * bell(offsets)
    return density / (density + background + 1e-300)


def contrast(offsets: Floats, flatness: float) -> tuple[float, float]:
    """How much denser the slab is than its fuller side, and the log likelihood ratio for that.

    The face of a box or a ball is denser than one side only, so the fuller side is the measure.
    The ratio is against an even cloud, either just beside the slab or as thick as it is wide.
    """
    half = 1.5
    # Three events lie on some plane wherever they are, and a fourth sets its thickness.
    core = max(int(np.count_nonzero(np.abs(offsets) < half)) - 4, 0)
    ratios, evidence = [], 0.0
    for far in (2 * CORE, max(2 * CORE, min(1.5 / flatness, 100))):
        beside = 2 * flank_counts(offsets, CORE, far)[1]
        chance = half / (half + far - CORE)
        ratios.append(core / chance / (max(beside, 1) / (1 - chance)))
        if ratios[-1] > 1:
            counts, shares = np.array([core, beside]), np.array([chance, 1 - chance])
            evidence = max(evidence, xlogy(counts, counts / counts.sum() / shares).sum())
    return float(ratios[0]), float(evidence)


def merit(offsets: Floats, flatness: float, members: int) -> float:
    """About the log likelihood that the slab gains over a round cluster of the same events.

    Picking its members out from their neighbours has a price, or a lucky thin part would win.
    """
    others = max(np.count_nonzero(np.abs(offsets) < 1.5 / flatness) - members, 0)
    counts = np.array([members, others])
    return float(-members * np.log(flatness) + xlogy(counts, counts / counts.sum()).sum())
