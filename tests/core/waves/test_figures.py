import dataclasses

import numpy as np
import pytest
from matplotlib.figure import Figure

from fracscope.core._errors import InputError
from fracscope.core.data._fracture import Fracture, pole_of
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.data._well import Well
from fracscope.core.volumes._cut import cut_along, draw_cut
from fracscope.core.volumes._slices import FieldView, colour_limits
from fracscope.core.volumes._trace import draw_trace, trace_along
from fracscope.core.waves._figures import draw_illumination, draw_misfit, draw_wavelet
from fracscope.core.waves._figures_gathers import draw_fit, draw_gather
from fracscope.core.waves._parameters import Wavelet
from fracscope.core.waves._results import WaveformInversion

FRAME = Frame(None, (800.0, -1300.0))
GRID = Grid.covering(FRAME, np.array([[90.0, -12, -14], [110, 12, 14]]), 1.0)
DEPTH, NORTH, EAST = np.moveaxis(GRID.positions(), -1, 0)
LIGHT = np.where(EAST > 8, 0.2, 0.9)


def spikes(*samples, height=1.0):
    """A geophone, then two hydrophones, each with one spike. Sample 10 is at 3 ms."""
    traces = np.zeros((3, 40), np.float32)
    traces[range(3), samples] = height * np.array([1e-9, 5, 10])
    places, aims = np.array([[100.0, 0, 4], [101, 0, 4], [102, 0, 4]]), np.diag([1.0, 0, 0])
    kinds = ("geophone", "hydrophone", "hydrophone")
    return Shots(
        "$a_$", FRAME, places[:1] - 6, np.zeros((1, 3)), places, aims, kinds, np.zeros(3, int),
        np.arange(3), traces, 1e-4, 2e-3, receiver_names=("G", "H1", "H2"), synthetic=True,
    )  # fmt: skip


@pytest.fixture
def fit():
    times = 1e-4 * np.arange(200)
    tone = np.cos(2 * np.pi * 2e3 * times) * np.exp(-(((times - 0.01) / 2e-3) ** 2))
    return WaveformInversion(
        Volume("model", GRID, {"illumination": LIGHT}, synthetic=True),
        np.array([8.0, 4, 2, 50, 10]),
        np.array([0, 0, 0, 1, 1]),
        (900.0, 1500.0),
        spikes(5, 10, 20),
        spikes(5, 12, 20, height=-3.0),
        Wavelet(tuple(tone), 1e-4, -0.005),
        6.0,
        60.0,
        unknowns=("vp", "epsilon", "vs"),
        step_lengths=np.array([[90, 0.03, 50], [60, 0.02, 40], [30, 0.01, 20]]),
        skipped_shares=(0.0, 0.0),
    )


def drawn(draw, *arguments, **keywords):
    figure = Figure(layout="constrained")
    draw(figure, *arguments, **keywords)
    figure.draw_without_rendering()
    return figure


def curves(axes):
    return {line.get_label(): line.get_xydata().tolist() for line in axes.get_lines()}


def test_a_band_starts_where_the_last_ended_and_steps_keep_their_units(fit):
    misfit, speeds, ratios = drawn(draw_misfit, fit).axes
    assert curves(misfit)["to 900 Hz"] == [[0, 1], [1, 0.5], [2, 0.25]]
    assert curves(misfit)["to 1.5 kHz"] == [[2, 1], [3, 0.2]]
    assert "synthetic" in misfit.get_title()
    assert speeds.get_ylabel() == "Largest change (m/s)"
    assert curves(speeds)["Vs"] == [[1, 50], [2, 40], [3, 20]]
    assert curves(ratios)["Thomsen's ε"][0] == [1, 0.03]


def test_the_wavelet_peaks_at_its_time_and_frequency(fit):
    in_time, spectrum = drawn(draw_wavelet, fit).axes
    for axes, label, peak in ((in_time, "Time (ms)", 5), (spectrum, "Frequency (kHz)", 2)):
        x, y = axes.lines[0].get_data()
        assert (axes.get_xlabel(), x[y.argmax()]) == (label, pytest.approx(peak, rel=0.01))
    assert in_time.get_ylabel() == "Volume rate (m³/s)"


def test_illumination_is_mapped_in_the_users_coordinates_with_unlit_rock_masked(fit):
    plan, section, *_ = drawn(draw_illumination, fit).axes
    assert (plan.get_xlabel(), plan.get_ylabel()) == ("East (m)", "North (m)")
    assert plan.get_ylim() == (-1312.5, -1287.5)
    assert (section.get_ylabel(), section.get_ylim()) == ("Depth (m)", (110.5, 89.5))
    mesh = plan.collections[0]
    edges = mesh.get_coordinates()[0, :-1, 0]
    assert edges[mesh.get_array().mask[0]].min() == 808.5
    assert plan.lines[1].get_xydata().tolist() == [[798, -1306]]


