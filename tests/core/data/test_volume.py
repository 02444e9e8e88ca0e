import dask.array
import numpy as np
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

from fracscope.core._errors import Cancelled, InputError
from fracscope.core.data._frame import WGS84, Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._merging import merge_volumes
from fracscope.core.data._mesh import isosurface
from fracscope.core.data._volume import Volume

LOCAL = Frame()
DAYS = np.array(["2020-01-01", "2020-02-01", "2020-03-01"], dtype="datetime64[us]")
seeds = st.integers(0, 2**32 - 1)


def uneven(rng):
    axes = [np.cumsum(rng.uniform(5, 50, rng.integers(2, 7))) for _ in range(3)]
    grid = Grid(LOCAL, *axes)
    return grid, rng.normal(size=grid.shape)


def cube(frame=LOCAL, **details):
    return Grid(frame, *(np.arange(count) * 100.0 for count in (3, 4, 5)), **details)


def uniform(name, fields, times=None, grid=None):
    grid = grid or cube()
    shape = grid.shape if times is None else (len(times), *grid.shape)
    return Volume(name, grid, {key: np.full(shape, fields[key]) for key in fields}, times)


@given(seeds, st.sampled_from(["linear", "nearest"]))
def test_sampling_agrees_with_scipy(seed, method):
    rng = np.random.default_rng(seed)
    grid, values = uneven(rng)
    points = rng.uniform(*grid.bounds(LOCAL), (4, 10, 3))
    found = Volume("v", grid, {"a": values}).sample("a", points, LOCAL, nearest=method == "nearest")
    expected = RegularGridInterpolator(grid.axes, values, method)(points)
    np.testing.assert_allclose(found, expected, atol=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_a_lazy_volume_gives_the_same(seed):
    rng = np.random.default_rng(seed)
    grid, values = uneven(rng)
    values[rng.random(grid.shape) < 0.2] = np.nan
    held = Volume("v", grid, {"a": values})
    lazy = Volume("v", grid, {"a": dask.array.from_array(values, chunks=(2, 3, 2))})
    points = rng.uniform(-20, 150, (200, 3))
    assert lazy.is_lazy and not held.is_lazy
    np.testing.assert_array_equal(lazy.sample("a", points, LOCAL), held.sample("a", points, LOCAL))
    assert lazy.summary() == held.summary()
    for volume in (held, lazy):
        assert np.isnan(volume.sample("a", np.array([[9e9, 0, 0], [np.nan, 0, 0]]), LOCAL)).all()
        assert volume.sample("a", np.empty((0, 3)), LOCAL).shape == (0,)


def test_only_the_needed_chunks_are_read_and_the_reading_can_be_cancelled():
    read = []

    def note(block):
        read.append(block.shape)
        return block

    values = dask.array.ones((3, 4, 5), chunks=(1, 2, 5)).map_blocks(note, meta=np.empty((0,) * 3))
    volume = Volume("v", cube(), {"a": values})
    volume.sample("a", volume.grid.positions(slice(1, 2)), LOCAL)
    assert len(read) == 2

    def cancel(fraction, stage):
        raise Cancelled

    with pytest.raises(Cancelled):
        volume.sample("a", volume.grid.positions(), LOCAL, progress=cancel)


def test_a_mask_neither_grows_nor_bleeds():
    volume = uniform("v", {"a": 7.0})
    volume.fields["a"][1, 1, 2] = np.nan
    east = np.array([140, 151, 249, 251, 449, 451.0])
    found = volume.sample("a", np.column_stack([[100] * 6, [100] * 6, east]), LOCAL)
    np.testing.assert_allclose(found, [7, np.nan, np.nan, 7, 7, np.nan])


def test_a_sheet_is_one_cell_thick():
    grid = Grid(LOCAL, np.arange(3) * 20.0, np.zeros(1), np.arange(4) * 20.0)
    points = np.array([[10, 9, 30], [10, 11, 30.0]])
    found = uniform("v", {"a": 1.0}, grid=grid).sample("a", points, LOCAL)
    np.testing.assert_allclose(found, [1, np.nan])
    np.testing.assert_allclose(grid.spacing, [20, np.nan, 20])


def test_rotation_is_the_azimuth_of_the_north_axis():
    grid = cube(rotation_deg=30)
    np.testing.assert_allclose(grid.positions()[0, 1, 0], [0, 100 * 3**0.5 / 2, 50])
    np.testing.assert_allclose(grid.positions()[2, 0, 1], [200, -50, 100 * 3**0.5 / 2])


@given(seeds, st.floats(-180, 180))
def test_a_linear_field_is_exact_in_another_frame(seed, rotation):
    grid, other = cube(Frame(None, (5e5, 4e6)), rotation_deg=rotation), Frame(None, (5e5, 4.001e6))
    rng = np.random.default_rng(seed)
    gradient, points = rng.normal(size=3), grid.place(rng.uniform(0, 200, (20, 3)))
    volume = Volume("v", grid, {"a": grid.positions() @ gradient})
    found = volume.sample("a", points - [0, 1000, 0], other)
    np.testing.assert_allclose(found, points @ gradient, atol=1e-3)


def test_a_grid_in_degrees_is_sampled_from_a_projected_frame():
    lat, lon = np.linspace(48.9, 49, 5), np.linspace(7.8, 8, 6)
    grid = Grid(Frame(WGS84, (7.9, 48.95)), np.array([0, 1e3]), lat, lon, in_degrees=True)
    volume = Volume("v", grid, {"a": np.broadcast_to(lon + 10 * lat[:, None], grid.shape)})
    utm = Frame("EPSG:32632", (4.2e5, 5.42e6))
    x, y = pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform(7.87, 48.93)
    assert volume.sample("a", utm.to_scene(x, y, 500), utm) == pytest.approx(7.87 + 489.3)
    assert grid.spacing[1] == pytest.approx(0.025 * 111_210, rel=1e-3)
    assert volume.summary()["lon_range"] == pytest.approx([7.8, 8], abs=1e-9)


@pytest.mark.parametrize("first", [179.5, -180.5, 239.0])
def test_longitudes_may_pass_the_date_line(first):
    lon = first + np.arange(3) * 0.5
    grid = Grid(Frame(WGS84, (first + 0.5, 0)), np.zeros(1), np.array([-0.5, 0.5]), lon, True)
    volume = Volume("v", grid, {"a": np.broadcast_to(np.arange(3.0), grid.shape)})
    scene = Frame(WGS84, ((first + 180) % 360 - 180, 0))
    found = volume.sample("a", scene.to_scene((first + 0.75 + 180) % 360 - 180, 0, 0), scene)
    assert found == pytest.approx(1.5)


def test_a_covering_grid_is_even_and_reaches_the_far_corner():
    grid = Grid.covering(LOCAL, np.array([[0, 0, 0], [0.3, 0.25, 0]]), 0.1)
    assert grid.shape == (4, 4, 1) and grid.is_even


def test_grids_match_by_their_nodes():
    grid = cube()
    shifted = Grid(Frame(None, (100, 0)), grid.depth, grid.north, grid.east - 100)
    assert grid.matches(shifted)
    assert not grid.matches(cube(Frame(None, (1, 0))))
    assert not grid.matches(cube(rotation_deg=1))
    assert not grid.matches(cube(Frame(WGS84)))


def test_steps_follow_the_time():
    volume = uniform("v", {"a": 0.0}, DAYS)
    moments = (None, DAYS[0] - 1, DAYS[1] - 1, DAYS[1], DAYS[2] + 1)
    assert [volume.step_at(moment) for moment in moments] == [2, 0, 0, 1, 2]


def test_an_isosurface_of_distance_is_a_sphere():
    axis = np.sinh(np.linspace(-1, 1, 25)) * 100
    grid = Grid(LOCAL, axis, axis[1:], axis[2:], rotation_deg=20)
    centre = np.array([5, 10, -8])
    vertices, faces = isosurface(grid, np.linalg.norm(grid.positions() - centre, axis=-1), 60)
    np.testing.assert_allclose(np.linalg.norm(vertices - centre, axis=1), 60, rtol=0.01)
    assert len(vertices) - len(faces) / 2 == 2  # closed, by Euler's formula


def test_merging_joins_fields_and_orders_surveys():
    parts = [
        uniform("vp 2", {"vp_m_s": 5100.0}, DAYS[1:2]),
        uniform("vp 1", {"vp_m_s": 5000.0}, DAYS[:1]),
        uniform("ratio", {"vp_vs": 2.0}, DAYS[:1]),
    ]
    merged = merge_volumes(parts)
    np.testing.assert_array_equal(merged.times, DAYS[:2])
    np.testing.assert_array_equal(merged.fields["vp_m_s"][:, 0, 0, 0], [5000, 5100])
    np.testing.assert_array_equal(merged.fields["vs_m_s"][:, 0, 0, 0], [2500, np.nan])
    assert merged.report.path is None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Grid(LOCAL, np.array([1.0, 0]), np.zeros(1), np.zeros(1)), "ascend"),
        (lambda: Grid(LOCAL, np.zeros(0), np.zeros(1), np.zeros(1)), "at least one"),
        (lambda: cube(in_degrees=True), "geographic"),
        (lambda: Volume("v", cube(), {"a": np.zeros((2, 2, 2))}), "shape"),
        (lambda: uniform("v", {"a": 1.0}, DAYS[::-1]), "ascend"),
        (lambda: uniform("v", {"a": 1.0}).values("b"), "choose from a"),
        (lambda: merge_volumes([]), "no volume"),
        (lambda: merge_volumes([uniform("v", {"a": 1.0})] * 2), "both hold a"),
        (lambda: merge_volumes([uniform("v", {"a": 1.0}, t) for t in (None, DAYS)]), "Only one"),
        (
            lambda: merge_volumes(
                [uniform("v", {"a": 1.0}), uniform("w", {"b": 1.0}, grid=cube(rotation_deg=5))]
            ),
            "different grids",
        ),
    ],
)
def test_what_does_not_fit_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
