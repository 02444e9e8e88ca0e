import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fracscope.core._errors import InputError
from fracscope.core.data._log import DENSITY, VP, VS, VS_FAST, VS_SLOW, Log
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._read import read
from fracscope.core.io.logs._reader import read_log


def las(curves, rows, wrap="NO", version="2.0", extra=""):
    head = (
        f"~Version\nVERS. {version} :\nWRAP. {wrap} :\n{extra}~Well\nNULL. -999.25 :\nWELL. W-1 :\n"
    )
    return (
        head
        + "~Curve\n"
        + "".join(f"{c} :\n" if ":" not in c else f"{c}\n" for c in curves)
        + f"~A\n{rows}"
    )


def said(log):
    return " ".join(log.report.cautions + log.report.assumptions)


def test_forge_gives_the_known_medians_and_says_that_its_density_is_modelled(data, run_json):
    info = run_json("info", next((data / "wells/forge").glob("*.las")))
    medians = [info["curves"][name]["median"] for name in (VP, VS, VS_FAST, VS_SLOW)]
    assert medians == pytest.approx([5801, 3138, 3138, 3048], abs=1)
    assert info["kind"] == "log"
    assert info["measured_depth_range_m"] == pytest.approx([6000 * 0.3048, 10942 * 0.3048])
    assert info["curves"][DENSITY]["modelled"]
    assert "modelled curve 'RHOB_model'" in info["warnings"][0]


def test_forges_table_and_volve_are_converted(data):
    path = data / "wells/forge/well_58_32_df.csv"
    table, log = np.genfromtxt(path, delimiter=",", skip_header=1), read(path, ReadOptions())
    assert log.measured_depths == pytest.approx(table[:, 1])
    for name, column in ((DENSITY, 2), (VP, 3), (VS, 4)):
        np.testing.assert_allclose(log.values(name), 1000 * table[:, column])
    path = data / "wells/volve/OutputLAS_FINAL.las"
    table, log = np.loadtxt(path, skiprows=43), read_log(path)
    table[np.isin(table, (-999, -9999.25))] = np.nan
    np.testing.assert_allclose(log.values(VP), 304800 / table[:, 3])
    np.testing.assert_allclose(log.values(VS), 304800 / table[:, 5])
    np.testing.assert_allclose(log.values(DENSITY), 1000 * table[:, 13])
    np.testing.assert_allclose(log.values("GR"), table[:, 7])
    assert "-999 is not declared" in said(log)


FAST, NAN = 1e6 / 123.45, np.nan
PLAIN = VP, [FAST] * 3, "unusual"
# A curve's values from the top down, as they stand in each file, and what must be said.
EXAMPLES = {
    "1001178549": ("IDGR", [50.6465, 49.6767], "only nulls"),
    "6038187_v1.2_short": ("caliper_m", [0.10178, 0.101738], "cut short"),
    "comma_decimal_mark": ("SFLU", [123.45, 123.42, 123.45], "Commas"),
    "encodings_cp1252": PLAIN,
    "encodings_utf16be": PLAIN,
    "encodings_utf16lebom": PLAIN,
    "encodings_utf8wbom": PLAIN,
    "missing_null": (VP, [FAST, NAN, NAN], "-999.25 is not declared"),
    "mnemonic_duplicate": ("SFLU:2", [125.45] * 3, ""),
    "null_policy_-999.25": ("SFLA", [NAN, 123.45, 123.45], ""),
    "null_policy_9999": ("DT", [10000, 9999, 9998], "cannot be"),
    "null_policy_ERR": (DENSITY, [NAN, 2550, 2550], "no number in 1 row"),
    "null_policy_runon": ("C05", [4182.679, 116238.453, -19508.961, 101130.188], "read as ft"),
    "sample_2.0": PLAIN,
    "sample_2.0_tab_dlm": PLAIN,
    "sample_2.0_wrapped": (DENSITY, [2712.646, 2692.7075], "unknown unit 'K/M'"),
    "sample_3.0": ("YME", [2.85e12, 1.47e12, 1.45e12], "text were left out: CDES"),
    "sample_wrapped": (DENSITY, [2712.646, 2692.7075], "unknown unit 'K/M'"),
}


