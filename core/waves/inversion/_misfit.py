"""How far modelled traces are from the records.

Both misfits compare groups of traces scaled to unit energy. In eq. 3 each trace is a group. In
least squares a shot's traces of one kind are, since neither a source's strength nor a kind of
sensor's gain is known, and a group counts by its energy.
"""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft

from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.waves._band import Band
from fracscope.core.waves._spread import Spread
from fracscope.core.waves.solver._layout import Singles

# A trace is nodal below these shares of its sensor's strongest, and of its shot's.
_OF_SENSOR, _OF_SHOT = 0.15, 1e-4


@dataclass(frozen=True, eq=False)
class Target:
    """One shot's records. `groups` and `sensors` label the traces; `weights` are their groups'."""

    spread: Spread
    observed: Singles
    mute: Singles
    groups: Indices
    sensors: Indices
    weights: Floats

    def residual(self, traces: Floats) -> Floats:
        """Half its sum of squares is the misfit."""
        ours, theirs = self._unit(traces * self.mute)[0], self._unit(self.observed)[0]
        return np.sqrt(self.weights)[:, None] * (ours - theirs)

    def pull_back(self, traces: Floats, residual: Floats) -> Floats:
        """The adjoint of `residual`'s derivative. With the residual itself, the adjoint source."""
        ours, factors = self._unit(traces * self.mute)
        across = residual - ours * self._group_sums(ours * residual)
        return across * np.sqrt(self.weights)[:, None] * factors * self.mute

    def matched(self, traces: Floats) -> Floats:
        """The traces, muted and with the records' energy."""
        energies = self._group_sums(np.square(self.observed, dtype=float))
        return self._unit(traces * self.mute)[0] * np.sqrt(energies)

    def strong(self, traces: Floats) -> Mask:
        """False where a group is so weak that its shape says nothing, and scaling it is unsafe."""
        sizes = np.sqrt(self._group_sums((traces * self.mute) ** 2)[:, 0])
        strong = np.asarray(self.observed.any(axis=1))
        for labels, share in ((self.sensors, _OF_SENSOR), (self.spread.rates, _OF_SHOT)):
            largest = np.zeros(labels.max() + 1)
            np.maximum.at(largest, labels, sizes)
            strong &= sizes > share * largest[labels]
        return strong

    def keeping(self, kept: Mask) -> "Target":
        observed, mute = self.observed * kept[:, None], self.mute * kept[:, None]
        return dataclasses.replace(self, observed=observed, mute=mute, weights=self.weights * kept)

    @property
    def weight(self) -> float:
        """Its misfit if nothing correlated."""
        largest = np.zeros(self.groups.max() + 1)
        np.maximum.at(largest, self.groups, self.weights)
        return float(largest.sum())

    def _group_sums(self, values: Floats) -> Any:
        return np.bincount(self.groups, values.sum(axis=1))[self.groups, None]

    def _unit(self, traces: Any) -> tuple[Floats, Floats]:
        norms = np.sqrt(self._group_sums(np.square(traces, dtype=float)))
        factors = np.divide(1, norms, out=np.zeros_like(norms), where=norms > 0)
        return traces * factors, factors


def targets_of(band: Band, correlative: bool) -> list[Target]:
    shots, observed, targets = band.shots, band.observed, []
    kinds = np.unique(shots.trace_sensors, return_inverse=True)[1]
    places = np.column_stack([shots.receivers[shots.receiver_of], kinds])
    energies = np.square(observed, dtype=float).sum(axis=1)
    shares = energies / np.maximum(np.bincount(kinds, energies), np.finfo(float).tiny)[kinds]
    shares *= np.bincount(kinds, band.usable)[kinds]
    for spread in band.spreads:
        rows = spread.rows
        groups = np.arange(len(rows)) if correlative else spread.rates
        weights: Any = (
            np.ones(len(rows)) if correlative else np.bincount(groups, shares[rows])[groups]
        )
        sensors = np.unique(places[rows], axis=0, return_inverse=True)[1].ravel()
        targets.append(Target(spread, observed[rows], band.mute[rows], groups, sensors, weights))
    return targets


def skipped_share(modelled: Floats, observed: Floats | Singles, half_period: float) -> float:
    """Of the traces in use, those that match best at a lag of more than so many samples."""
    used = observed.any(axis=1) & modelled.any(axis=1)
    size = fft.next_fast_len(2 * observed.shape[1])
    ours, theirs = (fft.rfft(own[used].astype(float), size) for own in (modelled, observed))
    best = np.argmax(fft.irfft(theirs * ours.conj(), size), axis=1)
    return float(np.mean(np.minimum(best, size - best) > half_period)) if used.any() else 0.0
