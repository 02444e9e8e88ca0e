import numpy as np
import pytest

from fracscope import Frame, ReadOptions, Volume, read_volume, write_volume
from fracscope.core.data._grid import Grid

THOMSEN = {"vp_m_s": 3000, "vs_m_s": 1500, "density_kg_m3": 2500, "epsilon": 0.2, "delta": -0.1}
THOMSEN |= {"gamma": 0.05, "tilt_deg": 30, "tilt_azimuth_deg": -100, "vp_m_s_difference": -40}
CONSTANTS = {f"c{i}{j}_pa": 5e10 if i == j else -1e3 * j for i in range(1, 7) for j in range(i, 7)}
NODES = [(x, z) for x in (0, 10, 20) for z in (0, 10)]


@pytest.mark.parametrize("suffix", [".nc", ".csv", ".vtk"])
@pytest.mark.parametrize(("typical", "shape"), [(THOMSEN, (4, 1, 3)), (CONSTANTS, (4, 3, 1))])
def test_a_section_with_water_reads_back_whole(tmp_path, suffix, typical, shape):
    random = np.random.default_rng(0)
    fields = {name: value * random.uniform(0.9, 1.1, shape) for name, value in typical.items()}
    for name in fields.keys() & {"vs_m_s", "epsilon", "c44_pa"}:
        fields[name][0] = 0
    grid = Grid(Frame(), *(7 + 0.25 * np.arange(count) for count in shape))
    write_volume(Volume("model", grid, fields), tmp_path / f"model{suffix}")
    again = read_volume(tmp_path / f"model{suffix}")
    assert again.grid.matches(grid) and again.fields.keys() == fields.keys() and not again.masked
    for name, values in fields.items():
        np.testing.assert_allclose(again.fields[name], values, rtol=1e-12, err_msg=name)


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("C11 (GPa),c21_mpa", "60,-500", {"c11_pa": 60e9, "c12_pa": -5e8}),
        ("c11,c15", "60,0.001", {"c11_pa": 60e9, "c15_pa": 1e6}),
        ("c11,c15", "6e10,100", {"c11_pa": 60e9, "c15_pa": 100}),
        ("Vp,Vs,Epsilon,δ,Tilt (°)", "300,0,0.2,-0.1,20",
         {"vp_m_s": 300, "vs_m_s": 0, "epsilon": 0.2, "delta": -0.1, "tilt_deg": 20}),
        ("C14,Vp", "60,3000", {"C14": 60, "vp_m_s": 3000}),
    ],
)  # fmt: skip
def test_a_model_as_people_head_it(write, header, cells, expected):
    rows = "".join(f"{x},0,{z},{cells}\n" for x, z in NODES)
    volume = read_volume(write(f"x,y,depth,{header}\n{rows}"))
    assert {name: values.mean() for name, values in volume.fields.items()} == pytest.approx(
        expected
    )


def test_water_in_a_tomogram_is_masked_unless_it_is_asked_for(write):
    path = write("x,y,depth,vp,vs\n" + "".join(f"{x},0,{z},2500,{100 * z}\n" for x, z in NODES))
    assert np.isnan(read_volume(path).fields["vs_m_s"][0]).all()
    assert (read_volume(path, ReadOptions(water="keep")).fields["vs_m_s"][0] == 0).all()
