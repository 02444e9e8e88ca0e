"""The whole chain on short records. `benchmarks/heating.py` runs the paper's."""

import dataclasses
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from fracscope.core._errors import InputError
from fracscope.core.coda._analysis import measure_coda
from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.coda.heating import _figures as figures
from fracscope.core.coda.heating import _summary as summary
from fracscope.core.coda.heating._analysis import simulate_heating
from fracscope.core.coda.heating._comparison import compare_with_heating
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.core.coda.heating._plan import plan_heating
from fracscope.core.coda.heating._rock import read_moduli, rock_at
from fracscope.core.project._opening import open_project
from fracscope.core.project._project import Project, run_step
from fracscope.core.project._replay import replay
from fracscope.core.project._saving import save_project
from tests.synthetic_codas import Coda, series_of

ALPHA, POISSON = 1.2e-5, 0.2807
SHORT = {"step": 215.0, "duration": 2e-4, "receivers": 4}


def simulated(**changes):
    return simulate_heating(HeatingParameters(**SHORT | changes))


@pytest.fixture(scope="module")
def constant():
    return simulated()


@pytest.fixture(scope="module")
def westerly():
    return simulated(velocities="westerly", step=20.0, end_temperature=60.0)


def test_expansion_alone_gives_minus_alpha(constant):
    assert constant.trend.slope == pytest.approx(-ALPHA, rel=0.01)
    known = constant.series.known
    sizes = 1 + ALPHA * (known["temperature_c"] - 20)
    np.testing.assert_allclose(constant.coda.dv_over_v, 1 / sizes - 1, rtol=0.005)
    np.testing.assert_allclose(known["strain"] - known["strain"][0], 2 * (sizes - 1), rtol=0.005)
    assert constant.series.synthetic
    assert not constant.warnings


@pytest.mark.parametrize(
    ("changes", "slope"),
    [
        ({"plane": "strain"}, -(1 + POISSON) * ALPHA),
        ({"expansion": 0.0}, 0),
        (
            {"expansion": 7e-6, "height": 0.05, "width": 0.1, "hold": 5e3, "frequency": 5e4,
             "duration": 8e-4, "vp": 3500.0, "vs": 1700.0, "component": "both",
             "source_position": 0.2},
            -7e-6,
        ),
    ],
)  # fmt: skip
def test_the_slope_follows_the_plane_and_the_coefficient(changes, slope):
    found = simulated(**changes)
    assert found.trend.slope == pytest.approx(slope, rel=0.01, abs=1e-10)
    assert found.free_slope == pytest.approx(slope, rel=1e-3)


def test_cooling_retraces_heating():
    found = simulated(cycles=2, cool_back=True, step=60.0, end_temperature=120.0)
    assert found.temperature.frames.tolist() == [20, 80, 120, 80, 20, 80, 120, 80, 20]
    legs = found.coda.legs("temperature_c")
    assert [leg.name for leg in legs] == ["heating", "cooling"] * 2
    assert [leg.slope for leg in legs] == pytest.approx([-ALPHA] * 4, rel=0.01)


def test_the_pictures_show_heat_soaking_in_and_the_pulse_crossing(constant):
    heat, waves = constant.transient_temperature, constant.wavefield
    assert heat.values[0, 40, 20] < 0.3 * heat.values[0, 40, 0]
    np.testing.assert_allclose(constant.temperature.values[-1], 450, atol=1)
    np.testing.assert_allclose(constant.strain.values[-1], 2 * ALPHA * 430, rtol=0.01)
    at_base = np.abs(waves.values[:, -1]).max(axis=1)
    onset = waves.frames[np.argmax(at_base > 0.05 * at_base.max())]
    # The wavelet begins less than a period before its peak.
    assert 0.04 / 4890 - 5e-6 < onset < 0.04 / 4890


@pytest.mark.parametrize("kept", [1.0, 0.8])
def test_moduli_that_fall_together_stretch_the_coda_exactly(kept):
    found = simulated(moduli=f"20 52 40; 220 {52 * kept} {40 * kept}", velocities="moduli", step=50)
    lighter, longer = 1 + 3 * ALPHA * 200, 1 + ALPHA * 200
    assert found.coda.dv_over_v[-1] == pytest.approx(np.sqrt(kept * lighter) / longer - 1, rel=0.01)


