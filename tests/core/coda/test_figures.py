import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from fracscope.core.coda._analysis import measure_coda
from fracscope.core.coda._figures import draw_channels, draw_trend
from fracscope.core.coda._figures_axes import with_error
from fracscope.core.coda._figures_stack import draw_stack, stack_of
from fracscope.core.coda._figures_trace import TraceLook, draw_pair, draw_search
from fracscope.core.coda._parameters import CodaParameters
from tests.synthetic_codas import Coda, series_of

PRESSURES = 1e6 * np.array([0, 10, 20, 10, 0, 10, np.nan, 20])
# Text that matplotlib would fail to read as mathematics.
AWKWARD = r"$\nonsense$"


def drawn(draw, *arguments):
    figure = Figure((6, 3), layout="constrained")
    axes = draw(figure, *arguments)
    FigureCanvasAgg(figure).draw()
    return figure, axes


@pytest.fixture(scope="module")
def result():
    """0.1 % faster for each MPa. The record with no pressure is only noise."""
    codas = Coda(1), Coda(2)
    changes = np.nan_to_num(1e-9 * PRESSURES)
    traces = np.array([[c.trace(change) + c.noise(0.05) for c in codas] for change in changes])
    traces[6] = [coda.noise(1, in_band=True) for coda in codas]
    names = {"record_names": (AWKWARD,) * 8, "channel_names": (AWKWARD,) * 2}
    series = series_of(traces, 1e-7, conditions={"pressure_pa": PRESSURES}, **names)
    return measure_coda(series, CodaParameters(window_start=2e-5, window_end=1.6e-4))


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (-0.05101, 0.0037, "−0.051 ± 0.004"),
        (-1.1953e-3, 1.1e-6, "(−1.195 ± 0.001)e−3"),
        (0.3, 12.0, "0 ± 12"),
        (2.0, 0.0, "2.0000 ± 0.0002"),
        (0.0, 0.0, "0"),
        (0.25, np.nan, "0.25"),
    ],
)
def test_a_value_has_the_digits_of_its_error(value, error, text):
    assert with_error(value, error) == text


def test_the_trend_gives_each_legs_slope_in_the_axis_unit_and_marks_doubt(result):
    _, axes = drawn(draw_trend, result)
    assert axes.get_xlabel() == "Pressure (MPa)"
    legs = [line for line in axes.lines if line.get_label().endswith("%/MPa")]
    assert [line.get_label().split(":")[0] for line in legs] == [
        "loading 1", "unloading 1", "loading 2"
    ]  # fmt: skip
    for line in legs:
        assert line.get_xydata() == pytest.approx(np.array([[0, 0], [20, 2]]), abs=0.02)
        assert float(line.get_label().split()[2]) == pytest.approx(0.1, rel=0.01)
    _, axes = drawn(draw_trend, result, "record")
    assert [list(own.get_xdata()) for own in axes.lines if own.get_label() == "in doubt"] == [[7]]
    image = drawn(draw_channels, result)[1].images[0]
    assert list(np.flatnonzero(image.get_array().mask.all(axis=1))) == [6]
    assert image.get_clim() == pytest.approx((-2, 2), rel=0.02)


def test_a_trace_is_drawn_onto_its_reference_and_its_delays_onto_their_line(result):
    look = TraceLook.at(result, 2, 1)
    fits = []
    for axes in drawn(draw_pair, look)[0].axes:
        fits.append(np.corrcoef([line.get_ydata()[200:1600] for line in axes.lines[:2]])[0, 1])
    assert fits[0] < 0.5 < 0.99 < fits[1]
    line, windows = drawn(draw_search, look)[0].axes[1].lines
    assert line.get_xydata()[1] == pytest.approx((1.6e-4, 160 / 1.02 - 160), rel=0.01)
    expected = np.interp(windows.get_xdata(), *line.get_data())
    assert windows.get_ydata() == pytest.approx(expected, abs=0.1)


def test_waves_too_fine_for_the_pixels_are_shown_as_their_rms_until_zoomed():
    times = np.arange(20_000)
    traces = np.tile(np.sin(2 * np.pi * times / 20) * np.where(times < 10_000, 1, 0.2), (3, 1))
    traces[1] = np.nan
    figure, axes = drawn(draw_stack, stack_of(series_of(traces, zero=5000.0)))
    (image,) = axes.images
    greys = image.get_array()
    assert axes.texts[0].get_visible()
    assert list(greys.mask.all(axis=1)) == [False, True, False]
    assert greys[0, :200].min() > 0.9 > 0 > greys[0, -200:].max()

    axes.set_xlim(0, 40)
    figure.canvas.draw()
    assert not axes.texts[0].get_visible()
    row = image.get_array()[0]
    expected = np.sin(2 * np.pi * np.linspace(0, 40, len(row)) / 20)
    assert np.corrcoef(row, expected)[0, 1] > 0.98
