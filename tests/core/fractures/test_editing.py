import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fracscope import Fracture, Frame, InputError, Region, read_region, write_region
from fracscope.core.data._fracture import plane_axes, pole_of
from fracscope.core.fractures._editing import turned, with_corner
from tests.synthetic_planes import catalog_at

CENTRE = np.array([3000.0, 20, -10])
SQUARE = 100.0 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def square(strike, dip, frame=None):
    normal = pole_of(strike, dip)
    outline = CENTRE + SQUARE @ plane_axes(normal)
    return Fracture.flat(frame or Frame(), normal, outline, origin="imported", cone_deg=2.0)


@given(st.floats(0, 360), st.floats(0, 90))
def test_turning_keeps_the_shape_and_drops_the_cone(strike, dip):
    fracture = turned(square(30, 60), pole_of(strike, dip))
    np.testing.assert_allclose((fracture.vertices - CENTRE) @ pole_of(strike, dip), 0, atol=1e-5)
    assert fracture.area_m2 == pytest.approx(200**2)
    assert np.isnan(fracture.cone_deg)


def test_a_corner_may_dent_the_outline_but_not_cross_it():
    fracture = square(30, 60)
    place = CENTRE + np.array([-50, -50]) @ plane_axes(fracture.normal) + 7 * fracture.normal
    assert with_corner(fracture, 2, place).area_m2 == pytest.approx(10_000)
    with pytest.raises(InputError, match="crosses itself"):
        with_corner(fracture, 2, CENTRE + np.array([-300, 0]) @ plane_axes(fracture.normal))


@pytest.mark.parametrize("dip", [0, 35, 90])
def test_a_slab_holds_what_lies_beside_its_fracture(tmp_path, dip):
    catalog = catalog_at(np.random.default_rng(0).uniform(-200, 200, (5000, 3)))
    fracture = square(120, dip, catalog.frame)
    write_region(Region.slab(fracture, 60), tmp_path / "slab.json")
    local = (catalog.positions - CENTRE) @ np.vstack(
        [plane_axes(fracture.normal), fracture.normal]
    ).T
    expected = np.all(np.abs(local) <= (100, 100, 30), axis=1)
    assert expected.sum() > 100
    np.testing.assert_array_equal(read_region(tmp_path / "slab.json").contains(catalog), expected)
