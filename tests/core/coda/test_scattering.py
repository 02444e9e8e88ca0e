import dataclasses
import json

import numpy as np
import pytest
from matplotlib.figure import Figure

from fracscope import InputError, Project, Region, open_project, replay, save_project
from fracscope.core.coda.scattering._analysis import fit_scattering
from fracscope.core.coda.scattering._defaults import suggest_fit
from fracscope.core.coda.scattering._energy import energy_density
from fracscope.core.coda.scattering._figures import draw_energy
from fracscope.core.coda.scattering._parameters import ScatteringParameters
from fracscope.core.coda.scattering._summary import details, headline, regime
from fracscope.core.data._frame import Frame
from fracscope.core.data._series import TraceSeries
from fracscope.core.project._project import run_step
from tests.synthetic_scattering import (
    ABSORPTION,
    DISTANCE,
    INTERVAL,
    PATH,
    SPEED,
    TIMES,
    ZERO,
    coda,
    diffusion,
    random_walk,
    settings,
    trials,
)

ENERGY = diffusion(DISTANCE)
LINE = np.linspace(0.03, 0.06, 6)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def line(rng):
    """Sensors eastwards of the source."""
    rays = np.zeros((len(LINE), 2, 3))
    rays[:, 1, 2] = LINE
    return dataclasses.replace(coda(rng, list(map(diffusion, LINE))), frame=Frame(), rays=rays)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def test_the_energy_of_a_modulated_tone_is_its_envelope_squared():
    envelope = np.exp(-(((TIMES - 1.5e-4) / 3e-5) ** 2))
    found = energy_density(envelope * np.cos(2 * np.pi * 1e6 * TIMES + 0.7))
    np.testing.assert_allclose(found, envelope**2, atol=1e-6)


def test_a_sensor_sums_its_components_and_averages_its_records():
    sizes = np.array([[1.0, 2, 2], [2, 4, 4]])[..., None]
    traces = sizes * np.sqrt(ENERGY) * np.sin(2 * np.pi * 1e6 * TIMES)
    series = TraceSeries("block", traces, INTERVAL, ZERO, sensors=("A",) * 3)
    for record, factor in ((None, (9 + 36) / 2), (2, 36)):
        result = fit_scattering(series, settings(record=record))
        later = result.used[0] & (result.times_s > 6e-5)
        expected = factor * np.interp(result.times_s[later], TIMES, ENERGY)
        np.testing.assert_allclose(result.energy[0, later], expected, rtol=0.01)


@pytest.mark.parametrize(("dimensions", "lead"), [(3, True), (3, False), (2, True)])
def test_noisy_codas_under_a_diffusion_envelope_give_both_lengths(rng, dimensions, lead):
    series = coda(rng, [diffusion(DISTANCE, dimensions)] * 8, 0.05, components=3, lead=lead)
    result = fit_scattering(series, settings(spreading=f"{dimensions}D"))
    assert result.mean_free_path_m.value == pytest.approx(PATH, rel=0.1)
    assert result.absorption_length_m.value == pytest.approx(ABSORPTION, rel=0.1)
    assert result.diffusivity_m2_s.value == pytest.approx(SPEED * PATH / dimensions, rel=0.1)
    assert result.intrinsic_q.value == pytest.approx(2 * np.pi * 2e6 * ABSORPTION / SPEED, rel=0.1)


def test_one_tone_under_the_envelope_is_fitted_though_it_has_no_bandwidth(rng):
    trace = np.sqrt(ENERGY / ENERGY.max()) * np.sin(2 * np.pi * 2e5 * TIMES)
    series = TraceSeries("tone", [trace + rng.normal(0, 0.01, len(TIMES))], INTERVAL, ZERO)
    result = fit_scattering(series, settings())
    assert result.mean_free_path_m.value == pytest.approx(PATH, rel=0.05)
    assert not result.warnings


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_random_walk_gives_its_mean_flight(rng, dimensions):
    walks = random_walk(rng, LINE, dimensions, walkers=15_000)
    how = settings(distances=" ".join(map(str, LINE)), spreading=f"{dimensions}D")
    result = fit_scattering(coda(rng, walks, components=9), how)
    assert result.mean_free_path_m.value == pytest.approx(PATH, rel=0.1)
    assert result.absorption_length_m.value == pytest.approx(ABSORPTION, rel=0.1)


