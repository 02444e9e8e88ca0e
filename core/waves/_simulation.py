"""Elastic shot records for a survey."""

import dataclasses
import math

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Floats
from fracscope.core.data._report import ReadReport
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.waves._clock import Sampling
from fracscope.core.waves._execution import HERE, Execution
from fracscope.core.waves._experiment import Experiment
from fracscope.core.waves._parameters import ShotParameters
from fracscope.core.waves._planning import Demand, plan_job
from fracscope.core.waves._pool import shot_pool
from fracscope.core.waves._results import JobPlan, Movie, ShotSimulation
from fracscope.core.waves._site import site_of
from fracscope.core.waves._source import wavelet_of
from fracscope.core.waves._spread import Spread, spreads_of
from fracscope.core.waves._stage import Stage, stage_for
from fracscope.core.waves._wavelets import spectrum_of
from fracscope.core.waves.solver._layout import Singles
from fracscope.core.waves.solver._wavefield import Crew

_MOVIE_FRAMES, _MOVIE_BYTES = 80, 2e8


def plan_simulation(
    shots: Shots,
    parameters: ShotParameters,
    model: Volume | None = None,
    execution: Execution = HERE,
) -> JobPlan:
    """The size and cost of `simulate_shots`. It raises whatever would refuse the job."""
    return _prepare(shots, parameters, model, execution)[0]


def simulate_shots(
    shots: Shots,
    parameters: ShotParameters,
    model: Volume | None = None,
    progress: Progress = no_progress,
    execution: Execution = HERE,
) -> ShotSimulation:
    """Synthetic records, in SI units, for every trace of a survey."""
    plan, stage, sampling = _prepare(shots, parameters, model, execution)
    spreads, movie = spreads_of(shots, stage), None
    filmed = None if parameters.movie is None else parameters.movie - 1
    task = _Filming(Experiment.on(stage, stage.rock(), sampling), filmed)
    traces = np.zeros((len(shots.traces), sampling.count), np.float32)
    with shot_pool(plan, execution, progress) as pool:
        pool.stage = "Simulating"
        for spread, (own, frames) in zip(spreads, pool.map(task, spreads), strict=True):
            traces[spread.rows] = own
            if frames is not None:
                movie = task.movie(stage, spread.number, frames)
    records = dataclasses.replace(
        shots, name=f"{shots.name}, simulated", traces=traces, interval_s=sampling.interval_s,
        start_s=0.0, synthetic=True, report=ReadReport(), files=(),
    )  # fmt: skip
    return ShotSimulation(records, movie, plan.warnings)


def _prepare(
    shots: Shots, parameters: ShotParameters, model: Volume | None, execution: Execution
) -> tuple[JobPlan, Stage, Sampling]:
    if parameters.movie is not None and not len(shots.rows_of(parameters.movie - 1)):
        raise InputError(
            f"The survey has no shot {parameters.movie}; choose from 1 to {len(shots.sources)}."
        )
    wavelet = wavelet_of(shots, parameters)
    spectrum, warnings = spectrum_of(wavelet), []
    stage = stage_for(site_of(shots, model, parameters, spectrum.peak_hz), wavelet, parameters)
    interval = parameters.interval or _round_interval(1 / (20 * spectrum.peak_hz))
    if interval > 1 / (2 * spectrum.top_hz):
        warnings.append("The interval is too long for the wavelet, whose top was filtered away.")
    if near := np.count_nonzero(shots.offsets_m < stage.near_field):
        warnings.append(
            f"{near:,} traces lie within {stage.near_field:.3g} m of their source, which the grid "
            "does not resolve; for those, set a smaller cell."
        )
    count = math.floor((parameters.duration or stage.crossing_time) / interval + 1e-6) + 1
    if count < 2:
        raise InputError("The duration is shorter than the interval; lengthen it.")
    sampling, fired = Sampling(0.0, interval, count), len(np.unique(shots.source_of))
    demand, arrays = Demand(stage, sampling, stage.symmetry), stage.site.varying * 3
    plan = plan_job([demand], fired, len(shots.traces), arrays, execution, warnings)
    return plan, stage, sampling


def _round_interval(longest: float) -> float:
    power = math.floor(math.log10(longest))
    return max(own for digit in (1, 2, 2.5, 4, 5) if (own := float(f"{digit}e{power}")) <= longest)


@dataclasses.dataclass(frozen=True)
class _Filming:
    """Records a shot, and keeps the pressure of the one that is filmed."""

    experiment: Experiment
    filmed: int | None

    @property
    def _steps(self) -> range:
        steps = self.experiment.clock.steps
        return range(0, steps, math.ceil(steps / _MOVIE_FRAMES))

    @property
    def _thinned(self) -> slice:
        layout = self.experiment.layout
        excess = 4 * len(self._steps) * math.prod(layout.inner) / _MOVIE_BYTES
        return slice(None, None, math.ceil(excess ** (1 / (3 - layout.is_section))))

    def __call__(self, spread: Spread, crew: Crew) -> tuple[Floats, Singles | None]:
        experiment, layout = self.experiment, self.experiment.layout
        if spread.number != self.filmed:
            return experiment.record(spread, crew), None
        (field, factor), pressure, frames = experiment.fire(spread, crew), layout.zeros(1, True), []
        for step in self._steps:
            field.advance(step)
            field.copy_pressure(pressure)
            values = layout.inner_values(pressure, 0)[(self._thinned,) * 3]
            frames.append(values * np.float32(factor * experiment.medium.unit_stress))
        field.advance(experiment.clock.steps)
        return experiment.traces(field, spread) * factor, np.array(frames)

    def movie(self, stage: Stage, source: int, frames: Singles) -> Movie:
        depth, north, east = (axis[self._thinned] for axis in stage.grid.axes)
        grid = dataclasses.replace(stage.grid, depth=depth, north=north, east=east)
        times = stage.wavelet.start_s + self.experiment.clock.time_step * np.array(self._steps)
        return Movie(source, grid, times, frames)
