import subprocess
import sys

import numpy as np
import pandas as pd
import pyproj
import pytest

from fracscope import Region, read_fractures, write_catalog, write_region
from fracscope.plugin._cli import main
from tests.synthetic import START, catalog_of, cloud
from tests.synthetic_planes import THREE_CROSSING, UTM, planes_cloud

LOCAL = ["--source", 0, 0, 3000, "--start", START]


@pytest.fixture
def events(tmp_path):
    write_catalog(catalog_of(*cloud(0, 500)[:2]), tmp_path / "synthetic.csv")
    return tmp_path / "synthetic.csv"


def test_soultz(data, run_json):
    result = run_json(
        "diffusivity", data / "events/soultz_1993/SSFS1993_events.csv", "--enclose", 0.99,
        "--source-lonlat", 7.86591, 48.934235, 2767.5, "--start", "1993-09-02T14:19:11",
    )  # fmt: skip
    assert result["events_used"] == 10_743
    assert result["diffusivity_m2_s"] == pytest.approx(0.05, rel=0.1)
    assert result["axes"][2]["plunge_deg"] > 70
    assert 150 < result["axes"][1]["azimuth_deg"] % 180 < 170
    assert result["principal_m2_s"] == sorted(result["principal_m2_s"])
    assert np.shape(result["principal_interval_m2_s"]) == (3, 2)


BASEL = "--source-lonlat 7.593661 47.586091 4354 --start 2006-12-02T18:00 --end 2006-12-08T11:33"
BEDRETTO = "--source-lonlat 8.4758839 46.5103837 -1356.4 --start 2023-03-14T11:17"
FORGE = "--source 966.2 -259.9 2508.2 --start 2022-04-21T13:33:02 --end 2022-04-21T16:19:24"


@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [
        ("basel_2006/*.csv", BASEL, 0.0435),
        ("basel_2006/*.csv", BASEL + " --enclose 0.99", 0.062),
        ("bedretto_2023/*.xml", BEDRETTO, 0.0445),
        ("forge_2022/*events.csv", FORGE, 0.171),
    ],
)
def test_other_sites(data, run_json, name, flags, expected):
    result = run_json("diffusivity", next((data / "events").glob(name)), *flags.split())
    assert result["diffusivity_m2_s"] == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("depth", [3000, -1500])
def test_format_unit_and_origin_do_not_matter(write, run_json, depth):
    offsets, elapsed, _ = cloud(0, 500)
    north, east, z = offsets[:, 0], offsets[:, 1], offsets[:, 2] / 2 + depth
    times = START + (elapsed * 1e6).astype("timedelta64[us]")
    bearing, distance = np.degrees(np.arctan2(east, north)), np.hypot(east, north)
    lon, lat, _ = pyproj.Geod(ellps="WGS84").fwd([7.8] * 500, [48.9] * 500, bearing, distance)
    origins = "".join(
        f"<event><origin><time><value>{t}Z</value></time><longitude><value>{x}</value></longitude>"
        f"<latitude><value>{y}</value></latitude><depth><value>{d}</value></depth></origin></event>"
        for t, x, y, d in zip(times, lon, lat, z, strict=True)
    )

    def fit(content, *source):
        if isinstance(content, dict):
            content = pd.DataFrame({"time": times} | content).to_csv(index=False)
        result = run_json("diffusivity", write(content), *source, depth, "--start", START)
        return [result["diffusivity_m2_s"], *np.ravel(result["tensor_m2_s"])]

    expected = fit({"x": east, "y": north, "depth": z}, "--source", 0, 0)
    for found in (
        fit(f"<quakeml>{origins}</quakeml>", "--source-lonlat", 7.8, 48.9),
        fit({"lon": lon, "lat": lat, "depth": z / 1e3}, "--source-lonlat", 7.8, 48.9),
        fit({"x_km": east / 1e3, "y_km": north / 1e3, "depth_km": z / 1e3}, "--source", 0, 0),
        fit({"x": east + 4e5, "y": north + 5e6, "depth": z}, "--source", 4e5, 5e6),
        fit({"time": elapsed, "x": east, "y": north, "depth": z}, "--source", 0, 0),
    ):
        np.testing.assert_allclose(found, expected, atol=2e-6)