def test_every_las_example_is_read_or_refused_with_the_cause(data):
    folder = data / "wells/las_formats"
    assert {path.stem for path in folder.iterdir()} == {*EXAMPLES, "header_only"}
    for stem, (name, values, words) in EXAMPLES.items():
        log = read(folder / f"{stem}.las", ReadOptions())
        found = log.curves[name].values
        found = found[-2:] if "wrapped" in stem else found[: len(values)]
        np.testing.assert_allclose(found, values, err_msg=stem)
        assert words in said(log), stem
        assert not log.report.dropped, stem
    (echoes,) = read_log(folder / "sample_3.0.las").arrays
    assert (echoes.values[-1].tolist(), echoes.interval_s) == ([10, 12, 14, 18, 13], 0.005)
    with pytest.raises(InputError, match="las: It has a header but no data"):
        read_log(folder / "header_only.las")


SONIC = {"US/F": lambda v: 304800 / v, "us/m": lambda v: 1e6 / v, "KM/S": lambda v: v / 1000}


@given(
    st.lists(st.floats(1500, 7000) | st.none(), min_size=1, max_size=8),
    st.sampled_from(list(SONIC)),
    st.sampled_from([("M", 1), ("F", 0.3048), (".1IN", 0.00254)]),
    st.sampled_from(["las", "wrapped", "csv"]),
    st.sampled_from([-999.25, -999, -9999]),
    st.booleans(),
)
def test_a_log_is_the_same_however_it_is_written(write, speeds, unit, length, form, null, upwards):
    speeds = [4000.0, *speeds]
    depths = 1000 + 0.5 * np.arange(len(speeds))
    rows = [
        (depth / length[1], null if speed is None else SONIC[unit](speed), 2.5)
        for depth, speed in zip(depths, speeds, strict=True)
    ][:: -1 if upwards else 1]
    name = "VP" if unit == "KM/S" else "DTCO"
    if form == "csv":
        text = f"MD ({length[0]}),{name} [{unit}],rhob_g_cm3\n"
        text += "".join(f"{a},{b},{c}\n" for a, b, c in rows)
    else:
        gap = "\n" if form == "wrapped" else " "
        curves = [f"DEPT .{length[0]}", f"{name}.{unit}", "RHOB.G/C3"]
        body = "".join(f"{a}{gap}{b} {c}\n" for a, b, c in rows)
        text = las(curves, body, "YES" if form == "wrapped" else "NO")
    log = read(write(text, "log.txt"), ReadOptions())
    np.testing.assert_allclose(log.measured_depths, depths)
    np.testing.assert_allclose(log.values(VP), np.array(speeds, dtype=float))
    np.testing.assert_allclose(log.values(DENSITY), 2500)


@given(st.integers(0, 220), st.integers(0, 12), st.text(' ~.:,\n-1A[]"', max_size=3))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(write, at, cut, put):
    text = las(["DEPT.M", "DT.US/F", "WF[1].", "WF[2]."], "1 60 1 2\n2 61 3 4\n3 62 5 6\n" * 3)
    try:
        assert isinstance(read_log(write(text[:at] + put + text[at + cut :], "log.las")), Log)
    except InputError as error:
        assert str(error).startswith("log.las: ")


def test_a_faulty_row_does_not_shift_the_others(write):
    curves = ["DEPT.M", "DT.US/F", "GR.API"]
    log = read_log(write(las(curves, "1 60 10\n2 20\n3 50 30\n3 51 31\n4 40 40\n"), "a.las"))
    assert log.values("GR").tolist() == [10, 30, 40]
    assert sorted(log.report.dropped.values()) == [1, 1]
    with pytest.raises(InputError, match="wrapped rows do not have 3"):
        read_log(write(las(curves, "1\n60 10\n2\n20\n3\n50 30\n", "YES"), "a.las"))
    with pytest.raises(InputError, match="no depth among TIME"):
        read_log(write(las(["TIME.S", "DT.US/F"], "1 60\n2 61\n"), "a.las"))
    with pytest.raises(InputError, match="LiDAR"):
        read_log(write(b"LASF" + bytes(300), "a.las"))


