import numpy as np
import pandas as pd
import pytest

from fracscope.plugin._cli import main
from tests.synthetic_scattering import DISTANCE, INTERVAL, PATH, SPEED, TIMES, ZERO, coda, diffusion

ROCK = ("--speed", SPEED, "--distance", DISTANCE)
CLOCK = ("--interval", INTERVAL, "--time-zero", ZERO)


@pytest.fixture
def traces(tmp_path):
    series = coda(np.random.default_rng(0), diffusion(DISTANCE), 0.02, components=12)
    np.save(path := tmp_path / "traces.npy", series.traces[0])
    return path


def test_an_array_gives_its_path_with_no_window_given(traces, run_json, tmp_path):
    sizes = ("--defect-size", 0.002, "--sample-size", 0.5)
    found = run_json("scattering", traces, *CLOCK, *ROCK, *sizes, "--out", tmp_path / "out.csv")
    assert found["mean_free_path_m"] == pytest.approx(PATH, rel=0.1)
    assert found["strong_scattering"] is True and found["records"] == 12
    table = pd.read_csv(tmp_path / "out.csv").query("fitted")
    assert (table["energy"] / table["model"]).mean() == pytest.approx(1, abs=0.02)
    assert table["time_s"].iloc[[0, -1]].tolist() == pytest.approx(found["fitted_s"])


def test_one_trace_in_a_table_is_enough(write, capsys):
    trace = np.sqrt(diffusion(DISTANCE)) * np.sin(2 * np.pi * 5e5 * TIMES)
    table = write("time_s,amplitude\n" + "".join(map("{:.7e},{}\n".format, TIMES, trace)))
    assert main(["scattering", *map(str, (table, *ROCK, "--window", 0, 3e-4))]) == 0
    printed = capsys.readouterr()
    assert printed.out.startswith("Mean free path 4 mm") and "warning" not in printed.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--distance", DISTANCE), "--speed"),
        (("--speed", SPEED), "--distance"),
        ((*ROCK, "--window", 0, 1), "off the record"),
        ((*ROCK, "--time-zero", 1), "time zero"),
    ],
)
def test_bad_input_writes_nothing(traces, tmp_path, capsys, flags, words):
    out = tmp_path / "out.csv"
    assert main(["scattering", *map(str, (traces, *CLOCK, *flags, "--out", out))]) == 2
    assert words in capsys.readouterr().err and not out.exists()
