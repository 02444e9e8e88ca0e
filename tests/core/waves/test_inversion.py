"""Whole inversions of noisy records that were made on another grid."""

import dataclasses
from functools import cache

import numpy as np
import pytest

from fracscope.core._errors import InputError
from fracscope.core.data._grid import Grid
from fracscope.core.data._region import Region
from fracscope.core.data._volume import Volume
from fracscope.core.waves._execution import Execution
from fracscope.core.waves._pool import ShotPool
from fracscope.core.waves._wavelets import peak_time
from fracscope.core.waves.inversion._analysis import invert_waveforms, plan_inversion
from fracscope.core.waves.inversion._parameters import InversionParameters
from tests.plain_waves import FRAME, blob, ricker, section, two_holes
from tests.wave_checks import records, with_noise

TRUTH = section(
    vp_m_s=lambda depth, east: 5000 * (1 - 0.08 * blob(depth, east)),
    vs_m_s=lambda depth, east: 3000 * (1 - 0.08 * blob(depth, east)),
)
START = {"vp": 5000, "vs": 3000, "section": True, "margin": 6, "frequency": 200, "bands": 1}


@cache
def observed(noise=0.1, **settings):
    return with_noise(records(two_holes(), TRUTH, frequency=200, cell=1.3, **settings), noise)


def invert(shots=None, region=None, execution=Execution(), **settings):  # noqa: B008
    parameters = InversionParameters(**START | settings)
    return invert_waveforms(shots or observed(), parameters, None, region, execution=execution)


def error(fit, field="vp_m_s", start=5000):
    truth = TRUTH.sample(field, fit.volume.grid.positions(), FRAME)
    known = np.isfinite(truth)
    return np.linalg.norm((fit.volume.fields[field] - truth)[known]) / np.linalg.norm(
        start - truth[known]
    )


@pytest.mark.parametrize("misfit", ["correlative", "least-squares"])
def test_a_slow_zone_is_found_band_by_band(misfit):
    fit = invert(misfit=misfit, bands=2, iterations=3)
    assert fit.misfit_ratio < 0.5
    assert error(fit) < 0.7
    assert error(fit, "vs_m_s", 3000) < 0.9  # the sources send no S of their own
    assert list(fit.bands) == [0] * 4 + [1] * 4
    assert fit.high_cuts_hz[0] < 0.7 * fit.high_cuts_hz[1]
    assert fit.step_lengths.shape == (6, 2)
    assert fit.skipped_shares[1] < 0.05
    assert fit.volume.synthetic and fit.modelled.synthetic
    change = fit.volume.fields["vp_m_s"] - 5000
    assert fit.volume.fields["vp_m_s_difference"] == pytest.approx(change, abs=0.01)


def test_regularisation_brings_a_noisy_inversion_nearer_the_truth():
    plain, regularised = (invert(observed(0.4), iterations=6, regularisation=r) for r in (0, 0.4))
    assert error(regularised) < 0.85 * error(plain)


def test_the_correlative_misfit_ignores_gains_and_dead_traces():
    shots = observed()
    dead = shots.traces.copy()
    dead[0], dead[1, 5], dead[2] = 0, np.nan, 7
    gains = 10 ** np.random.default_rng(0).uniform(-3, 3, (len(dead), 1)).astype(np.float32)
    plain, scaled = (
        invert(dataclasses.replace(shots, traces=own), iterations=1) for own in (dead, dead * gains)
    )
    assert scaled.misfits == pytest.approx(plain.misfits, rel=1e-3)
    assert not plain.observed.traces[:3].any()
    assert any("are dead" in text for text in plain.warnings)
    ours, theirs = (
        own.traces[plain.observed.traces.any(axis=1)].astype(float)
        for own in (plain.modelled, plain.observed)
    )
    cosines = (ours * theirs).sum(axis=1) / np.linalg.norm([ours, theirs], axis=2).prod(axis=0)
    assert plain.misfits[-1] == pytest.approx(np.mean(1 - cosines), rel=1e-3)


