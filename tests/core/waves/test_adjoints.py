"""Gradients against differences of the misfit, and Born modelling against its adjoint."""

import dataclasses
from functools import cache

import numpy as np
import pytest
from scipy import ndimage

from fracscope.core._progress import no_progress
from fracscope.core.waves._band import free_nodes
from fracscope.core.waves._execution import HERE
from fracscope.core.waves._experiment import Experiment
from fracscope.core.waves._names import CONSTANTS
from fracscope.core.waves._parameters import ShotParameters
from fracscope.core.waves._pool import ShotPool
from fracscope.core.waves._simulation import simulate_shots
from fracscope.core.waves.inversion._bands import bands_of, plan_bands
from fracscope.core.waves.inversion._gradient import gradient_memory
from fracscope.core.waves.inversion._objective import Objective
from fracscope.core.waves.inversion._parameters import InversionParameters
from fracscope.core.waves.inversion._unknowns import Unknowns
from fracscope.core.waves.migration._analysis import _prepare
from fracscope.core.waves.migration._born import Born, Echo
from fracscope.core.waves.migration._parameters import MigrationParameters
from fracscope.core.waves.solver._reversal import Reversal, plan_storage
from fracscope.core.waves.solver._wavefield import Crew
from tests.plain_waves import blob, gap, hydrophones, section, survey, triaxial, two_holes

SOURCE = {"frequency": 200.0, "absorbing": 8}
TILTED = {"epsilon": 0.15, "delta": 0.05, "gamma": 0.1, "tilt": 35.0, "tilt_azimuth": 60.0}
VOLUME = SOURCE | {"vp": 5000.0, "vs": 3000.0, "margin": 6.0, "duration": 0.02}
LAYERED = section(
    vp_m_s=lambda depth, east: 4500 + 15 * depth,
    vs_m_s=lambda depth, east: (2500 + 5 * east) * (depth > 3),
    density_kg_m3=lambda depth, east: 2000 + 600 * blob(depth, east),
)


@cache
def volume_records():
    places = [(14, 3, 2), (2, 15, 9), (12, 13, 14)]
    channels = hydrophones(places) + triaxial(places[:2]) + triaxial(places[2:], "accelerometer")
    shots = survey([0.5, 1, 0], channels, np.array([2.0, -1, 2]) / 3)
    return simulate_shots(shots, ShotParameters(**VOLUME | {"vp": 5300, "vs": 2850})).shots


def objective_for(shots, model=None, **settings):
    parameters = InversionParameters(**settings)
    bands = bands_of(shots, parameters, model)
    home, pool = bands[-1].stage, ShotPool(plan_bands(bands, parameters, HERE), no_progress)
    unknowns = Unknowns(home, parameters, free_nodes(home, None))
    objective = Objective(
        bands[0], unknowns, parameters.misfit == "correlative", pool, bands[0].usable
    )
    kept = objective.probe(np.zeros(unknowns.free.shape))[1]
    return Objective(bands[0], unknowns, parameters.misfit == "correlative", pool, kept)


def assert_taylor(objective):
    """What the gradient leaves unexplained must fall as the square of the step."""
    free, rng = objective.unknowns.free, np.random.default_rng(0)
    start = np.zeros(free.shape)
    found = objective.evaluate(start)
    for index, name in enumerate(objective.unknowns.names):
        change, own = start.copy(), found.gradient[index]
        change[index] = np.sign(ndimage.gaussian_filter(own, 1)) * rng.uniform(size=own.shape)
        change *= 0.001 * free
        slope = np.vdot(found.gradient, change)
        near, far = (objective.misfit(objective.traces(k * change)) - found.misfit for k in (1, 2))
        assert far - 2 * slope == pytest.approx(4 * (near - slope), abs=0.02 * abs(slope)), name


@pytest.mark.parametrize("misfit", ["correlative", "least-squares"])
def test_velocity_gradients_in_varying_rock_under_water_on_a_coarser_grid(misfit):
    settings = {"misfit": misfit, "mute_after": 0.012, "low": 40.0, "first_high": 250.0}
    shots = simulate_shots(
        two_holes(2, 4), ShotParameters(**SOURCE, vp=5000, vs=2700, section=True)
    ).shots
    assert_taylor(objective_for(shots, LAYERED, **SOURCE, **settings))


