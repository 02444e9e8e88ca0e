"""The misfit in one band, as a function of the change in the model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.waves._band import Band, inside_faces
from fracscope.core.waves._experiment import Experiment
from fracscope.core.waves._illumination import blurred
from fracscope.core.waves._pool import ShotPool
from fracscope.core.waves._regridding import Regridding
from fracscope.core.waves._rock import Rock, chain_rule, needs_couplings
from fracscope.core.waves.inversion._gradient import Gradient
from fracscope.core.waves.inversion._misfit import Target, targets_of
from fracscope.core.waves.inversion._unknowns import Unknowns
from fracscope.core.waves.solver._products import stiffness_gradient

# Illumination is the response to a change of this width, in wavelengths.
_BLOB = 0.15


@dataclass(frozen=True, eq=False)
class Evaluation:
    misfit: float
    gradient: Floats
    traces: Floats


class Objective:
    """The misfit is a mean over the traces: 0 for a perfect fit, and 1 for no correlation."""

    def __init__(
        self, band: Band, unknowns: Unknowns, correlative: bool, pool: ShotPool, kept: Mask
    ) -> None:
        self.band, self.unknowns, self._pool = band, unknowns, pool
        self.targets = [own.keeping(kept[own.spread.rows]) for own in targets_of(band, correlative)]
        self._weight = sum(target.weight for target in self.targets) or 1.0
        self._start = band.stage.rock()
        self._regridding = Regridding(unknowns.stage.grid, band.stage.grid)

    def traces(self, change: Floats) -> Floats:
        return self.band.gather(self._record(change, self.targets))

    def misfit(self, traces: Floats) -> float:
        squares = (np.sum(own.residual(traces[own.spread.rows]) ** 2) for own in self.targets)
        return float(sum(squares) / (2 * self._weight))

    def evaluate(self, change: Floats) -> Evaluation:
        rock, experiment = self._experiment(change)
        task, outcomes = Gradient(experiment, self.band.parameters.memory), []
        summed: Any = 0.0
        for own, products, factor in self._pool.map(task, self.targets):
            outcomes.append(own)
            summed += products.astype(float) * (factor / self._weight)
        gradient = [self._regridding.back(own) for own in self._chained(summed, rock, experiment)]
        traces = self.band.gather(outcomes)
        return Evaluation(self.misfit(traces), np.array(gradient) * self.unknowns.free, traces)

    def probe(self, change: Floats) -> tuple[Floats, Mask]:
        """Squared responses on the band's own grid, and the traces that are worth fitting."""
        rock, experiment = self._experiment(change)
        task = Gradient(experiment, self.band.parameters.memory, probing=True)
        squares: Any = 0.0
        kept = np.zeros(len(self.band.usable), bool)
        outcomes = self._pool.map(task, self.targets)
        for target, (traces, products, factor) in zip(self.targets, outcomes, strict=True):
            kept[target.spread.rows] = target.strong(traces)
            own = self._chained(products.astype(float) * factor, rock, experiment)
            squares += blurred(own, self.band.stage, _BLOB) ** 2
        return squares, kept

    def curvatures(
        self, change: Floats, traces: Floats, trials: Sequence[Floats], targets: list[Target]
    ) -> Floats:
        """The Gauss–Newton Hessian between small trial changes, judged from some shots."""
        base = [own.residual(traces[own.spread.rows]) for own in targets]
        moves = []
        for trial in trials:
            tried = zip(targets, self._record(change + trial, targets), base, strict=True)
            moves.append(np.concatenate([(t.residual(u) - old).ravel() for t, u, old in tried]))
        return np.inner(moves, moves) / (sum(target.weight for target in targets) or 1.0)

    def _record(self, change: Floats, targets: list[Target]) -> list[Floats]:
        spreads = [target.spread for target in targets]
        return list(self._pool.map(self._experiment(change)[1].record, spreads))

    def _experiment(self, change: Floats) -> tuple[Rock, Experiment]:
        stage, moved = self.band.stage, np.array([self._regridding.forward(own) for own in change])
        rock = self.unknowns.changed(self._start, moved)
        general = needs_couplings(rock, stage.grid.rotation_deg, self.unknowns.names)
        return rock, Experiment.on(stage, rock, self.band.sampling, general)

    def _chained(self, products: Floats, rock: Rock, experiment: Experiment) -> Floats:
        unit, rotation = experiment.unit_modulus, self.band.stage.grid.rotation_deg
        stiffness = {pair: values / unit for pair, values in experiment.stiffness.items()}
        by_constant = stiffness_gradient(products, stiffness)
        pairs = zip(self.unknowns.names, self.unknowns.units / unit, strict=True)
        chained = [chain_rule(rock, rotation, name, by_constant) * scale for name, scale in pairs]
        return np.array(chained) * inside_faces(products.shape[1:])
