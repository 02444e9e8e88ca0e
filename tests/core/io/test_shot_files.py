import dataclasses

import numpy as np
import obspy
import pytest
import segyio
from hypothesis import given
from hypothesis import strategies as st

from fracscope import Frame, InputError, ReadOptions, Shots, read_shots, write_shots
from tests.synthetic_shots import GEOMETRY, labelled, seg2_file, segy_file

CHANNELS = [1, 2, 3, 4, 5, 6]
USED = [1, 2, 3, 4, 6]


def seg2_shot(path, shot, channels=CHANNELS, stated=None, samples=8, **further):
    keys = {"SAMPLE_INTERVAL": 2.08333e-5, "DELAY": -4.16666e-5, "DESCALING_FACTOR": 0.5}
    keys |= {"SHOT_SEQUENCE_NUMBER": shot if stated is None else stated, "STACK": 2} | further
    each = [keys | {"CHANNEL_NUMBER": channel} for channel in channels]
    return seg2_file(path, 4 * labelled(shot, channels, samples), each)


def assert_in_place(shots, numbers=(101, 102)):
    expected = 1000 * np.array(numbers)[shots.source_of] + np.array(USED)[shots.receiver_of]
    assert shots.traces[:, 0].tolist() == expected.tolist() and len(expected) == 10


def test_a_folder_of_seg2_with_its_table(write, tmp_path):
    write(GEOMETRY, "geometry.csv")
    seg2_shot(tmp_path / "a.dat", 102, [6, 1, 5, 2, 4, 3])
    seg2_shot(tmp_path / "b.dat", 101)
    shots = read_shots(tmp_path)
    assert_in_place(shots)
    assert (shots.interval_s, shots.start_s) == (2.08333e-5, -4.16666e-5)
    assert shots.summary()["dropped"] == 2


def test_shots_are_found_by_file_by_name_or_in_order(write, tmp_path):
    paths = [seg2_shot(tmp_path / f"shot{n}.sg2", n, stated=1) for n in (102, 101)]
    assert_in_place(read_shots(paths, write(GEOMETRY)))
    by_file = GEOMETRY.replace("shot,", "file,").replace("101", r"C:\day 1\SHOT101.SG2")
    assert_in_place(read_shots(paths, write(by_file.replace("102", "shot102"))))
    (tmp_path / "in").mkdir()
    for number in (9, 10):
        seg2_shot(tmp_path / "in" / f"{number}.sg2", number)
    unnumbered = write(GEOMETRY.replace("101", "").replace("102", ""))
    assert_in_place(read_shots(tmp_path / "in", unnumbered), (9, 10))


@pytest.mark.parametrize(
    "fields",
    [
        {"FieldRecord": np.repeat([101, 102], 6), "TraceNumber": CHANNELS * 2},
        {"EnergySourcePoint": np.repeat([101, 102], 6), "TraceNumber": range(1, 13)},
        {"TraceNumber": range(1, 13)},
        {},
    ],
)
def test_all_shots_in_one_segy_file(write, tmp_path, fields):
    traces = np.vstack([labelled(shot, CHANNELS) for shot in (101, 102)])
    path = segy_file(tmp_path / "a.sgy", traces, 21, **fields)
    options = ReadOptions(sample_interval=1 / 48_000, first_sample=-1.5e-4)
    shots = read_shots([write(GEOMETRY), path], options=options)
    assert_in_place(shots)
    assert shots.times_s[[0, 6]] == pytest.approx([-1.5e-4, -0.25e-4])


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"shot": 103}, "no sources for shot 103 of b.sg2"),
        ({"shot": 101}, "Both shot 101 of a.sg2 and shot 101 of b.sg2"),
        ({"channels": [1, 2, 7]}, "lacks channel 7"),
        ({"channels": [0, 0, 0]}, "3 traces in shot 102 of b.sg2, and 6 channels"),
        ({"SAMPLE_INTERVAL": 1e-3}, "sampled every"),
        ({"DELAY": 1e-5}, "share no samples"),
        ({"DELAY": "soon"}, "b.sg2 is damaged"),
    ],
)
def test_records_that_do_not_fit(write, tmp_path, second, message):
    paths = [seg2_shot(tmp_path / "a.sg2", 101)]
    paths.append(seg2_shot(tmp_path / "b.sg2", **{"shot": 102} | second))
    with pytest.raises(InputError, match=message):
        read_shots(paths, write(GEOMETRY))


