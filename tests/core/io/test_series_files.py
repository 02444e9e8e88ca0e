"""Repeated traces in arrays, seismograms and shot records, and their export."""

import gzip
import pickle
import zipfile
from types import SimpleNamespace

import h5py
import numpy as np
import obspy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy.io.sac import SACTrace
from scipy.io import savemat, wavfile

from fracscope.core._errors import InputError
from fracscope.core.data._frame import Frame
from fracscope.core.data._series import CONDITIONS, TraceSeries
from fracscope.core.data._series_from import series_from_waveforms
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._read import read as read_any
from fracscope.core.io.series._reader import read_series
from fracscope.core.io.series._writer import write_series
from fracscope.core.io.waveforms._reader import read_waveforms
from tests.synthetic_codas import Coda
from tests.synthetic_shots import seg2_file, segy_file

# Whole counts, which every format holds exactly: three records of two channels.
CUBE = np.rint([[1000 * Coda(c, 400).trace(1e-3 * k) for c in range(2)] for k in range(3)])
TRACES = CUBE[:, 0]
DAY = obspy.UTCDateTime(2024, 3, 1)


def read(path, **options):
    return read_series(path, ReadOptions(**options))


def assert_holds(series, values, interval):
    np.testing.assert_array_equal(series.traces.squeeze(), values)
    assert series.interval_s == pytest.approx(interval, rel=1e-9)


@pytest.mark.parametrize(
    ("stored", "order", "expected"),
    [
        (TRACES, None, TRACES),
        (TRACES.T.astype(">i2"), None, TRACES),
        (np.column_stack([0.5 * np.arange(400), TRACES.T]), None, TRACES),
        (CUBE, None, CUBE),
        (CUBE.transpose(2, 0, 1), None, CUBE),
        (CUBE.T, "tcr", CUBE),
    ],
)
def test_bare_arrays(tmp_path, stored, order, expected):
    np.save(tmp_path / "a.npy", stored)
    assert_holds(read(tmp_path / "a.npy", interval=0.5, axis_order=order), expected, 0.5)


def test_swapped_axes_are_noticed(tmp_path):
    np.save(tmp_path / "a.npy", CUBE.T)
    assert "--axis-order tcr" in read(tmp_path / "a.npy", interval=1).report.warnings[0]


def _matlab_73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in variables.items():
            file.create_dataset(name, data=np.atleast_2d(values).T).attrs["MATLAB_class"] = (
                b"double"
            )
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def _hdf5(path, variables):
    with h5py.File(path, "w") as file:
        for name, values in variables.items():
            (file if np.ndim(values) else file.attrs)[name] = values


SAVERS = {
    "a.npz": lambda path, variables: np.savez(path, **variables),
    "a.mat": savemat,
    "old.mat": lambda path, variables: savemat(path, variables, format="4"),
    "struct.mat": lambda path, variables: savemat(path, {"run": variables}),
    "new.mat": _matlab_73,
    "a.h5": _hdf5,
}


@pytest.mark.parametrize("name", SAVERS)
@pytest.mark.parametrize("timing", [{"fs": 2.5e7}, {"dt_ns": 40}, {"t_us": 0.04 * np.arange(400)}])
def test_named_arrays_bring_their_sampling_and_conditions(tmp_path, name, timing):
    SAVERS[name](tmp_path / name, {"data": TRACES.T, "temp_K": [300.0, 310, 320], **timing})
    series = read(tmp_path / name)
    assert_holds(series, TRACES, 4e-8)
    assert series.conditions["temperature_c"] == pytest.approx([26.85, 36.85, 46.85])


def test_vectors_and_cells_are_records_and_rival_arrays_are_asked_about(tmp_path):
    path = tmp_path / "a.mat"
    savemat(path, {"ref": TRACES[0], "cur": TRACES[1], "t": 0.5 * np.arange(400)})
    assert read(path).record_names == ("ref", "cur")
    cells = np.empty(3, object)
    cells[:] = list(TRACES)
    savemat(path, {"cells": cells, "dt": 0.5})
    assert_holds(read(path), TRACES, 0.5)
    savemat(path, {"p": TRACES, "s": CUBE[:, 1], "dt": 0.5})
    with pytest.raises(InputError, match=r"Any of p, s .*--variable"):
        read(path)
    assert_holds(read(path, variable="s"), CUBE[:, 1], 0.5)


def test_sound_files_in_an_archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for k in (2, 0, 1):
            wavfile.write(tmp_path / "one.wav", 48_000, CUBE[k].T.astype(np.int16))
            archive.write(tmp_path / "one.wav", f"run/{k + 9}.wav")
    assert_holds(read(tmp_path / "all.zip"), CUBE, 1 / 48_000)


