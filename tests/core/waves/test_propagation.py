"""Simulated records against closed forms."""

import dataclasses
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import special

from fracscope.core._errors import InputError
from fracscope.core.data._grid import Grid
from fracscope.core.data._volume import Volume
from fracscope.core.waves._parameters import ShotParameters
from fracscope.core.waves._rock import stiffness_of
from fracscope.core.waves._simulation import plan_simulation, simulate_shots
from fracscope.core.waves.solver._layout import FIELDS, Layout
from fracscope.core.waves.solver._medium import build_medium, longest_step
from fracscope.core.waves.solver._probes import probes_at
from fracscope.core.waves.solver._wavefield import Crew, Wavefield
from tests import plain_waves as plain
from tests.plain_waves import gap, hydrophones, survey, triaxial
from tests.wave_checks import (
    PLACES,
    ROCK,
    SOURCE,
    TILTED,
    boundary_return,
    group_speed_errors,
    records,
    stokes_gap,
)


@pytest.mark.parametrize("order", [4, 8])
def test_a_point_force_gives_stokes_solution(order):
    assert stokes_gap(order) < 0.02


@pytest.mark.parametrize("vs", [0.0, 3000.0])
def test_injected_volume_compresses(vs):
    rock = ROCK | {"vs": vs}
    found = records(survey(SOURCE, hydrophones(PLACES)), **rock, margin=8)
    for trace, distance in zip(found.traces, found.offsets_m, strict=True):
        assert gap(trace, plain.injection_pressure(found.times_s, distance, *rock.values())) < 0.02


def test_a_section_at_any_azimuth_has_a_line_source():
    found = records(survey(SOURCE, hydrophones(PLACES[:1])), **ROCK | {"vs": 0}, section=True)
    times = found.interval_s * np.arange(4096)
    omega = 2 * np.pi * np.fft.rfftfreq(len(times), found.interval_s)[1:]
    green = -0.25j * special.hankel2(0, omega * found.offsets_m[0] / 5000)
    spectrum = 2500 * np.fft.rfft(plain.ricker(times, 200, 1)) * np.r_[0, green]
    assert gap(found.traces[0], np.fft.irfft(spectrum)[: found.traces.shape[1]]) < 0.02


def test_a_section_along_north_is_the_same_as_one_along_east():
    model = plain.section(vp_m_s=lambda depth, east: 4000 + 20 * east + 5 * depth)
    grid, settings = model.grid, {"vs": 2500, "frequency": 200}
    northwards = Grid(plain.FRAME, grid.depth, grid.east, np.array([7.0]))
    other = Volume("", northwards, {"vp_m_s": model.fields["vp_m_s"].swapaxes(1, 2)})
    east = records(survey([0, 9, 20], triaxial([(0, 50, 35)])), model, **settings).traces
    north = records(survey([9, 7, 20], triaxial([(50, 7, 35)])), other, **settings).traces
    assert gap(north[[0, 2]], east[[1, 2]]) < 1e-3


def test_a_movie_shows_the_pressure_that_a_hydrophone_records():
    shots = survey([0, 0, 0], hydrophones([(0, 30, 10)]))
    found = simulate_shots(
        shots, ShotParameters(**ROCK, section=True, cell=1.0, margin=10, movie=1)
    )
    movie, trace = found.movie, found.shots.traces[0]
    shown = movie.frames[
        :, np.argmin(abs(movie.grid.depth - 10)), 0, np.argmin(abs(movie.grid.east - 30))
    ]
    assert gap(shown, np.interp(movie.times_s, found.shots.times_s, trace)) < 0.05


def test_a_density_contrast_reflects_as_a_mirror_source():
    depth = np.arange(70.0, 131.0)
    grid = Grid(plain.FRAME, depth, np.array([-15.0, 15]), np.array([-15.0, 25]))
    density = np.where(depth < 115.5, 1000.0, 2000.0)[:, None, None] + np.zeros(grid.shape)
    shots = survey(SOURCE, hydrophones(PLACES[1:]))
    model = Volume("Layers", grid, {"density_kg_m3": density})
    found = records(
        shots, model, vp=5000, vs=0, frequency=200, cell=1.0, order=4, absorbing=30, duration=0.022
    )
    mirrored = np.r_[SOURCE[:2], 231 - SOURCE[2]]
    direct, echo = (
        plain.injection_pressure(found.times_s, np.linalg.norm(PLACES[1] - own), 5000, 0, 1000, 200)
        for own in (SOURCE, mirrored)
    )
    assert gap(found.traces[0] - direct, echo / 3) < 0.06


