import numpy as np
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.path import Path

from fracscope.core._errors import InputError
from fracscope.core.data._fracture import Fracture, plane_axes, pole_of, strike_and_dip
from fracscope.core.data._frame import WGS84, Frame

STRIKES = st.floats(0, 360) | st.sampled_from([0, 90, 180, 270, 360])
DIPS = st.floats(0, 90) | st.sampled_from([0, 90])
SHAPES = {
    "ell": ([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], 3),
    "arrow": ([(0, 0), (2, 0), (2, 2), (1, 1), (0, 2)], 3),
    "comb": ([(0, 0), (3, 0), (3, 2), (2, 2), (2, 1), (1, 1), (1, 2), (0, 2)], 5),
    "stairs": ([(0, 0), (3, 0), (3, 1), (2, 1), (2, 2), (1, 2), (1, 3), (0, 3)], 6),
    "corners on its sides": ([(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)], 4),
    "closed ring": ([(0, 0), (2, 0), (2, 1), (1, 1), (1, 1), (1, 2), (0, 2), (0, 0)], 3),
}


def flat(corners, strike=0, dip=0):
    normal = pole_of(strike, dip)
    outline = np.reshape(corners, (-1, 2)) @ plane_axes(normal) + [3000, -200, 100]
    return Fracture.flat(Frame(), normal, outline, origin="points")


def test_a_plane_dips_to_the_right_of_its_strike():
    along, down = plane_axes(pole_of(270, 60))
    np.testing.assert_allclose(along, [0, 0, -1], atol=1e-12)
    np.testing.assert_allclose(down, [0.75**0.5, 0.5, 0], atol=1e-12)
    assert flat(SHAPES["ell"][0], 270, 60).dip_direction_deg == 0


@given(STRIKES, DIPS, st.sampled_from([1, -1]))
def test_strike_and_dip_describe_the_plane_of_either_normal(strike, dip, sign):
    normal = sign * pole_of(strike, dip)
    found = strike_and_dip(normal)
    assert 0 <= found[0] < 360
    assert found[1] == pytest.approx(dip, abs=1e-6)
    np.testing.assert_allclose(np.cross(pole_of(*found), normal), 0, atol=1e-8)
    triad = np.vstack([plane_axes(normal), normal])
    np.testing.assert_allclose(triad @ triad.T, np.eye(3), atol=1e-8)


def test_level_and_upright_planes_have_one_description():
    assert strike_and_dip(pole_of(123, 0)) == (0, 0)
    assert strike_and_dip(pole_of(270, 90)) == strike_and_dip(pole_of(90, 90)) == (90, 90)
    assert strike_and_dip(pole_of(180, 90)) == (0, 90)


@given(STRIKES, DIPS, st.floats(1e-3, 1e4))
def test_a_disc_has_its_area_and_lies_in_its_plane(strike, dip, radius):
    centre, normal = np.array([3000.0, 10, -20]), pole_of(strike, dip)
    disc = Fracture.disc(Frame(), centre, normal, radius, origin="log")
    assert disc.area_m2 == pytest.approx(np.pi * radius**2)
    np.testing.assert_allclose((disc.vertices - centre) @ normal, 0, atol=1e-7 * radius)
    assert len(disc.border) == len(disc.vertices)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("strike", "dip"), [(0, 0), (90, 90), (33, 57), (211, 12)])
def test_an_outline_is_filled_from_any_corner_in_either_sense(shape, strike, dip):
    corners, area = SHAPES[shape]
    for first in range(len(corners)):
        for sense in (1, -1):
            fracture = flat(np.roll(corners, first, axis=0)[::sense], strike, dip)
            assert fracture.area_m2 == pytest.approx(area)


def test_the_centre_is_that_of_the_area():
    np.testing.assert_allclose(flat(SHAPES["ell"][0]).centre, [3000, -200 + 5 / 6, 100 + 5 / 6])


@given(st.lists(st.floats(0.05, 1), min_size=3, max_size=30), STRIKES, DIPS)
def test_any_star_is_filled_exactly(radii, strike, dip):
    turns = np.linspace(0, 2 * np.pi, len(radii), endpoint=False)
    corners = np.array([radii * np.cos(turns), radii * np.sin(turns)]).T
    fracture = flat(corners, strike, dip)
    assert fracture.area_m2 == pytest.approx(np.sin(turns[1]) * (radii @ np.roll(radii, 1)) / 2)
    assert Path(corners).contains_points(corners[fracture.faces].mean(axis=1) * (1 - 1e-6)).all()
    assert len(fracture.border) == len(radii)


@pytest.mark.parametrize(
    ("corners", "message"),
    [
        ([(0, 0), (1, 1), (1, 0), (0, 1)], "crosses itself"),
        ([(0, 0), (4, 3), (4, 0), (0, 1)], "crosses itself"),
        ([(0, 0), (4, 0), (4, 4), (1, 4), (1, 2), (3, 3), (3, 5), (0, 5)], "crosses itself"),
        ([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1), (2, -1), (2, 1)], "crosses itself"),
        ([(0, 0), (1, 1), (3, 3)], "no area"),
        ([(1, 1)] * 4, "no area"),
        ([(0, 0), (1, 1)], "three corners"),
        ([], "three corners"),
        ([(0, 0), (1, 0), (np.nan, 1)], "finite"),
    ],
)
def test_a_bad_outline_is_refused(corners, message):
    with pytest.raises(InputError, match=message):
        flat(corners, 33, 57)


@pytest.mark.parametrize("radius", [0, -1, np.nan, np.inf])
def test_a_disc_needs_a_radius(radius):
    with pytest.raises(InputError, match="radius"):
        Fracture.disc(Frame(), np.zeros(3), pole_of(0, 0), radius, origin="log")


@pytest.mark.parametrize(
    "change", [{"normal": np.ones(3)}, {"faces": np.array([[0, 1, 9]])}, {"centre": np.zeros(2)}]
)
def test_a_change_is_checked(change):
    with pytest.raises(InputError):
        flat(SHAPES["ell"][0]).but(**change)


@pytest.mark.parametrize("sign", [1, -1])
def test_another_frame_turns_the_strike_by_the_grid_convergence(sign):
    globe, utm = Frame(WGS84, (6.5, 49.0)), Frame("EPSG:32632", (317_000, 5_430_000))
    disc = Fracture.disc(globe, np.array([900.0, 0, 0]), sign * pole_of(40, 70), 50, origin="log")
    moved = disc.in_frame(utm)
    convergence = pyproj.Proj(utm.crs).get_factors(6.5, 49.0).meridian_convergence
    assert (moved.strike_deg, moved.dip_deg) == pytest.approx((40 - convergence, 70), abs=0.01)
    back = moved.in_frame(globe)
    np.testing.assert_allclose(back.vertices, disc.vertices, atol=1e-6)
    np.testing.assert_allclose(back.normal, disc.normal, atol=1e-6)
