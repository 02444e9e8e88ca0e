import dataclasses
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import RectBivariateSpline

from fracscope import AvazParameters, InputError, Region, analyse_avaz, fit_avaz
from fracscope.core.data._time_depth import TimeDepth
from fracscope.core.reflection._coefficients import exact_pp, layer_pp, ruger_pp
from fracscope.core.reflection._layers import Rock, hti_layer, hti_parameters, isotropic, ricker
from fracscope.core.reflection.avaz._figures import strike_bars
from fracscope.core.reflection.avaz._moveout import Moveout
from fracscope.core.reflection.avaz._picking import noisy_first_lobe
from fracscope.core.reflection.avaz._result import Amplitudes
from fracscope.core.reflection.avaz._sinusoid import fit_sinusoid
from fracscope.core.reflection.avaz._templates import Templates, Wavelet
from tests import plain_reflection as plain

ROCK = Rock(plain.VP, plain.VS, plain.DENSITY)
HOST, DRY = isotropic(ROCK), hti_layer(ROCK, 0.075, 150, 0, 1e-3)
ANGLES, AZIMUTHS = np.meshgrid(np.arange(5, 31, 5.0), np.arange(0, 180, 10.0))
FLUIDS = {"dry": 0.0, "water": 2.2e9}


def settings(**changes):
    return AvazParameters(**vars(ROCK), **changes)


def gap(strike, truth):
    return abs((strike - truth + 90) % 180 - 90)


@cache
def truth(fluid):
    angles, turns = np.linspace(0.5, 36, 12), np.linspace(-30, 210, 33)
    table = plain.coefficient(angles[:, None], turns, 0.075, FLUIDS[fluid])
    spline = RectBivariateSpline(angles, turns, table, kx=5, ky=5)
    return lambda incidence, from_strike: spline.ev(incidence, from_strike % 180)


def test_the_reference_layer():
    own = hti_layer(ROCK, 0.075, 90, 0, 1e-3).stiffness
    expected = [56.461, 79.045, 18.235, 27.648, 23.587]
    assert own[[0, 2, 0, 3, 4], [0, 2, 2, 3, 4]] / 1e9 == pytest.approx(expected, abs=1e-3)
    wet = hti_layer(ROCK, 0.075, 90, 2.2e9, 1e-3).stiffness
    np.testing.assert_allclose(wet, plain.stiffness(0.075, 2.2e9), atol=1)
    found = hti_parameters(DRY, 150)
    assert (found.epsilon, found.delta, found.gamma) == pytest.approx(
        (-0.1429, -0.1513, 0.0861), abs=1e-4
    )
    expected = [[-0.00876, -0.00774], [-0.01085, -0.01086]]
    np.testing.assert_allclose(exact_pp(HOST, DRY, [[15], [30]], [150, 60]), expected, atol=5e-6)
    assert np.diff(ruger_pp(HOST, DRY, 150, 15, [150, 60])) == pytest.approx(0.0025, abs=5e-5)
    faint = hti_layer(ROCK, 1e-4, 150, 0, 1e-3)
    exact, ruger = exact_pp(HOST, faint, 15, [150, 60]), ruger_pp(HOST, faint, 150, 15, [150, 60])
    assert np.diff(ruger) == pytest.approx(np.diff(exact), rel=0.03)


@given(st.floats(1, 50), st.floats(0, 360), st.floats(0, 360), st.floats(0.001, 0.3))
def test_exact_coefficients_equal_strohs_at_any_strike(incidence, azimuth, strike, density):
    found = exact_pp(HOST, hti_layer(ROCK, density, strike, 0, 1e-3), incidence, azimuth)
    assert found == pytest.approx(plain.coefficient(incidence, azimuth - strike, density), abs=1e-8)


@pytest.mark.parametrize("lower", [(4500, 2400, 2500), (7000, 4100, 3000)])
def test_the_isotropic_limit_is_zoeppritzs(lower):
    angles = np.linspace(0, 80, 17)
    found = exact_pp(HOST, isotropic(Rock(*lower)), angles, 33)
    np.testing.assert_allclose(
        found, plain.zoeppritz(vars(ROCK).values(), lower, angles), atol=1e-9
    )