def test_all_three_waves_in_tilted_rock_travel_at_their_group_velocities():
    assert np.abs(group_speed_errors(np.ones(3) / 3**0.5 * [1, -1, 1], (45.0, 75.0))).max() < 0.01


def test_a_turned_grid_gives_the_same_records():
    shots = survey(SOURCE, triaxial(PLACES[:1]), np.array([2.0, -1, 2]) / 3)
    settings = ROCK | TILTED | {"absorbing": 14, "duration": 0.02}
    grid = Grid(plain.FRAME, np.array([92.0, 120]), np.array([-8.0, 30]), np.array([-12.0, 12]))
    fields = {"vp_m_s": np.full(grid.shape, settings.pop("vp"))}
    turned = records(
        shots, Volume("", dataclasses.replace(grid, rotation_deg=30), fields), **settings
    )
    assert gap(turned.traces, records(shots, **settings, vp=5000, margin=8).traces) < 0.02


@pytest.mark.parametrize("anisotropy", [{}, TILTED], ids=["isotropic", "tilted"])
@pytest.mark.parametrize("length", [60, 250])
def test_boundaries_return_under_one_percent_along_a_face(anisotropy, length):
    assert boundary_return(length, section=True, **anisotropy) < 0.01


def rough_medium(shape, absorbing, **anisotropy):
    """Rock that varies from node to node, with a pocket of water."""
    rng, layout = np.random.default_rng(1), Layout(shape, absorbing, 4)
    solid = np.ones(shape)
    solid[2:5, :, 2:5] = 0
    rock = {name: ROCK[name] * rng.uniform(0.9, 1.1, shape) for name in ("vp", "vs", "density")}
    rock |= {name: value * solid for name, value in (TILTED | anisotropy).items()}
    rock["vs"], rock["tilt"] = rock["vs"] * solid, rng.uniform(20, 50, shape)
    stiffness = stiffness_of(rock)
    step = 0.99 * longest_step(stiffness, rock["density"], 1.0, layout)
    return build_medium(stiffness, rock["density"], layout, 1.0, step, 6000)


def struck(medium, steps, crew=Crew()):  # noqa: B008
    layout, rng = medium.layout, np.random.default_rng(2)
    nodes, fields = rng.uniform(0, 1, (8, 3)) * (np.array(layout.inner) - 1), np.arange(8) % 4
    blow = np.zeros((steps, 8))
    blow[:22] = np.diff(
        rng.normal(size=(20, 8)), 2, 0, prepend=np.zeros((2, 8)), append=np.zeros((2, 8))
    )
    return Wavefield(medium, *(probes_at(layout, nodes, fields, v) for v in (blow, steps)), crew)


@pytest.mark.parametrize("anisotropy", [{}, {"epsilon": 0.05, "delta": 0.25}], ids=["", "δ > ε"])
def test_energy_decays_over_twenty_thousand_steps_in_tilted_rock(anisotropy):
    field, energies = struck(rough_medium((10, 9, 8), 6, **anisotropy), 20_000), []
    for step in (40, 1000, 5000, 20_000):
        field.advance(step)
        energies.append(np.sum(field.state[..., :3, :].astype(float) ** 2))
    assert energies == sorted(energies, reverse=True)
    assert energies[-1] < 1e-3 * energies[0]


def test_delta_that_no_rock_has_is_refused_by_name():
    with pytest.raises(InputError, match="δ exceeds ε"):
        plan_simulation(
            survey(SOURCE, hydrophones(PLACES)), ShotParameters(**ROCK | {"vs": 0}, delta=0.1)
        )


@pytest.mark.parametrize(
    "tilt", [{}, {"epsilon": 0, "delta": 0, "gamma": 0}], ids=["general", "plain"]
)
def test_threads_tiles_and_batches_change_no_bit(tilt):
    medium = rough_medium((100, 50, 45), 5, **tilt)
    with ThreadPoolExecutor(3) as pool:
        shared, alone = struck(medium, 60, Crew(pool, 3)), struck(medium, 60)
        shared.advance(60)
    for step in range(61):
        alone.advance(step)
    assert np.array_equal(shared.state, alone.state)
    assert all(alone.state[..., field, :].any() for field in range(FIELDS))
    assert gap(shared.readings, alone.readings) < 1e-6
