"""Repeated traces in tables, as programs and instruments write them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fracscope.core._errors import InputError
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.series._reader import read_series
from tests.synthetic_codas import Coda

STEP, SAMPLES = 4e-8, 300
TRACES = np.array([Coda(1, SAMPLES).trace(1e-3 * k) for k in range(3)]).round(5)
TIMES = STEP * np.arange(SAMPLES)


def text_of(rows, delimiter=",", decimal=".", end="\n"):
    def cell(value):
        return value if isinstance(value, str) else f"{value:.10g}".replace(".", decimal)

    return "".join(delimiter.join(map(cell, row)) + end for row in rows)


def read(path, **options):
    return read_series(path, ReadOptions(**options))


def assert_holds(series, traces=TRACES, interval=STEP):
    np.testing.assert_array_equal(series.traces[:, 0], np.float32(traces))
    assert series.interval_s == pytest.approx(interval, rel=1e-9)


def said(series):
    return " ".join(series.report.assumptions + series.report.cautions)


@given(
    dialect=st.sampled_from([",.", ";,", ";.", "\t.", "\t,", " .", " ,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    in_rows=st.booleans(),
    timed=st.booleans(),
    named=st.booleans(),
    title=st.sampled_from(["", "Granite\n\n", "# made in 2024\n"]),
    count=st.integers(2, 5),
    seed=st.integers(0, 99),
)
def test_every_dialect_and_layout_gives_the_same(
    write, dialect, encoding, end, in_rows, timed, named, title, count, seed
):
    traces = np.random.default_rng(seed).normal(size=(count, 60)).round(5)
    names = [f"é{k}x" for k in range(count)]
    lines = [[name] * named + [*trace] for name, trace in zip(names, traces, strict=True)]
    lines[:0] = [["time_µs"] * named + [*TIMES[:60] * (1e6 if named else 1)]] * timed
    text = title + text_of(lines if in_rows else zip(*lines, strict=True), *dialect)
    path = write(text.replace("\n", end).encode(encoding))
    series = read(path, interval=None if timed else STEP)
    assert_holds(series, traces)
    assert series.record_names == (tuple(names) if named else ())
    assert series.zero_s == (0 if timed else None)


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("in_rows", [False, True])
def test_what_pandas_adds_is_no_sample_and_no_trace(tmp_path, in_rows, header, index):
    path = tmp_path / "frame.csv"
    pd.DataFrame(TRACES if in_rows else TRACES.T).to_csv(path, header=header, index=index)
    series = read(path, interval=STEP)
    assert_holds(series)
    assert series.record_names == ()


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        (["time (s)", "20 °C", "30.5 °C", "-40 °C"], [20, 30.5, -40]),
        (["t", "T=293.15K", "T=303.15K", "T=313.15K"], [20, 30, 40]),
        (["Time", "core-68F", "core-86F", "core-104F"], [20, 30, 40]),
        (["time_s", "a1", "a2", "a3"], None),
        (["time", "20", "30", "40"], None),
        (["", "20", "30", "40"], None),
        (["0", "20", "30", "40"], None),
    ],
)
@pytest.mark.parametrize("in_rows", [False, True])
def test_headers_name_the_records_and_may_give_temperatures(write, header, expected, in_rows):
    rows = [header, *np.column_stack([TIMES, TRACES.T])]
    series = read(write(text_of(zip(*rows, strict=True) if in_rows else rows)))
    assert_holds(series)
    assert series.record_names == tuple(header[1:])
    found = series.conditions.get("temperature_c")
    assert found is None if expected is None else found == pytest.approx(expected)


@pytest.mark.parametrize("cell", ["", "n/a", "about 0"])
def test_a_damaged_first_cell_and_a_row_of_dashes_shift_nothing(write, cell):
    rows = np.column_stack([TIMES, TRACES.T]).tolist()
    header = ["time_s", "a", "b", "c"]
    assert_holds(read(write(text_of([header, [cell, *rows[0][1:]], *rows[1:]]))))
    assert_holds(read(write(text_of([header, ["-"] * 4, *rows]))))
    series = read(write(text_of([[cell, *TRACES[0, 1:]], *TRACES[1:]])), interval=STEP)
    np.testing.assert_array_equal(series.traces[1:, 0], np.float32(TRACES[1:]))


def test_columns_of_labels_before_traces_in_rows(write):
    header = ["name", "date", "Temp (K)", "load (MPa)", *(f"s{k}" for k in range(SAMPLES))]
    rows = [[f"r{k}", f"2024-03-0{k + 1} 10:00", 300 + k, k, *TRACES[k]] for k in range(3)]
    series = read(write(text_of([header, *rows])), interval=STEP)
    assert_holds(series)
    assert series.record_names == ("r0", "r1", "r2")
    assert series.known["temperature_c"] == pytest.approx([26.85, 27.85, 28.85])
    assert series.known["pressure_pa"].tolist() == [0, 1e6, 2e6]
    assert series.known["elapsed_s"].tolist() == [0, 86400, 172800]


def test_bare_labels_stand_out_and_can_be_kept(write):
    path = write(text_of(np.column_stack([[200, 300, 400], TRACES])))
    series = read(path, interval=STEP)
    assert_holds(series)
    assert series.record_names == ("200", "300", "400")
    assert "--labels 0" in series.report.warnings[0]
    assert read(path, interval=STEP, labels=0).traces[:, 0, 0].tolist() == [200, 300, 400]


def scope_files(trace):
    """The layouts of several makes. Each starts 50 samples before the trigger."""
    times = TIMES - 50 * STEP
    pairs = text_of(zip(times, trace, strict=True))
    settings = [["Record Length", 300, "Points"], ["Sample Interval", STEP, "s"]]
    settings += [["Source", "CH1", ""], ["Vertical Units", "V", ""], *[[""] * 3] * SAMPLES]
    return {
        "beside": text_of([*s, t, v, ""] for s, t, v in zip(settings, times, trace, strict=False)),
        "above": f"Model,X\nSample Interval,4e-08\nRecord Length,300\n\nTIME,CH1\n{pairs}",
        "segment": "SCOPE,61234,Waveform\nSegments,1,SegmentSize,300\nSegment,TrigTime,Since\n"
        f"#1,03-Mar-2024 10:00:00,0\nTime,Ampl\n{pairs}",
        "units": f"x-axis,1\nsecond,Volt\n{pairs}",
        "micro": "Time;Channel A\n(us);(mV)\n\n"
        + text_of(zip(1e6 * times, trace, strict=True), ";", ","),
        "increment": "X,CH1,Start,Increment,\nSequence,Volt,-2.0e-06,4.0e-08,\n"
        + text_of([k, v, ""] for k, v in enumerate(trace)),
    }


@pytest.mark.parametrize("make", scope_files(TRACES[0]))
def test_an_oscilloscope_writes_a_file_for_each_trace(write, tmp_path, make):
    for number, trace in zip((8, 9, 10), TRACES, strict=True):
        write(scope_files(trace)[make], f"scope_{number}.csv")
    write("Cooled overnight.", "notes.txt")
    series = read(tmp_path)
    assert_holds(series)
    assert series.zero_s == pytest.approx(50 * STEP)
    assert series.record_names == ("scope_8", "scope_9", "scope_10")
    assert series.report.cautions == ["Unlike the other files, and passed over: notes.txt."]


@pytest.mark.parametrize("line", ["# dt = 40 ns", "Sampling rate (MHz): 25", "fs,2.5e7"])
def test_sampling_stated_above_a_single_column(write, line):
    assert_holds(read(write(f"{line}\n" + text_of(TRACES[:1].T))), TRACES[:1])


def test_one_column_with_decimal_commas_is_not_two(write):
    assert_holds(read(write(text_of(TRACES[:1].T, decimal=",")), interval=STEP), TRACES[:1])
    counts = np.rint(1000 * TRACES[:2]) + 0.0
    assert_holds(read(write(text_of(counts.T)), interval=STEP), counts)


@pytest.mark.parametrize("delimiter", "; ")
def test_decimal_commas_after_a_long_silence(write, delimiter):
    traces = np.pad(TRACES.round(3), ((0, 0), (500, 500)))
    assert_holds(read(write(text_of(traces.T, delimiter, ",")), interval=STEP), traces)


def test_a_workbook(tmp_path):
    frame = pd.DataFrame(TRACES.T, columns=[20, 30, 40], index=pd.Index(1e3 * TIMES, name="t [ms]"))
    frame.to_excel(tmp_path / "book.xlsx")
    assert_holds(read(tmp_path / "book.xlsx"))


def test_files_keep_a_chosen_order_but_not_a_shells(write):
    paths = [write(text_of(TRACES[:1].T), name) for name in ("a1.txt", "a10.txt", "a2.txt")]
    assert read(paths, interval=1).record_names == ("a1", "a2", "a10")
    assert read(paths[::-1], interval=1).record_names == ("a2", "a10", "a1")
    assert read(paths, interval=1, record_order="given").record_names == ("a1", "a10", "a2")
    assert read(paths[::-1], interval=1, record_order="name").record_names == ("a1", "a2", "a10")


def test_several_traces_a_file_are_channels_or_further_records(write):
    other = np.array([Coda(2, SAMPLES).trace(1e-3 * k) for k in range(3)]).round(5)
    days = [write(text_of([TRACES[k], other[k]]), f"day{k}.csv") for k in range(3)]
    np.testing.assert_array_equal(read(days, interval=1).traces[:, 1], np.float32(other))
    assert read(days, interval=1, traces_are="records").traces.shape == (6, 1, SAMPLES)
    parts = [write(text_of(TRACES[:2]), "up.csv"), write(text_of(TRACES[2:]), "down.csv")]
    assert_holds(read(parts, interval=STEP))


@pytest.mark.parametrize(
    ("form", "step"), [("%.6f", 1 / 3000), ("%.4e", 1 / 48e3), ("%g", 1 / 3e7)]
)
def test_rounded_times_are_even_enough(write, form, step):
    rows = [[form % (k * step), *own] for k, own in enumerate(TRACES.T)]
    assert read(write(text_of(rows))).interval_s == pytest.approx(step, rel=1e-5)


def test_the_unit_of_bare_times(write):
    path = write(text_of(np.column_stack([1e6 * TIMES - 2, TRACES.T])))
    assert "with no unit" in read(path).report.warnings[0]
    for series in (read(path, time_axis="us"), read(path, interval=STEP)):
        assert_holds(series)
        assert (series.zero_s, series.report.warnings) == (pytest.approx(2e-6), [])
    assert "replaces the 40 ns" in said(read(path, time_axis="us", interval=5e-8))
    assert len(read(path, time_axis="none", interval=1).traces) == 4


@pytest.mark.parametrize("in_rows", [False, True])
def test_short_holed_and_dead_traces_keep_their_places(write, in_rows):
    lines = [[*TRACES[0]], ["NaN"] * SAMPLES, [*TRACES[1, :200]] + [""] * 100, [*TRACES[2]]]
    lines[3][40] = "#N/A"
    series = read(write(text_of(lines if in_rows else zip(*lines, strict=True))), interval=STEP)
    assert np.isnan(series.traces[:, 0]).sum(axis=1).tolist() == [0, SAMPLES, 100, 1]
    np.testing.assert_array_equal(series.traces[3, 0, 41:], np.float32(TRACES[2, 41:]))
    assert "from 200 samples" in said(series)
    assert "Dead, being flat or empty throughout: record 2." in said(series)


def _columns(times):
    return text_of([["time", "a", "b", "c"], *np.column_stack([times, TRACES.T])])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (text_of(TRACES), "give the sampling interval in seconds .--interval."),
        (_columns(np.delete(np.arange(SAMPLES + 1), 99) / 100), "unequal.* 0.02 at line 101"),
        (_columns(np.cumsum([1.0] * 150 + [1.01] * 150)), "The sampling is unequal"),
        (_columns(np.arange(SAMPLES) % 100), "start again at line 102"),
        (_columns(np.arange(SAMPLES) // 3), "repeat"),
        (text_of([*TRACES.T[:9], [1, 2], *TRACES.T[9:]], " "), "Line 10 has 2 cells"),
        (text_of(TRACES[:, :5]), "only 5 samples"),
        (text_of([TIMES]), "times and no trace"),
        (text_of([TIMES, 0 * TIMES]), "flat or empty"),
        ("a,b\nc,d\n", "no rows of numbers"),
        ("", "empty"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_read_is_refused_with_its_cause(write, text, message):
    with pytest.raises(InputError, match=message):
        read(write(text))


def test_files_of_unequal_sampling_are_refused_even_with_an_interval(write):
    paths = [write(_columns(TIMES * f), f"{k}.csv") for k, f in enumerate((1, 1.0001))]
    with pytest.raises(InputError, match=r"unequal: .*1.csv every 40.004 ns"):
        read(paths, interval=STEP)


@given(st.text('0123456789.,;-e \t\n"#tNa', max_size=300), st.integers(0, 2000))
def test_damage_gives_a_series_or_a_message(write, junk, at):
    text = _columns(TIMES)
    for content in (junk, text[:at] + junk[:9] + text[at:]):
        try:
            assert read(write(content), interval=STEP).traces.ndim == 3
        except InputError as error:
            assert str(error).endswith(".")
