import numpy as np
import pandas as pd
import pytest

from fracscope.plugin._cli import main
from tests.synthetic_codas import Coda

SHORT = ["heating", "--duration", "2e-4", "--receivers", "4", "--step", "215"]


@pytest.fixture
def laboratory(tmp_path, write):
    """Its dv/v falls by 1.5e-4 a kelvin."""
    coda, heat = Coda(samples=800), [20, 40, 60, 80]
    np.save(tmp_path / "lab.npy", [coda.trace(-1.5e-4 * (own - 20)) for own in heat])
    table = write("temperature_c\n" + "\n".join(map(str, heat)))
    flags = ["--interval", "5e-7", "--window", "2e-5", "3e-4", "--conditions", str(table)]
    return ["--measured", str(tmp_path / "lab.npy"), "--time-zero", "0", *flags]


def test_the_traces_and_the_table_are_written(tmp_path, run_json):
    traces, table = tmp_path / "traces.npz", tmp_path / "records.csv"
    found = run_json(*SHORT, "--expansion", "8e-6", "--out", traces, table)
    assert found["slope_per_k"] == pytest.approx(-8e-6, rel=0.01)
    rows = pd.read_csv(table)
    np.testing.assert_allclose(rows.dv_over_v, found["dv_over_v"])
    assert (set(rows.synthetic), set(rows.vs_m_s)) == ({"yes"}, {2700})
    again = run_json("coda", traces, "--window", *found["window_s"], "--limit", "0.02")
    assert again["synthetic"]
    assert again["slopes"]["temperature_c"][0]["slope"] == pytest.approx(-8e-6, rel=0.01)


def test_a_measured_series_is_set_against_both_simulations(laboratory, run_json):
    moduli = ["--moduli", "20 52 40; 80 49.4 38", "--window-end", "1e-4"]
    found = run_json(*SHORT, *moduli, *laboratory)
    (leg,) = found["comparison"]["legs"]
    assert leg["share"] == pytest.approx(0.08, rel=0.01)
    softening = (np.sqrt(0.95) - 1) / 60 + 0.6e-5
    assert leg["simulated_slopes"] == pytest.approx([softening, -1.2e-5], rel=0.01)
    assert found["measured"]["parameters"]["window_end"] == 3e-4
    assert not found["warnings"]


def test_the_words_give_the_slope_and_the_share(laboratory, capsys):
    assert main([*SHORT, *laboratory]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("Synthetic dv/v: -1.19")
    assert "Expansion explains 7.9" in printed


def test_a_dry_run_plans_the_papers_heating(tmp_path, run_json):
    (plan,) = run_json("heating", "--dry-run", "--out", tmp_path / "traces.npz")["plans"]
    assert (plan["records"], plan["channels"], plan["interval_s"]) == (44, 32, 5e-7)
    assert not list(tmp_path.iterdir())


def test_bad_input_writes_nothing(tmp_path, laboratory, capsys):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for flags, words in (
        (["--velocities", "westerly", "--end-temperature", "450"], "only from 0 to 300 °C"),
        (["--velocities", "westerly", "--vs", "3000"], "leave out --vp and --vs"),
        (["--out", str(tmp_path / "traces.sgy")], "--out takes"),
        (["--window", "0", "1"], "--window is for a measured series"),
        (laboratory[:2], "add --window"),
        (laboratory[:-2], "--conditions"),
        ([*laboratory, "--out", laboratory[1]], "is an input"),
        ([*laboratory, "--out", laboratory[-1]], "is an input"),
    ):
        assert main([*SHORT, "--out", str(tmp_path / "new.csv"), *flags]) == 2
        assert words in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_expansion_explains_little_of_halldales_cooling(run_json, data):
    folder = data / "coda" / "halldale"
    found = run_json(
        *SHORT, "--measured", folder / "halldale_head_signals.csv", "--interval", 40e-9,
        "--conditions", folder / "halldale_temps.csv", "--time-zero", 8192 * 40e-9,
        "--window", 50e-6, 300e-6, "--band", 60e3, 350e3,
    )  # fmt: skip
    (cooling,) = found["comparison"]["legs"]
    low, high = cooling["share_interval"]
    assert 0.02 < low < 1.2e-5 / 3.8e-4 < high < 0.05
    assert not found["comparison"]["measured_is_synthetic"]
