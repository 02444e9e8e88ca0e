"""Reverse-time migration, plain and by least squares, in tilted TI acoustic rock."""

import dataclasses
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._quantities import ILLUMINATION
from fracscope.core.data._region import Region
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.waves._band import Band, cautions, free_nodes
from fracscope.core.waves._execution import HERE, Execution
from fracscope.core.waves._experiment import Experiment
from fracscope.core.waves._illumination import (
    compensation,
    illumination,
    noise_for,
    relative_response,
)
from fracscope.core.waves._journal import Journal
from fracscope.core.waves._planning import Demand, plan_job
from fracscope.core.waves._pool import ShotPool, shot_pool
from fracscope.core.waves._records import difference_of, on_rows_of, require_recorded
from fracscope.core.waves._results import JobPlan, Migration
from fracscope.core.waves._site import site_of
from fracscope.core.waves._source import wavelet_of
from fracscope.core.waves._stage import stage_for
from fracscope.core.waves._wavelets import filtered, spectrum_of
from fracscope.core.waves.migration._born import Born, Echo, born_memory
from fracscope.core.waves.migration._parameters import MigrationParameters
from fracscope.core.waves.migration._solving import REMEMBERED, State, improve


def plan_migration(
    shots: Shots,
    parameters: MigrationParameters,
    model: Volume | None = None,
    baseline: Shots | None = None,
    execution: Execution = HERE,
) -> JobPlan:
    """The size and cost of `migrate_shots`. It raises whatever would refuse the job."""
    return _prepare(shots, parameters, model, baseline, execution)[0]


def migrate_shots(
    shots: Shots,
    parameters: MigrationParameters,
    model: Volume | None = None,
    baseline: Shots | None = None,
    region: Region | None = None,
    progress: Progress = no_progress,
    execution: Execution = HERE,
) -> Migration:
    """The image, within `region`, of what scattered the records, or changed since `baseline`."""
    plan, band = _prepare(shots, parameters, model, baseline, execution)
    free = free_nodes(band.stage, region)
    direct = None if baseline is None else on_rows_of(shots, baseline)
    journal = Journal(execution.folder, State, shots, direct, parameters, band.stage.site, free)
    with shot_pool(plan, execution, progress) as pool:
        if state := journal.load():
            pool.done = state.work_done
        while state is None or len(state.misfits) <= parameters.iterations:
            if state is None:
                state = _first_state(band, direct, free, pool)
            else:
                pool.stage = f"Iteration {len(state.misfits)}"
                job = _Imaging(band.with_wavelet(state.wavelet, state.wavelet_start_s), pool)
                state = job.iterate(state, parameters)
            journal.save(dataclasses.replace(state, work_done=pool.done))
            if execution.watch:
                execution.watch(_result(band, state, plan.warnings))
    return _result(band, state, plan.warnings)


def _prepare(
    shots: Shots,
    parameters: MigrationParameters,
    model: Volume | None,
    baseline: Shots | None,
    execution: Execution,
) -> tuple[JobPlan, Band]:
    require_recorded(shots)
    wavelet, warnings = filtered(wavelet_of(shots, parameters), parameters.low, parameters.high), []
    if baseline is None and parameters.wavelet == "estimated":
        raise InputError("A migration estimates its wavelet from a baseline; choose one.")
    if baseline is None and (parameters.mute_before or 0) <= 0:
        warnings.append(
            "Direct waves will be imaged, unless the records are a difference already; choose a "
            "baseline, or mute them with 'Keep from'."
        )
    site = site_of(shots, model, parameters, spectrum_of(wavelet).peak_hz, shear=False)
    band = Band(shots, stage_for(site, wavelet, parameters), parameters, parameters.high)
    if baseline is not None:
        change = difference_of(shots, baseline, band.filter if parameters.normalise else None)
        if np.abs(change.traces).max() <= 1e-6 * np.nanmax(np.abs(baseline.traces)):
            raise InputError("The records and the baseline are the same; choose later records.")
        band = dataclasses.replace(band, shots=change)
    stage, count = band.stage, parameters.iterations
    runs = 5 + 3 * count + (parameters.wavelet == "estimated")
    memory = born_memory(stage.layout, stage.symmetry)
    demand = Demand(
        stage, band.sampling, stage.symmetry, runs, count + 2, memory, parameters.memory
    )
    arrays, traces = 5 * REMEMBERED + 2 * stage.symmetry, len(band.usable) * REMEMBERED
    plan = plan_job(
        [demand], len(band.spreads), traces, arrays, execution, warnings + cautions(band)
    )
    return plan, band


