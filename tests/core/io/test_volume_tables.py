"""Volumes from text: tables of nodes, tomoDD and SIMUL."""

import numpy as np
import pandas as pd
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fracscope.core._errors import InputError
from fracscope.core.data._frame import Location
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._read import applicable_options, is_table, read, read_volume
from fracscope.core.io._suffixes import is_candidate

DEPTH, NORTH, EAST = np.meshgrid(
    [1000, 1250, 1500, 2000.0], np.arange(5) * 200.0, np.arange(6) * 250.0 - 500, indexing="ij"
)
VP = 4000 + DEPTH + 0.1 * NORTH + 0.01 * EAST
RATIO = 1.7 + NORTH / 2e4
PLACE = {"east_m": EAST, "north_m": NORTH, "depth_m": DEPTH}
MODELS = "tomography/"


def table(columns, rows=slice(None), **form):
    flat = {name: np.broadcast_to(values, VP.shape).ravel() for name, values in columns.items()}
    return pd.DataFrame(flat).iloc[rows].to_csv(index=False, **form)


def opened(path, **options):
    return read(path, ReadOptions(**options))


def assert_in_place(volume, atol=1e-6):
    places = volume.frame.to_user(volume.grid.positions())
    np.testing.assert_allclose(places, [EAST, NORTH, DEPTH], atol=atol)


def model_in(path, extra_lines=0):
    """A tomoDD or SIMUL file's x, y, z and blocks of values, parsed line by line."""
    lines = path.read_text().splitlines()
    x, y, z = (np.array(line.split(), dtype=float) for line in lines[1:4])
    return x, y, z, np.loadtxt(lines[4 + extra_lines :]).reshape(-1, len(z), len(y), len(x))


@given(st.integers(0, 2**32 - 1), st.floats(0, 0.3), st.sampled_from([0, 0.01, 1]))
def test_any_order_gaps_and_rounding(write, seed, absent, jitter):
    rng = np.random.default_rng(seed)
    rows = rng.permutation(VP.size)[int(absent * VP.size) :]
    place = {name: v + rng.uniform(-jitter, jitter, v.shape) for name, v in PLACE.items()}
    volume = opened(write(table(place | {"Vp (km/s)": VP / 1e3}, rows)))
    expected = np.where(np.isin(np.arange(VP.size), rows).reshape(VP.shape), VP, np.nan)
    np.testing.assert_allclose(volume.fields["vp_m_s"], expected)
    assert_in_place(volume, jitter + 1e-6)


@pytest.mark.parametrize(
    ("columns", "form"),
    [
        ({"X": EAST / 1e3, "Y": NORTH / 1e3, "Z": DEPTH / 1e3, "VP": VP / 1e3}, {}),
        ({"x": EAST, "y": NORTH, "z": -DEPTH, "vp": VP}, {"sep": ";", "decimal": ","}),
        ({"x": EAST, "y": NORTH, "depth": DEPTH / 1e3, "P-wave velocity [km/s]": VP / 1e3}, {}),
        (
            {"vp_ft_s": VP / 0.3048, "Elevation (ft)": DEPTH / -0.3048, "N_m": NORTH, "E_m": EAST},
            {},
        ),
        ({"x": EAST, "y": NORTH, "z": DEPTH, "velocity": VP, "T": DEPTH / 9 + NORTH / 7}, {}),
        (PLACE | {"vp": VP / 1e3, "vs": VP / RATIO / 1e3}, {"header": False, "sep": " "}),
    ],
)
def test_spellings_and_units(write, columns, form):
    volume = opened(write(table(columns, **form)))
    np.testing.assert_allclose(volume.fields["vp_m_s"], VP)
    assert_in_place(volume)
    again = read(volume.report.path, volume.report.options)
    assert again.summary() == volume.summary()


@pytest.mark.parametrize(
    ("header", "values", "warned"),
    [
        ("Vp/Vs", RATIO, False),
        ("VpVs", RATIO, False),
        ("Vs", RATIO, True),
        ("Vs (km/s)", RATIO, True),
        ("Vs (km/s)", VP / RATIO / 1e3, False),
        ("vs", VP / RATIO, False),
        ("Vp/Vs", VP / RATIO / 1e3, True),
    ],
)
def test_the_ratio_is_never_taken_for_vs(write, header, values, warned):
    volume = opened(write(table(PLACE | {"Vp": VP / 1e3, header: values})))
    np.testing.assert_allclose(volume.fields["vs_m_s"], VP / RATIO)
    assert bool(volume.report.warnings) == warned