@pytest.mark.parametrize("noise", [0.01, 0.3])
def test_intervals_cover_the_truth_and_are_not_idly_wide(noise):
    found = trials(80, ENERGY, settings(), noise=noise, components=3)
    assert 0.87 <= found["path_covered"] < 1 and 0.87 <= found["absorption_covered"] < 1
    assert abs(found["path_bias"]) < 0.04


def test_the_suggested_settings_serve_a_series_with_rays(line):
    result = fit_scattering(line, ScatteringParameters(**suggest_fit(line), speed=SPEED))
    np.testing.assert_allclose(result.distances_m, LINE)
    assert result.mean_free_path_m.value == pytest.approx(PATH, rel=0.1)
    assert not result.warnings


def test_the_rise_is_fitted_only_if_asked_for_or_needed(rng):
    series, direct = coda(rng, ENERGY, components=6), DISTANCE / SPEED
    usual, early = (fit_scattering(series, settings(window_start=at)) for at in (0, 1.1 * direct))
    assert 2 * direct < usual.fitted_s[0] < 2.2 * direct and not usual.warnings
    assert early.fitted_s[0] < 1.3 * direct and warned(early, "soon after the direct wave")
    lone = fit_scattering(coda(rng, ENERGY), settings())
    assert lone.fitted_s[0] < 1.4 * direct and warned(lone, "soon after the direct wave")


def test_the_interval_allows_for_the_late_rise_of_a_random_walk(rng):
    found = trials(30, random_walk(rng, [DISTANCE], 3), settings(earliest=1), components=3)
    assert found["path_bias"] < -0.03 and found["path_covered"] > 0.85


def test_the_unit_of_the_traces_does_not_matter(line):
    faint = dataclasses.replace(line, traces=1e-20 * line.traces)
    one, other = (fit_scattering(own, settings(distance=None)) for own in (line, faint))
    assert other.mean_free_path_m.value == pytest.approx(one.mean_free_path_m.value, rel=1e-4)


def test_a_late_window_gives_only_a_limit(rng):
    result = fit_scattering(coda(rng, ENERGY), settings(window_start=2e-4))
    document = json.loads(json.dumps(result.to_json(), allow_nan=False))
    low, high = document["mean_free_path_interval_m"]
    assert document["mean_free_path_m"] is high is None and 0 < low < PATH
    assert "no rise" in document["not_resolved"]["mean_free_path"]
    assert headline(result).startswith("Mean free path not resolved, but over")


def test_a_medium_without_absorption_has_no_absorption_length(rng):
    result = fit_scattering(coda(rng, diffusion(DISTANCE, 3, np.inf), components=3), settings())
    assert not result.absorption_length_m.resolved and result.absorption_length_m.low > 1
    assert result.mean_free_path_m.low < PATH < result.mean_free_path_m.high


@pytest.mark.parametrize(
    ("defect", "sample", "verdict", "words"),
    [
        (0.002, 0.5, True, "is met: wavelength 1.3"),
        (0.001, 0.5, False, "≥ defect size 1 mm"),
        (0.002, 0.003, False, "≥ sample size 3 mm"),
        (0.004, 0.5, None, "too close to call"),
        (None, None, None, "needs the defect size and the sample size"),
    ],
)
def test_the_check_for_strong_scattering(line, defect, sample, verdict, words):
    result = fit_scattering(line, settings(distance=None, defect_size=defect, sample_size=sample))
    assert result.strong_scattering is verdict and words in regime(result)
    assert warned(result, "walls hold the energy in") == (sample == 0.003)


