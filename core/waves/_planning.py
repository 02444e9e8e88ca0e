"""What a job will cost, and whether it can run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.waves._clock import Clock, Sampling
from fracscope.core.waves._execution import Execution
from fracscope.core.waves._pool import core_count, spare_memory
from fracscope.core.waves._results import JobPlan
from fracscope.core.waves._rock import is_solid
from fracscope.core.waves._stage import Stage
from fracscope.core.waves.solver._layout import (
    FIELDS,
    GENERAL,
    ISOTROPIC,
    ORTHORHOMBIC,
    SYMMETRIES,
    Layout,
    Singles,
)
from fracscope.core.waves.solver._reversal import Storage, plan_storage
from fracscope.core.waves.solver._wavefield import wavefield_bytes

# Cell updates a second on one core, from `benchmarks/waves.py`.
_RATE = {4: 110e6, 6: 85e6, 8: 65e6}
_EFFORT = {ISOTROPIC: 1.0, ORTHORHOMBIC: 1.1, GENERAL: 2.8}
_ACOUSTIC_EFFORT = 0.6
# What each pass of a shot costs beside its steps, in cell updates.
_SETTING_UP = 1e6
_MOST_STEPS = 1e6
_WAY_OUT = "lower the frequency or the high cut, set a margin, or use a cluster (--scheduler)"


@dataclass(frozen=True)
class Reversing:
    """A shot that is also played backwards. Fields are counted over the model's own cells."""

    layout: Layout
    symmetry: int
    snapshot_fields: int
    other_fields: int
    wavefields: int = 2

    def snapshot(self) -> Singles:
        return self.layout.zeros(self.snapshot_fields, inner=True)

    @property
    def fixed_bytes(self) -> int:
        other = self.layout.bytes_of(self.other_fields, inner=True)
        return self.wavefields * wavefield_bytes(self.layout, self.symmetry) + other

    @property
    def snapshot_bytes(self) -> int:
        return self.layout.bytes_of(self.snapshot_fields, inner=True)

    def storage(self, count: int, budget: float | None, memory: float) -> Storage:
        """Within the user's budget, or else within what the rest of the shot leaves of `memory`."""
        snapshot, checkpoint = self.snapshot_bytes, self.layout.bytes_of(FIELDS)
        if budget is None:
            budget = max(memory - self.fixed_bytes, snapshot + 2 * checkpoint)
        if budget < snapshot:
            raise InputError(
                f"The memory budget does not hold one snapshot, of {snapshot / 1e9:.2g} GB; "
                f"raise it, best to {(snapshot + 8 * checkpoint) / 1e9:.2g} GB or more."
            )
        return plan_storage(count, snapshot, checkpoint, budget)


@dataclass(frozen=True)
class Demand:
    """One band. Each shot takes `runs` passes, of which `reversals` must also be played back."""

    stage: Stage
    sampling: Sampling
    symmetry: int
    runs: float = 1.0
    reversals: int = 0
    reversing: Reversing | None = None
    budget: float | None = None

    @property
    def clock(self) -> Clock:
        return Clock(self.stage.wavelet, self.stage.spectrum, self.sampling, self.stage.time_step)

    def cost(self, memory: float) -> tuple[float, float]:
        """A shot's bytes and cell updates, given this much memory."""
        layout, clock = self.stage.layout, self.clock
        if self.reversing is None:
            return wavefield_bytes(layout, self.symmetry), self.runs * clock.steps * layout.cells
        storage = self.reversing.storage(clock.snapshots, self.budget, memory)
        runs = self.runs + self.reversals * (storage.passes - 1)
        return self.reversing.fixed_bytes + storage.bytes, runs * clock.steps * layout.cells


def plan_job(
    demands: Sequence[Demand],
    shots: int,
    traces: int,
    model_arrays: int,
    execution: Execution,
    warnings: Iterable[str],
) -> JobPlan:
    """The last demand is the largest. `model_arrays` are those held beside the shots."""
    last = demands[-1]
    stage, layout, steps = last.stage, last.stage.layout, last.clock.steps
    if steps > _MOST_STEPS:
        raise InputError(
            f"Each shot would take {steps:.2g} steps; shorten the duration, or check the units of "
            "the frequency and the time step."
        )
    held = 8 * model_arrays * np.prod(layout.inner, dtype=float) + 24 * traces * last.sampling.count
    shared = layout.bytes_of(last.symmetry + 4)
    spare, cores = max(spare_memory() - held - shared, 0), core_count()
    at_once = int(np.clip(spare // last.cost(spare)[0], 1, min(cores, shots)))
    costs = [demand.cost(spare / at_once) for demand in demands]
    memory, updates = costs[-1][0] + shared, shots * sum(cost[1] for cost in costs)
    size = " × ".join(map(str, layout.shape))
    if execution.scheduler:
        require_memory(held, f"The model of {size} cells", "run the job from a larger machine")
    else:
        smaller = "lower the memory budget, " * (last.budget is not None)
        require_memory(held + memory, f"A shot on {size} cells", smaller + _WAY_OUT)
    effort = _EFFORT[last.symmetry]
    if last.symmetry != GENERAL and not np.any(is_solid(stage.site.rock)):
        effort = _ACOUSTIC_EFFORT
    setting_up = _SETTING_UP * shots * sum(demand.runs for demand in demands)
    return JobPlan(
        shape=layout.shape,
        cell_m=stage.cell,
        absorbing_cells=layout.absorbing,
        order=layout.order,
        symmetry=SYMMETRIES[last.symmetry],
        peak_frequency_hz=stage.spectrum.peak_hz,
        top_frequency_hz=stage.spectrum.top_hz,
        points_per_wavelength=stage.points_per_wavelength,
        time_step_s=float(stage.time_step),
        steps=steps,
        shots=shots,
        memory_bytes=float(memory),
        concurrent_shots=at_once,
        cell_updates=float(updates),
        expected_s=(updates * effort / cores + setting_up) / _RATE[layout.order],
        warnings=tuple(dict.fromkeys([*warnings, *stage.site.warnings, *stage.warnings])),
    )
