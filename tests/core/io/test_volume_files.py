"""Volumes in binary formats, and every export."""

import dataclasses
import json

import dask.array
import numpy as np
import pandas as pd
import pyproj
import pytest
import pyvista
import xarray as xr
import zarr
from hypothesis import given, settings
from hypothesis import strategies as st

from fracscope.core._errors import Cancelled, InputError
from fracscope.core.data._frame import WGS84, Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._mesh import Mesh
from fracscope.core.data._volume import Volume
from fracscope.core.io._mesh_writer import write_mesh
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._read import read, read_volume
from fracscope.core.io._suffixes import is_candidate, is_surely_ours
from fracscope.core.io.volumes import _lazy
from fracscope.core.io.volumes._writer import write_volume

Z, Y, X = 1000 + 50.0 * np.arange(3), 5e6 + 100.0 * np.arange(4), 4e5 + 200.0 * np.arange(5)
VP = 3000 + 10.0 * np.arange(60).reshape(3, 4, 5)
TIMES = np.array(["2020-01-01", "2020-06-01T12:00:00.25"], dtype="datetime64[us]")
UTM, SITE = Frame("EPSG:32632", (4e5, 5e6)), Frame(WGS84, (7.866, 48.934))
GRIDS = {
    "local": Grid(Frame(None, (100.0, -200.0)), Z, Y - 5e6, X - 4e5),
    "projected": Grid(UTM, np.array([-20, 5, 900.0]), Y - 5e6, X - 4e5),
    "rotated": Grid(UTM, Z, Y - 5e6, X - 4e5, rotation_deg=-70),
    "metres on the globe": Grid(SITE, Z, Y - 5e6, X - 4e5),
    "rotated on the globe": Grid(SITE, Z, Y - 5e6, X - 4e5, rotation_deg=30),
    "degrees": Grid(SITE, Z, 48.9 + np.arange(4) / 70, 7.8 + np.arange(5) / 30, True),
    "sheet": Grid(Frame(), Z, np.zeros(1), X - 4e5),
}
GRID = {"spacing": "50,100,200", "first_node": "1000,5e6,4e5", "field": "vp"}


@pytest.fixture(params=["held", "lazy"])
def lazy(request, monkeypatch):
    if request.param == "lazy":
        monkeypatch.setattr(_lazy, "LAZY_BYTES", 0)
        monkeypatch.setattr(_lazy, "CHUNK_BYTES", 300)
    return request.param == "lazy"


def opened(path, **options):
    return read(path, ReadOptions(**options))


def assert_is_the_model(volume, expected=VP):
    np.testing.assert_allclose(np.asarray(volume.fields["vp_m_s"]), expected, rtol=1e-6)
    places = volume.frame.to_user(volume.grid.positions())
    np.testing.assert_allclose(places, np.meshgrid(Z, Y, X, indexing="ij")[::-1], atol=1e-3, rtol=0)


def save(dataset, path, **settings):
    if path.suffix == ".nc":
        dataset.to_netcdf(path, **settings)
    else:
        dataset.to_zarr(path, consolidated=False, zarr_format=int(path.stem[-1]), **settings)
    return path


@pytest.mark.parametrize("name", ["a.nc", "v2.zarr", "v3.zarr"])
def test_labelled_arrays_in_any_order(tmp_path, lazy, name):
    values = np.stack([VP + 100, VP]) / 1e3
    values[:, 0, 0, 0], values[:, 1, 1, 1] = np.nan, 0.1
    coordinates = {
        "when": TIMES[::-1],
        "h": ("h", -Z / 1e3, {"units": "kilometers", "positive": "up"}),
        "northing": Y,
        "i": ("i", X, {"standard_name": "projection_x_coordinate", "units": "m"}),
    }
    dataset = xr.Dataset({"Vp": (list(coordinates), values, {"units": "km s-1"})}, coordinates)
    dataset["rho"] = dataset["Vp"][0].drop_vars("when").drop_attrs(deep=False) * 0 + 2.6
    dataset["crs"] = (), 0, pyproj.CRS("EPSG:32632").to_cf()
    dataset = dataset.isel(northing=slice(None, None, -1)).transpose("i", "when", "h", "northing")
    packing = {"Vp": {"dtype": "int16", "scale_factor": 0.001, "_FillValue": -1}}
    volume = opened(save(dataset, tmp_path / name, encoding=packing))
    assert volume.is_lazy == lazy and volume.frame.crs == "EPSG:32632"
    assert_is_the_model(volume, np.where(values > 1, values * 1e3, np.nan)[::-1])
    np.testing.assert_array_equal(volume.times, TIMES)
    assert volume.summary()["fields"]["density_kg_m3"] == {"min": 2600, "max": 2600, "valid": 116}
    assert is_candidate(tmp_path / name)