def test_anisotropy_is_found_from_an_isotropic_start():
    shots = with_noise(
        records(
            two_holes(),
            vp=5000,
            vs=3000,
            epsilon=0.08,
            delta=0.08,
            frequency=200,
            section=True,
            cell=1.3,
        ),
        0.1,
    )
    fit = invert(shots, invert="epsilon delta", iterations=5, smoothing=0.3)
    assert np.median(fit.volume.fields["epsilon"][8:-8, :, 8:-8]) == pytest.approx(0.08, abs=0.015)


def test_only_the_region_is_updated_and_only_within_bounds():
    region = Region.box(FRAME, (20, 45), (-5, 5), (15, 40))
    fit = invert(region=region, vp_min=4900, iterations=2)
    change, grid = fit.volume.fields["vp_m_s_difference"], fit.volume.grid
    inside = region.covers(grid.positions().reshape(-1, 3), FRAME).reshape(grid.shape)
    assert not change[~inside].any()
    assert change.min() == pytest.approx(-100)
    assert any("vp is on a bound" in text for text in fit.warnings)


def test_rock_grows_no_faster_than_its_upper_bound():
    fit = invert(vp=4700, vp_max=4750, iterations=1)
    assert fit.volume.fields["vp_m_s"].max() == pytest.approx(4750)


def test_a_late_reversed_wavelet_is_estimated():
    shots = observed(delay=0.0105)
    fit = invert(
        dataclasses.replace(shots, traces=-shots.traces),
        wavelet="estimated",
        frequency=230,
        iterations=0,
    )
    wavelet = fit.wavelet
    assert peak_time(wavelet) == pytest.approx(0.0105, abs=4e-4)
    times = wavelet.start_s + wavelet.interval_s * np.arange(len(wavelet.samples))
    assert (
        np.corrcoef(wavelet.samples, ricker(times - peak_time(wavelet) + 0.0075, 200))[0, 1] < -0.97
    )
    assert fit.misfits[0] < 0.05


def test_cycle_skipping_is_warned_of():
    fit = invert(vp=3700, vs=2200, iterations=0)
    assert fit.skipped_shares[0] > 0.5
    assert any("skipped" in text for text in fit.warnings)


def test_rock_beyond_the_survey_is_unlit():
    volume = invert(margin=45, iterations=0, duration=0.03).volume
    places = np.array([[30.0, 0, 30], [-35, 0, -35], [30, 0, 95]])
    middle, *outside = volume.sample("illumination", places, FRAME)
    assert middle > 0.9
    assert max(outside) < 0.25


@pytest.mark.parametrize("model", [None, section(vp_m_s=lambda depth, east: 5000 + depth / 60)])
def test_mutes_follow_the_direct_wave(model):
    mutes = {"mute_before": -0.002, "mute_after": 0.003, "min_offset": 30, "iterations": 0}
    fit = invert_waveforms(observed(), InversionParameters(**START, **mutes), model)
    shots = fit.observed
    late = shots.times_s - 0.0075 - shots.offsets_m[:, None] / 5000
    assert not shots.traces[
        (late < -0.0046) | (late > 0.0056) | (shots.offsets_m < 30)[:, None]
    ].any()
    kept = (late > -0.002) & (late < 0.003) & shots.traces.any(axis=1, keepdims=True)
    whole = observed().traces[:, : late.shape[1]]
    assert np.linalg.norm((shots.traces - whole)[kept]) < 0.1 * np.linalg.norm(whole[kept])


class Stop(Exception):
    pass


def test_a_stopped_job_resumes_exactly_and_no_other_takes_its_state(tmp_path):
    settings, seen = {"bands": 2, "iterations": 1, "wavelet": "estimated"}, []

    def watch(fit):
        seen.append(len(fit.misfits))
        if len(seen) == 3:
            raise Stop

    execution = Execution(folder=str(tmp_path / "saved"), watch=watch)
    with pytest.raises(Stop):
        invert(execution=execution, **settings)
    resumed, whole = invert(execution=execution, memory=1e9, **settings), invert(**settings)
    assert seen == [1, 2, 3, 4]
    assert np.array_equal(resumed.volume.fields["vp_m_s"], whole.volume.fields["vp_m_s"])
    invert(observed(0.4), execution=execution, **settings)
    assert seen[4] == 1