def test_moduli_give_table_2s_velocities():
    table = f"0 52 {52 / (3 - 6 * 0.28)}; 100 52 40"
    given = HeatingParameters(velocities="moduli", moduli=table, start_temperature=0.0)
    rock = rock_at(given, 0)
    assert (rock.vp, rock.vs) == pytest.approx((4890, 2700), rel=0.005)


def test_the_westerly_coda_slows_between_its_s_and_p_waves(westerly):
    assert westerly.vp_m_s[0] == pytest.approx(4776.2)
    assert -7.19 / 4776.2 < westerly.trend.slope < -2.79 / 2644.2 - ALPHA
    assert plan_heating(HeatingParameters(velocities="westerly")).edges_c[-1] == 300


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"hold": 20.0}, "hold each step for 196 s"),
        ({"moduli": "20 52 40; 300 30 18"}, "moduli was not used"),
        ({"velocities": "westerly", "step": 140.0}, "smaller steps"),
    ],
)
def test_doubtful_runs_say_so(changes, words):
    found = simulated(**changes)
    assert words in found.warnings[0]
    assert json.loads(json.dumps(found.to_json(), allow_nan=False))["warnings"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"velocities": "westerly", "end_temperature": 310.0}, "only from 0 to 300 °C"),
        ({"velocities": "westerly", "start_temperature": -5.0}, "only from 0 to 300 °C"),
        ({"velocities": "moduli", "moduli": "25 52 40; 99 50 39"}, "only from 25 to 99 °C"),
        ({"velocities": "moduli"}, "need their table"),
        ({"velocities": "moduli", "moduli": "20 52 40"}, "two or more rows"),
        ({"velocities": "moduli", "moduli": "20 52 40; 20 50 39"}, "different temperatures"),
        ({"velocities": "moduli", "moduli": "20 52 40; 99 nan 39"}, "three numbers"),
        ({"velocities": "moduli", "moduli": "20 52000 40000; 99 50 39"}, "GPa or Pa"),
        ({"velocities": "moduli", "moduli": "20 52 10; 99 50 39"}, "Poisson's ratio of -0.37"),
        ({"end_temperature": 10.0}, "above the first"),
        ({"start_temperature": 500.0}, "needs a highest"),
        ({"vp": 3000.0}, "Poisson's ratio"),
        ({"step": np.nan}, "between"),
        ({"height": 40.0}, "between"),
        ({"height": 1.0}, "in metres"),
        ({"height": 1.0, "width": 0.5}, "hardly enters"),
        ({"frequency": 200.0}, "too small to ring"),
        ({"duration": 5e-5}, "record ends before"),
        ({"window_end": 3e-5}, "window ends before"),
        ({"receivers": 3, "component": "both"}, "no lateral motion"),
        ({"expansion": 2e-4}, "strain by 9%"),
        ({"step": 0.01}, "43,001 records"),
        ({"frequency": 1e8}, "hours of one core"),
        ({"duration": 0.5, "receivers": 256}, "fill 3.1 GB"),
    ],
)
def test_what_cannot_be_simulated_is_refused_before_any_wave(changes, words):
    def before_waves(fraction, stage):
        assert "waves" not in stage

    with pytest.raises(InputError, match=words):
        simulate_heating(HeatingParameters(**SHORT | changes), before_waves)


@given(
    st.sampled_from([(" ", "."), ("\t", ","), (",", "."), (", ", "."), (" / ", ",")]),
    st.sampled_from([";", "\n", "\r\n", " ; "]),
    st.sampled_from([1, 1e9]),
    st.permutations([(-10.5, 52.25, 40.0), (150.0, 44.0, 30.5), (300.0, 30.0, 18.0)]),
)
def test_moduli_read_the_same_however_they_are_typed(marks, ending, unit, rows):
    lines = (marks[0].join(str(n).replace(".", marks[1]) for n in (t, e * unit, k * unit))
             for t, e, k in rows)  # fmt: skip
    found = read_moduli(ending.join(lines) + ending)
    np.testing.assert_allclose(found.T, np.array(sorted(rows)) * (1, 1e9, 1e9))


@pytest.mark.parametrize("stop", ["Conducting", "Deforming", "Filming", "Sending", "Stretching"])
def test_every_stage_can_be_cancelled(stop):
    fractions = []

    def cancel(fraction, stage):
        fractions.append(fraction)
        if stage.startswith(stop):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate_heating(HeatingParameters(**SHORT), cancel)
    assert fractions == sorted(fractions)


