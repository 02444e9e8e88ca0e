"""One shot's gradient by the adjoint method (eq. 4)."""

from dataclasses import dataclass

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.waves._experiment import Experiment
from fracscope.core.waves._illumination import noise_for
from fracscope.core.waves._planning import Reversing
from fracscope.core.waves.inversion._misfit import Target
from fracscope.core.waves.solver._layout import Layout, Singles
from fracscope.core.waves.solver._products import (
    NOTHING_SAVED,
    correlate,
    product_fields,
    saved_fields,
)
from fracscope.core.waves.solver._reversal import Reversal
from fracscope.core.waves.solver._wavefield import Crew


def gradient_memory(layout: Layout, symmetry: int) -> Reversing:
    saved = saved_fields(symmetry)
    return Reversing(layout, symmetry, saved, saved + 2 * product_fields(symmetry))


@dataclass(frozen=True)
class Gradient:
    """Gives a shot's traces, and products for `stiffness_gradient` with their factor.

    When `probing`, noise stands in for the residual.
    """

    experiment: Experiment
    budget: float | None
    probing: bool = False

    def __call__(self, target: Target, crew: Crew) -> tuple[Floats, Singles, float]:
        experiment, spread = self.experiment, target.spread
        layout, clock, symmetry = experiment.layout, experiment.clock, experiment.medium.symmetry
        memory = gradient_memory(layout, symmetry)
        forward, factor = experiment.fire(spread, crew)

        def take(index: int, strains: Singles | None) -> None:
            forward.advance(
                (index + 1) * clock.stride, NOTHING_SAVED if strains is None else strains
            )

        storage = memory.storage(clock.snapshots, self.budget, crew.memory)
        own, products = memory.snapshot(), layout.zeros(product_fields(symmetry), inner=True)
        adjoint = None
        for index, strains in Reversal(forward, storage, take, memory.snapshot):
            if adjoint is None:
                traces = experiment.traces(forward, spread) * factor
                adjoint, scale = experiment.send_back(
                    spread, self._source(target, traces), crew, True
                )
            adjoint.advance(clock.steps - (index + 1) * clock.stride + 1, own)
            correlate(strains, own, products)
        values = [layout.inner_values(products, field) for field in range(products.shape[3])]
        return traces, np.array(values), -clock.stride * factor * scale

    def _source(self, target: Target, traces: Floats) -> Floats:
        if self.probing:
            strong = target.keeping(target.strong(traces))
            return strong.pull_back(traces, noise_for(target.spread, traces.shape[1]))
        return target.pull_back(traces, target.residual(traces))