def test_a_gather_has_time_downwards_and_one_scale_for_each_kind_of_sensor():
    figure = drawn(draw_gather, spikes(5, 10, 20), 0, each_trace=False)
    axes = figure.axes[0]
    assert [label.get_text() for label in axes.get_xticklabels()][1:4] == ["H1", "H2", "G"]
    assert (axes.get_ylabel(), axes.get_ylim()) == ("Time (ms)", pytest.approx((5.95, 1.95)))
    assert axes.images[0].get_array()[[10, 20, 5], [0, 1, 2]].tolist() == [0.5, 1, 1]
    assert "synthetic" in figure.get_suptitle()
    assert (
        "no accelerometer" in drawn(draw_gather, spikes(1, 1, 1), 0, "accelerometer").texts[0]._text
    )


def test_a_difference_keeps_its_sign_and_says_its_gain():
    change = spikes(5, 10, 20, height=1.1), spikes(5, 10, 20, height=-0.1)
    before, _, difference = drawn(draw_gather, spikes(5, 10, 20), 0, None, change).axes[:3]
    assert before.get_title("left") == "Before"
    assert difference.get_title("left") == "After − before, × 10"
    assert difference.images[0].get_array()[10, 0] == pytest.approx(-1)


def test_observed_and_modelled_traces_keep_their_times_and_signs(fit):
    (axes,) = drawn(draw_fit, fit, 0, "hydrophone").axes
    first = {own.get_label(): own.get_segments()[0] for own in axes.collections}
    assert first["observed"][first["observed"][:, 0].argmax()] == pytest.approx([0.7, 3.0])
    assert first["modelled"][first["modelled"][:, 0].argmin()] == pytest.approx([-0.7, 3.2])
    assert axes.yaxis_inverted()


@pytest.mark.parametrize("field", ["vp_m_s", "vp_m_s_difference", "lsrtm_image"])
def test_unlit_rock_is_hidden_and_sets_no_colour_limit(field):
    values = np.where(EAST > 8, 1e4, DEPTH)
    plain = Volume("v", GRID, {field: values, "fit_status": 0 * values})
    lit = dataclasses.replace(plain, fields={field: values, "illumination": LIGHT})
    places = np.array([[100.0, 0, 0], [100, 0, 12]])
    assert FieldView(plain, field, 0, FRAME, True).at(places).tolist() == [100, 1e4]
    assert np.isnan(FieldView(lit, field, 0, FRAME, True).at(places)).tolist() == [False, True]
    assert (colour_limits(plain, field)[1], colour_limits(lit, field)[1]) == (1e4, 110)


def test_a_cut_runs_along_strike_and_down_dip():
    # It strikes east, and so dips south.
    centre = np.array([100.0, 0, 0])
    fracture = Fracture.disc(FRAME, centre, pole_of(90, 30), 5, origin="points", name="$F")
    volume = Volume("v", GRID, {"rtm_image": EAST + 100 * NORTH, "illumination": LIGHT})
    ends = np.array([[0.0, -3 * np.sqrt(3), 2], [200, -3 * np.sqrt(3), 2]])
    well = Well("I", FRAME, np.array([0.0, 200]), ends)
    cut = cut_along(FieldView(volume, "rtm_image", 0, FRAME, True), fracture, [well])
    axes = drawn(draw_cut, cut, (-1.0, 1.0)).axes[0]
    assert axes.get_xlabel() == "Along strike, towards 90° (m)"
    assert axes.yaxis_inverted()
    assert axes.lines[0].get_xydata()[0] == pytest.approx([2, 6])
    mesh = axes.collections[0]
    corners, shown = mesh.get_coordinates(), mesh.get_array()
    along, down = np.moveaxis(corners[1:, 1:] + corners[:-1, :-1], -1, 0) / 2
    near = np.hypot(along, down) < 7
    expected = along - 100 * np.cos(np.radians(30)) * down
    assert shown.data[near] == pytest.approx(expected[near], abs=1e-6)
    assert shown.mask[along > 8.6].all()


def test_a_cut_follows_a_curved_fracture():
    flat = Fracture.disc(FRAME, np.array([100.0, 0, 0]), pole_of(0, 0), 5, origin="points")
    corners = np.vstack([flat.vertices, [103.0, 0, 0]])
    bowl = flat.but(vertices=corners, curved=True)
    view = FieldView(Volume("v", GRID, {"depth": DEPTH}), "depth", 0, FRAME)
    assert np.nanmax(cut_along(view, bowl).values) == pytest.approx(103, abs=0.2)


@pytest.mark.parametrize("rotation", [0.0, 25.0])
def test_a_section_is_read_down_the_trace_of_a_fracture(rotation):
    grid = dataclasses.replace(GRID, north=np.zeros(1), rotation_deg=rotation)
    volume = Volume("v", grid, {"depth": grid.positions()[..., 0]})
    view, centre = FieldView(volume, "depth", 0, FRAME), np.array([100.0, 0, 0])
    for strike in (rotation, rotation + 180):
        trace = trace_along(
            view, Fracture.disc(FRAME, centre, pole_of(strike, 30), 4, origin="points")
        )
        assert trace.values == pytest.approx(100 + trace.distances / 2)
        assert trace.ends == pytest.approx((-4, 4), abs=0.1)
    assert drawn(draw_trace, trace).axes[0].get_ylabel() == "depth"
    within = Fracture.disc(FRAME, centre, pole_of(rotation + 90, 90), 4, origin="points")
    with pytest.raises(InputError, match="along the section"):
        trace_along(view, within)