def test_a_saved_heating_opens_and_replays(tmp_path):
    step = run_step("heating", (), HeatingParameters(**SHORT, base="fixed"))
    save_project(Project([step.result.series], history=[step]), tmp_path / "heating.fracscope")
    opened = open_project(tmp_path / "heating.fracscope")
    again = opened.history[0].result
    assert again.to_json() == step.result.to_json()
    assert again.series is opened.datasets[0]
    np.testing.assert_array_equal(again.wavefield.values, step.result.wavefield.values)
    assert replay(opened)["all_match"]
    other = dataclasses.replace(step.parameters, expansion=1.21e-5)
    assert not replay(Project(history=[dataclasses.replace(step, parameters=other)]))["all_match"]


def measured(heat, dv_over_v, noise=0.0, seed=0, reference="first"):
    coda = Coda(seed, samples=800)
    traces = [coda.trace(change) + coda.noise(noise, in_band=True) for change in dv_over_v]
    how = CodaParameters(window_start=50, window_end=600, reference=reference, cross_check=False)
    return measure_coda(series_of(traces, conditions={"temperature_c": heat}), how)


def test_lasting_damage_does_not_change_a_later_cycles_share(constant, westerly):
    heat = np.array([20.0, 60, 100, 60, 20, 60, 100])
    speeds = (1 - 1.5e-4 * (heat - 20)) * [1, 0.93, *[0.85] * 5]
    found = compare_with_heating(
        measured(heat, speeds - 1, reference="previous"), [constant, westerly]
    )
    first, *later = found.legs
    assert [own.share for own in later] == pytest.approx([0.08, 0.08], rel=0.01)
    assert first.share < 0.01
    assert later[1].simulated_slopes == pytest.approx((-ALPHA, westerly.trend.slope), rel=0.01)
    assert (found.density_slope(2), found.density_slope(3)) == pytest.approx((ALPHA, 1.5 * ALPHA))
    assert summary.comparison_headline(found).endswith("% of dv/v (heating 2, synthetic)")
    assert not found.warnings

    figures.draw_comparison(figure := Figure(), found)
    ends = {line.get_label(): line.get_ydata() for line in figure.axes[0].lines}
    assert ends["_measured, heating"][-1] == pytest.approx(-1.2, rel=0.01)
    assert ends["density alone, 3D"][-1] == pytest.approx(100 * 1.5 * ALPHA * 80)


def test_the_shares_error_agrees_with_its_scatter(constant):
    heat = np.linspace(20, 60, 8)
    legs = [
        compare_with_heating(measured(heat, -1e-4 * (heat - 20), 0.2, seed), [constant]).legs[0]
        for seed in range(60)
    ]
    shares, errors = np.transpose([(own.share, own.share_error) for own in legs])
    assert 1 / 1.5 < np.sqrt(np.mean(((shares - 0.12) / errors) ** 2)) < 1.5
    assert sum(own.share_interval[0] < 0.12 < own.share_interval[1] for own in legs) >= 54


def test_comparisons_that_say_little_say_so(constant, westerly):
    heat = np.linspace(20, 60, 8)
    flat = compare_with_heating(measured(heat, 0 * heat, 0.2), [westerly])
    assert np.isnan(flat.legs[0].share)
    assert "cannot be told from zero" in summary.comparison_headline(flat)
    assert "in theory" in flat.warnings[0]
    assert json.loads(json.dumps(flat.to_json(), allow_nan=False))["legs"][0]["share"] is None
    held = dataclasses.replace(constant, parameters=HeatingParameters(plane="strain"))
    faster = compare_with_heating(measured(heat, 1e-4 * (heat - 20)), [held])
    assert "overstates" in faster.warnings[0]
    assert "works against" in summary.comparison_headline(faster)
    with pytest.raises(InputError, match="different temperatures"):
        compare_with_heating(measured([20, 20], [0, 0]), [constant])
    with pytest.raises(InputError, match="simulate a heating"):
        compare_with_heating(flat.measured, [])


@pytest.mark.parametrize("draw", ["draw_temperature", "draw_fields", "draw_velocities"])
def test_figures_are_labelled_synthetic(westerly, draw):
    getattr(figures, draw)(figure := Figure(), westerly)
    assert any("synthetic" in axes.get_title() + axes.get_ylabel() for axes in figure.axes)


def test_against_strain_expansion_and_density_are_mirror_images(constant):
    figures.draw_simulations(figure := Figure(), [constant], "strain")
    slopes = [np.polyfit(*line.get_data(), 1)[0] for line in figure.axes[0].lines]
    assert slopes == pytest.approx([-0.5, 0.5], rel=0.01)
