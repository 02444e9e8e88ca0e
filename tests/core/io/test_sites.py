"""Wells and stations."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fracscope.core._errors import InputError
from fracscope.core.data._frame import Location
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._read import read, read_stations, read_wells
from fracscope.core.io._site_writers import write_stations, write_well
from fracscope.core.io._suffixes import is_candidate
from fracscope.plugin._cli import main

# A quarter of a circle of radius 1,000 m, from the vertical to the east.
QUARTER = np.linspace(0, 90, 7)
SURVEY = [(np.radians(angle) * 1000, angle, 90) for angle in QUARTER]
STATIONXML = """<?xml version="1.0"?>
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1"><Network code="FR">
<Station code="TOP">{0}<Elevation>150</Elevation></Station>
<Station code="HOLE">{0}<Elevation>160</Elevation>
<Channel code="HHZ" locationCode="00">{0}<Elevation>160</Elevation><Depth>1500</Depth></Channel>
<Channel code="HHN" locationCode="00">{0}<Elevation>160</Elevation><Depth>1500</Depth></Channel>
<Channel code="HHZ" locationCode="10">{0}<Elevation>60</Elevation><Depth>100</Depth></Channel>
</Station></Network></FDSNStationXML>
""".format("<Latitude>48.93</Latitude><Longitude>7.87</Longitude>")


def text(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def opened(path, **options):
    return read(path, ReadOptions(**options))


def places(site):
    return np.column_stack(site.frame.to_user(site.positions))


def test_minimum_curvature_matches_the_survey_report(data, write):
    path = data / "wells/survey_report/Well_Surveys_Projected_to_TD.csv"
    rows = np.loadtxt(path.read_text().splitlines()[5:85], delimiter=",", usecols=range(1, 7))
    for source in (path, write(text("MD,Inc,Azi", rows[:, :3]))):
        (well,) = opened(source).wells
        assert np.linalg.norm(places(well) - rows[:, :2:-1], axis=1).max() < 0.1


def test_volve_matches_a_fine_integration(data):
    path = data / "wells/volve/15_9-F-12_Survey_Data.csv"
    measured, *angles = np.loadtxt(path, delimiter=",", skiprows=1).T
    tilt, azimuth = np.radians(angles)
    along = [np.sin(tilt) * np.sin(azimuth), np.sin(tilt) * np.cos(azimuth), np.cos(tilt)]
    fine = np.array([np.interp(np.arange(0.5, measured[-1]), measured, part) for part in along])
    (well,) = opened(path, origin=Location(435050, 6478563, -55), crs="EPSG:23031").wells
    toe = (fine / np.linalg.norm(fine, axis=0)).sum(axis=1) + np.array([435050, 6478563, -55])
    np.testing.assert_allclose(places(well)[-1], toe, atol=0.05, rtol=0)


def test_the_forge_paths(data):
    paths = sorted((data / "wells/forge").glob("directional_*"))
    assert len(paths) == 3
    expected = {path: np.loadtxt(path, encoding="utf-8-sig") for path in paths}
    local = data / "events/forge_2022/FORGE2022_well.csv"
    expected[local] = np.loadtxt(local, delimiter=",", skiprows=1)[:, [1, 0, 2, 3]]
    for path, rows in expected.items():
        (well,) = opened(path).wells
        found = np.column_stack([places(well), well.measured_depths])
        np.testing.assert_allclose(found, rows, atol=1e-6, rtol=0)


@pytest.mark.parametrize("name", ["INJ", "PRP"])
def test_the_straight_holes_of_grimsel(data, name):
    path = data / f"wells/grimsel/{name}.txt"
    rows = zip(np.loadtxt(path, delimiter=","), opened(path).wells, strict=True)
    for number, ((east, north, height, length, _, azimuth, rise), well) in enumerate(rows, 1):
        head, toe = places(well)
        step = toe - head
        assert well.name == f"{name}{number}"
        np.testing.assert_allclose(head, [east, north, -height], atol=1e-6, rtol=0)
        found = np.degrees([np.arctan2(*step[:2]) % (2 * np.pi), np.arcsin(-step[2] / length)])
        np.testing.assert_allclose([*found, np.linalg.norm(step)], [azimuth, rise, length])


def test_logs_and_picks_are_not_taken_for_wells(data):
    wells = data / "wells"
    logs = [wells / "forge/well_58_32_df.csv", wells / "volve/OutputLAS_FINAL.las"]
    for path in logs:
        assert opened(path).summary()["kind"] == "log"
        with pytest.raises(InputError, match="well log"):
            opened(path, kind="well")
    for path in wells.glob("grimsel/*_structures.txt"):
        with pytest.raises(InputError, match="image log"):
            opened(path)


@pytest.mark.parametrize(
    ("content", "options", "toe"),
    [
        (text("MD,INC,AZI", SURVEY), {}, (1000, 0, 1000)),
        (text("", SURVEY), {}, (1000, 0, 1000)),
        (text("Depth (ft),Inclination,Azimuth", SURVEY), {}, (304.8, 0, 304.8)),
        (text("md,incl,azim", SURVEY), {"depth_unit": "ft", "rotation": 90}, (0, -304.8, 304.8)),
        (text("md,inc,azi", [(0, 0, ""), *SURVEY[1:]]), {}, (1000, 0, 1000)),
        (text("md,inc,azi", SURVEY[::-1]), {"origin": Location(5, 6, -7)}, (1005, 6, 993)),
        (text("md,inc,azi", [(SURVEY[1][0] / 3, 5, 90), *SURVEY[1:]]), {}, (1000, 0, 1000)),
        (text("depth,dip,azimuth", [(m, i - 90, a) for m, i, a in SURVEY]), {}, (1000, 0, 1000)),
        (
            text("md,inc,azi,tvd,ns,ew", [(500, 0, 0, 490, 20, -30), (600, 0, 0, "", "", "")]),
            {"origin": Location(100, 200, -10)},
            (70, 220, 580),
        ),
        (text("x,y,elevation", [(0, 0, 0), (0, 0, -900), (30, 40, -2e3)]), {}, (30, 40, 2000)),
        (text("", [(0, 0, 0), (0, 0, 900), (30, 40, 2000)]), {"kind": "well"}, (30, 40, 2000)),
        (text("x,y,depth", [(5, 6, 0), (5, 6, 900)]), {}, (5, 6, 900)),
        (text("x,y,z", [(0, 0, 1650), (0, 0, 900), (30, 40, -300)]), {}, (30, 40, 300)),
        (text("md,inc,azi,tvdss", [(900, 0, 0, -750), (0, 0, 0, 150)]), {}, (0, 0, 750)),
        (text("lon,lat,tvd,md", [(8, 49, 0, 0), (8.001, 49, 997, 1e3)]), {}, (8.001, 49, 997)),
        (text("hole,x,y,z,length,azimuth,plunge", [("A", 1, 2, 3, 10, 0, 30)]), {}, (1, 10.66, 8)),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_layouts_of_wells(write, content, options, toe):
    (well,) = opened(write(content), **options).wells
    np.testing.assert_allclose(places(well)[-1], toe, atol=1e-3)


def test_names_and_numbers_as_documents_write_them(write):
    rows = ["well;MD;inc;azi", "Süd\xa01;0;0;0", "Su\u0308d 1;1\xa0200,5;0;0", "Süd 1;2 400;0;0"]
    mixed = "\n".join(rows[:3]).encode() + b"\n" + rows[3].encode("cp1252")
    (well,) = opened(write(mixed)).wells
    assert (well.name, list(well.measured_depths)) == ("Süd 1", [0, 1200.5, 2400])


def test_several_wells_with_open_holes(write):
    rows = [(name, *row) for row in SURVEY for name in ("GPK-1", "GPK 2")]
    path = write(text("Well name,MD,Inc,Azi", rows))
    first, second = read_wells(path, ReadOptions(open_hole="GPK 2: 900-1000, 1400-1571"))
    assert (first.name, first.open_holes) == ("GPK-1", ())
    np.testing.assert_allclose(second.open_holes, [(900, 1000), (1400, 500 * np.pi)])
    assert "No wellhead" in first.report.warnings[0]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (text("md,inc,azi", SURVEY * 2), {}, "falls at line 9"),
        (text("md,inc,azi", SURVEY[:1]), {}, "one station"),
        (text("md,inc,azi", [(0, 0, 0), (900, 180, 0)]), {}, "turns back"),
        (text("md,inc,azi", SURVEY), {"open_hole": "100-9000"}, "not on table"),
        (text("md,inc,azi", SURVEY), {"open_hole": "deep"}, "like 2850-3400"),
        (text("md,inc,azi", SURVEY), {"open_hole": "B:1-2"}, "none of the wells"),
        (text("md,inc,note", SURVEY), {}, "No well path"),
        (text("x_m,y_m,z_m,md_ft", [(0, 0, 0, 0), (0, 0, 90, 90)]), {}, "90 m long"),
        (STATIONXML.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), {}, "entities"),
        (STATIONXML[:400], {}, "broken"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals(write, content, options, message):
    with pytest.raises(InputError, match=message):
        opened(write(content), **options)


@settings(max_examples=10)
@given(
    st.integers(0, 2**32 - 1),
    st.sampled_from([Location(7.8, 48.9, -150, True), Location(4e5, 5e6, 0), Location(0, 0, 0)]),
)
def test_a_well_reads_back(write, tmp_path, seed, origin):
    steps = np.random.default_rng(seed).uniform([20, 0, 0], [90, 8, 9], (9, 3))
    survey = write(text("md,inc,azi", np.cumsum(steps, axis=0)))
    (well,) = opened(survey, origin=origin, open_hole="50-120.5").wells
    write_well(well, tmp_path / "out.csv")
    (found,) = opened(tmp_path / "out.csv").wells
    assert (found.name, found.open_holes) == (well.name, well.open_holes)
    assert not found.report.cautions
    between = found.frame.convert(found.at([77, 150]), well.frame)
    np.testing.assert_allclose(between, well.at([77, 150]), atol=1e-3)
    with pytest.raises(InputError, match="never replaced"):
        write_well(well, survey)


@pytest.mark.parametrize(
    "content",
    [
        "Station,Latitude,Longitude,Elevation\n007,48.93,7.87,150\nNA,48.99,7.95,-40\n",
        "name;lon;lat;depth (km)\n007;7,87;48,93;-0,15\nNA;7,95;48,99;0,04\n",
        "station,lat,lon,elev\n007\0,48.93,7.87,150\nNA,48.99,7.95,-40\nTotal,97.92,15.82,110\n",
        "007 48.93 7.87 0.150\nNA 48.99 7.95 -0.040\n",
        "sta,lon,lat,elev,depth,start\n007,7.87,48.93,150,0,2020-01-01\n"
        "NA,7.95,48.99,160,200,2020-02-01\nNA,7.95,48.99,160,200,2021-02-01\n",
    ],
)
def test_layouts_of_stations_and_their_export(write, tmp_path, content):
    stations = opened(write(content))
    write_stations(stations, tmp_path / "out.csv")
    for found in (stations, opened(tmp_path / "out.csv")):
        assert found.codes == ("007", "NA")
        np.testing.assert_allclose(places(found), [[7.87, 48.93, -150], [7.95, 48.99, 40]])


def test_stationxml(write):
    path = write(STATIONXML, "network.xml")
    stations = read_stations(path)
    assert is_candidate(path) and opened(path).codes == ("TOP", "HOLE.00", "HOLE.10")
    np.testing.assert_allclose(places(stations), [[7.87, 48.93, z] for z in (-150, 1340, -60)])


@pytest.mark.parametrize(
    ("content", "line"),
    [
        (STATIONXML, "TOP, HOLE.00, HOLE.10"),
        (text("well,md,inc,azi", [(n, *row) for n in "AB" for row in SURVEY]), "toe 1000, "),
        ("1.0 2 2 2\n0 1\n0 1\n0 1\n5 5 5 5 6 6 6 6\n", "min 5000; max 6000; valid 8"),
    ],
    ids=["stations", "wells", "volume"],
)
def test_info_prints_every_kind(write, capsys, run_json, content, line):
    assert run_json("info", write(content))["count"] > 0
    assert main(["info", str(write(content))]) == 0
    printed = capsys.readouterr().out
    assert line in printed and "{" not in printed
