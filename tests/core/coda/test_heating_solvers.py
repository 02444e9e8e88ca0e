"""Heat, strain and waves, each against closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

from fracscope.core._errors import InputError
from fracscope.core._progress import no_progress
from fracscope.core.coda.heating._conduction import conduct
from fracscope.core.coda.heating._deformation import Deformation
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.core.coda.heating._sample import Sample
from fracscope.core.coda.heating._solver import DOWN, EAST, Body, Waves
from fracscope.sample_projects._heating_project import centre_lag
from tests import plain_heating as plain
from tests.plain_heating import DENSITY, VP, VS

ALPHA = 1.2e-5
POISSON = (VP**2 - 2 * VS**2) / (2 * (VP**2 - VS**2))
YOUNG = 2 * DENSITY * VS**2 * (1 + POISSON)


@pytest.fixture(scope="module")
def sample():
    return Sample(0.04, 0.02)


def test_the_granites_centre_lags_as_its_series_says(sample):
    found = conduct(sample, HeatingParameters(), np.array([200.0, 210.0]), no_progress)
    lags = 210 - found.centre[0]
    true = [10 * centre_lag(HeatingParameters(), time) for time in found.times_s]
    np.testing.assert_allclose(lags, true, rtol=0.01)
    assert np.interp([100, 200], found.times_s, lags) == pytest.approx([0.75, 0.035], rel=0.01)


def test_short_holds_carry_their_heat_over_in_another_rock():
    given = HeatingParameters(
        height=0.03, width=0.11, conductivity=5.0, heat_capacity=900.0, density=2200.0, hold=25.0
    )
    edges = np.array([20.0, 50.0, 60.0, 10.0])
    found = conduct(Sample(0.03, 0.11), given, edges, no_progress)
    lags = [centre_lag(given, 25.0 * age) for age in (3, 2, 1)]
    assert 10 - found.centre[-1, -1] == pytest.approx(np.diff(edges) @ lags, rel=0.01)


@pytest.mark.parametrize("plane", ["stress", "strain"])
@pytest.mark.parametrize(("rise", "load"), [(100, 0), (0, 2e7), (-30, 3e5)])
def test_even_heat_and_load_strain_the_sample_evenly(sample, plane, rise, load):
    deformation = Deformation(sample, HeatingParameters(plane=plane, axial_stress=load))
    moved = deformation.displacement(np.full(sample.basis.N, 20.0 + rise))
    held = POISSON * (plane == "strain")
    swelling = (1 + held) * ALPHA * rise
    axial = swelling - (1 - held**2) * load / YOUNG
    lateral = swelling + POISSON * (1 + held) * load / YOUNG
    depth, east = sample.basis.doflocs
    np.testing.assert_allclose(moved, [axial * (depth - 0.04), lateral * (east - 0.01)], atol=1e-13)
    assert deformation.mean_strain(moved) == pytest.approx(axial + lateral)


def test_far_from_its_ends_a_strip_with_hot_sides_stays_plane():
    """Timoshenko and Goodier's strip: the axial strain is that of the mean temperature."""
    # At Gauss points, where an element's linear strain meets the parabola.
    strip, across = Sample(0.1, 0.02), (np.arange(12) + 0.5 + 12**-0.5) / 12
    given = HeatingParameters(height=0.1, axial_stress=0)
    heat = 20 + 90 * (strip.basis.doflocs[1] / 0.01 - 1) ** 2
    moved, rise = Deformation(strip, given).displacement(heat), 90 * (2 * across - 1) ** 2
    true = ALPHA * (30 + rise + POISSON * (rise - 30))
    found = strip.volumetric_strain(moved, (np.array([0.5]), across))[0]
    np.testing.assert_allclose(found, true, rtol=1e-3)


def test_a_fixed_base_holds_only_the_rock_near_it(sample):
    deformation = Deformation(sample, HeatingParameters(base="fixed", axial_stress=0))
    moved = deformation.displacement(np.full(sample.basis.N, 120.0))
    assert not moved[:, sample.lattice[-1]].any()
    assert np.ptp(moved[1, sample.lattice[0]]) == pytest.approx(0.02 * 100 * ALPHA, rel=1e-3)


@pytest.mark.parametrize("bend", [0, 0.03])
def test_waves_match_a_line_force_in_boundless_rock(bend):
    assert plain.line_force_error(bend) < 0.01


def test_energy_is_the_sources_work_and_is_kept():
    drift, excess = plain.energy_drift(40_000)
    assert drift < 1e-10
    assert abs(excess) < 1e-5


def test_a_free_square_rings_in_lames_mode():
    side, step = 0.03, 2e-8
    body = plain.bent_body((side, side), (5, 7), 0.05)
    waves = Waves(body, step, (0.5, 0.5, DOWN), [(0.0, 0.0, EAST)])
    z, x = np.pi * (body.positions / side - 0.5)
    waves.velocity = shape = np.array([-np.cos(x) * np.sin(z), np.sin(x) * np.cos(z)])
    omega = np.sqrt(2) * np.pi * VS / side
    for turn in range(1, 6):
        waves.advance(np.zeros((1, 1500)))
        # Velocity is set half a step after the displacement is zero.
        phase = omega * step * (1500 * turn + 0.5)
        np.testing.assert_allclose(waves.velocity, shape * np.cos(phase), atol=1e-3)


def test_a_free_edge_carries_rayleighs_wave():
    def rayleigh(share):
        square = share**2
        return (2 - square) ** 2 - 4 * np.sqrt((1 - square) * (1 - square * (VS / VP) ** 2))

    body, step = plain.bent_body((0.09, 0.24), (27, 72), 0), 4e-8
    waves = Waves(body, step, (0.0, 0.4, DOWN), [(0.0, 0.6, DOWN), (0.0, 0.7, DOWN)])
    _, (near, far) = plain.send_pulse(waves, step, 1050)
    lag = step * (np.correlate(far, near, "full").argmax() + 1 - len(near))
    assert 0.024 / lag == pytest.approx(VS * brentq(rayleigh, 0.5, 0.99), rel=0.01)


def test_a_folded_mesh_is_refused():
    folded = plain.bent_body((0.04, 0.02), (4, 4), 0.5).positions
    with pytest.raises(InputError, match="folds"):
        Waves(Body(folded, VP, VS, DENSITY), 1e-8, (0.0, 0.5, DOWN), [(1.0, 0.5, DOWN)])
