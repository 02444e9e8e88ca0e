import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fracscope.core._errors import InputError
from fracscope.core.data._frame import Frame
from fracscope.core.data._stations import Stations
from fracscope.core.data._well import Well, Wells, arc_step

RADIUS = 500.0
FRAME = Frame(None, (1000.0, 2000.0))


def on_circle(measured, azimuth=0.7):
    """Positions and tangents of a well that builds from the vertical at a steady rate."""
    angle, across = np.asarray(measured)[:, None] / RADIUS, [0, np.cos(azimuth), np.sin(azimuth)]
    down = np.array([1.0, 0, 0])
    positions = RADIUS * (np.sin(angle) * down + (1 - np.cos(angle)) * across)
    return positions, np.cos(angle) * down + np.sin(angle) * across


def arc(name="arc", **details):
    measured = np.array([0, 100, 700, 1000.0])
    return Well(name, FRAME, measured, *on_circle(measured), **details)


@given(st.floats(0, 1400), st.floats(0, 6.3))
def test_minimum_curvature_is_exact_on_a_circle(length, azimuth):
    positions, tangents = on_circle([30, 30 + length], azimuth)
    step = arc_step(*tangents, np.array([length]))
    np.testing.assert_allclose(step, positions[1] - positions[0], atol=1e-6)


@given(st.lists(st.floats(0, 1000), min_size=1, max_size=5))
def test_points_between_stations_lie_on_the_arc(measured):
    np.testing.assert_allclose(arc().at(measured), on_circle(measured)[0], atol=1e-6)


def test_a_path_follows_the_arc_closely():
    measured, positions = arc().path(50, 900)
    assert (measured[0], measured[-1]) == (50, 900)
    middles = on_circle((measured[1:] + measured[:-1]) / 2)[0]
    assert np.linalg.norm((positions[1:] + positions[:-1]) / 2 - middles, axis=1).max() < 0.01


@pytest.mark.parametrize("tangents", [None, np.array([[0.8, 0, 0.6]] * 2)])
def test_a_straight_well_gives_a_source_in_the_users_coordinates(tangents):
    well = Well("w", FRAME, np.array([10, 110.0]), np.array([[0, 0, 0], [80, 0, 60.0]]), tangents)
    source = well.location_at(60)
    assert (source.x, source.y, source.depth) == pytest.approx((1030, 2000, 40))
    assert well.summary()["toe"] == [1060, 2000, 80]


def test_the_summary_of_one_well_is_its_own():
    assert Wells("file", (arc(),)).summary() == arc().summary()
    both = Wells("file", (arc("a"), arc("b"))).summary()
    assert (both["kind"], both["count"]) == ("well", 8)
    assert [well["name"] for well in both["wells"]] == ["a", "b"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: arc().at(1001), "between 0 and 1000"),
        (lambda: arc().at([5, np.nan]), "not on arc"),
        (lambda: arc().path(500, 100), "swap"),
        (lambda: arc(open_holes=((900, 1100),)), "not on arc"),
        (lambda: arc(open_holes=((900, 800),)), "swap"),
        (lambda: Well("w", FRAME, np.zeros(1), np.zeros((1, 3))), "two stations"),
        (lambda: Well("w", FRAME, np.zeros(2), np.zeros((2, 3))), "ascend"),
        (lambda: Well("w", FRAME, np.arange(2.0), np.zeros((2, 3)), np.zeros((2, 3))), "unit"),
        (lambda: Wells("none", ()), "at least one"),
        (lambda: Stations("s", FRAME, ("A",), np.full((1, 3), np.nan)), "location"),
    ],
)
def test_what_is_not_on_a_well_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