def test_a_measured_curve_is_preferred_and_the_user_may_choose(write):
    curves = [
        "DEPT.M",
        "DT_SYN.US/F",
        "DT_MUD.US/F",
        "DTST.US/F",
        "DT4P.US/F",
        "DRHO.G/CC : Bulk density correction",
    ]
    path = write(las(curves, "1 50 190 210 60 2\n2 50 190 210 60 2\n"), "a.las")
    log = read_log(path)
    assert log.values(VP) == pytest.approx(5080)
    assert (log.has(DENSITY), log.has(VS)) == (False, False)
    chosen = read_log(path, ReadOptions(columns={"vp": "DT_SYN"}, depth_unit="ft"))
    assert (chosen.values(VP)[0], chosen.measured_depths[0]) == pytest.approx((6096, 0.3048))
    assert chosen.label(VP) == "Vp, modelled (m/s)"


def test_columns_are_counted_as_in_the_file(write):
    path = write("rock,Depth (ft TVD),a,b\ngranite,100,5.5,3.1\ngneiss,200,5.6,3.2\n")
    log = read_log(path, ReadOptions(columns={"vp": 3}))
    assert (log.values(VP)[0], log.measured_depths[0]) == pytest.approx((5500, 30.48))
    assert "is a vertical depth" in said(log)


def test_density_in_pounds_is_converted(write):
    log = read_log(write("MD (m),DT (us/ft),RHOB (lb/ft3)\n1,60,162\n2,61,163\n"))
    assert log.values("density_kg_m3")[0] == pytest.approx(2595, abs=0.1)


def test_a_caliper_and_a_bit_size_in_inches_are_converted(write):
    text = las(["DEPT.M", "CALI.IN"], "1 9\n2 10\n").replace("~Curve", "BS.IN 8.5 :\n~Curve")
    log = read_log(write(text, "a.las"))
    assert [*log.values("caliper_m"), log.bit_size_m] == pytest.approx([0.2286, 0.254, 0.2159])


def test_a_unit_in_doubt_is_said_to_be(write):
    path = write("Depth,DT,DTS\n1,180,330\n2,182,331\n")
    assert "us/m would fit too" in said(read_log(path))
    assert read_log(path, ReadOptions(slowness_unit="us/m")).values(VS)[0] == 1e6 / 330


@pytest.mark.parametrize(
    "text",
    [
        "MD,Inc,Azi\n0,0,0\n100,1,20\n",
        "time,east,north,depth,MD\n2020-01-01,1,2,3,0.5\n2020-01-02,2,3,4,0.6\n",
        "x,y,depth,vp,rhob\n"
        + "".join(f"{n % 2},{n // 2 % 2},{n // 4},5000,2600\n" for n in range(8)),
    ],
)
def test_other_tables_are_not_taken_for_logs(write, text):
    assert not isinstance(read(write(text), ReadOptions()), Log)


def test_depth_arrays_come_from_las_tables_and_numpy(write, tmp_path):
    depths, values = np.array([10.0, 10.5, 11]), np.arange(54.0).reshape(3, 18)
    both = np.column_stack([depths, values])
    rows = "".join(",".join(map(str, row)) + "\n" for row in both)
    curves = ["DEPT.M", *(f"WF[{n + 1}].mV : {{AF;{10 * n}us}}" for n in range(18))]
    np.savez(tmp_path / "d.npz", md_ft=depths / 0.3048, waveforms=values.T, interval_s=1e-5)
    np.save(tmp_path / "amplitude.npy", both)
    named = "depth_m," + ",".join(f"TT_{n}" for n in range(18))
    numbered = "Depth (m)," + ",".join(map(str, range(10, 360, 20)))
    expected = {
        write(las(curves, rows, version="3.0", extra="DLM. COMMA :\n"), "a.las"): "waveforms",
        write(f"{named}\n{rows}", "b.csv"): "travel time",
        write(f"{numbered}\n{rows}", "amp.csv"): "amplitude",
        tmp_path / "d.npz": "waveforms",
        tmp_path / "amplitude.npy": "amplitude",
    }
    for path, role in expected.items():
        (array,) = read(path, ReadOptions(kind="log" if path.suffix == ".npy" else None)).arrays
        assert (array.role, array.values.tolist()) == (role, values.tolist())
        assert array.measured_depths == pytest.approx(depths)
        assert array.first_deg == (10 if path.name == "amp.csv" else 0)
        assert role != "waveforms" or array.interval_s == pytest.approx(1e-5)
    np.savez(tmp_path / "d.npz", depth=depths, image=np.array([{}], dtype=object))
    with pytest.raises(InputError, match="never loaded"):
        read_log(tmp_path / "d.npz")
