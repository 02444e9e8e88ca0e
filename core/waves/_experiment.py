"""Shots in one model, forwards and backwards in time. It is what a worker is sent."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.waves._clock import Clock, Sampling
from fracscope.core.waves._rock import Rock, stiffness_of
from fracscope.core.waves._spread import Points, Spread
from fracscope.core.waves._stage import Stage
from fracscope.core.waves.solver._layout import NN, Layout
from fracscope.core.waves.solver._medium import (
    Medium,
    Stiffness,
    build_medium,
    longest_step,
    unit_modulus,
)
from fracscope.core.waves.solver._probes import Probes, probes_at
from fracscope.core.waves.solver._wavefield import Crew, Wavefield


@dataclass(frozen=True, eq=False)
class Experiment:
    """Wavefields are driven by values near 1, and come with the factor that makes them SI."""

    stiffness: Stiffness
    density: Any
    layout: Layout
    cell: float
    speed: float
    clock: Clock
    general: bool

    @classmethod
    def on(
        cls, stage: Stage, rock: Rock, sampling: Sampling, general: bool = False
    ) -> "Experiment":
        stiffness, step = stiffness_of(rock, stage.grid.rotation_deg), stage.time_step
        limit = longest_step(stiffness, rock["density"], stage.cell, stage.layout)
        while step > limit:  # an inversion has made the rock faster
            step *= 0.92
        clock = Clock(stage.wavelet, stage.spectrum, sampling, step)
        return cls(
            stiffness, rock["density"], stage.layout, stage.cell, stage.fastest, clock, general
        )

    @cached_property
    def medium(self) -> Medium:
        return build_medium(
            *(self.stiffness, self.density, self.layout, self.cell),
            *(self.clock.time_step, self.speed, self.general),
        )

    @property
    def unit_modulus(self) -> float:
        return unit_modulus(self.density, self.cell, self.clock.time_step)

    def __getstate__(self) -> dict[str, Any]:
        """A medium is packed for one processor's vectors, so each machine makes its own."""
        return {name: value for name, value in vars(self).items() if name != "medium"}

    def record(self, spread: Spread, crew: Crew) -> Floats:
        field, factor = self.fire(spread, crew)
        field.advance(self.clock.steps)
        return self.traces(field, spread) * factor

    def fire(self, spread: Spread, crew: Crew, change: bool = False) -> tuple[Wavefield, float]:
        """The shot's wavefield, or its `change` from each step to the next."""
        medium, is_force = self.medium, spread.source.fields[0] != NN
        series = self.clock.source(half_steps=0 if is_force else 1) / medium.cell_volume
        series *= medium.time_step / medium.unit_density if is_force else medium.cell
        if change:
            series = np.diff(series, append=0.0)
        factor = float(np.abs(series).max()) or 1.0
        values = spread.source.mixing.T @ series[None] / factor
        sources = self._probes(spread.source, values.T)
        return Wavefield(medium, sources, self._probes(spread.channels), crew), factor

    def listen(self, spread: Spread, crew: Crew) -> Wavefield:
        """A wavefield with no source of its own."""
        silent, channels = self._probes(spread.source), self._probes(spread.channels)
        return Wavefield(self.medium, silent, channels, crew)

    def traces(self, field: Wavefield, spread: Spread) -> Floats:
        if not np.isfinite(field.readings).all():
            raise InputError("The waves grew without bound; set a shorter time step.")
        readings = spread.channels.mixing @ field.readings.T
        return self.clock.to_records(readings, spread.rates) * self._units(spread)

    def send_back(
        self, spread: Spread, weights: Floats, crew: Crew, summed: bool = False
    ) -> tuple[Wavefield, float]:
        """The adjoint of Σ weights · traces, or its running sum over the steps.

        With n steps left, minus its stress is that sum's derivative by a strain added in step n.
        """
        series, factor = self.clock.from_records(weights * self._units(spread), spread.rates)
        values = (spread.channels.mixing.T @ series).T[::-1].astype(float)
        stresses = spread.channels.fields == NN
        values[:, stresses] *= -1
        values[1:, ~stresses], values[0, ~stresses] = values[:-1, ~stresses], 0
        sources = self._probes(spread.channels, np.cumsum(values, axis=0) if summed else values)
        return Wavefield(self.medium, sources, self._probes(spread.source), crew), factor

    def _units(self, spread: Spread) -> Floats:
        return np.where(spread.rates == 0, self.medium.unit_stress, 1.0)[:, None]

    def _probes(self, points: Points, values: Any = None) -> Probes:
        values = self.clock.steps if values is None else values
        return probes_at(self.layout, points.nodes, points.fields, values)
