import dataclasses

import dask.array
import numpy as np
import pytest

from fracscope import Frame, InputError, Region, read_region, write_region
from fracscope.core.volumes import _comparison as comparison
from fracscope.core.volumes._derived import (
    ChangeParameters,
    DifferenceParameters,
    change_from_baseline,
    difference,
    velocity_ratio,
)
from fracscope.core.volumes._slices import FieldView, Plane
from tests.synthetic import START, catalog_of, cloud, ramp, volume_of, well_of

DAYS = START + np.arange(3) * np.timedelta64(1, "D")
VP = DifferenceParameters(first="vp_m_s", second="vp_m_s")


def view_of(volume, field="vp_m_s", frame=None):
    return FieldView(volume, field, 0, frame or volume.frame)


def test_an_oblique_slice_dips_to_the_right_of_its_strike():
    plane = Plane.dipping(0.0, 30.0, np.array([3000.0, 0, 0]))
    vertices, faces, values = view_of(volume_of()).slice(plane)
    np.testing.assert_allclose(vertices[:, 0], 3000 + vertices[:, 2] * np.tan(np.pi / 6))
    within = np.abs(vertices[:, 2]) <= 800
    np.testing.assert_allclose(values[within], ramp(vertices[within]))
    assert faces.max() == len(vertices) - 1


def test_a_porosity_of_zero_is_no_hole_in_a_slice():
    view = view_of(volume_of(porosity=lambda at: np.where(at[..., 2] > 0, 0.0, 0.1)), "porosity")
    values = view.slice(Plane.across(0, np.array([3000.0, 0, 0])))[2]
    assert (values.min(), values.max()) == pytest.approx((0, 0.1))
    assert view.quantity.title == "Porosity"


def test_masked_cells_are_holes_in_a_slice():
    volume = volume_of(vp_m_s=lambda at: np.where(at[..., 2] > 0, np.nan, 5000.0))
    vertices, _, values = view_of(volume).slice(Plane.across(0, np.array([3000.0, 0, 0])))
    assert 25 < vertices[:, 2].max() <= 50
    np.testing.assert_allclose(values, 5000)


def test_the_cube_lies_in_the_scenes_frame():
    grid, values = view_of(volume_of(), frame=Frame(None, (1000.0, -500.0))).cube()
    np.testing.assert_allclose(values, ramp(grid.positions() + np.array([0, -500, 1000])))


def test_vp_vs_and_the_change_from_a_baseline():
    volume = volume_of(times=DAYS, vp_m_s=ramp, vs_m_s=lambda at: ramp(at) / 1.7)
    np.testing.assert_allclose(velocity_ratio(volume).fields["vp_vs"], 1.7)
    change = change_from_baseline(volume, ChangeParameters(field="vs_m_s", baseline=2))
    np.testing.assert_allclose(
        change.fields["vs_m_s_change"][:, 3, 4, 5], np.array([-1, 0, 1]) / 101
    )
    with pytest.raises(InputError, match="both Vp and Vs"):
        velocity_ratio(volume_of())


def test_a_difference_across_grids_and_surveys():
    coarse = volume_of(cell=200.0, vp_m_s=lambda at: ramp(at) - 30)
    found = difference(volume_of(times=DAYS), coarse, VP)
    nodes = ramp(found.grid.positions())
    np.testing.assert_allclose(found.fields["vp_m_s_difference"][2], 30 + 0.02 * nodes, atol=1e-2)
    with pytest.raises(InputError, match="different units"):
        difference(coarse, coarse, dataclasses.replace(VP, second="density_kg_m3"))
    far = dataclasses.replace(coarse.grid, frame=Frame(None, (9000.0, 0.0)))
    with pytest.raises(InputError, match="in common"):
        difference(coarse, dataclasses.replace(coarse, grid=far), VP)


def test_a_difference_of_lazy_volumes_stays_lazy():
    plain = volume_of()
    lazy = dataclasses.replace(
        plain, fields={"vp_m_s": dask.array.from_array(plain.values("vp_m_s"))}
    )
    found = difference(lazy, plain, dataclasses.replace(VP, relative=True))
    assert found.is_lazy
    assert not found.fields["vp_m_s_change"].any().compute()


def test_profiles_and_agreement():
    views = view_of(volume_of()), view_of(volume_of(cell=200.0, vp_m_s=lambda at: ramp(at) - 30))
    profile = comparison.along_well(views, well_of().wells[0])
    assert np.interp(3125, profile.along, profile.first) == pytest.approx(5000)
    assert np.isnan(profile.first[profile.along < 2300]).all()
    upper = Region.box(Frame(), (-1e3, 1e3), (-1e3, 1e3), (0, 2950))
    nodes = comparison.at_nodes(views, upper & Region.time_range(Frame(), last="1990-01-01"))
    assert len(nodes.first) == 6 * 13 * 17
    assert comparison.agreement(nodes) == pytest.approx({"correlation": 1, "mean": 30, "rms": 30})


def test_the_distance_from_a_well_matches_a_dense_search(tmp_path):
    catalog, well = catalog_of(*cloud(0, 1000)[:2]), well_of().wells[0]
    points = well.at(np.linspace(2400, 3200, 4001))
    events = catalog.frame.convert(catalog.positions, well.frame)
    distances = np.linalg.norm(events[:, None] - points, axis=2).min(axis=1)
    write_region(Region.near_well(well, 120, 2400, 3200), tmp_path / "near.json")
    inside = read_region(tmp_path / "near.json").contains(catalog)
    assert 100 < inside.sum() < 900
    np.testing.assert_array_equal(inside, distances <= 120)


def test_a_threshold_keeps_its_cells(tmp_path):
    catalog = catalog_of(*cloud(0, 1000, np.full(3, 0.02))[:2])
    write_region(Region.threshold(volume_of(), "vp_m_s", low=5005), tmp_path / "fast.json")
    nearest_nodes = np.round(catalog.frame.convert(catalog.positions, Frame()), -2)
    inside = read_region(tmp_path / "fast.json").contains(catalog)
    np.testing.assert_array_equal(inside, ramp(nearest_nodes) >= 5005)
    text = (tmp_path / "fast.json").read_text().replace('"bits": "e', '"bits": "A')
    (tmp_path / "fast.json").write_text(text)
    with pytest.raises(InputError, match="damaged"):
        read_region(tmp_path / "fast.json")