def test_anisotropy_can_grow_from_isotropic_rock():
    settings = VOLUME | {"bands": 1, "invert": "epsilon delta gamma"}
    assert_taylor(objective_for(volume_records(), **settings))


def test_gradients_of_every_property_of_tilted_rock():
    invert = "vp vs epsilon delta gamma tilt tilt_azimuth"
    assert_taylor(objective_for(volume_records(), **VOLUME, **TILTED, bands=1, invert=invert))


def test_gradients_of_all_21_constants():
    settings = VOLUME | TILTED | {"bands": 1, "invert": " ".join(CONSTANTS)}
    assert_taylor(objective_for(volume_records(), **settings))


def test_the_memory_budget_changes_no_bit_of_the_gradient():
    ample = objective_for(volume_records(), **VOLUME, bands=1)
    stage, start = ample.band.stage, np.zeros(ample.unknowns.free.shape)
    snapshot = gradient_memory(stage.layout, stage.symmetry).snapshot_bytes
    expected = ample.evaluate(start).gradient
    for snapshots in (3, 30):
        tight = objective_for(volume_records(), **VOLUME, bands=1, memory=snapshots * snapshot)
        assert np.array_equal(tight.evaluate(start).gradient, expected)


@pytest.mark.parametrize("count", [1, 7, 100])
@pytest.mark.parametrize("budget", [1, 4, 9, 30, 200])
def test_snapshots_come_back_in_reverse_at_the_planned_cost(count, budget):
    class Counter:
        step, taken, state = 0, 0, np.zeros(1)

    field, storage = Counter(), plan_storage(count, 1, 3, budget)

    def take(index, buffer):
        assert field.step == field.state[0] == index
        field.step, field.taken, field.state[0] = index + 1, field.taken + 1, index + 1
        if buffer is not None:
            buffer[0] = index

    given = [(i, own[0]) for i, own in Reversal(field, storage, take, lambda: np.zeros(1))]
    assert given == [(index, index) for index in reversed(range(count))]
    assert storage.bytes <= budget
    assert field.taken == pytest.approx(storage.passes * count, rel=0.2)


def born_for(shots, model=None, **settings):
    band = _prepare(shots, MigrationParameters(**settings), model, None, HERE)[1]
    rock = band.stage.rock()
    experiment = Experiment.on(band.stage, rock, band.sampling)
    return band, Born(experiment, rock["density"] * rock["vp"] ** 2, settings.get("memory"))


@pytest.mark.parametrize(
    "settings",
    [{"memory": 1e5}, {"epsilon": 0.2, "delta": 0.1}, TILTED],
    ids=["isotropic, checkpointed", "VTI", "tilted"],
)
def test_born_modelling_and_migration_pass_the_dot_test(settings):
    band, born = born_for(volume_records(), **VOLUME | {"absorbing": 12}, **settings)
    rng, spread = np.random.default_rng(0), band.spreads[0]
    weights = band.mute / np.abs(band.observed).max(axis=1, keepdims=True)
    image = rng.normal(size=band.stage.grid.shape)
    modelled = dataclasses.replace(born, image=image)(Echo(spread, weights), Crew())[0]
    data = modelled + rng.normal(size=modelled.shape) * modelled.std()
    migrated = born(Echo(spread, weights, data), Crew())[1]
    assert np.vdot(image, migrated) == pytest.approx(np.vdot(modelled, data), rel=1e-4)


def test_born_modelling_is_the_change_that_a_small_anomaly_makes():
    def rock(change):
        return section(vp_m_s=lambda depth, east: 5000 * (1 + change * blob(depth, east, 3)))

    settings = {"frequency": 200.0, "cell": 1.0, "order": 4, "vs": 0.0, "absorbing": 60}
    before, after = (
        simulate_shots(two_holes(1, 4), ShotParameters(**settings), rock(own)).shots
        for own in (0, -0.01)
    )
    band, born = born_for(before, rock(0), **settings)
    image, spread = rock(-0.01).fields["vp_m_s"] / 5000 - 1, band.spreads[0]
    weights = 1 / np.abs(before.traces).max(axis=1, keepdims=True).clip(1e-30) * band.mute
    modelled = dataclasses.replace(born, image=image)(Echo(spread, weights[spread.rows]), Crew())[0]
    change = (after.traces - before.traces)[:, : weights.shape[1]] * weights
    assert gap(modelled, change[spread.rows]) < 0.04
