import numpy as np
import pytest
import pyvista

from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._mesh import isosurface

CENTRE = np.array([3000.0, 20.0, -10.0])


def grid_of(rotation_deg=0.0, power=1):
    """Axes of three lengths, so that mixing them up shows."""
    axes = (np.linspace(-1, 1, count) for count in (31, 37, 41))
    depth, north, east = (150 * np.sign(axis) * np.abs(axis) ** power for axis in axes)
    return Grid(Frame(), 3000 + depth, north, east, rotation_deg=rotation_deg)


def distances(grid):
    return np.linalg.norm(grid.positions() - CENTRE, axis=-1)


@pytest.mark.parametrize("grid", [grid_of(), grid_of(power=1.5), grid_of(rotation_deg=30)])
def test_a_sphere_is_closed_in_place_and_faces_outwards(grid):
    vertices, faces = isosurface(grid, distances(grid), 100.0)
    assert np.linalg.norm(vertices - CENTRE, axis=1) == pytest.approx(100, abs=0.5)
    assert pyvista.PolyData.from_regular_faces(vertices, faces).n_open_edges == 0
    signed_volume = np.linalg.det((vertices - CENTRE)[faces]).sum() / 6
    assert signed_volume == pytest.approx(4 / 3 * np.pi * 100**3, rel=0.02)


def test_the_surface_stops_at_masked_nodes():
    grid = grid_of()
    values = np.where(grid.positions()[..., 0] > 3000, np.nan, distances(grid))
    vertices, faces = isosurface(grid, values, 100.0)
    assert vertices[:, 0].max() == pytest.approx(3000)
    assert np.linalg.norm(vertices - CENTRE, axis=1) == pytest.approx(100, abs=0.5)
    assert np.array_equal(np.unique(faces), np.arange(len(vertices)))


def test_where_there_is_no_surface_the_mesh_is_empty():
    grid = grid_of()
    values = distances(grid)
    sheet = Grid(Frame(), grid.depth[15:16], grid.north, grid.east)
    for case in (
        (grid, values, -1.0),
        (grid, values, 1e4),
        (grid, values, np.nan),
        (grid, values * np.nan, 100.0),
        (grid, np.where(values < 100, values, np.inf), 100.0),
        (grid, np.where(np.abs(values - 100) < 30, np.nan, values), 100.0),
        (sheet, values[15:16], 100.0),
    ):
        vertices, faces = isosurface(*case)
        assert vertices.shape == faces.shape == (0, 3)