def test_rock_that_grows_faster_shortens_the_time_step():
    limit = (
        plan_inversion(observed(), InversionParameters(**START | {"vp": 4600})).time_step_s / 0.92
    )
    fit = invert(vp=4600, time_step=0.999 * limit, iterations=2)
    assert fit.volume.fields["vp_m_s"].max() > 4800
    assert fit.misfit_ratio < 0.7


@pytest.mark.parametrize("memory", [None, 5e5])
def test_the_plan_counts_the_work_that_is_done(memory, monkeypatch):
    done = []
    monkeypatch.setattr(ShotPool, "report", lambda pool: done.append(pool.done))
    settings = {"iterations": 1, "memory": memory}
    invert(**settings)
    plan = plan_inversion(observed(), InversionParameters(**START, **settings))
    assert max(done) == pytest.approx(plan.cell_updates, rel=0.15)


def test_progress_rises_and_cancels():
    fractions = []

    def progress(fraction, stage):
        fractions.append(fraction)
        if fraction > 0.7:
            raise Stop

    with pytest.raises(Stop):
        invert_waveforms(observed(), InversionParameters(**START, iterations=1), progress=progress)
    assert fractions == sorted(fractions)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"time_step": 1e-3}, "unstable; make it at most 0.197"),
        ({"cell": 5.0}, "too few to carry it; make the cell 1.8"),
        ({"cell": 0.004, "section": False}, "GB of memory .* lower the frequency"),
        ({"memory": 1e3}, "does not hold one snapshot"),
        ({"vs": 4500}, "Vs is above 0.866 Vp"),
        ({"invert": "tilt"}, "no axis to tilt"),
        ({"vp": None}, "Vp is not known"),
        ({"duration": 0.005}, "end before the source has fired"),
        ({"min_offset": 500}, "too near"),
        ({"low": 3000.0}, "nothing in the band"),
        ({"bands": 2, "first_high": 900}, "first high cut"),
    ],
)
def test_a_job_that_cannot_run_is_refused_with_a_way_out(settings, words):
    with pytest.raises(InputError, match=words):
        plan_inversion(observed(), InversionParameters(**START | settings))


def test_traces_that_start_after_their_direct_wave_are_left_out():
    shots = records(two_holes(2), vp=5000, vs=3000, frequency=200, section=True, cell=1.3)
    late = dataclasses.replace(shots, traces=shots.traces[:, 56:], start_s=shots.times_s[56])
    fit = invert(late, iterations=0)
    assert fit.misfits[0] < 0.002
    assert any("start after their first wave" in text for text in fit.warnings)


def test_a_margin_crops_a_coarse_model_and_null_values_are_named():
    axis = np.array([-500.0, 40, 500])
    grid = Grid(FRAME, axis, axis, axis)
    parameters = InversionParameters(vp=5000, frequency=200, margin=20)
    model = Volume("Coarse", grid, {"vs_m_s": 3000 + np.indices(grid.shape)[0] * 10.0})
    assert max(plan_inversion(observed(), parameters, model).shape) < 150
    model.fields["vs_m_s"][1, 1, 1] = -999
    with pytest.raises(InputError, match="negative Vs"):
        plan_inversion(observed(), parameters, model)


def test_a_coarse_cell_and_thin_boundaries_are_warned_of():
    plan = plan_inversion(observed(), InversionParameters(**START, cell=2.5, absorbing=4))
    assert plan.points_per_wavelength == pytest.approx(3000 / plan.top_frequency_hz / 2.5)
    assert any("disperse" in text for text in plan.warnings)
    assert any("strong echoes" in text for text in plan.warnings)
