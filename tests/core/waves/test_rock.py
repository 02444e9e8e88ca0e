"""Stiffness from Thomsen's parameters, and the regularisation of a model."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from fracscope.core.elasticity._stiffness import to_tensor
from fracscope.core.waves._rock import acoustic, as_constants, stiffness_of, unsound_cells
from fracscope.core.waves.inversion._tgpv import simplified
from tests.plain_waves import transverse_speeds

ANGLES = st.floats(-180, 180)
ROCKS = st.fixed_dictionaries(
    {
        "vp": st.floats(4000, 6000),
        "vs": st.floats(1500, 2300),
        "epsilon": st.floats(0.1, 0.3),
        "delta": st.floats(-0.1, 0.1),
        "gamma": st.floats(0, 0.3),
        "tilt": st.floats(0, 89),
        "tilt_azimuth": ANGLES,
        "density": st.just(2500.0),
    }
)


def matrix(stiffness):
    whole = np.zeros((6, 6))
    for (row, column), value in stiffness.items():
        whole[row, column] = whole[column, row] = value
    return whole


def pointing(from_down, azimuth):
    tilt, trend = np.radians([from_down, azimuth])
    return np.array([np.sin(tilt) * np.cos(trend), np.sin(tilt) * np.sin(trend), np.cos(tilt)])


@given(ROCKS, ANGLES, ANGLES, ANGLES, st.booleans())
def test_stiffness_on_any_grid_has_thomsens_velocities(rock, rotation, tilt, azimuth, constants):
    tensor = to_tensor(matrix(stiffness_of(as_constants(rock) if constants else rock, rotation)))
    normal = pointing(tilt, azimuth - rotation)
    found = np.sqrt(np.linalg.eigvalsh(np.einsum("ijkl,j,l", tensor, normal, normal)) / 2500)
    cosine = pointing(tilt, azimuth) @ pointing(rock["tilt"], rock["tilt_azimuth"])
    own = (rock[name] for name in ("vp", "vs", "epsilon", "delta", "gamma"))
    assert found == pytest.approx(
        np.sort(transverse_speeds(np.arccos(np.clip(cosine, -1, 1)), *own))
    )


@given(ROCKS)
def test_constants_reduce_to_the_acoustic_rock_that_made_them(rock):
    ours, expected = (matrix(stiffness_of(acoustic(own)[0])) for own in (as_constants(rock), rock))
    assert ours == pytest.approx(expected, abs=1e-5 * expected.max())


@given(ROCKS, st.floats(-0.3, 1.5))
def test_rock_is_unsound_when_some_strain_has_negative_energy(rock, delta):
    rock = rock | {"delta": delta}
    least = np.linalg.eigvalsh(matrix(stiffness_of(rock)))[0] / (2500 * rock["vp"] ** 2)
    if abs(least) > 1e-4:
        assert unsound_cells(rock) == unsound_cells(as_constants(rock)) == (least < 0)


def test_tgv_reaches_the_minimum_that_a_general_optimiser_finds():
    values = np.random.default_rng(0).normal(size=(6, 5))

    def cost(flat):
        u, *w = flat.reshape(3, 6, 5)
        slope = sum((np.roll(u, -1, i) - u - w[i]) ** 2 for i in (0, 1))
        turn = [[w[i] - np.roll(w[i], 1, j) for j in (0, 1)] for i in (0, 1)]
        bend = turn[0][0] ** 2 + turn[1][1] ** 2 + (turn[0][1] + turn[1][0]) ** 2 / 2
        return np.sum(
            (u - values) ** 2 / 2 + 0.3 * np.sqrt(slope + 1e-6) + 0.2 * np.sqrt(bend + 1e-6)
        )

    best = optimize.minimize(cost, np.zeros(90)).x[:30].reshape(6, 5)
    assert simplified(values, 0.3, 0.2, 1.0, 200) == pytest.approx(best, abs=0.02)


def test_a_small_p_keeps_an_edge_and_a_ramp_while_it_removes_noise():
    depth, north, east = np.indices((24, 8, 24))
    truth = (abs(depth - 12) < 6) * (abs(east - 12) < 8) * (1 + east / 24) + 0 * north
    noisy = truth + 0.1 * np.random.default_rng(0).normal(size=truth.shape)
    sharp, convex = (np.std(simplified(noisy, 0.3, 0.6, p) - truth) for p in (0.5, 1))
    assert sharp < min(0.7 * convex, 0.04)