def test_a_layer_rings_as_theory_says_and_a_thick_one_shows_its_top():
    hertz, layer = np.fft.rfftfreq(512, 0.002), isotropic(Rock(4000, 2300, 2400))
    top, delay = (4000 * 2400 - 5500 * 2700) / (4000 * 2400 + 5500 * 2700), 2 * 15 / 4000
    echo = np.exp(-2j * np.pi * hertz * delay)
    expected = top * (1 - echo) / (1 - top**2 * echo)
    np.testing.assert_allclose(layer_pp(HOST, layer, 15, 0, 0, hertz), expected, atol=1e-12)
    wavelet = np.fft.rfft(ricker(np.fft.fftfreq(512) * 1.024, 30))
    trace = np.fft.irfft(layer_pp(HOST, DRY, 400, 25, 100, hertz) * wavelet)
    assert trace[0] == pytest.approx(plain.coefficient(25, -50), rel=1e-4)


@pytest.mark.parametrize("coefficients", ["exact", "ruger"])
def test_a_thin_layer_is_picked_on_its_top_as_tuned_by_its_base(coefficients):
    angle, times = np.array([5.0]), np.linspace(-0.03, 0.03, 601)
    own = settings(fluid="dry", thickness=40, coefficients=coefficients)
    templates = Templates(own, 30, Wavelet(30, angle, np.ones(1), 1e-3, stretched=False))
    tuning = np.max(ricker(times, 30) - ricker(times - 2 * 40 / ROCK.vp, 30))
    expected = tuning * truth("dry")(5, np.arange(180)).mean()
    assert 0.075 * templates.harmonics(0.075, angle)[0, 0] == pytest.approx(expected, rel=0.02)


def test_rays_bend_by_snells_law():
    sine = np.sin(np.radians(35))
    cosines = np.sqrt(1 - (sine * np.array([0.6, 1])) ** 2)
    offset = 2 * sine * (900 * 0.6 / cosines[0] + 1000 / cosines[1])
    moveout = Moveout(TimeDepth((0, 900, 2900), (0, 0.6, 1.4)), 5000, (0.93, 1.1), 3000)
    time, angle = moveout.at(1.0, np.array([offset]))
    assert time == pytest.approx(0.6 / cosines[0] + 0.4 / cosines[1], abs=1e-4)
    assert angle == pytest.approx(35, abs=0.02)


@pytest.mark.parametrize("fluid", FLUIDS)
def test_calibrated_amplitudes_give_strike_and_density(fluid):
    rng, covered = np.random.default_rng(0), []
    for strike in rng.uniform(0, 180, 12):
        noisy = truth(fluid)(ANGLES, AZIMUTHS - strike) + rng.normal(0, 1e-4, ANGLES.shape)
        found = fit_avaz(AZIMUTHS, ANGLES, noisy, settings(fluid=fluid, calibrated=True))
        assert gap(found.strike_deg, strike) < 3
        assert found.crack_density == pytest.approx(0.075, rel=0.02)
        assert gap(found.alternative_strike_deg, strike + 90) < 3
        assert not (found.ambiguous or found.warnings)
        low, high = found.crack_density_interval
        covered += [low <= 0.075 <= high, gap(found.strike_deg, strike) <= found.strike_error_deg]
    assert np.mean(covered) > 0.8


def test_reversed_scaled_amplitudes_with_outliers_and_a_hard_top():
    rng = np.random.default_rng(1)
    clean = truth("dry")(ANGLES, AZIMUTHS - 40) + rng.normal(0, 5e-5, ANGLES.shape)
    scaled = -800 * clean * np.cos(np.radians(ANGLES))
    scaled.flat[[5, 40, 77]] *= -3
    found = fit_avaz(AZIMUTHS, ANGLES, scaled, settings())
    assert (gap(found.strike_deg, 40) < 2, found.outliers) == (True, 3)
    assert found.crack_density == pytest.approx(0.075, rel=0.1)
    assert "reversed" in found.warnings[0]
    for changes in ({"calibrated": True}, {"polarity": "normal"}):
        found = fit_avaz(AZIMUTHS, ANGLES, clean + 0.05, settings(**changes))
        assert gap(found.strike_deg, 40) < 2
        assert "only its variation" in found.warnings[0]