def test_dimensions_with_unknown_names_can_be_named(tmp_path):
    dataset = xr.Dataset({"model": (list("abc"), VP)}, {"a": Z, "b": Y, "c": X})
    path = save(dataset, tmp_path / "a.nc")
    with pytest.raises(InputError, match="dimensions a, b, c"):
        opened(path)
    assert_is_the_model(
        opened(path, columns={"east": "c", "north": "b", "depth": "a", "vp": "model"})
    )


def test_a_plain_zarr_group_with_its_axes(tmp_path, lazy):
    group = zarr.open_group(tmp_path / "a.zarr", mode="w")
    for name, values in {"vp": VP.T, "x": X, "y": Y, "depth": Z}.items():
        group.create_array(name, data=values)
    assert_is_the_model(opened(tmp_path / "a.zarr"))
    assert is_surely_ours(tmp_path / "a.zarr")


def test_a_lazy_file_that_vanishes_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(_lazy, "LAZY_BYTES", 0)
    np.save(tmp_path / "a.npy", VP)
    volume = opened(tmp_path / "a.npy", **GRID)
    (tmp_path / "a.npy").unlink()
    with pytest.raises(InputError, match="still in place"):
        volume.summary()


def test_bare_arrays_on_a_stated_grid(tmp_path, lazy):
    np.save(tmp_path / "a.npy", np.asfortranarray(VP))
    zarr.create_array(tmp_path / "a.zarr", data=VP, chunks=(1, 2, 5))
    (tmp_path / "a.model").write_bytes(b"head" + VP.T.astype(">i2").tobytes())
    raw = {"shape": "5x4x3", "number_type": "int16", "byte_order": "big", "header_bytes": 4}
    raw |= {"axis_order": "east,north,depth", "spacing": "200 100 50", "first_node": "4e5 5e6 1e3"}
    for name, options in (("a.npy", GRID), ("a.zarr", GRID), ("a.model", GRID | raw)):
        volume = opened(tmp_path / name, **options)
        assert volume.is_lazy == lazy and not is_surely_ours(tmp_path / name)
        assert_is_the_model(volume)


def test_a_huge_store_opens_without_being_read(tmp_path):
    store = zarr.create_array(
        tmp_path / "vp.zarr", shape=(4000,) * 3, chunks=(100,) * 3, dtype="f4", fill_value=5.5
    )
    store[0, 0, 0] = 0.1
    volume = opened(tmp_path / "vp.zarr", spacing="10")
    assert np.prod(volume.fields["vp_m_s"].chunksize) * 4 <= _lazy.CHUNK_BYTES
    found = volume.sample("vp_m_s", volume.frame.to_scene([0, 3e4], 0, 0), volume.frame)
    np.testing.assert_allclose(found, [np.nan, 5500])
    with pytest.raises(InputError, match=r"needs about \d+.* GB .* netCDF"):
        write_volume(volume, tmp_path / "out.vtk")


@pytest.mark.parametrize("model", ["marine", "smooth2"])
def test_marmousi_is_a_sheet(data, model):
    stem = f"{data}/models/marmousi2/marmousi_II_{model}"
    options = ReadOptions(shape="500,174", axis_order="xz", spacing="20")
    volume = read_volume([f"{stem}.{suffix}" for suffix in ("vp", "vs", "rho")], options)
    assert volume.shape == (174, 1, 500) and volume.grid.depth[-1] == 3460
    for name, suffix in (("vp_m_s", "vp"), ("vs_m_s", "vs"), ("density_kg_m3", "rho")):
        values = np.fromfile(f"{stem}.{suffix}", "<f4").reshape(500, 174).T
        np.testing.assert_array_equal(volume.fields[name][:, 0], np.where(values, values, np.nan))
    with pytest.raises(InputError, match="byte order"):
        read(f"{stem}.vp", dataclasses.replace(options, byte_order="big"))