def test_files_are_cut_to_the_time_they_share(write, tmp_path):
    paths = [seg2_shot(tmp_path / "a.sg2", 101), seg2_shot(tmp_path / "b.sg2", 102, DELAY=0)]
    shots = read_shots(paths, write(GEOMETRY))
    assert shots.start_s == 0 and shots.traces.shape == (10, 6)
    assert shots.traces[[0, 5], 0].tolist() == [2_101_001, 102_001]


def test_seg2_locations(tmp_path):
    keys = {"SAMPLE_INTERVAL": 1e-3, "SOURCE_LOCATION": "-10", "UNITS": "FEET"}
    each = [keys | {"RECEIVER_LOCATION": f"{x} 5 -20"} for x in (0, 10)]
    shots = read_shots(seg2_file(tmp_path / "a.sg2", labelled(1, [1, 2]), each))
    np.testing.assert_allclose(shots.sources / 0.3048, [[0, 0, -10]])
    np.testing.assert_allclose(shots.receivers / 0.3048, [[20, 5, 0], [20, 5, 10]])


def test_seg2_keywords_give_the_datum_the_sensor_and_its_sign(tmp_path):
    keys = {"SAMPLE_INTERVAL": 1e-3, "SOURCE_LOCATION": "0 0 -2", "DATUM": 100}

    def read(*each):
        traces = labelled(1, range(len(each)))
        return read_shots(seg2_file(tmp_path / "a.sg2", traces, [keys | own for own in each]))

    placed = {"RECEIVER_LOCATION": 5}
    shots = read(
        placed | {"POLARITY": 1},
        placed | {"POLARITY": -1, "RECEIVER": "ACCELEROMETER 1"},
        placed | {"RECEIVER": "HYDROPHONE"},
        {"TRACE_TYPE": "UPHOLE"},
    )
    assert shots.sensors == ("geophone", "accelerometer", "hydrophone")
    assert shots.receiver_directions[:, 2].tolist() == [-1, 1, 0]
    assert (shots.sources[0, 0], shots.receivers[0, 0]) == (-98, -100)
    for odd in ({}, placed | {"RECEIVER": "SH_HORIZONTAL_GEOPHONE"}):
        with pytest.raises(InputError, match="give a geometry table"):
            read(placed, odd)


def test_segy_headers_give_places_sensors_and_directions(tmp_path):
    traces = labelled(1, range(8))
    traces[6, 3] = np.inf
    path = segy_file(
        tmp_path / "a.sgy", traces, FieldRecord=7, SourceGroupScalar=-100, ElevationScalar=-10,
        SourceX=50_000_000, SourceY=540_000_000, GroupX=50_003_000, GroupY=540_004_000,
        SourceSurfaceElevation=1500, SourceDepth=2000, SourceType=4,
        ReceiverGroupElevation=[-600] * 6 + [-700, -800], DelayRecordingTime=-25,
        ScalarTraceHeader=-10, TraceIdentificationCode=[4, 11, 12, 13, 14, 17, 11, 2],
        TraceValueMeasurementUnit=[0, 0, 7, 0, 0, 0, 0, 0],
    )  # fmt: skip
    shots = read_shots(path, options=ReadOptions(sensor_azimuth=90))
    assert shots.sensors == ("hydrophone", "accelerometer", *["geophone"] * 3, "hydrophone")
    assert np.ravel(shots.frame.to_user(shots.sources)).tolist() == [500_000, 5_400_000, 50]
    np.testing.assert_allclose(shots.receivers[0] - shots.sources[0], [10, 40, 30])
    expected = [[0, 0, 1], [-1, 0, 0], [0, 1, 0], [0.8, 0.6, 0]]
    np.testing.assert_allclose(shots.receiver_directions[1:5], expected, atol=1e-12)
    assert shots.source_directions.tolist() == [[0, 0, 1]] and shots.source_names == ("7",)
    assert (shots.interval_s, shots.start_s) == (250e-6, -2.5e-3)
    assert shots.traces[:, 0].tolist() == [1001, 1002, 1003, 1004, 1005, 0]
    assert any("NaN or infinity" in note for note in shots.report.warnings)


