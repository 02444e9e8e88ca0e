"""The table that gives each record its time, temperature, pressure or strain."""

import numpy as np
import pytest

from fracscope.core._errors import InputError
from fracscope.core.data._series import TraceSeries
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.series._reader import read_series
from fracscope.core.io.series._writer import write_series

WARM = [20.5, 30.05, 41.0]


@pytest.fixture
def read(tmp_path, write):
    """The records are a, b and c; if dated, an hour apart from 10:00."""

    def read(text, dated=False, **options):
        times = np.datetime64("2024-03-01T10", "us") + np.arange(3) * np.timedelta64(1, "h")
        traces = np.random.default_rng(0).normal(size=(3, 20))
        series = TraceSeries(
            "", traces, 1.0, times=times if dated else None, record_names=(*"abc",)
        )
        write_series(series, tmp_path / "traces.npz")
        table = write(text) if isinstance(text, str) else text
        return read_series(tmp_path / "traces.npz", ReadOptions(conditions=str(table), **options))

    return read


@pytest.mark.parametrize(
    "text",
    [
        "20.5,30.05,41\n\n",
        "20.5\n30.05\n41",
        "20,5\n30,05\n41,0\n",
        "20,5;30,05;41",
        "temperature,20.5,30.05,41",
        "Cooling run\n\nTemperatur (°C)\n20,5\n30,05\n41,0\n",
        "# T (K)\n293.65\n303.2\n314.15\n",
        "T\n°F\n68.9\n86.09\n105.8\n",
        "step;Sample temp;T_oven\n0;20,5;1\n1;30,05;2\n2;41;3\n",
        "file,temp_c\nC:\\lab\\c.csv,41\nz.csv,9\nA.csv,20.5\nb.csv,30.05\n",
    ],
)
def test_temperatures_however_they_are_listed(read, text):
    assert read(text).conditions["temperature_c"] == pytest.approx(WARM)


def test_every_condition_in_its_unit(read):
    series = read("time (min),T (K),Pc (MPa),axial strain (%)\n0,300,1,0\n2,301,2,0.1\n5,302,4,0.3")
    assert {name: own.round(6).tolist() for name, own in series.known.items()} == {
        "temperature_c": [26.85, 27.85, 28.85],
        "pressure_pa": [1e6, 2e6, 4e6],
        "strain": [0, 0.001, 0.003],
        "elapsed_s": [0, 120, 300],
    }
    assert series.times is None and not series.report.warnings


def test_guesses_are_told_and_can_be_overridden(read, tmp_path):
    assert "taken for temperatures" in read("1\n2\n3\n").report.warnings[0]
    assert read("1\n2\n3\n", pressure_unit="bar").known["pressure_pa"].tolist() == [1e5, 2e5, 3e5]
    assert "read in °C" in read("temp\n300\n301\n302\n").report.warnings[0]
    assert read("temp\n300\n301\n302\n", temperature_unit="K").known["temperature_c"][0] < 27
    chosen = read("1 5\n2 6\n3 7\n", columns={"strain": 2}, strain_unit="microstrain")
    assert chosen.known["strain"] == pytest.approx([5e-6, 6e-6, 7e-6])
    np.save(tmp_path / "t.npy", WARM)
    assert read(tmp_path / "t.npy").known["temperature_c"].tolist() == WARM


def test_a_log_is_interpolated_to_the_records_times(read):
    log = "date,time,T (°C)\n01.03.2024,10:30,10\n01.03.2024,11:30,20\n01.03.2024,12:15,-999\n"
    log += "01.03.2024,12:30,40\n"
    series = read(log, dated=True, utc_offset=1)
    assert series.known["temperature_c"] == pytest.approx([15, 30, 40])
    late = read(log, dated=True, utc_offset=-0.5)
    assert late.known["temperature_c"] == pytest.approx([np.nan, 10, 20], nan_ok=True)
    assert any("1 of the records lie outside" in text for text in late.report.warnings)


def test_dates_by_row_and_records_with_no_row(read):
    series = read("date\n2024-01-01\n2024-01-03\n2024-01-04\n")
    assert series.known["elapsed_s"].tolist() == [0, 2 * 86400, 3 * 86400]
    series = read("name,temp_c\nc,3\na,1\n")
    assert series.known["temperature_c"] == pytest.approx([1, np.nan, 3], nan_ok=True)
    assert "no row, or several, for b" in series.report.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("temp\n1\n2\n", "2 rows for 3 records"),
        ("1 5\n2 6\n3 7\n", "no header"),
        ("x,y\n1,5\n2,6\n3,7\n", "No time, temperature, pressure or strain was found among x, y"),
        ("n,pressure (atm)\n1,5\n2,6\n3,7\n", "unit 'atm'"),
        ("date,T\n2020-01-01,5\n2020-01-02,6\n", "It runs from 2020-01-01.*check the dates"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(read, text, message):
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        read(text, dated=True)
