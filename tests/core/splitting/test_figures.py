from dataclasses import replace
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from fracscope.core.data._record import Flaw
from fracscope.core.splitting._analysis import measure_splitting
from fracscope.core.splitting._figures import draw_qc, draw_traces
from fracscope.core.splitting._parameters import SplittingParameters
from fracscope.core.splitting.catalogs._analysis import survey_splitting
from fracscope.core.splitting.catalogs._figures import draw_roses, draw_trends
from fracscope.core.splitting.catalogs._parameters import SurveyParameters, TimeBins
from fracscope.core.splitting.sets._figures import draw_fit
from fracscope.core.splitting.sets._inversion import fit_fracture_set
from fracscope.core.splitting.sets._parameters import SetParameters
from tests.synthetic_splitting import at, degrees_apart, noisy_rays, split_record
from tests.synthetic_waveforms import FAST_DEG, small_site

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
SETTINGS = SplittingParameters(max_delay=0.05)
RECORD = replace(split_record(35, 0.0173, 80, snr=20), station=r"$\bad$")


def drawn(draw, size=(7.5, 2.3)):
    figure = Figure(size, layout="constrained")
    with matplotlib.rc_context({"font.size": 8}):
        outcome = draw(figure)
        FigureCanvasAgg(figure).draw()
    return figure, outcome


@pytest.mark.parametrize("size", [(7.5, 2.3), (10, 6)])
def test_qc_panels_do_not_overlap_and_mark_the_window(size):
    result = measure_splitting(RECORD, SETTINGS, pick=at(1))
    figure, traces = drawn(lambda figure: draw_qc(figure, result), size)
    boxes = [axes.get_tightbbox().padded(-1) for axes in figure.axes]
    assert len(boxes) == 9
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    span = traces.patches[0]
    assert (at(1 + span.get_x()), at(1 + span.get_x() + span.get_width())) == result.window


def test_the_corrected_particle_motion_lies_along_the_source_polarisation():
    result = measure_splitting(RECORD, SETTINGS, window=(at(0.95), at(1.2)))
    figure, _ = drawn(lambda figure: draw_qc(figure, result))
    east, north = np.linalg.svd(figure.axes[4].lines[0].get_xydata())[2][0]
    assert degrees_apart(np.degrees(np.arctan2(east, north)), 80) < 3


def test_a_figure_serves_a_clean_null_and_then_a_record_that_was_refused():
    null = measure_splitting(split_record(0, 0, 20), replace(SETTINGS, resamples=0), pick=at(1))
    figure, _ = drawn(lambda figure: draw_qc(figure, null))
    figure.clear()
    flawed = replace(RECORD, flaws=(Flaw(1.05, 1.1, "channel HHN is clipped"),))
    axes = draw_traces(figure, flawed, replace(SETTINGS, high=900.0), at(1))
    figure.canvas.draw()
    assert axes.get_title("left").endswith("unfiltered")
    assert axes.patches[0].get_x() == pytest.approx(0.05)
    assert axes.get_position().width > 0.85


def test_the_fit_figure_has_its_least_misfit_at_the_answer():
    fit = fit_fracture_set(*noisy_rays(155, 0.02), SetParameters())
    figure, _ = drawn(lambda figure: draw_fit(figure, fit))
    misfit = figure.axes[0].collections[0].get_array()
    row, column = np.unravel_index(misfit.argmin(), misfit.shape)
    assert fit.strikes_deg[column] == pytest.approx(fit.strike_deg, abs=1)
    assert fit.densities[row] == pytest.approx(fit.density, rel=0.05)


def bearing_on_page(axes, ends):
    """Of the line between two points, in degrees clockwise from the top of the page."""
    right, up = np.diff(axes.transData.transform(ends), axis=0)[0]
    return np.degrees(np.arctan2(right, up))


def test_the_net_has_north_up_and_east_to_the_right():
    fit = fit_fracture_set(*noisy_rays(155, 0.02, cone_deg=10), SetParameters())
    net = drawn(lambda figure: draw_fit(figure, fit))[0].axes[1]
    bearings = [bearing_on_page(net, bar) for bar in net.collections[0].get_segments()]
    assert degrees_apart(bearings, 155).max() < 3


def test_roses_and_trends_show_the_true_direction_and_index():
    quick = replace(SETTINGS, low=3, high=90, window_starts=2, window_ends=2, resamples=0)
    own = SurveyParameters(measurement=quick, periods=TimeBins(bins=2))
    survey = survey_splitting(*small_site(), own)
    (rose,) = drawn(lambda figure: draw_roses(figure, survey, "A"))[0].axes
    petal = max(rose.patches, key=lambda patch: patch.get_height())
    for angle in (rose.lines[0].get_xdata()[0], petal.get_center()[0]):
        assert degrees_apart(bearing_on_page(rose, [(angle, 0), (angle, 1)]), FAST_DEG) < 6

    index, fast = drawn(lambda figure: draw_trends(figure, survey, "A"))[0].axes
    percent = np.asarray(index.collections[0].get_offsets())[:, 1]
    assert percent == pytest.approx([2, 2, 2, 3, 3, 3], abs=0.05)
    assert list(index.lines[0].get_ydata()) == pytest.approx([2, 3], abs=0.05)
    assert list(fast.lines[0].get_ydata()) == pytest.approx([FAST_DEG] * 2, abs=2)
