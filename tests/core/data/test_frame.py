import numpy as np
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fracscope import Catalog, Frame, InputError, Location
from fracscope.core.data._angles import azimuth_and_plunge, direction
from fracscope.core.data._times import format_time, to_time

offsets = st.floats(-2e4, 2e4)


@given(st.floats(-180, 180), st.floats(-80, 80), offsets, offsets)
def test_geographic_round_trip(lon, lat, north, east):
    frame, position = Frame("EPSG:4326", (lon, lat)), np.array([[100.0, north, east]])
    np.testing.assert_allclose(frame.to_scene(*frame.to_user(position)), position, atol=1e-3)


@given(st.floats(0, 360), st.floats(10, 2e4))
def test_scene_offsets_are_true_bearings_and_distances(azimuth, distance):
    lon, lat, _ = pyproj.Geod(ellps="WGS84").fwd(7.8, 48.9, azimuth, distance)
    _, north, east = Frame("EPSG:4326", (7.8, 48.9)).to_scene(lon, lat, 0)
    np.testing.assert_allclose([north, east], distance * direction(azimuth, 0)[:2], atol=1e-3)


def test_a_cloud_across_the_date_line_stays_together():
    catalog = Catalog.from_arrays(
        ["2020-01-01"] * 2, [179.999, -179.999], [0, 0], [0, 0], crs="EPSG:4326"
    )
    assert np.ptp(catalog.positions[:, 2]) == pytest.approx(222.6, abs=0.1)


def test_degrees_are_placed_on_a_projected_grid():
    # On zone 32's central meridian, the equator has the false easting and no northing.
    position = Frame("EPSG:32632", (499_000, 0)).locate(Location(9, 0, 5, geographic=True))
    np.testing.assert_allclose(position, [5, 0, 1000], atol=1e-6)


def test_frames_that_cannot_meet_say_so():
    with pytest.raises(InputError, match="no CRS"):
        Frame().convert(np.zeros((1, 3)), Frame("EPSG:4326", (7, 48)))
    with pytest.raises(InputError, match="not a known CRS"):
        Frame("EPSG:0")


def test_events_cannot_be_moved():
    catalog = Catalog.from_arrays(["2020-01-01"], [0], [0], [0])
    with pytest.raises(ValueError, match="read-only"):
        catalog.positions[0] = 1


@given(st.floats(0.01, 359.99), st.floats(0.01, 89.99), st.sampled_from([1, -1]))
def test_an_axis_is_given_by_its_lower_end(azimuth, plunge, end):
    assert azimuth_and_plunge(end * direction(azimuth, plunge)) == pytest.approx((azimuth, plunge))


@given(st.datetimes())
def test_times_round_trip(moment):
    assert to_time(format_time(to_time(moment))) == np.datetime64(moment)


def test_a_zone_is_honoured():
    assert to_time("2020-01-01T02:00+02:00") == np.datetime64("2020-01-01T00:00")