def test_slow_rock_keeps_its_vs_and_the_user_has_the_last_word(write):
    slow = opened(write(table(PLACE | {"Vp": VP / 1800, "Vs": VP / RATIO / 1800})))
    np.testing.assert_allclose(slow.fields["vs_m_s"], VP / RATIO / 1.8)
    told = opened(write(table(PLACE | {"Vp": VP / 1e3, "Vs": RATIO})), columns={"vs": "Vs"})
    np.testing.assert_allclose(told.fields["vs_m_s"], RATIO * 1e3)
    assert "would suit Vp/Vs" in told.report.warnings[0]


def test_masks_are_counted_and_can_be_lifted(write):
    vp, ratio, resolution = VP.copy(), RATIO.copy(), np.ones(VP.shape)
    vp[0, 0], vp[1, 0, 0], ratio[2, 0, :2], resolution[3, 0, :3] = 330, -999, 1.1, 0.05
    path = write(table(PLACE | {"vp": vp, "vp/vs": ratio, "resolution": resolution, "Qp": 80.0}))
    volume = opened(path)
    counts = {"null vp_m_s": 1, "air": 6, "low resolution": 3, "impossible Vp/Vs": 2}
    assert volume.masked == counts
    valid = {name: field["valid"] for name, field in volume.summary()["fields"].items()}
    assert valid == {"vp_m_s": 110, "vp_vs": 109, "vs_m_s": 108, "resolution": 120, "Qp": 117}
    assert opened(path, air_velocity=0, min_resolution=0, min_vp_vs=0).masked == {"null vp_m_s": 1}


def test_a_series_however_it_is_laid_out(write):
    dates, changes = ["2021-03-01", "2020-01-15"], [50, 0]
    surveys = list(zip(dates, changes, strict=True))
    long = [table(PLACE | {"survey date": d, "vp": VP + c}, header=c > 0) for d, c in surveys]
    for paths in (
        write("".join(long), "long.csv"),
        write(table(PLACE | {f"Vp_{d} (m/s)": VP + c for d, c in surveys}), "wide.csv"),
        [write(table(PLACE | {"vp": VP + c}), f"survey_{d}.csv") for d, c in surveys],
    ):
        volume = read_volume(paths)
        np.testing.assert_array_equal(volume.times, np.array(dates[::-1], dtype="datetime64[us]"))
        np.testing.assert_allclose(volume.fields["vp_m_s"], [VP, VP + 50])
    assert opened(write("".join(long))).shape == (2, *VP.shape)
    numbered = opened(
        write(table(PLACE | {"vp_t0": VP, "vp_t1": VP + 50})), time_origin="2020-01-01"
    )
    assert numbered.summary()["times"] == ["2020-01-01T00:00:00Z", "2020-01-02T00:00:00Z"]
    worded = opened(write(table(PLACE | {"Vp monitor": VP / 990, "Vp baseline": VP / 1e3})))
    np.testing.assert_allclose(worded.fields["vp_m_s"], [VP, VP / 0.99])
    step = opened(write(table(PLACE | {"vp": VP})), survey_time="2020-05-01")
    assert step.summary()["times"] == ["2020-05-01T00:00:00Z"]


def test_events_on_a_grid_are_still_events(write):
    times = (np.datetime64("2020-01-01T00:00") + np.arange(VP.size)).reshape(VP.shape).astype(str)
    path = write(table({"time": times} | PLACE | {"vp": VP}))
    assert opened(path).summary()["kind"] == "events"
    assert opened(write(table(PLACE | {"porosity": RATIO / 10}))).summary()["kind"] == "volume"
    assert list(opened(write(table(PLACE | {"mag": RATIO})), kind="volume").fields) == ["mag"]


