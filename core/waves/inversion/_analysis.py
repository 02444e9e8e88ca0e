"""Anisotropic elastic waveform inversion."""

import dataclasses

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._quantities import ILLUMINATION
from fracscope.core.data._region import Region
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.waves._band import Band, free_nodes
from fracscope.core.waves._execution import HERE, Execution
from fracscope.core.waves._illumination import compensation, illumination, relative_response
from fracscope.core.waves._journal import Journal
from fracscope.core.waves._pool import ShotPool, shot_pool
from fracscope.core.waves._regridding import Regridding
from fracscope.core.waves._results import JobPlan, WaveformInversion
from fracscope.core.waves.inversion._bands import bands_of, plan_bands
from fracscope.core.waves.inversion._descent import State, descend
from fracscope.core.waves.inversion._misfit import skipped_share
from fracscope.core.waves.inversion._objective import Objective
from fracscope.core.waves.inversion._parameters import InversionParameters
from fracscope.core.waves.inversion._unknowns import Unknowns

# The share of traces, more than half a period out, at which the user is warned.
_SKIPPING = 0.15


def plan_inversion(
    shots: Shots,
    parameters: InversionParameters,
    model: Volume | None = None,
    execution: Execution = HERE,
) -> JobPlan:
    """The size and cost of `invert_waveforms`. It raises whatever would refuse the job."""
    return plan_bands(bands_of(shots, parameters, model), parameters, execution)


def invert_waveforms(
    shots: Shots,
    parameters: InversionParameters,
    model: Volume | None = None,
    region: Region | None = None,
    progress: Progress = no_progress,
    execution: Execution = HERE,
) -> WaveformInversion:
    """The model that fits the records, starting from `model`. Only `region` is updated."""
    bands = bands_of(shots, parameters, model)
    plan, home = plan_bands(bands, parameters, execution), bands[-1].stage
    unknowns = Unknowns(home, parameters, free_nodes(home, region))
    journal = Journal(execution.folder, State, shots, parameters, home.site, unknowns.free)
    with shot_pool(plan, execution, progress) as pool:
        job = _Inversion(bands, unknowns, parameters, pool, plan.warnings)
        if state := journal.load():
            pool.done = state.work_done
        while True:
            if state is None or job.has_ended_band(state):
                if state and state.band == len(bands) - 1:
                    return job.result(state)
                state = job.open_band(state)
            else:
                pool.stage = f"Band {state.band + 1}, iteration {state.iteration + 1}"
                state = descend(state, job.objective_of(state), parameters)
            journal.save(dataclasses.replace(state, work_done=pool.done))
            if execution.watch and not state.stalled:
                execution.watch(job.result(state))


@dataclasses.dataclass(frozen=True)
class _Inversion:
    bands: list[Band]
    unknowns: Unknowns
    parameters: InversionParameters
    pool: ShotPool
    warnings: tuple[str, ...]

    def has_ended_band(self, state: State) -> bool:
        return state.stalled or state.iteration >= self.parameters.iterations

    def objective_of(self, state: State) -> Objective:
        band = self.bands[state.band].with_wavelet(state.wavelet, state.wavelet_start_s)
        return self._objective(band, state.kept)

    def open_band(self, old: State | None) -> State:
        index, unmoved = old.band + 1 if old else 0, np.zeros(self.unknowns.free.shape)
        band, change = self.bands[index], old.change if old else unmoved
        self.pool.stage = f"Band {index + 1}, illumination"
        if self.parameters.wavelet == "estimated":
            band = band.with_fitted_wavelet(self._objective(band, band.usable).traces(change))
        squares, kept = self._objective(band, band.usable).probe(change)
        if not kept.any():
            raise InputError("No modelled wave arrives within the records; check the times.")
        homeward = Regridding(band.stage.grid, self.unknowns.stage.grid)
        responses, typicals = zip(*(relative_response(own, band) for own in squares), strict=True)
        responses = tuple(map(homeward.forward, responses))
        self.pool.stage = f"Band {index + 1}, first gradient"
        objective = self._objective(band, kept)
        found, forgotten = objective.evaluate(change), np.zeros((0, *change.shape))
        return State(
            change=change,
            wavelet=np.array(band.stage.wavelet.samples),
            wavelet_start_s=band.stage.wavelet.start_s,
            kept=kept,
            weights=np.array(list(map(compensation, responses)))
            / np.square(typicals)[:, None, None, None],
            illumination=illumination(responses[0]),
            first_misfit=objective.misfit(objective.traces(unmoved)) if old else found.misfit,
            gradient=found.gradient,
            traces=found.traces,
            moves=forgotten,
            turns=forgotten,
            stalled=False,
            misfits=np.append(old.misfits if old else [], found.misfit),
            bands=np.append(old.bands if old else [], index).astype(np.intp),
            step_lengths=old.step_lengths if old else np.zeros((0, len(change))),
            first_skipped=old.first_skipped if old else _skipped(band, found.traces, kept),
            work_done=0.0,
        )

    def result(self, state: State) -> WaveformInversion:
        objective, unknowns = self.objective_of(state), self.unknowns
        band, shots = objective.band, objective.band.shots
        modelled = band.gather([t.matched(state.traces[t.spread.rows]) for t in objective.targets])
        observed, modelled_shots = band.as_shots(band.observed * state.kept[:, None], modelled)
        fields = unknowns.fields(state.change)
        fields[ILLUMINATION] = state.illumination.astype(np.float32)
        skipped = state.first_skipped, _skipped(band, state.traces, state.kept)
        return WaveformInversion(
            volume=Volume(
                f"Model from {shots.name}", unknowns.stage.grid, fields, None, shots.synthetic
            ),
            misfits=state.misfits,
            bands=state.bands,
            high_cuts_hz=tuple(own.high_cut_hz for own in self.bands),
            observed=observed,
            modelled=modelled_shots,
            wavelet=band.stage.wavelet,
            wavelength_m=band.stage.wavelength,
            first_misfit=state.first_misfit,
            warnings=(*self.warnings, *self._cautions(state, skipped)),
            unknowns=unknowns.names,
            step_lengths=state.step_lengths,
            skipped_shares=skipped,
        )

    def _objective(self, band: Band, kept: Mask) -> Objective:
        correlative = self.parameters.misfit == "correlative"
        return Objective(band, self.unknowns, correlative, self.pool, kept)

    def _cautions(self, state: State, skipped: tuple[float, float]) -> list[str]:
        cautions = []
        if max(skipped) > _SKIPPING:
            share, when = (skipped[1], "are") if skipped[1] > _SKIPPING else (skipped[0], "started")
            cautions.append(
                f"{100 * share:.0f} % of the traces {when} more than half a period out, so cycles "
                "may have been skipped; start from a lower band or a better model."
            )
        if state.stalled and not len(state.step_lengths):
            cautions.append("No update lowered the misfit; check the wavelet, or regularise less.")
        bounded = self.unknowns.free & ~self.unknowns.movable(state.change, state.change)
        bounded &= state.change != 0
        for name, own, free in zip(self.unknowns.names, bounded, self.unknowns.free, strict=True):
            if own.sum() > 0.01 * free.sum():
                cautions.append(
                    f"{name} is on a bound in {100 * own.sum() / free.sum():.0f} % of the nodes."
                )
        return cautions


def _skipped(band: Band, traces: Floats, kept: Mask) -> float:
    half_period = 0.5 / band.stage.spectrum.peak_hz / band.sampling.interval_s
    return skipped_share(traces * band.mute, band.observed * kept[:, None], half_period)