def test_objects_are_never_loaded_and_damage_is_named(tmp_path, write):
    np.save(tmp_path / "a.npy", np.array([{}, {}]))
    np.savez(tmp_path / "a.npz", data=np.array([{}, {}]))
    for name in ("a.npy", "a.npz"):
        with pytest.raises(InputError, match="Python objects"):
            read(tmp_path / name, interval=1)
    with pytest.raises(InputError, match="no known format"):
        read(write(pickle.dumps(obspy.Stream([trace_of(0)])), "stream.pickle"))
    for name in ("b.npy", "b.npz", "b.mat"):
        write_series(TraceSeries("", CUBE, 1.0), tmp_path / name)
        with pytest.raises(InputError, match=f"{name}.* damaged"):
            read(write((tmp_path / name).read_bytes()[:900], name), interval=1)


def test_too_much_is_refused_with_the_figure(tmp_path, monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=10_000))
    for name in ("a.npy", "a.npz", "a.mat", "a.csv"):
        write_series(TraceSeries("", TRACES, 1.0), tmp_path / name)
        with pytest.raises(InputError, match="GB of memory"):
            read(tmp_path / name, interval=1)


def trace_of(record, channel=0, rate=200.0, **stats):
    given = {"station": "AB"[channel], "channel": "EHZ", "starttime": DAY + 3600.0003 * record}
    return obspy.Trace(CUBE[record, channel].astype(np.int32), given | stats | {"delta": 1 / rate})


@pytest.mark.parametrize(
    ("name", "rate"),
    [
        *[(name, 200) for name in ("MSEED", "SAC", "SLIST", "TSPAIR", "GSE2", "SH_ASC", "SACXY")],
        *[(name, 2.5e7) for name in ("MSEED", "SAC")],
    ],
)
def test_seismograms_are_sorted_by_time_and_channel(tmp_path, name, rate):
    for record, channel in np.ndindex(3, 2):
        trace = trace_of(record, channel, rate)
        trace.write(str(tmp_path / f"{9 - record}{'ba'[channel]}"), name)
    series = read(tmp_path)
    assert_holds(series, CUBE, 1 / rate)
    assert series.zero_s is None
    assert series.known["elapsed_s"] == pytest.approx([0, 3600, 7200], abs=0.01)


@pytest.mark.parametrize(
    "stats", [lambda k: {}, lambda k: {"starttime": DAY}, lambda k: {"station": f"R{k}"}]
)
def test_one_file_holds_all_the_records(tmp_path, stats):
    obspy.Stream([trace_of(k, **stats(k)) for k in range(3)]).write(tmp_path / "a", "MSEED")
    (tmp_path / "a.gz").write_bytes(gzip.compress((tmp_path / "a").read_bytes()))
    assert_holds(read(tmp_path / "a.gz"), TRACES, 0.005)


def test_a_header_of_mostly_zeros_is_not_taken_for_utf_16(tmp_path):
    trace_of(0, rate=128).write(str(tmp_path / "a"), "AH")
    assert_holds(read(tmp_path / "a"), TRACES[0], 1 / 128)


def test_the_order_of_files_gives_way_to_time_but_not_silently(tmp_path):
    paths = [tmp_path / f"{k}.mseed" for k in range(3)]
    for record, path in zip((2, 0, 1), paths, strict=True):
        trace_of(record).write(path)
    assert_holds(series := read(paths), TRACES, 0.005)
    assert "--record-order given" in series.report.warnings[0]
    assert_holds(read(paths, record_order="given"), TRACES[[2, 0, 1]], 0.005)
    trace_of(1, rate=100).write(paths[2])
    with pytest.raises(InputError, match=r"unequal.*200 Hz.*2.mseed.*100 Hz"):
        read(paths)


def test_sac_files_line_up_at_their_origin_times(tmp_path):
    for k, skip in enumerate((0, 7, 3)):
        sac = SACTrace(
            data=np.float32(TRACES[k, skip:]), delta=0.01, b=10 + 0.01 * skip, o=10.5, nzjday=k + 1
        )
        sac.write(str(tmp_path / f"{k}.sac"))
    series = read(tmp_path)
    assert series.zero_s == pytest.approx(0.5)
    np.testing.assert_array_equal(series.traces[:, 0, 7:], TRACES[:, 7:])
    SACTrace(data=np.float32(TRACES[0]), delta=0.01, b=-2.0).write(str(tmp_path / "lags"))
    assert read(tmp_path / "lags").zero_s == 2


def test_starts_between_samples_are_lined_up(tmp_path):
    for k, lead in enumerate((20.0, 23.4)):
        trace = np.float32(Coda(0, 400).trace(zero=lead))
        SACTrace(data=trace, delta=0.01, o=0.01 * lead, nzjday=k + 1).write(str(tmp_path / f"{k}"))
    first, second = read(tmp_path).traces[:, 0, 30:380]
    np.testing.assert_allclose(second, first, atol=1e-4 * np.abs(first).max())