def test_scaled_amplitudes_of_wet_cracks_do_not_resolve_density():
    rng, azimuths, covered = np.random.default_rng(0), AZIMUTHS[:, 0], 0
    for _ in range(8):
        noisy = truth("water")(15, azimuths - 150) + rng.normal(0, 1e-4, 18)
        found = fit_avaz(azimuths, 15, noisy, settings(fluid="water"))
        assert gap(found.strike_deg, 150) < 3
        assert not found.density_resolved
        covered += found.crack_density_interval[0] <= 0.075 <= found.crack_density_interval[1]
    assert covered >= 7
    excursions = np.ptp(found.curves.models, axis=1) / np.abs(
        found.curves.models[:, :-1].mean(axis=1)
    )
    assert excursions[[0, -1]] == pytest.approx([2.47, 2.52], abs=0.03)


@pytest.mark.parametrize("growing", [False, True])
def test_isotropic_amplitudes_are_seldom_called_anisotropic(growing):
    rng, calls = np.random.default_rng(2), 0
    for _ in range(300):
        angles = rng.uniform(5, 30, 108)
        noise = rng.normal(0, 1e-3, 108) * (angles / 15 if growing else 1)
        clean = plain.zoeppritz(vars(ROCK).values(), (5000, 2700, 2600), angles)
        data = Amplitudes(plain.uneven_azimuths(rng, 108), angles, clean + noise, np.ones(108))
        calls += fit_sinusoid(data).p_value < 0.05
    assert 3 <= calls <= 27


@pytest.mark.parametrize("azimuths", [np.linspace(40, 90, 18), np.repeat([60, 150, 240], 6)])
def test_poor_coverage_gives_no_strike(azimuths):
    amplitudes = truth("water")(ANGLES, azimuths[:, None] - 150)
    found = fit_avaz(azimuths[:, None], ANGLES, amplitudes, settings(fluid="water")).to_json()
    assert (found["verdict"], found["strike_deg"], found["crack_density"]) == (
        "uncovered",
        None,
        None,
    )


@pytest.mark.parametrize("moveout", ["hyperbola", "flat", "stretched"])
def test_gathers_are_corrected_tracked_and_picked(moveout):
    def amplitude(incidence, azimuth, north, east):
        return truth("water")(incidence, azimuth - 20)

    data = plain.gathers(np.random.default_rng(3), amplitude, moveout=moveout, noise=2e-3)
    data.traces[::200] *= 300
    data.traces[7, 100:] = np.nan
    found = analyse_avaz(data, settings(fluid="water", calibrated=True))
    assert gap(found.strike_deg, 20) < 1.5
    assert found.crack_density == pytest.approx(0.075, rel=0.05)
    report = found.gathers
    assert (report.moveout == "already corrected") == (moveout != "hyperbola")
    np.testing.assert_allclose(report.horizon_time_s, 1 + 4e-5 * report.horizon[:, 2], atol=0.002)
    assert report.frequency_hz == pytest.approx(30, rel=0.08)


def water(incidence, azimuth, *_):
    return truth("water")(incidence, azimuth - 20)


def test_the_strike_is_not_held_near_a_first_guess():
    rng = np.random.default_rng(1)
    for strike in range(0, 180, 20):
        angles, azimuths = rng.uniform(2, 32, 300), rng.normal(20, 30, 300)
        exact = truth("dry")(angles, azimuths - strike)
        found = fit_avaz(azimuths, angles, exact, settings(calibrated=True))
        assert gap(found.strike_deg, strike) < 0.1 and not found.warnings


def test_calibrated_amplitudes_may_be_reversed():
    found = fit_avaz(
        AZIMUTHS, ANGLES, -water(ANGLES, AZIMUTHS), settings(fluid="water", calibrated=True)
    )
    assert gap(found.strike_deg, 20) < 0.1 and "taken as reversed" in found.warnings[0]


def test_a_stronger_reflector_does_not_set_the_chosen_ones_moveout():
    rng = np.random.default_rng(0)
    data = plain.gathers(rng, water, bins=1, fold=108, angles=np.arange(5, 31, 5.0))
    arrivals = np.hypot(1.2, data.offsets_m / plain.VP)
    data.traces[:] += 0.1 * ricker(data.times_s - arrivals[:, None], 30)
    found = analyse_avaz(data, settings(fluid="water", calibrated=True, time=1.0))
    assert gap(found.strike_deg, 20) < 1 and found.crack_density == pytest.approx(0.075, rel=0.05)


def test_a_weak_reflector_among_flat_ones_is_taken_as_corrected():
    rng = np.random.default_rng(0)
    data = plain.gathers(rng, water, moveout="flat", noise=5e-4, bins=1, fold=108, angles=ANGLES[0])
    for time in (0.85, 1.1, 1.2):
        data.traces[:] += 0.2 * ricker(data.times_s - time, 30)
    assert gap(analyse_avaz(data, settings(fluid="water", time=1.0)).strike_deg, 20) < 3