@pytest.mark.parametrize("name", ["a.vti", "a.vtr", "a.vts", "image.vtk", "cells.vti", "zyx.vts"])
def test_vtk_from_other_programs(tmp_path, name):
    cells = name.startswith("cells")
    spacing, corner = np.array([200, 100, 50]), np.array([X[0], Y[0], -Z[-1]])
    mesh = pyvista.ImageData(
        dimensions=np.add((5, 4, 3), cells), spacing=spacing, origin=corner - cells * spacing / 2
    )
    (mesh.cell_data if cells else mesh.point_data)["Vp"] = VP[::-1].ravel()
    if name == "zyx.vts":
        mesh = pyvista.StructuredGrid(*np.meshgrid(-Z, Y, X, indexing="ij")[::-1])
        mesh["Vp"] = VP.ravel("F")
    casts = {"a.vtr": "cast_to_rectilinear_grid", "a.vts": "cast_to_structured_grid"}
    (getattr(mesh, casts[name])() if name in casts else mesh).save(tmp_path / name)
    assert_is_the_model(opened(tmp_path / name))


def test_bad_files_are_refused_in_a_sentence(tmp_path, capfd):
    np.save(tmp_path / "objects.npy", np.array([{}]), allow_pickle=True)
    np.save(tmp_path / "bare.npy", VP)
    (tmp_path / "short.bin").write_bytes(VP.astype("f4").tobytes())
    pyvista.Sphere().save(tmp_path / "sphere.vtk")
    bent = pyvista.StructuredGrid(*np.meshgrid(X, Y, Z))
    bent["vp"], bent.points[7, 2] = VP.ravel(), 0
    bent.save(tmp_path / "bent.vts")
    (tmp_path / "entity.vti").write_text('<!DOCTYPE a [<!ENTITY b "c">]><VTKFile type="ImageData">')
    zarr.create_array(tmp_path / "pickle.zarr", data=VP, zarr_format=2)
    metadata = tmp_path / "pickle.zarr/.zarray"
    metadata.write_text(
        json.dumps(json.loads(metadata.read_text()) | {"filters": [{"id": "pickle"}]})
    )
    for suffix in (".nc", ".vtk", ".vtr"):
        path = tmp_path / f"cut{suffix}"
        write_volume(Volume("v", GRIDS["local"], {"vp_m_s": VP}), path)
        path.write_bytes(path.read_bytes()[: int(0.8 * path.stat().st_size)])
    for name, options, message in (
        ("objects.npy", GRID, "never loaded"),
        ("bare.npy", {}, "3 × 4 × 5 values with no coordinates"),
        ("bare.npy", {"spacing": "1,2"}, "one for each of z, y, x"),
        ("bare.npy", {"spacing": "ten"}, "not a list of numbers"),
        ("bare.npy", {"spacing": "1", "axis_order": "xxz"}, "3 different axes"),
        ("short.bin", {}, "60 float32"),
        ("short.bin", GRID | {"shape": "3,4,6"}, "240 bytes"),
        ("sphere.vtk", {}, "not a grid"),
        ("bent.vts", {}, "not a grid"),
        ("entity.vti", {}, "entities"),
        ("pickle.zarr", GRID, "pickled"),
        ("cut.nc", {}, "not readable netCDF"),
        ("cut.vtk", {}, "damaged"),
        ("cut.vtr", {}, "damaged"),
    ):
        with pytest.raises(InputError, match=message):
            opened(tmp_path / name, **options)
    assert capfd.readouterr().err == ""


def made_up(grid, seed, timed):
    rng = np.random.default_rng(seed)
    shape = (2, *grid.shape) if timed else grid.shape
    fields = {"vp_m_s": rng.uniform(3e3, 6e3, shape), "diffusivity_m2_s": rng.lognormal(size=shape)}
    for values in fields.values():
        values[..., 1, 0, 1] = values[..., rng.integers(3), 0, 2] = np.nan
    return Volume("made up", grid, fields, TIMES if timed else None, synthetic=True)