def test_open_seismograms_become_the_same_series(tmp_path):
    obspy.Stream([trace_of(*at) for at in np.ndindex(3, 2)]).write(tmp_path / "a.mseed")
    series = series_from_waveforms(read_waveforms(tmp_path / "a.mseed"))
    assert_holds(series, CUBE, 0.005)
    assert series.channel_names == ("A..EHZ", "B..EHZ")


@pytest.mark.parametrize("way", ["headers", "reversed", "table", "seg2", "unplaced", "one file"])
def test_repeated_shots(tmp_path, write, way):
    places = {"SourceX": 100, "SourceY": 50, "GroupX": np.array([130, 160]), "GroupY": 50}
    for k, gather in enumerate(CUBE):
        path = tmp_path / f"shot{k + 9}.sgy"
        if way == "seg2":
            keys = {"SAMPLE_INTERVAL": 0.00025, "SOURCE_LOCATION": "100 50"}
            spread = [keys | {"RECEIVER_LOCATION": f"{x} 50"} for x in (130, 160)]
            seg2_file(path.with_suffix(".sg2"), gather, spread)
        elif way == "reversed" and k:
            segy_file(path, gather[::-1], **places | {"GroupX": [160, 130]})
        elif way != "one file":
            segy_file(path, gather, FieldRecord=k + 1, **places if way[0] in "hr" else {})
    if way == "one file":
        places |= {"GroupX": [130, 160] * 3, "FieldRecord": np.repeat([1, 2, 3], 2)}
        segy_file(tmp_path / "all.sgy", CUBE.reshape(6, -1), **places)
    rows = "type,east,north,depth\nsource,100,50,0\nhydrophone,130,50,0\nhydrophone,160,50,0\n"
    series = read(tmp_path, geometry=str(write(rows, "g.csv")) if way == "table" else None)
    assert_holds(series, CUBE, 250e-6)
    assert series.zero_s == 0
    if way == "unplaced":
        assert series.rays is None and "--geometry" in series.report.warnings[0]
    else:
        east = series.frame.to_user(series.rays.reshape(-1, 3))[0]
        assert east.tolist() == [100, 130, 100, 160]


@st.composite
def any_series(draw, channels):
    rng, count = np.random.default_rng(draw(st.integers(0, 99))), draw(st.integers(1, 4))
    traces = rng.normal(size=(count, channels, 40)) * 10.0 ** draw(st.integers(-12, 6))
    traces[-1, -1, draw(st.integers(0, 39))] = draw(st.sampled_from([0, np.nan]))
    names = st.sampled_from(["a", "=1+1", "é, b", 'say "x"', "#7", "12.5", "run 3"])
    details = {
        "conditions": {
            k: rng.uniform(0, 99, count) for k in draw(st.sets(st.sampled_from([*CONDITIONS])))
        },
        "record_names": draw(
            st.lists(names, min_size=count, max_size=count, unique=True).map(tuple) | st.just(())
        ),
        "synthetic": draw(st.booleans()),
    }
    if draw(st.booleans()):
        details["times"] = np.datetime64("2024-03-01", "us") + np.cumsum(
            rng.integers(1, 1e11, count)
        )
    if channels > 1:
        details |= {"channel_names": ("Z", "North"), "sensors": ("s", "s")}
        details |= {"frame": Frame("EPSG:32632", (4e5, 5e6)), "rays": rng.normal(size=(2, 2, 3))}
    interval = draw(st.sampled_from([4e-8, 1 / 3000, 1.0]))
    zero = draw(st.sampled_from([None, 0.0, 7.25 * interval, -3 * interval]))
    return TraceSeries("series", traces, interval, zero, **details)


@pytest.mark.parametrize(("suffix", "channels"), [("csv", 1), ("npz", 2), ("mat", 1), ("mat", 2)])
@given(data=st.data())
def test_what_is_written_is_read_back_unasked(tmp_path, suffix, channels, data):
    old = data.draw(any_series(channels))
    write_series(old, tmp_path / f"series.{suffix}")
    new = read_any(tmp_path / f"series.{suffix}", ReadOptions())
    assert (new.zero_s is None) == (old.zero_s is None)
    np.testing.assert_allclose(new.times_s(), old.times_s(), 0, 1e-9 * old.interval_s)
    for name in ("traces", "conditions", "times", "record_names", "channel_names", "sensors"):
        np.testing.assert_equal(getattr(new, name), getattr(old, name), name)
    np.testing.assert_equal(new.rays, old.rays)
    assert (new.synthetic, new.frame) == (old.synthetic, old.frame)
    with pytest.raises(InputError, match="is an input"):
        write_series(new, tmp_path / f"series.{suffix}")