def test_absent_planes_stay_empty_and_a_rotated_grid_is_found(write):
    rows = np.flatnonzero((EAST != 0) & (VP.max() != VP))
    volume = opened(write(table(PLACE | {"vp": VP}, rows)))
    assert np.isnan(volume.fields["vp_m_s"][:, :, 2]).all()
    turned = (EAST + 1j * NORTH) * np.exp(-1j * np.radians(25)) + 4e5 + 5e6j
    place = {"east_m": turned.real.round(2), "north_m": turned.imag.round(2), "depth_m": DEPTH}
    volume = opened(write(table(place | {"vp": VP})))
    assert volume.grid.rotation_deg == pytest.approx(25, abs=0.01)
    found = volume.sample("vp_m_s", volume.frame.to_scene(*place.values()), volume.frame)
    np.testing.assert_allclose(found, VP, atol=0.1)


@pytest.mark.parametrize("with_own_axes", [False, True])
def test_a_rotated_grid_in_degrees_lands_on_its_coordinates(write, with_own_axes):
    azimuth, start = np.degrees(np.arctan2(EAST, NORTH)) - 40, np.ones(VP.shape)
    geod = pyproj.Geod(ellps="WGS84")
    lon, lat, _ = geod.fwd(-120.5 * start, 36 * start, azimuth, np.hypot(EAST, NORTH))
    columns = {"lon": lon.round(5), "lat": lat.round(5), "depth": DEPTH, "vp": VP}
    volume = opened(write(table(columns | ({"x": EAST, "y": NORTH} if with_own_axes else {}))))
    found = volume.sample("vp_m_s", volume.frame.to_scene(lon, lat, DEPTH), volume.frame)
    np.testing.assert_allclose(found, VP, atol=0.2)
    assert list(volume.fields) == ["vp_m_s"]


def test_two_files_of_unequal_extent_one_with_the_ratio(write):
    vp = write(table(PLACE | {"v": VP / 1e3}), "vp.csv")
    vs = write(table(PLACE | {"v": RATIO}, np.flatnonzero((DEPTH > 1000) & (EAST < 0))), "vs.csv")
    expected = np.where((DEPTH > 1000) & (EAST < 0), VP / RATIO, np.nan)
    np.testing.assert_allclose(read_volume([vs, vp]).fields["vs_m_s"], expected)


def test_a_section_is_a_sheet(write):
    volume = opened(write(table({"x_m": EAST, "z_m": DEPTH, "vp": VP}, np.flatnonzero(NORTH == 0))))
    np.testing.assert_allclose(volume.fields["vp_m_s"], VP[:, :1])