def test_what_breaks_the_model_is_warned_of(rng):
    series = coda(rng, ENERGY, components=3)
    assert warned(fit_scattering(series, settings(distance=0.2, earliest=1)), "before a P wave")
    echo = coda(rng, ENERGY + 3 * np.roll(ENERGY, 1500) * (TIMES > 1.5e-4), components=3)
    assert warned(fit_scattering(echo, settings()), "departs from the model")
    limit = 0.4 * np.abs(series.traces).max()
    clipped = dataclasses.replace(series, traces=series.traces.clip(-limit, limit))
    assert warned(fit_scattering(clipped, settings()), "clipped")
    held = coda(rng, diffusion(DISTANCE, 2, np.inf), components=9)
    assert warned(fit_scattering(held, settings()), "more slowly than spreading")
    narrow = coda(rng, ENERGY, band=(1.99e6, 2.01e6))
    assert warned(fit_scattering(narrow, settings()), "band is so narrow")


def test_dead_sensors_and_those_outside_the_region_are_left_out(line):
    line.traces[0, 4], line.traces[0, 3, 2000] = 0, np.nan
    region = Region.box(Frame(), (0.039, 1), (-1, 1), (-1, 1))
    result = fit_scattering(line, settings(distance=None), region)
    assert result.sensors == ("S3", "S6") and warned(result, "S4, S5")
    with pytest.raises(InputError, match="region holds none"):
        fit_scattering(line, settings(), Region.sphere(Frame(), (5, 5, 5), 1))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"window_end": 1}, "off the record"),
        ({"window_start": -4e-5, "window_end": -1e-5}, "before the source"),
        ({"distance": None}, "enter the distance"),
        ({"distance": 40}, "check the distance and the speed"),
        ({"distances": "0.1 0.2"}, "2 distances for 1 sensor"),
        ({"distances": "far"}, "not all lengths"),
        ({"sensor": "S9"}, "choose from S1"),
        ({"record": 2}, "no record 2"),
        ({"high": 6e6}, "Nyquist"),
    ],
)
def test_bad_settings_are_explained(rng, changes, words):
    with pytest.raises(InputError, match=words):
        fit_scattering(coda(rng, ENERGY), settings(**changes))


@pytest.mark.parametrize(("size", "words"), [(0, "flat"), (1, "than the noise")])
def test_traces_without_a_coda_are_refused(rng, size, words):
    series = TraceSeries("noise", size * rng.normal(size=(3, len(TIMES))), INTERVAL, ZERO)
    with pytest.raises(InputError, match=words):
        fit_scattering(series, settings())


def test_halldale_is_not_given_a_path_that_it_cannot_show(data):
    traces = np.loadtxt(data / "coda/halldale/halldale_head_signals.csv", delimiter=",")
    series = TraceSeries("halldale", traces, 4e-8)
    # The sample's size and speed are not published; these are usual for a sandstone core.
    guessed = {"speed": 2000, "distance": 0.07}
    timed = ScatteringParameters(**suggest_fit(series, 8192 * 4e-8), **guessed)
    result = fit_scattering(series, timed)
    assert 6e4 < result.frequency_hz < 3.5e5 and not result.mean_free_path_m.resolved
    assert "mean free path is not resolved" in details(result)[0]
    untimed = fit_scattering(series, ScatteringParameters(**suggest_fit(series), **guessed))
    assert warned(untimed, "Time zero is not stated")


def test_the_figure_shows_the_linearised_energy(line):
    named = dataclasses.replace(line, name="$x^$")
    result = fit_scattering(named, settings(distance=None, sensor="S2"))
    draw_energy(figure := Figure(), result)
    figure.draw_without_rendering()
    times, drawn = figure.axes[0].lines[1].get_data()
    truth = np.log(np.interp(1e-6 * times, TIMES, diffusion(LINE[1])) * times**1.5)
    assert abs(np.median(drawn - (truth - truth.max()))) < 0.2


def test_a_fit_is_saved_and_replayed(line, tmp_path):
    windows = ({}, {"window_start": 2.5e-4})
    steps = [run_step("scattering", (line,), settings(distance=None, **own)) for own in windows]
    save_project(Project([line], history=steps), tmp_path / "project")
    opened = open_project(tmp_path / "project")
    assert [own.result.to_json() for own in opened.history] == [s.result.to_json() for s in steps]
    assert replay(opened)["all_match"]
