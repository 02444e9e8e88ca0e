"""Clusters of poles: a mixture of Bingham distributions over a uniform background.

Bingham's density is proportional to exp(-κ₁a² - κ₂b²), where a and b are a pole's parts across
the axis; with κ₁ = κ₂ it is Watson's. Densities here are multiples of the uniform one.
"""

import itertools
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.special import dawsn

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.fractures.network._poles import effective_count

_MOST_COMPONENTS = 10
_FEWEST_MEMBERS = 3
_TRIAL_POLES = 200
_TRIAL_KAPPAS = (8.0, 30.0, 100.0)
# The least gain in log-likelihood that earns a component. Schwarz's penalty alone is too mild
# for a few dozen poles.
_LEAST_GAIN = 8.0
# One imagined pole, 10° from each axis, keeps a component from shrinking onto a single pole.
_PRIOR_SIN2 = np.sin(np.radians(10)) ** 2
# A component with far fewer members than this is kept round.
_ROUND_BELOW = 30
# Two components are two sets if the density between them falls below this part of the lower peak.
_SADDLE = 0.75
# Below 4, a component is too broad to tell from the background.
_KAPPAS = np.geomspace(2000, 4, 200)
_MEAN_SIN2 = 1 + 0.5 / _KAPPAS - 0.5 / (np.sqrt(_KAPPAS) * dawsn(np.sqrt(_KAPPAS)))
_AROUND = np.sin((np.arange(24) + 0.5) * np.pi / 48) ** 2


class _Mixture(NamedTuple):
    # Shape (components, 3, 3). The columns are two directions across the axis, then the axis.
    axes: Floats
    # Shape (components, 2).
    kappas: Floats
    # Of each component, then of the background.
    parts: Floats

    def densities(self, poles: Floats) -> Floats:
        """Shape (components + 1, poles)."""
        each = _bingham(self.axes, self.kappas, poles)
        return self.parts[:, None] * np.vstack([each, np.ones(len(poles))])


def label_poles(
    poles: Floats, shares: Floats, count: int | None, random: np.random.Generator
) -> Indices:
    """Each pole's cluster, or -1 for the background."""
    weights = shares * effective_count(shares)
    penalty = max(1.5 * np.log(weights.sum()), _LEAST_GAIN)
    best = mixture = _Mixture(np.empty((0, 3, 3)), np.empty((0, 2)), np.ones(1))
    best_score = score = 0.0
    for size in range(1, (count or min(_MOST_COMPONENTS, len(poles))) + 1):
        trials = [_grown(mixture, poles, weights, kappa, random) for kappa in _TRIAL_KAPPAS]
        gains = [_gain(mixture, trial, poles, weights) for trial in trials]
        mixture, score = trials[np.argmax(gains)], score + max(gains) - penalty
        if count or score > best_score:
            best, best_score = mixture, score
        elif size > len(best.axes) + 1:
            break
    if not len(best.axes):
        return np.full(len(poles), -1)
    densities = best.densities(poles)
    peaks = np.arange(count) if count else _peaks(best)
    joined = np.array([densities[:-1][peaks == peak].sum(axis=0) for peak in np.unique(peaks)])
    labels = np.where(joined.sum(axis=0) > densities[-1], joined.argmax(axis=0), -1)
    if count is None:
        labels[np.bincount(labels + 1)[labels + 1] < _FEWEST_MEMBERS] = -1
    return labels


def _gain(before: _Mixture, after: _Mixture, poles: Floats, weights: Floats) -> float:
    """In log-likelihood, scaled so that a few heavy poles count as a few and not as many."""
    changes = np.log(after.densities(poles).sum(axis=0) / before.densities(poles).sum(axis=0))
    return float(weights @ changes / np.average(weights, weights=weights * changes**2 + 1e-300))


def _bingham(axes: Floats, kappas: Floats, poles: Floats) -> Floats:
    # Along each meridian it is a Watson density, whose integral is Dawson's.
    roots = np.sqrt(kappas @ [_AROUND, 1 - _AROUND])
    integrals = np.mean(dawsn(roots) / roots, axis=1, keepdims=True)
    exponents = (kappas[:, None] @ (axes[:, :, :2].swapaxes(1, 2) @ poles.T) ** 2)[:, 0]
    # The limit keeps clear of denormal numbers, which are slow.
    return np.exp(-np.minimum(exponents, 200)) / integrals


def _grown(
    mixture: _Mixture, poles: Floats, weights: Floats, kappa: float, random: np.random.Generator
) -> _Mixture:
    """Refitted with one more component, begun at the pole where it helps most."""
    trials = poles[random.permutation(len(poles))[:_TRIAL_POLES]]
    axes = np.linalg.eigh(trials[:, :, None] * trials[:, None, :])[1]
    part = 0.5 / len(mixture.parts)
    added = part * _bingham(axes, np.full((len(trials), 2), kappa), poles)
    gains = np.log(added + (1 - part) * mixture.densities(poles).sum(axis=0)) @ weights
    start = _Mixture(
        np.vstack([mixture.axes, axes[[gains.argmax()]]]),
        np.vstack([mixture.kappas, [kappa, kappa]]),
        np.insert((1 - part) * mixture.parts, -1, part),
    )
    return _fitted(start, poles, weights)


def _fitted(mixture: _Mixture, poles: Floats, weights: Floats) -> _Mixture:
    """Expectation and maximisation."""
    products, reached = (poles[:, :, None] * poles[:, None, :]).reshape(-1, 9), -np.inf
    for _ in range(150):
        densities = mixture.densities(poles)
        total = densities.sum(axis=0)
        before, reached = reached, weights @ np.log(total)
        if abs(reached - before) < 0.005:
            break
        memberships = densities * (weights / total)
        sizes = memberships.sum(axis=1) + 1e-9
        values, axes = np.linalg.eigh((memberships[:-1] @ products).reshape(-1, 3, 3))
        members, across = sizes[:-1, None], values[:, :2]
        oblong = members / (members + _ROUND_BELOW)
        across = oblong * 2 * across + (1 - oblong) * across.sum(axis=1, keepdims=True)
        # Each κ is that of a round cluster as wide, which is close enough to sort poles by.
        kappas = np.interp((across + _PRIOR_SIN2) / (members + 1), _MEAN_SIN2, _KAPPAS)
        mixture = _Mixture(axes, kappas, sizes / sizes.sum())
    return mixture


def _peaks(mixture: _Mixture) -> Indices:
    """Which peak each component belongs to. A skewed set takes several components."""
    size, steps = len(mixture.axes), np.linspace(0, 1, 41)[:, None]
    linked = np.eye(size, dtype=bool)
    for first, second in itertools.combinations(range(size), 2):
        start, end = mixture.axes[[first, second], :, 2]
        arc = (1 - steps) * start + steps * end * np.copysign(1, start @ end)
        along = mixture.densities(arc / np.linalg.norm(arc, axis=1, keepdims=True)).sum(axis=0)
        linked[first, second] = along.min() >= _SADDLE * min(along[0], along[-1])
    return connected_components(linked, directed=False)[1]
