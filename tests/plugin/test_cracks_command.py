import numpy as np
import pandas as pd
import pytest

from fracscope import read_volume
from fracscope.plugin._cli import main
from tests import plain_cracks as plain

HELD = ["--bulk-modulus", 50e9, "--shear-modulus", 30e9, "--aperture", 1e-4, "--density", 2650]
LENGTHS = np.array([0.1, 0.4, 0.7, 1.0, 1.3, 1.7, 2.1, 2.5])


@pytest.fixture
def velocities(tmp_path):
    def make(families=plain.SOULTZ):
        depth, north, east = np.indices((2, 2, 2)).reshape(3, -1) * 100
        vp, vs = np.transpose([plain.velocities(n, families=families) for n in LENGTHS]) / 1000
        columns = {"east_m": 4e5 + east, "north_m": 5e6 + north, "depth_m": 4000 + depth}
        table = pd.DataFrame(columns | {"vp": vp, "vs": vs, "synthetic": "yes"})
        table.to_csv(tmp_path / "synthetic.csv", index=False)
        return tmp_path / "synthetic.csv"

    return make


def test_lengths_are_written_in_the_users_coordinates(velocities, run_json, tmp_path):
    out, rates = tmp_path / "out.csv", tmp_path / "rates.csv"
    flags = ["--preset", "soultz", *HELD, "--out", out, "--rates", rates, "--depths", 4050]
    result = run_json("cracks", velocities(), *flags, "--sensitivity")
    table = pd.read_csv(out)
    names = ["east_m", "north_m", "depth_m", "length_m", "aperture_m", "crack_density", "misfit"]
    assert list(table.columns[:7]) == names
    np.testing.assert_allclose(table.length_m, LENGTHS, rtol=0.005)
    assert table.iloc[-1][names[:3]].tolist() == [400_100, 5_000_100, 4100]
    assert set(table.synthetic) == {"yes"}
    np.testing.assert_allclose(pd.read_csv(rates).extension, [1.45, 0.1, 2.8], atol=0.005)
    assert result["cells"]["inverted"] == result["misfit"][0]["cells"] == 8
    assert len(result["sensitivity"]) == 8
    assert "length_m" in read_volume(out).fields


def test_families_priors_and_a_1d_model_come_from_flags(velocities, run_json, write):
    path, family = velocities([(30, 20)]), ["--preset", "soultz", "--family", 30, 20]
    model = write("depth_m,vp,vs\n0,5827.7,3364.6\n9000,5827.7,3364.6\n")
    found = run_json("cracks", path, *family, "--model", model, "--matrix-spread", 0)
    assert found["unknowns"]["length"]["median"] == pytest.approx(1.15, rel=0.01)
    flags = ["--length-prior", 2, 0.001, "--aperture-bounds", 1e-3, 1e-1]
    found = run_json("cracks", path, *family, *flags)
    assert found["unknowns"]["length"]["median"] == pytest.approx(2, abs=0.004)
    expected = {"value": pytest.approx(0.01), "low": 1e-3, "high": 0.1, "spread": None}
    assert found["parameters"]["aperture"] == expected


def test_cells_out_of_reach_have_no_say_in_the_median(write, capsys):
    speeds = [plain.velocities(1.0)] * 2 + [(3000, 1700)] * 3
    rows = "".join(f"{100 * n},0,4000,{vp},{vs}\n" for n, (vp, vs) in enumerate(speeds))
    words = ["cracks", str(write("east_m,north_m,depth_m,vp,vs\n" + rows)), "--preset", "soultz"]
    assert main([*words, *map(str, HELD)]) == 0
    expected = "Median length 1.00 m (nine cells in ten: 1.00 to 1.00), of the 2 within reach"
    assert capsys.readouterr().out.startswith(expected)
    assert main([*words, *map(str, HELD), "--density", "500"]) == 0
    assert capsys.readouterr().out.startswith("No cell is within reach")


def test_campi_flegrei(data, run_json, tmp_path):
    path, out = data / "tomography/campi_flegrei/3d_vmod", tmp_path / "out.csv"
    errors = ["--vp-error", 100, "--vs-error", 60]
    suited = run_json("cracks", path, "--matrix", "fastest", *errors, "--out", out)
    cells = suited["cells"]
    assert (cells["low_vp_vs"], cells["no_velocities"], suited["masked"]["air"]) == (7, 1075, 1075)
    assert 0 < cells["out_of_reach"] < 0.1 * cells["inverted"]
    table = pd.read_csv(out)
    assert len(table) == table.length_m.count() == cells["inverted"]
    assert not any("calibrate the matrix" in warning for warning in suited["warnings"])
    granite = run_json("cracks", path, "--preset", "soultz")
    assert granite["cells"]["out_of_reach"] > 0.7 * cells["inverted"]
    assert any("calibrate the matrix" in warning for warning in granite["warnings"])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--family 65 155", "dip of 0 to 90"),
        ("--aperture 1e-4 --aperture-bounds 1e-5 1e-3", "holds it fixed"),
        ("--length-bounds 2 1", "lower bound first"),
        ("--fluid steam", "give both"),
        ("--shares 1 2 3", "as many"),
        ("--columns vs=none", "both Vp and Vs"),
        ("--bulk-modulus nan", "finite"),
    ],
)
def test_bad_input_writes_nothing(velocities, tmp_path, capsys, flags, message):
    out = tmp_path / "out.csv"
    assert main(["cracks", str(velocities()), "--out", str(out), *flags.split()]) == 2
    assert message in capsys.readouterr().err
    assert not out.exists()


def test_one_cell_is_enough(write, run_json):
    path = write("east_m,north_m,depth_m,vp_m_s,vs_m_s\n0,0,4500,5674.2,3169.2\n")
    found = run_json("cracks", path, "--preset", "soultz", *HELD)
    assert found["unknowns"]["length"]["median"] == pytest.approx(1, rel=0.002)
