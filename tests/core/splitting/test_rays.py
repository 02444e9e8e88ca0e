import numpy as np
import pytest
import skfmm
from hypothesis import given
from hypothesis import strategies as st

from fracscope.core._errors import InputError
from fracscope.core.data._profile import VelocityProfile
from fracscope.core.splitting._rays import trace_ray


def profile(depths, speeds):
    return VelocityProfile(tuple(depths), tuple(2 * speed for speed in speeds), tuple(speeds))


def trace(source_depth, station_depth, offset, model):
    return trace_ray(np.array([source_depth, 0, 0]), np.array([station_depth, 0, offset]), model)


def test_one_row_gives_a_straight_ray():
    ray = trace_ray(np.array([1200, 300, 400]), np.zeros(3), profile([0], [2600]))
    assert (ray.length_m, ray.time_s) == pytest.approx((1300, 0.5))
    assert (ray.azimuth_deg, ray.incidence_deg) == pytest.approx((233.13, 22.62), abs=0.01)
    assert trace(0, 500, 0, profile([0], [2600])).incidence_deg == 180


@given(st.integers(0, 4000), st.integers(0, 4000), st.integers(1, 20_000), st.sampled_from([1, -1]))
def test_a_gradient_gives_an_arc_of_a_circle(source, station, offset, sense):
    # The velocity would reach zero 4 km above the surface, where the arcs have their centres.
    gradient, above = 0.5, 4000
    depths = np.sort(sense * np.array([0, 700, 3000, 40_000]))
    model = profile(depths, gradient * (above + np.abs(depths)))
    ray = trace(sense * source, sense * station, offset, model)
    first, last = source + above, station + above
    chord = np.hypot(offset, last - first)
    centre = (offset**2 + last**2 - first**2) / (2 * offset)
    radius = np.hypot(centre, first)
    incidence = np.degrees(np.arctan2(last, sense * (offset - centre)))
    assert ray.time_s == pytest.approx(np.arccosh(1 + chord**2 / (2 * first * last)) / gradient)
    assert ray.length_m == pytest.approx(2 * radius * np.arcsin(chord / (2 * radius)), rel=1e-5)
    assert ray.incidence_deg == pytest.approx(incidence, abs=0.01)
    on_circle = np.hypot(sense * ray.path[:, 0] + above, ray.path[:, 2] - centre)
    assert on_circle == pytest.approx(radius, rel=1e-5)


def test_an_interface_refracts_and_carries_a_head_wave():
    model = profile([1000, 1000], [1500, 3000])
    lower, upper = np.arcsin([0.8, 0.4])
    ray = trace(3000, 0, 2000 * np.tan(lower) + 1000 * np.tan(upper), model)
    assert ray.incidence_deg == pytest.approx(np.degrees(upper))
    assert ray.time_s == pytest.approx(2000 / 3000 / np.cos(lower) + 1000 / 1500 / np.cos(upper))
    for depth in (400, 1000):
        head = trace(depth, 0, 9000, model)
        assert head.time_s == pytest.approx(3 + (2000 - depth) * np.cos(np.pi / 6) / 1500)
        assert head.incidence_deg == pytest.approx(30)
        assert head.path[:, 0].max() == pytest.approx(1000)
        legs = np.linalg.norm(np.diff(head.path, axis=0), axis=1)
        assert head.length_m == pytest.approx(legs.sum())


@pytest.mark.parametrize("source", [100, 900, 1900])
def test_times_through_a_slow_zone_equal_an_eikonal_solver(source):
    model = profile(
        [0, 500, 500, 800, 1000, 1400, 2000], [1200, 1800, 2600, 2700, 1900, 2000, 3400]
    )
    depth, offset = np.mgrid[0:2401:10, 0:5001:10]
    speed, start = model.at(depth)[1], 35
    times = skfmm.travel_time(np.hypot(depth - source, offset) - start, speed, dx=10)
    times += start / speed[source // 10, 0]
    for row in (0, 30, 70, 90, 120, 220):
        for column in (20, 90, 200, 350, 500):
            ray = trace(source, 10 * row, 10 * column, model)
            assert ray.time_s == pytest.approx(times[row, column], abs=0.006)
            steps, middles = np.diff(ray.path, axis=0), (ray.path[1:, 0] + ray.path[:-1, 0]) / 2
            along_path = np.sum(np.linalg.norm(steps, axis=1) / model.at(middles + 1e-6)[1])
            assert along_path == pytest.approx(ray.time_s, rel=0.01)


@pytest.mark.parametrize("station", [[0, 0, 0], [np.nan, 0, 5]])
def test_a_ray_needs_two_places(station):
    with pytest.raises(InputError, match="two known places"):
        trace_ray(np.zeros(3), np.array(station), profile([0], [2600]))