def test_transverse_is_clockwise_from_radial(tmp_path):
    path = segy_file(
        tmp_path / "a.sgy", labelled(1, [1, 2]), SourceX=100, SourceY=100, GroupX=100, GroupY=150,
        TraceIdentificationCode=[17, 16],
    )  # fmt: skip
    assert read_shots(path).receiver_directions.tolist() == [[1, 0, 0], [0, 1, 0]]


def test_records_too_large_are_refused_before_they_are_read(write, tmp_path, monkeypatch):
    path = segy_file(tmp_path / "a.sgy", np.ones((12, 30_000)))
    monkeypatch.setattr("psutil.virtual_memory", lambda: type("", (), {"available": 1e6}))
    with pytest.raises(InputError, match="Holding 10 traces needs"):
        read_shots(path, write(GEOMETRY))


def test_viking(data):
    path = data / "seismic" / "viking" / "viking_small.segy"
    shots = read_shots(path)
    assert shots.source_names == ("3", "4", "5", "6") and set(shots.sensors) == {"hydrophone"}
    assert (shots.sources[:, 0] == 6).all() and (shots.receivers[:, 0] == 10).all()
    with segyio.open(path, ignore_geometry=True) as file:
        np.testing.assert_array_equal(shots.traces, file.trace.raw[:])
        east = (shots.receivers[shots.receiver_of] - shots.sources[shots.source_of])[:, 2]
        np.testing.assert_array_equal(east, file.attributes(segyio.TraceField.offset)[:])


def test_a_gather_without_coordinates_needs_a_table(data, write):
    path = data / "seismic" / "segy_formats" / "shot-gather.sgy"
    with pytest.raises(InputError, match="--geometry"):
        read_shots(path)
    with segyio.open(path, ignore_geometry=True) as file:
        records, channels = (file.attributes(byte)[:] for byte in (9, 13))
    rows = [f"source,{n},{n},0" for n in range(1, 9)] + [f"geophone,{n},{n},9" for n in range(62)]
    shots = read_shots(path, write("\n".join(["type,number,x,depth", *rows])))
    assert shots.sources[shots.source_of, 2].tolist() == records.tolist()
    assert shots.receivers[shots.receiver_of, 2].tolist() == channels.tolist()


@pytest.mark.filterwarnings("ignore::UserWarning:obspy.io.seg2")
def test_soda_lakes(data):
    folder = data / "seismic" / "soda_lakes"
    shots = read_shots(folder / "Shot_01001.sg2")
    rows = np.loadtxt(folder / "geometry.csv", delimiter=",")
    np.testing.assert_array_equal(shots.traces, [t.data for t in obspy.read(folder / "*.sg2")])
    np.testing.assert_allclose(np.array(shots.frame.to_user(shots.receivers)).T, rows[:96, :3])
    assert (shots.interval_s, shots.start_s, shots.source_names) == (25e-5, -0.01, ("1001",))
    # The wave reaches the geophones in order of their distance, and after the trigger.
    live = np.flatnonzero(shots.traces.any(axis=1))
    loud = np.abs(shots.traces[live]) > 0.5 * np.abs(shots.traces[live]).max(axis=1)[:, None]
    arrivals = shots.times_s[loud.argmax(axis=1)]
    assert np.corrcoef(arrivals, shots.offsets_m[live])[0, 1] > 0.5
    assert read_shots(folder / "geometry.csv").traces.shape == (116 * 96, 0)


