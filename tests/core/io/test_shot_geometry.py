import numpy as np
import pandas as pd
import pytest

from fracscope import InputError, ReadOptions, read_shots, write_shots
from fracscope.core.io.shots._signature import read_signature
from tests.synthetic_shots import GEOMETRY

HEAD = "type,x,y,depth,component,azimuth,dip,channel\nsource,0,0,5,,,,\n"


def test_a_table_alone_is_a_survey_not_yet_shot(write):
    shots = read_shots(write(GEOMETRY))
    assert not shots.is_recorded and not shots.synthetic
    assert shots.sensors == ("hydrophone", "geophone", "geophone", "geophone", "accelerometer")
    assert shots.source_names == ("S1", "S2")
    assert shots.receiver_names == ("H1", "G1 Z", "G1 1", "G1 2", "A1")
    assert list(zip(shots.source_of, shots.receiver_of, strict=True)) == list(np.ndindex(2, 5))
    np.testing.assert_array_equal(shots.sources, [[100, 20, 10], [110, 20, 10]])
    np.testing.assert_array_equal(shots.receivers[[3, 4]], [[115, 26, 41], [125, 27, 42]])
    np.testing.assert_allclose(
        shots.source_directions, [[0, 0, 0], [0.612372, 0.353553, 0.707107]], atol=1e-6
    )
    level = [[-0.5, 0.866025, 0], [-0.866025, -0.5, 0]]
    expected = [[0, 0, 0], [0, 0, -1], *level, [-0.925417, -0.336824, -0.173648]]
    np.testing.assert_allclose(shots.receiver_directions, expected, atol=1e-6)
    assert any("Z was read as positive up" in note for note in shots.report.warnings)


def test_sources_and_receivers_mark_a_table_as_a_survey(write, run_json):
    found = run_json("info", write("Type,name,x,depth\nShot,A,0,5\nGeophone,B,10,5\n"))
    assert found["kind"] == "shots" and "north" not in found["columns"]
    sensors = "type,name,x,y,depth\nhydrophone,A,0,0,5\ngeophone,B,10,0,5\n"
    assert run_json("info", write(sensors))["kind"] == "stations"


def test_a_spreadsheet_in_feet_with_elevations(tmp_path):
    rows = {
        "Role": ["Shot point", "Receiver", "Receiver"],
        "Sensor": ["Sledgehammer", "Hydrophone", "3C geophone"],
        "Well": ["A", "B", "B"],
        "Name": ["007", "H", "G"],
        "Easting (ft)": [0, 100, 100],
        "Northing (ft)": [0, 0, 50],
        "Elevation (ft)": [1000, 1000, 990],
        "Depth (ft)": [0, 200, 300],
        "Channel": ["down", None, "N, E, D"],
    }
    pd.DataFrame(rows).to_excel(tmp_path / "a.xlsx", index=False)
    shots = read_shots(tmp_path / "a.xlsx")
    assert shots.source_names == ("007",) and shots.sensors[:2] == ("hydrophone", "geophone")
    np.testing.assert_array_equal(shots.source_directions, [[0, 0, 1]])
    np.testing.assert_array_equal(shots.receiver_directions[1:], np.eye(3))
    np.testing.assert_allclose(shots.receivers[:2] / 0.3048, [[-800, 0, 100], [-690, 50, 100]])


def test_a_laboratory_section_stays_in_metres_and_keeps_every_row(write):
    shots = read_shots(write("kind;x;depth\nS;0;0,01\nR;0,05;0,02\nR;0,05;0,03\nR;0,05;0,04\n"))
    np.testing.assert_allclose(shots.receivers[0], [0.02, 0, 0.05])
    assert any("--sensor" in note for note in shots.report.warnings)
    far = read_shots(write("type,x,y,depth\nsource,999,0,1\n" + "hydrophone,0,0,0\n" * 4))
    assert far.offsets_m == pytest.approx([999] * 4, abs=0.01)


def test_an_inclination_counts_from_up(write):
    rows = "type,x,depth,azimuth,inclination\nforce,0,5,0,180\ngeophone,9,5,90,60\n"
    shots = read_shots(write(rows))
    assert shots.source_directions.tolist() == [[0, 0, 1]]
    np.testing.assert_allclose(shots.receiver_directions, [[0, 0.75**0.5, -0.5]])


def test_a_rolling_spread_is_kept_and_written(write, tmp_path):
    text = "type,x,first channel,channels\nsource,0,1,2\nsource,5,2,2\n"
    shots = read_shots(write(text + "hydrophone,1,,\nhydrophone,2,,\nhydrophone,3,,\n"))
    write_shots(shots, tmp_path / "again.csv")
    for own in (shots, read_shots(tmp_path / "again.csv")):
        assert own.offsets_m.tolist() == [1, 2, 3, 2]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "no receiver"),
        ("microphone,1,2,3,,,,1", "Line 3 has the type 'microphone'"),
        ("geophone,1,,3,,,,1", "Line 3 has no number in 'y'"),
        ("geophone,1,2,3,,10,120,1", "impossible angle"),
        ("geophone,1,2,3,,,30,1", "no azimuth"),
        ("geophone,1,2,3,,NE,0,1", "has 'NE' in 'azimuth'"),
        ("geophone,1,2,3,Z12,,,1", "azimuth of component 1"),
        ("geophone,1,2,3,ZNE,10,30,1", "give each channel a row"),
        ("geophone,1,2,3,ZND,,,1", "one axis twice"),
        ("3C geophone,1,2,3,,,,1", "three components"),
        ("geophone,1,2,3,ZNE,,,1\nhydrophone,1,2,4,,,,2", "shares channel 2"),
        ("hydrophone,1,2,3,,,,1\nhydrophone,1,2,4,,,,", "Line 4 has no channel"),
    ],
)
def test_a_faulty_row_is_named(write, rows, message):
    with pytest.raises(InputError, match=message):
        read_shots(write(HEAD + rows))


def test_options_settle_what_the_table_leaves_open(write):
    path = write("what,a,b,c,comp\nsource,1,2,3,\nreceiver,4,5,6,1\n")
    with pytest.raises(InputError, match="type=NAME"):
        read_shots(path)
    columns = {"type": "what", "east": "b", "north": "a", "depth": "c"}
    options = ReadOptions(columns=columns, sensor="accelerometer", sensor_azimuth=90)
    shots = read_shots(path, options=options)
    assert shots.sensors == ("accelerometer",) and shots.receivers.tolist() == [[6, 4, 5]]
    assert shots.receiver_directions.tolist() == [[0, 1, 0]]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("time (µs),force\n-20.8,0\n0,2.5\n20.8,-1\n41.7,0\n", 1e-6),
        ("amplitude;t_ms\n0;-20,8\n2,5;0\n-1;20,8\n0;41,7\n", 1e-3),
        ("-20.8 0\n0 2.5\n20.8 -1\n41.7 0\n", 1.0),
    ],
)
def test_a_signature(write, text, unit):
    found = read_signature(write(text))
    assert found.samples == (0, 2.5, -1, 0)
    assert (found.interval_s, found.start_s) == pytest.approx((62.5 / 3 * unit, -20.8 * unit))


def test_a_signature_with_a_gap_is_refused(write):
    with pytest.raises(InputError, match="even steps"):
        read_signature(write("t,a\n0,0\n1,1\n2,0\n4,1\n5,0\n"))
