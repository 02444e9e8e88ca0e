import numpy as np
import pandas as pd
import pytest

from fracscope import write_seismic
from fracscope.plugin._cli import main
from tests import plain_reflection as plain

HOST = ["--vp", "5500", "--vs", "3200", "--density", "2700"]
ANGLES, AZIMUTHS = (own.ravel() for own in np.meshgrid([10, 15, 20, 25], np.arange(0, 360, 25)))


def table_of(fluid_modulus):
    amplitudes = plain.coefficient(ANGLES, AZIMUTHS - 150, 0.075, fluid_modulus)
    return pd.DataFrame({"azimuth_deg": AZIMUTHS, "incidence_deg": ANGLES, "amplitude": amplitudes})


# Steam's adiabatic modulus is about 1.28 times its pressure.
@pytest.mark.parametrize(("fluid", "modulus"), [("dry", 0), ("steam", 1.28 * 6e6)])
def test_an_exact_table(write, run_json, fluid, modulus):
    path = write(table_of(modulus).to_csv(index=False, sep=";", decimal=",") + "10;15;n/a\n")
    found = run_json("avaz", path, *HOST, "--fluid", fluid, "--calibrated")
    assert (found["strike_deg"], found["alternative_strike_deg"]) == pytest.approx(
        (150, 60), abs=0.1
    )
    assert found["crack_density"] == pytest.approx(0.075, rel=0.005)
    assert (found["anisotropic"], found["input"]["dropped"]) == (True, 1)


def test_columns_are_named_and_radians_are_never_guessed(write, run_json, capsys):
    turned = np.column_stack([table_of(0).amplitude, np.radians(ANGLES), np.radians(AZIMUTHS)])
    rows = pd.DataFrame(turned).to_csv(index=False, header=False)
    flags = [*HOST, "--columns", "amplitude=A"]
    found = run_json("avaz", write("A,theta (rad),phi (rad)\n" + rows), *flags)
    assert found["strike_deg"] == pytest.approx(150, abs=0.1)
    for header, message in (("A,theta,phi", "radians"), ("A,B,C", "--columns azimuth=")):
        assert main(["avaz", str(write(f"{header}\n{rows}")), *flags]) == 2
        assert message in capsys.readouterr().err


def test_segy_gathers_give_a_strike_and_a_map(tmp_path, write, run_json):
    def amplitude(incidence, azimuth, *_):
        return 0.06 * np.sin(np.radians(incidence)) ** 2 * np.sin(np.radians(azimuth - 110)) ** 2

    path, out = tmp_path / "synthetic.sgy", tmp_path / "map.csv"
    rng = np.random.default_rng(0)
    write_seismic(plain.gathers(rng, amplitude, noise=2e-3, origin=(5e6, 4e5)), path)
    shots = write("depth_m,twt_s\n0,0\n5500,2\n")
    found = run_json("avaz", path, *HOST, "--fluid", "water", "--check-shots", shots, "--out", out)
    assert found["strike_deg"] == pytest.approx(110, abs=2)
    assert found["synthetic"]
    mapped = pd.read_csv(out)
    assert mapped.strike_deg.median() == pytest.approx(110, abs=3)
    centre = mapped[["east_m", "north_m", "depth_m"]].mean()
    np.testing.assert_allclose(centre, (400_100, 5_000_100, 2761), rtol=0, atol=30)