def test_info(events, run_json):
    summary, table = run_json("info", events), pd.read_csv(events)
    assert (summary["kind"], summary["count"], summary["dropped"]) == ("events", 500, 0)
    assert summary["synthetic"]
    assert pd.Timestamp(summary["first_time"]) == pd.Timestamp(table.time.min())
    assert summary["depth_range_m"] == pytest.approx([table.depth_m.min(), table.depth_m.max()])
    assert summary["assumptions"]


def test_a_region_and_a_rock(events, run_json, tmp_path):
    frame = catalog_of(*cloud(0, 500)[:2]).frame
    write_region(Region.box(frame, (0, 9e3), (-9e3, 9e3), (0, 9e3)), tmp_path / "east.json")
    flags = ["--region", tmp_path / "east.json", "--modulus", "high-porosity", "--porosity", 0.2]
    result = run_json("diffusivity", events, *LOCAL, *flags, "--dry-modulus", "1e10")
    assert result["events_used"] == (pd.read_csv(events).east_m >= 0).sum()
    expected = np.multiply(result["principal_m2_s"], 1.9e-4 * 0.2 / 2.2e9)
    np.testing.assert_allclose(result["permeability"]["principal_m2"], expected)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--end", "2020-03-14T00:10"], "Too few events"),
        (["--start", "2021-01-01"], "before the start"),
        (["--columns", "depth=nope"], "no column 'nope'"),
        (["--columns", "depth=none"], "No depth column"),
        (["--columns", "deep=4"], "not a column role"),
        (["--columns", "depth"], "ROLE=NAME"),
        (["--region", "missing.json"], "cannot be read"),
        (["--enclose", "2"], "between 0.5 and 1"),
        (["--enclose", "most"], "--enclose"),
        (["--source", "nan", "0", "0"], "finite"),
        (["--crs", "moon"], "not a known CRS"),
        (["--kind", "injection"], "Events are needed"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(events, capsys, flags, message):
    assert main(["diffusivity", str(events), *map(str, LOCAL), *flags, "--json"]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert message in printed.err
    assert len(printed.err.splitlines()) == 1


def test_plain_output_has_the_table(events, capsys):
    assert main(["diffusivity", str(events), *map(str, LOCAL)]) == 0
    printed = capsys.readouterr().out
    assert all(word in printed for word in ("D = ", "largest", "Permeability", "synthetic"))


@pytest.mark.parametrize("command", ["view", "demo", "info", "diffusivity"])
def test_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"fracscope {command}" in capsys.readouterr().out


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems always have a display.")
def test_the_window_says_when_there_is_no_display(monkeypatch, capsys):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    assert main([]) == 2
    assert "no display" in capsys.readouterr().err


def test_analyses_need_no_qt(events):
    script = (
        "import sys; sys.modules.update(qtpy=None, PySide6=None, napari=None);"
        "from fracscope.plugin._cli import main;"
        f"sys.exit(main({['diffusivity', str(events), *map(str, LOCAL)]})"
        " or main(['demo', 'stimulation', '--json']))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_map_is_written_in_the_users_coordinates(tmp_path, run_json):
    offsets, elapsed, _ = cloud(0, 3000, np.full(3, 0.02))
    write_catalog(catalog_of(offsets + np.array([5e6, 4e5, 0]), elapsed), tmp_path / "events.csv")
    flags = f"--source 400000 5000000 3000 --start {START} --cell 60".split()
    result = run_json(
        "diffusivity-map", tmp_path / "events.csv", *flags, "--out", tmp_path / "m.csv"
    )
    table = pd.read_csv(tmp_path / "m.csv")
    assert len(table) == table.diffusivity_m2_s.count() == result["cells_mapped"]
    assert table.diffusivity_m2_s.median() == pytest.approx(0.02, rel=0.25)
    centre = table[["east_m", "north_m", "depth_m"]].mean()
    np.testing.assert_allclose(centre, (4e5, 5e6, 3000), rtol=0, atol=30)


def test_planes_are_listed_and_written(tmp_path, run_json):
    write_catalog(planes_cloud(origin=UTM)[0], tmp_path / "events.csv")
    planes = run_json("planes", tmp_path / "events.csv", "--out", tmp_path / "p.csv")["planes"]
    for found, true in zip(planes, THREE_CROSSING, strict=True):
        assert (found["strike_deg"], found["dip_deg"]) == pytest.approx(
            (true.strike, true.dip), abs=3
        )
    assert len(read_fractures(tmp_path / "p.csv")) == 3
