"""Acoustic Born modelling, the L of eq. 7, and its adjoint.

An image is the fractional change in velocity that has the same effect on compressibility. A node
scatters as an inflow in step with the change in the pressure about it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.waves._experiment import Experiment
from fracscope.core.waves._planning import Reversing
from fracscope.core.waves._spread import Spread
from fracscope.core.waves.solver._layout import Layout, Singles
from fracscope.core.waves.solver._products import add_product
from fracscope.core.waves.solver._reversal import Reversal
from fracscope.core.waves.solver._wavefield import Crew


def born_memory(layout: Layout, symmetry: int) -> Reversing:
    # Three wavefields are alive at once.
    return Reversing(layout, symmetry, 1, 6, wavefields=3)


@dataclass(frozen=True, eq=False)
class Echo:
    """One shot. Its traces are scaled by `weights`, and `data` is added before they go back."""

    spread: Spread
    weights: Floats
    data: Any = 0.0


@dataclass(frozen=True, eq=False)
class Born:
    """Gives L·image and Lᵀ(L·image + data), from one background wavefield.

    `modulus` is ρVp², and there may be no image.
    """

    experiment: Experiment
    modulus: Any
    budget: float | None
    image: Floats | None = None

    def __call__(self, echo: Echo, crew: Crew) -> tuple[Floats, Floats]:
        experiment, spread = self.experiment, echo.spread
        layout, clock = experiment.layout, experiment.clock
        memory = born_memory(layout, experiment.medium.symmetry)
        background, factor = experiment.fire(spread, crew, change=True)
        # A snapshot stands for all the steps until the next.
        coupling = -2 / 3 * clock.stride * experiment.unit_modulus / self.modulus
        size = 0.0 if self.image is None else float(np.abs(self.image).max())
        scattered = experiment.listen(spread, crew) if size else None
        strength = layout.inner_packed(coupling * self.image / size if size else 0.0)
        own, sums = memory.snapshot(), memory.snapshot()

        def take(index: int, pressure: Singles | None) -> None:
            step, pressure = (index + 1) * clock.stride, own if pressure is None else pressure
            background.advance(step)
            background.copy_pressure(pressure)
            if scattered and scattered.step < step:
                scattered.advance(step)
                scattered.scatter(strength, pressure)

        storage = memory.storage(clock.snapshots, self.budget, crew.memory)
        traces, adjoint = np.zeros(echo.weights.shape), None
        for index, pressure in Reversal(background, storage, take, memory.snapshot):
            if adjoint is None:
                if scattered:
                    traces = experiment.traces(scattered, spread) * (factor * size) * echo.weights
                sent = (traces + echo.data) * echo.weights
                adjoint, scale = experiment.send_back(spread, sent, crew)
            adjoint.advance(clock.steps - (index + 1) * clock.stride)
            adjoint.copy_pressure(own)
            add_product(pressure, own, sums)
        return traces, layout.inner_values(sums, 0).astype(float) * (3 * factor * scale) * coupling