class _Imaging:
    def __init__(self, band: Band, pool: ShotPool) -> None:
        rock = band.stage.rock()
        self.band, self._pool, self._modulus = band, pool, rock["density"] * rock["vp"] ** 2
        self._experiment = Experiment.on(band.stage, rock, band.sampling)

    def direct_waves(self) -> Floats:
        return self.band.gather(list(self._pool.map(self._experiment.record, self.band.spreads)))

    def shots(self, weights: Floats, data: Any = None, image: Floats | None = None) -> Any:
        """Each shot's traces and image. `data` gives what a spread adds to its traces."""
        band = self.band
        echoes = [
            Echo(own, weights[own.rows, None] * band.mute[own.rows], data(own) if data else 0.0)
            for own in band.spreads
        ]
        task = Born(self._experiment, self._modulus, band.parameters.memory, image)
        return self._pool.map(task, echoes)

    def iterate(self, state: State, parameters: MigrationParameters) -> State:
        def apply(image: Floats) -> tuple[Floats, Floats]:
            outcomes, summed = [], np.zeros_like(image)
            for traces, own in self.shots(state.born_weights, image=image):
                outcomes.append(traces)
                summed += own
            return self.band.gather(outcomes), summed

        stage, data = self.band.stage, self.band.observed * state.data_weights[:, None]
        return improve(state, data, apply, parameters, stage.wavelength / stage.cell)


def _first_state(band: Band, direct: Shots | None, free: Mask, pool: ShotPool) -> State:
    pool.stage, job = "Direct waves", _Imaging(band, pool)
    recorded = band.observed if direct is None else band.filter(direct)
    if band.parameters.wavelet == "estimated":
        job = _Imaging(band := band.with_fitted_wavelet(job.direct_waves(), direct), pool)
    data_weights, born_weights = _weights(band, recorded, job.direct_waves())
    pool.stage = "Illumination"
    noisy = job.shots(born_weights, lambda spread: noise_for(spread, band.sampling.count))
    squares: Any = sum(image**2 for _, image in noisy)
    response = relative_response(squares, band)[0]
    pool.stage, data = "Reverse-time migration", band.observed * data_weights[:, None]
    images = job.shots(born_weights, lambda spread: data[spread.rows])
    migrated: Any = sum(image for _, image in images)
    preconditioner, blank = compensation(response) * free, np.zeros((1, *free.shape))
    rtm = preconditioner * migrated
    return State(
        wavelet=np.array(band.stage.wavelet.samples),
        wavelet_start_s=band.stage.wavelet.start_s,
        data_weights=data_weights,
        born_weights=born_weights,
        preconditioner=preconditioner,
        illumination=illumination(response),
        migrated=migrated,
        rtm=rtm / (np.abs(rtm).max() or 1.0),
        images=blank,
        traces=np.zeros((1, *data.shape)),
        normals=blank,
        simple=blank[0],
        pull=0.0,
        misfits=np.ones(1),
        work_done=0.0,
    )


def _weights(band: Band, recorded: Any, modelled: Floats) -> tuple[Floats, Floats]:
    """Each kind of sensor counts alike, and its gain is that of its recorded direct waves."""
    data_weights, born_weights = np.zeros((2, len(modelled)))
    sizes = [
        np.linalg.norm(own.astype(float), axis=1) for own in (band.observed, recorded, modelled)
    ]
    for sensor in np.unique(band.shots.trace_sensors):
        rows = (band.shots.trace_sensors == sensor) & np.all(sizes, axis=0)
        if rows.any():
            data, theirs, ours = (own[rows] for own in sizes)
            strong = ours >= np.median(ours)
            data_weights[rows] = 1 / np.sqrt(np.mean(data**2))
            born_weights[rows] = data_weights[rows] * np.median(theirs[strong] / ours[strong])
    if not born_weights.any():
        raise InputError("No modelled wave arrives within the records; check the times.")
    return data_weights, born_weights


def _result(band: Band, state: State, warnings: tuple[str, ...]) -> Migration:
    band = band.with_wavelet(state.wavelet, state.wavelet_start_s)
    fields = {"rtm_image": state.rtm, ILLUMINATION: state.illumination}
    if len(state.misfits) > 1:
        fields = {"lsrtm_image": state.images[-1]} | fields
    fields = {name: values.astype(np.float32) for name, values in fields.items()}
    used, shots = state.data_weights[:, None] > 0, band.shots
    modelled = state.traces[-1] / np.where(used, state.data_weights[:, None], 1)
    return Migration(
        Volume(f"Image of {shots.name}", band.stage.grid, fields, None, shots.synthetic),
        state.misfits,
        np.zeros(len(state.misfits), np.intp),
        (band.high_cut_hz,),
        *band.as_shots(band.observed * used, modelled),
        band.stage.wavelet,
        band.stage.wavelength,
        1.0,
        warnings,
    )
