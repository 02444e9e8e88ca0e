import json

import numpy as np
import obspy
import pandas as pd
import pytest

from fracscope import Frame, Project, Region, open_project, replay, save_project
from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._region_file import write_region
from fracscope.core.io.series._reader import read_series
from fracscope.core.project._project import run_step
from fracscope.plugin._cli import main
from tests.synthetic_codas import Coda

TRUTH = [0, -0.0099, 0.002, 0.01]
STEP = 1e-7
WINDOW = ["--window", "2e-5", "1.5e-4"]


def traces(zero=0):
    return np.array([Coda().trace(change, zero) for change in TRUTH])


@pytest.fixture
def table(tmp_path):
    np.savetxt(tmp_path / "traces.txt", traces())
    return tmp_path / "traces.txt"


@pytest.mark.parametrize(("zero", "reference"), [(300, "first"), (-100, "previous")])
def test_dv_over_v_counts_from_time_zero_and_the_first_trace(run_json, tmp_path, zero, reference):
    np.save(tmp_path / "a.npy", traces(zero).T)
    timing = ["--interval", STEP, "--time-zero", f"{zero * STEP:e}", "--reference", reference]
    found = run_json("coda", tmp_path / "a.npy", *WINDOW, *timing)
    assert found["dv_over_v"] == pytest.approx(TRUTH, abs=1e-5)
    assert len(found["error"]) == 4 and min(found["correlation"]) > 0.999


def test_seismograms_a_region_and_the_table(run_json, tmp_path, capsys):
    for day, trace in enumerate(traces(), start=1):
        stats = {"delta": 0.01, "starttime": obspy.UTCDateTime(2024, 3, day)}
        obspy.Trace(trace, stats).write(str(tmp_path / f"={day}.sac"))
    write_region(
        Region.time_range(Frame(), last="2024-03-03T12"),
        tmp_path / "r.json",
    )
    words = ["coda", *sorted(tmp_path.glob("*.sac")), "--window", 2, 15, "--band", 0, 20]
    found = run_json(*words, "--region", tmp_path / "r.json")
    assert found["dv_over_v"][:3] == pytest.approx(TRUTH[:3], abs=1e-5)
    assert found["dv_over_v"][3] is None
    assert main([*map(str, words), "--out", str(tmp_path / "dvv.csv")]) == 0
    assert "-0.990" in capsys.readouterr().out
    written = pd.read_csv(tmp_path / "dvv.csv")
    assert written["dv_over_v"].tolist() == pytest.approx(TRUTH, abs=1e-5)
    assert (written["record"][0], written["elapsed_s"][1]) == ("'=1", 86400)


def test_a_dead_trace_is_null_and_told(tmp_path, capsys):
    np.savetxt(tmp_path / "a.csv", traces() * [[1], [0], [1], [1]], delimiter=",")
    assert main(["coda", str(tmp_path / "a.csv"), *WINDOW, "--interval", "1e-7", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["dv_over_v"][1] is None
    assert "record 2" in printed.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (WINDOW, "--interval"),
        (["--interval", "1e-7"], "--window"),
        (["--interval", "1e-7", "--window", "1e-4", "3e-4"], "off the record"),
        (["--interval", "1e-7", "--window", "-5e-5", "1e-4"], "off the record"),
        (["--interval", "1e-7", "--window", "1e-4", "5e-5"], "earlier time first"),
        (["--interval", "-1e-7", *WINDOW], "must lie between"),
        (["--interval", "nan", *WINDOW], "must lie between"),
        (["--interval", "1e-7", *WINDOW, "--band", "1e5", "6e6"], "Nyquist"),
        (["--interval", "1e-7", *WINDOW, "--conditions", "lost.csv"], "no such table"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(table, capsys, words, message):
    assert main(["coda", str(table), *words, "--json", "--out", f"{table}.csv"]) == 2
    printed = capsys.readouterr()
    assert message in printed.err and printed.err.count("\n") == 1 and not printed.out
    assert list(table.parent.iterdir()) == [table]


def test_no_input_is_replaced(table, write):
    before, conditions = table.read_bytes(), write("temp\n1\n2\n3\n4\n")
    words = ["coda", table.parent, *WINDOW, "--interval", STEP, "--conditions", conditions]
    for target in (table, conditions):
        assert main([*map(str, words), "--out", str(target)]) == 2
    assert table.read_bytes() == before and conditions.read_text().startswith("temp")


def test_info(run_json, table, write, capsys):
    words = ["info", table, "--interval", STEP, "--conditions", write("temp_c\n1\n2\n3\n4\n")]
    found = run_json(*words)
    assert (found["kind"], found["count"], found["samples"]) == ("series", 4, 2000)
    assert found["conditions"] == {"temperature_c": [1, 4]}
    assert main(["info", str(table)]) == 2
    assert "--interval" in capsys.readouterr().err


@pytest.mark.parametrize("with_conditions", [False, True])
def test_a_project_keeps_a_series_and_replays_it(table, write, tmp_path, with_conditions):
    conditions = str(write("temp_c\n1\n2\n3\n4\n")) if with_conditions else None
    series = read_series(table, ReadOptions(interval=STEP, conditions=conditions))
    step = run_step("coda", (series,), CodaParameters(window_start=2e-5, window_end=1.5e-4), None)
    project = Project([series], history=[step])
    save_project(project, tmp_path / "p.fracscope", link_above_bytes=0)
    if with_conditions:  # it is copied, and not linked
        table.unlink()
    opened = open_project(tmp_path / "p.fracscope")
    (again,) = opened.datasets
    np.testing.assert_equal((again.traces, again.known), (series.traces, series.known))
    assert (again.report.options, again.files) == (series.report.options, series.files)
    assert replay(opened)["all_match"]


def test_halldale_slows_with_heat_as_computed_before(run_json, data):
    folder = data / "coda" / "halldale"
    found = run_json(
        "coda", folder / "halldale_head_signals.csv", "--conditions", folder / "halldale_temps.csv",
        "--interval", 40e-9, "--time-zero", 8192 * 40e-9, "--window", 50e-6, 300e-6,
        "--band", 60e3, 350e3,
    )  # fmt: skip
    assert found["dv_over_v"][-1] == pytest.approx(0.00308, rel=0.05)
    (cooling,) = found["slopes"]["temperature_c"]
    assert cooling["slope"] == pytest.approx(-0.00038, rel=0.1)


def test_unterhaching_agrees_with_a_plain_search(run_json, data):
    files = sorted((data / "coda" / "unterhaching").iterdir())
    found = run_json("coda", *files, "--time-zero", 4, "--window", 0.5, 4, "--band", 2, 20)
    first, later = (
        obspy.read(file)[0].detrend().filter("bandpass", freqmin=2, freqmax=20, zerophase=True).data
        for file in files
    )
    times, trials = np.arange(2001) / 200 - 4, np.linspace(-0.03, 0.03, 601)
    inside = (times >= 0.5) & (times <= 4)
    stretched = [np.interp((1 + trial) * times[inside], times, first) for trial in trials]
    fits = [np.corrcoef(own, later[inside])[0, 1] for own in stretched]
    assert found["dv_over_v"] == pytest.approx([0, trials[np.argmax(fits)]], abs=3e-4)
    assert found["correlation"][1] == pytest.approx(max(fits), abs=0.02)
    back = run_json("coda", *files[::-1], "--time-zero", 4, "--window", 0.5, 4, "--band", 2, 20)
    assert back["dv_over_v"][1] == pytest.approx(-found["dv_over_v"][1], abs=3e-4)