def assert_same(found, volume):
    assert found.grid.matches(volume.grid) and found.frame.crs == volume.frame.crs
    assert list(found.fields) == list(volume.fields) and found.synthetic
    np.testing.assert_array_equal(found.times, volume.times)
    for name, values in volume.fields.items():
        np.testing.assert_allclose(found.fields[name], np.asarray(values), rtol=1e-14)
    assert not found.report.cautions


@pytest.mark.parametrize("suffix", [".nc", ".vtk", ".vtr", ".vts", ".csv"])
@pytest.mark.parametrize("grid", GRIDS)
@settings(max_examples=2)
@given(seed=st.integers(0, 2**32 - 1))
def test_exports_read_back(tmp_path, suffix, grid, seed):
    volume, path = made_up(GRIDS[grid], seed, timed=seed > 0), tmp_path / f"out{suffix}"
    if suffix == ".vtr" and volume.grid.rotation_deg:
        with pytest.raises(InputError, match="rotated"):
            write_volume(volume, path)
    else:
        write_volume(volume, path)
        assert_same(opened(path), volume)


@pytest.mark.parametrize("suffix", [".nc", ".vts", ".csv"])
def test_a_lazy_volume_is_written_and_cancelling_leaves_nothing(tmp_path, suffix):
    volume, path = made_up(GRIDS["degrees"], 0, timed=True), tmp_path / f"out{suffix}"
    fields = {name: dask.array.from_array(v, (1, 2, 4, 3)) for name, v in volume.fields.items()}
    volume = dataclasses.replace(volume, fields=fields)

    def cancel(fraction, stage):
        if fraction > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        write_volume(volume, path, cancel)
    assert not list(tmp_path.iterdir())
    write_volume(volume, path)
    assert_same(opened(path), volume)
    with pytest.raises(InputError, match="never replaced"):
        write_volume(opened(path), path)


def test_other_programs_find_exports_in_the_users_coordinates(tmp_path):
    volume = Volume(
        "v", Grid(UTM, Z, Y - 5e6, X - 4e5), {"vp_m_s": np.where(VP > 3000, VP, np.nan)}
    )
    for suffix in (".nc", ".vtk", ".csv"):
        write_volume(volume, tmp_path / f"out{suffix}")
    with xr.open_dataset(tmp_path / "out.nc") as dataset:
        assert dataset["vp_m_s"].sel(east=X[3], north=Y[2], depth=Z[0]) == VP[0, 2, 3]
        assert pyproj.CRS.from_cf(dataset["crs"].attrs).to_epsg() == 32632
    mesh = pyvista.read(tmp_path / "out.vtk")
    assert mesh["vp_m_s"][(mesh.points == [X[3], Y[2], -Z[0]]).all(axis=1)] == VP[0, 2, 3]
    rows = pd.read_csv(tmp_path / "out.csv").set_index(["east_m", "north_m", "depth_m"])
    assert len(rows) == 59 and rows.loc[(X[3], Y[2], Z[0]), "vp_m_s"] == VP[0, 2, 3]


@pytest.mark.parametrize("suffix", [".vtk", ".vtp", ".obj"])
@pytest.mark.parametrize(("frame", "shift"), [(UTM, [4e5, 5e6, 0]), (SITE, 0)])
def test_surfaces_keep_their_millimetres(tmp_path, suffix, frame, shift):
    vertices, path = np.array([[10, 0.001, 0], [20, 5, 0], [30, 0, 7.002]]), tmp_path / f"s{suffix}"
    write_mesh(Mesh("front", frame, vertices, np.array([[0, 1, 2]]), synthetic=True), path)
    if suffix == ".obj":
        lines = path.read_text().splitlines()
        points, label = np.loadtxt(lines[2:5], usecols=(1, 2, 3)), lines[0]
        assert lines[5] == "f 1 2 3"
    else:
        surface = pyvista.read(path)
        points, label = surface.points, surface.field_data["name"][0]
    expected = [[0, 0.001, -10], [0, 5, -20], [7.002, 0, -30]]
    np.testing.assert_allclose(points - shift, expected, atol=1e-8)
    assert "synthetic" in label