SCATTER = dict(zip(PLACE, np.random.default_rng(0).uniform(0, 1e3, (3, *VP.shape)), strict=True))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table(SCATTER | {"vp": VP}), {}, "scattered"),
        (table(SCATTER | {"depth_m": DEPTH, "vp": VP}), {}, "scattered"),
        (table(PLACE | {"vp": VP}) + "-500,0,1000,1\n", {}, "Lines 2 and 122"),
        (table(PLACE | {"vp (m/s)": VP / 1e3}), {}, "No node holds"),
        (table(PLACE | {"vp (us/ft)": 60}), {}, "is in us/ft"),
        (table(PLACE), {"kind": "volume"}, "No column of values"),
        (table({"x": EAST, "y": NORTH, "vp": VP}), {}, "No depth column"),
        (table(PLACE | {"vp": VP}), {"crs": "EPSG:4326"}, "in degrees, but"),
        (table(PLACE | {"vp": VP, "q": VP}), {"field": "vs"}, "several fields"),
        ("1.0 2 2 2\n0 1\n0 1\n0 1\n5 5 5 5 5 5 5\n", {}, "needs 8"),
        ("1.0 2 2 2\n0 1\n0 1\n0 1\n5 5 5 5 5 5 5 ***\n", {}, "not a number"),
        ("1.0 2 2 2\n0 1\n0 1\n0 1\n5 5 5 5 5 5 5 5\n", {"kind": "well"}, "is a volume"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_refusals(write, text, options, message):
    with pytest.raises(InputError, match=message):
        opened(write(text), **options)


def test_campi_flegrei(data, run_json):
    path = data / MODELS / "campi_flegrei/3d_vmod"
    lon, lat, depth, (vp, ratio) = model_in(path)
    volume, inner = opened(path), np.s_[:-1, 1:-1, 1:-1]
    rock = np.where(vp < 0.2, np.nan, vp * 1e3)
    np.testing.assert_allclose(volume.fields["vp_m_s"], rock[inner])
    np.testing.assert_allclose(volume.fields["vs_m_s"], (rock / ratio)[inner])
    node = volume.frame.to_scene(lon[12], lat[6], depth[14] * 1e3)
    assert volume.sample("vp_m_s", node, volume.frame) == pytest.approx(rock[14, 6, 12])
    summary = run_json("info", path)
    assert (summary["shape"], summary["kept_shape"]) == ([27, 14, 23], [26, 12, 21])
    whole = opened(path, padding_ratio=0, min_vp_vs=2**0.5)
    assert whole.masked == {"air": 1407, "impossible Vp/Vs": 7}


def test_dingri(data):
    path = data / MODELS / "dingri/Dingri-model3d-Vp-Vs"
    lon, lat, depth, vp, vp_resolution, vs, vs_resolution = np.loadtxt(path).T
    volume = opened(path)
    nodes = volume.frame.to_scene(lon, lat, depth * 1e3)
    for name, values, resolution in (("vp_m_s", vp, vp_resolution), ("vs_m_s", vs, vs_resolution)):
        expected = np.where(resolution < 0.1, np.nan, values * 1e3)
        np.testing.assert_allclose(volume.sample(name, nodes, volume.frame), expected)
    assert volume.shape == (7, 16, 16) and is_candidate(path) and is_table(path, ReadOptions())


def test_central_java(data):
    folder = data / MODELS / "central_java"
    x, y, _, (start, ratio) = model_in(folder / "MOD")
    inner = np.s_[1:-1, 1:-1, 1:-1]
    np.testing.assert_allclose(
        opened(folder / "MOD").fields["vs_m_s"], (start / ratio)[inner] * 1e3
    )
    paths = {name: folder / f"{name[:2].title()}_model.dat" for name in ("vp_m_s", "vs_m_s")}
    volume = read_volume(paths.values(), ReadOptions(origin=Location(109.82, -8.77, 0, True)))
    for name, path in paths.items():
        expected = np.loadtxt(path).reshape(start.shape)[inner] * 1e3
        np.testing.assert_allclose(volume.fields[name], expected)
    lon, lat, _ = volume.frame.to_user(volume.grid.positions()[0, 12, 12])
    azimuth, _, distance = pyproj.Geod(ellps="WGS84").inv(109.82, -8.77, lon, lat)
    assert distance == pytest.approx(np.hypot(x[13], y[13]) * 1e3)
    assert azimuth == pytest.approx(np.degrees(np.arctan2(x[13], y[13])))
    assert is_candidate(folder / "MOD") and not is_table(folder / "MOD", ReadOptions())
    offered = set(applicable_options(folder / "MOD", "volume"))
    assert "origin" in offered and not offered & {"columns", "shape", "open_hole"}


def test_tomodd_output_that_holds_the_ratio_and_output_without_its_grid(tmp_path):
    np.savetxt(tmp_path / "Vp_model.dat", np.full((4, 8), 5.6))
    np.savetxt(tmp_path / "Vs_model.dat", np.full((4, 8), 1.75))
    with pytest.raises(InputError, match="MOD beside it"):
        opened(tmp_path / "Vs_model.dat")
    (tmp_path / "MOD").write_text("1.0 8 2 2\n0 1 2 3 4 5 6 7\n0 1\n0 1\n" + "5.0 " * 32)
    np.testing.assert_allclose(opened(tmp_path / "Vs_model.dat").fields["vs_m_s"], 3200)


def test_parkfield(data):
    path = data / MODELS / "parkfield/pkf3D_PS.vel"
    x, _, _, (vp, _) = model_in(path, extra_lines=2)
    vp, volume = vp[1:-1, 1:-1, 1:-1] * 1e3, opened(path)
    assert volume.frame.crs is None and "west" in volume.report.warnings[0]
    np.testing.assert_allclose(volume.grid.east + volume.frame.origin[0], x[-2:0:-1] * -1e3)
    np.testing.assert_allclose(volume.fields["vs_m_s"], vp[..., ::-1] / 1.75)
    turned = opened(path, x_axis="east", rotation=90, origin=Location(7e5, 4e6, -100))
    np.testing.assert_allclose(turned.fields["vp_m_s"], vp)
    corner = turned.frame.to_user(turned.grid.positions()[0, -1, -1])
    np.testing.assert_allclose(corner, [7e5 + 51e3, 4e6 - 60e3, -100])