FRAMES = [Frame(), Frame("EPSG:32632", (412_345.5, 5_412_345.25)), Frame("EPSG:4326", (7.8, 48.9))]
FRAMES.append(Frame("EPSG:2263", (300_000.0, 60_000.0)))
NAMES = st.sampled_from(["007", "=A1", "-", "a,b", "Süd 1", "#3", '5" hole', "total", "1.50"])


@st.composite
def surveys(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    sources, receivers = draw(st.integers(1, 3)), draw(st.integers(1, 5))
    sensors = random.choice(["hydrophone", "geophone", "accelerometer"], receivers)
    size = draw(st.sampled_from([0.01, 10, 3000]))

    def directions(aimed):
        vectors = np.vstack([np.eye(3), -np.eye(3), random.normal(size=(4, 3))])
        picked = random.choice(vectors, len(aimed))
        return picked / np.linalg.norm(picked, axis=1)[:, None] * aimed[:, None]

    def names(count):
        return draw(st.just(()) | st.tuples(*[NAMES] * count))

    pairs = random.permutation(list(np.ndindex(sources, receivers)))
    pairs = pairs[: draw(st.integers(1, len(pairs)))]
    return Shots(
        "a", draw(st.sampled_from(FRAMES)),
        size * random.normal(size=(sources, 3)), directions(random.random(sources) < 0.5),
        size * random.normal(size=(receivers, 3)), directions(sensors != "hydrophone"),
        tuple(sensors.tolist()), *pairs.T, random.normal(size=(len(pairs), 7)).astype("f4"),
        draw(st.sampled_from([1 / 48_000, 4e-3, 1e-8]) | st.floats(1e-9, 1)),
        draw(st.floats(-1e-3, 1e-3) | st.floats(-100, 100)),
        names(sources), names(receivers), draw(st.booleans()),
    )  # fmt: skip


@given(surveys())
def test_written_shots_read_back_the_same(tmp_path, shots):
    write_shots(shots, tmp_path / "a.sgy")
    again = read_shots(tmp_path / "a.sgy")
    for name in {field.name for field in dataclasses.fields(Shots)} - {"report", "files"}:
        old, new = getattr(shots, name), getattr(again, name)
        if isinstance(old, np.ndarray):
            slack = 2e-6 if name in ("sources", "receivers") else 1e-12
            np.testing.assert_allclose(new, old, rtol=0, atol=slack, err_msg=name)
        else:
            assert new == old, name
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        np.testing.assert_array_equal(file.trace.raw[:], shots.traces)


@pytest.fixture
def recorded(write):
    shots = read_shots(write(GEOMETRY))
    traces = np.vstack([labelled(shot, USED) for shot in (101, 102)]).astype("f4")
    return dataclasses.replace(shots, traces=traces, interval_s=1 / 48_000, start_s=-2.5e-4)


def test_other_programs_find_the_geometry_in_the_headers(recorded, tmp_path):
    write_shots(recorded, tmp_path / "a.sgy")
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        head, su = file.header[5], segyio.su
        assert (head[su.fldr], head[su.tracf], head[su.trid], head[su.dt]) == (2, 1, 11, 21)
        assert [head[k] / -head[su.scalco] for k in (su.sx, su.sy, su.gx, su.gy)] == [
            10,
            20,
            40,
            25,
        ]
        assert [head[k] / -head[su.scalel] for k in (su.selev, su.gelev)] == [-110, -105]
        assert file.samples[0] == pytest.approx(-0.25)
    # The table that the survey came from still fits, though the file counts from 1.
    assert_in_place(read_shots(tmp_path / "a.sgy", tmp_path / "table.csv"))
    (tmp_path / "a.geometry.csv").unlink()
    with pytest.raises(InputError, match="directions are in the geometry table"):
        read_shots(tmp_path / "a.sgy")


def test_written_records_fit_a_table_that_is_not_in_the_order_of_its_numbers(write, tmp_path):
    rows = "".join(f"source,{n},,{10 * n},5,field{n}.sg2\n" for n in (2, 1))
    rows += "".join(f"hydrophone,,{n},{n},5,\n" for n in (3, 1, 2))
    survey = read_shots(table := write("type,shot,channel,x,depth,file\n" + rows))
    traces = np.tile(survey.offsets_m[:, None], 4).astype("f4")
    write_shots(dataclasses.replace(survey, traces=traces, interval_s=1e-3), tmp_path / "a.sgy")
    again = read_shots(tmp_path / "a.sgy", table)
    assert again.traces[:, 0].tolist() == again.offsets_m.tolist() and not again.report.warnings
    longer = read_shots(tmp_path / "a.sgy", write(table.read_text() + "source,3,,30,5,\n"))
    assert "use a.geometry.csv" in longer.report.warnings[0]


def test_an_unused_sensor_keeps_all_its_channels(write, tmp_path):
    paths = [seg2_shot(tmp_path / f"{shot}.sg2", shot) for shot in (101, 102)]
    shots = read_shots(paths, write(GEOMETRY.replace("geophone,", "unused,")))
    assert shots.traces[:, 0].tolist() == [101_001, 101_006, 102_001, 102_006]


def test_channels_along_the_axes_need_no_table(recorded, tmp_path):
    aimed = np.vstack([np.zeros(3), np.eye(3), [0, 0, 1]])
    forces = np.array([[0, 0, 0], [0, 1.0, 0]])
    shots = dataclasses.replace(recorded, receiver_directions=aimed, source_directions=forces)
    write_shots(shots, tmp_path / "a.sgy")
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        assert file.attributes(29)[:5].tolist() == [11, 14, 13, 12, 12]
    (tmp_path / "a.geometry.csv").unlink()
    again = read_shots(tmp_path / "a.sgy")
    assert (again.sensors, again.interval_s) == (shots.sensors, 1 / 48_000)
    for name in ("sources", "source_directions", "receivers", "receiver_directions"):
        np.testing.assert_allclose(getattr(again, name), getattr(shots, name))


def test_no_input_is_replaced_and_a_failure_leaves_nothing(recorded, write, tmp_path, monkeypatch):
    table = write(GEOMETRY, "b.geometry.csv")
    with pytest.raises(InputError, match="is an input"):
        write_shots(recorded, tmp_path / "b.sgy", [table])
    before = set(tmp_path.iterdir())

    def full(*_):
        raise OSError(28, "No space left")

    monkeypatch.setattr("fracscope.core.io.seismic._writer.write_traces", full)
    with pytest.raises(InputError, match="No space"):
        write_shots(recorded, tmp_path / "c.sgy")
    assert set(tmp_path.iterdir()) == before


def test_records_are_shots_only_if_asked_or_beside_their_table(recorded, tmp_path, run_json):
    path, table = tmp_path / "a.sgy", tmp_path / "a.geometry.csv"
    write_shots(recorded, path)
    found = run_json("info", path)
    assert (found["kind"], found["count"], found["depth_range_m"]) == ("shots", 10, [100, 125])
    assert run_json("info", table)["samples"] == 0
    assert run_json("info", path, "--kind", "seismic")["kind"] == "seismic"
    moved = table.rename(tmp_path / "geometry.csv")
    assert run_json("info", path)["kind"] == "seismic"
    assert run_json("info", path, "--geometry", moved)["kind"] == "shots"
    assert run_json("info", seg2_shot(tmp_path / "a.sg2", 101))["kind"] == "waveforms"