def test_noise_alone_is_said_to_be_no_reflector():
    data = plain.gathers(np.random.default_rng(0), lambda angle, *_: 0 * angle, noise=1e-3)
    assert "above the noise in" in analyse_avaz(data, settings()).warnings[0]


def test_one_offset_gives_a_strike():
    data = plain.gathers(np.random.default_rng(0), water, moveout="flat", bins=1, angles=[15.0])
    found = analyse_avaz(data, settings(fluid="water", calibrated=True))
    assert gap(found.strike_deg, 20) < 1 and found.crack_density == pytest.approx(0.075, rel=0.05)


def test_noise_before_a_weak_stack_is_not_its_first_lobe():
    wave = ricker(0.002 * np.arange(-40, 41), 30)
    noisy = wave + np.random.default_rng(0).normal(0, 0.17, (100, len(wave)))
    assert sum(abs(noisy_first_lobe(own, 40, 16, 16) - 40) > 3 for own in noisy) <= 5


def test_noiseless_isotropic_gathers_have_no_strike():
    def amplitude(incidence, *_):
        return -0.01 * np.cos(np.radians(incidence)) ** 2

    for seed in range(3):
        data = plain.gathers(np.random.default_rng(seed), amplitude, moveout="flat", bins=4)
        found = analyse_avaz(data, settings(calibrated=True))
        assert found.verdict == "isotropic" and "strongest reflector" in found.warnings[-1]


def test_the_map_and_the_region_tell_two_strikes_apart():
    def amplitude(incidence, azimuth, north, east):
        return truth("water")(incidence, azimuth - np.where(north < 190, 20, 65))

    data = plain.gathers(np.random.default_rng(4), amplitude, noise=1e-3, bins=10, fold=50)
    result = analyse_avaz(data, settings(fluid="water", super_bin=120))
    volume, (middles, spans) = result.volume, strike_bars(result)
    bars = np.degrees(np.arctan2(spans[:, 2], spans[:, 1]))
    assert gap(bars[middles[:, 1] < 100], 20).max() < 5
    strikes, north = volume.fields["strike_deg"][0], volume.grid.north
    assert np.nanmax(gap(strikes[north < 100], 20)) < 5
    assert np.nanmax(gap(strikes[north > 280], 65)) < 5
    region = Region.box(data.frame, (-10, 400), (190, 400), (2700, 2800))
    found = analyse_avaz(data, settings(fluid="water"), region)
    assert (found.gathers.traces, gap(found.strike_deg, 65) < 1) == (
        pytest.approx(2500, abs=20),
        True,
    )
    with pytest.raises(InputError, match="No midpoint"):
        analyse_avaz(data, settings(), Region.sphere(data.frame, (5000, 0, 2750), 50))


def test_bright_patches_under_uneven_coverage_are_not_anisotropy():
    def amplitude(incidence, azimuth, north, east):
        return -0.01 * np.where(north < 100, 1.6, 0.6)

    rng, calls = np.random.default_rng(5), 0
    for _ in range(6):
        data = plain.gathers(rng, amplitude, noise=4e-3, moveout="flat")
        # The southern bins are shot at right angles to the rest.
        halves = (data.receivers - data.sources) / 2
        halves[data.midpoints[:, 0] < 100] = halves[data.midpoints[:, 0] < 100][:, [0, 2, 1]] * [
            1,
            -1,
            1,
        ]
        middles = (data.receivers + data.sources) / 2
        data = dataclasses.replace(data, sources=middles - halves, receivers=middles + halves)
        calls += analyse_avaz(data, settings(nmo="done")).verdict == "anisotropic"
    assert calls <= 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"time": 3.0}, "traces run from"),
        ({"min_angle": 50, "max_angle": 60, "nmo": "done"}, "widen"),
    ],
)
def test_gathers_that_cannot_be_used_are_refused(changes, message):
    data = plain.gathers(np.random.default_rng(0), lambda angle, *_: 0 * angle - 0.01, bins=1)
    with pytest.raises(InputError, match=message):
        analyse_avaz(data, settings(**changes))
    with pytest.raises(InputError, match="is a stack"):
        analyse_avaz(dataclasses.replace(data, sources=None, receivers=None), settings())
