import struct
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import segyio
from hypothesis import given, settings
from hypothesis import strategies as st

from fracscope.core._errors import Cancelled, InputError
from fracscope.core.data._frame import WGS84, Frame
from fracscope.core.data._seismic import Seismic
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._read import read
from fracscope.core.io.seismic._reader import read_seismic
from fracscope.core.io.seismic._writer import write_seismic
from fracscope.core.project._opening import open_project
from fracscope.core.project._project import Project
from fracscope.core.project._saving import save_project

INLINE, CROSSLINE = np.indices((4, 5)).reshape(2, -1)
VALUES = (np.arange(20 * 12).reshape(20, 12) % 101 + 1).astype(np.float32)
CUBE = {
    189: 10 + 2 * INLINE,
    193: 100 + CROSSLINE,
    181: 5000 + 25 * INLINE,
    185: 40 * CROSSLINE + 7,
}
NUMBER_TYPES = {1: "f4", 2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 11: "u2", 16: "u1"}


def by_segyio(path, headers=CUBE, values=VALUES, code=5, endian="big", binary=(), text=None):
    spec = segyio.spec()
    spec.samples, spec.tracecount = 4.0 * np.arange(values.shape[1]), len(values)
    spec.format, spec.endian = code, endian
    with segyio.create(path, spec) as file:
        for row, trace in enumerate(values):
            own = {key: int(np.broadcast_to(v, len(values))[row]) for key, v in headers.items()}
            file.header[row], file.trace[row] = own, trace.astype(NUMBER_TYPES[code])
        file.bin.update(dict(binary))
        if text:
            file.text[0] = text.ljust(3200).encode()
    return path


def patched(path, byte, kind, value):
    raw = bytearray(path.read_bytes())
    struct.pack_into(kind, raw, byte - 1, value)
    path.write_bytes(raw)
    return path


def everything(seismic):
    return seismic.read(np.arange(len(seismic)))


def user_xy(seismic):
    return np.array(seismic.frame.to_user(np.insert(seismic.midpoints, 0, 0.0, axis=1))[:2])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "made.sgy"


def test_public_files_agree_with_segyio(data):
    beyond_segyio = {"rotated-small-rev2", "trace-header-extension1", "stanzas-unknown-count"}
    paths = [p for p in (data / "seismic").glob("*/*.s*gy") if p.stem not in beyond_segyio]
    assert len(paths) == 18
    for path in paths:
        seismic, endian = read_seismic(path), "little" if "lsb" in path.stem else "big"
        with segyio.open(path, ignore_geometry=True, endian=endian) as file:
            assert np.array_equal(everything(seismic), file.trace.raw[:]), path.name
            assert 1e3 * seismic.times_s == pytest.approx(file.samples), path.name
        assert seismic.is_prestack == (path.stem in ("viking_small", "small-ps", "shot-gather"))


def test_public_files_that_segyio_cannot_read(data):
    def opened(name):
        return read_seismic(data / "seismic" / "segy_formats" / f"{name}.sgy")

    known = opened("stanzas-known-count")
    for name in ("stanzas-unknown-count", "trace-header-extension1"):
        assert np.array_equal(everything(opened(name)), everything(known))
        assert opened(name).bins.rows.shape == (3, 2)
    turned = opened("rotated-small-rev2")
    assert np.array_equal(everything(turned), everything(opened("normal-small")))
    assert user_xy(turned)[:, 1].tolist() == [2079, 0]  # from the header extension
    assert turned.bins.spacing_m == pytest.approx([21, 21])
    assert not turned.report.warnings


def test_public_geometry(data, run_json):
    folder = data / "seismic"
    whole, holed = (read_seismic(folder / "f3" / name) for name in ("f3.sgy", "f3-withdead.sgy"))
    present = holed.bins.rows >= 0
    assert present.sum() == 239
    assert np.array_equal(
        holed.read(holed.bins.rows[present]), whole.read(whole.bins.rows[present])
    )
    info = run_json("info", folder / "f3" / "f3.sgy")
    assert (info["kind"], info["traces"], info["samples"]) == ("seismic", 414, 75)
    assert (info["interval_s"], info["start_s"]) == (0.004, 0.004)
    assert (info["amplitude_range"], info["shape"]) == ([-10239, 10827], [23, 18, 75])
    assert info["east_range_m"] == pytest.approx([620181.9, 620622.1])
    for name, azimuth in {"normal": 0, "acute": 45, "right": 90, "inv-acute": 315}.items():
        bins = read_seismic(folder / "segy_formats" / f"{name}-small.sgy").bins
        assert bins.inline_azimuth_deg == pytest.approx(azimuth)
    shots = read_seismic(folder / "viking" / "viking_small.segy")
    assert np.array_equal(shots.offsets_m, -shots.stated_offsets_m)
    assert set(shots.azimuths_deg) == {270} and len(set(shots.gather_numbers)) == 4
    assert (shots.sources[0, 0], shots.receivers[0, 0]) == (6, 10)
    assert "cannot be" in shots.report.warnings[0]  # its headers say degrees


@pytest.mark.parametrize("endian", ["big", "little"])
def test_every_sample_format(path, endian):
    for code, kind in NUMBER_TYPES.items():
        values = VALUES - 50 * (kind[0] != "u")
        seismic = read_seismic(by_segyio(path, values=values, code=code, endian=endian))
        assert np.array_equal(everything(seismic), values), code
    raw = by_segyio(path, {}, VALUES[:1, :3], 2, endian).read_bytes()[:3840]
    triples = [int(n).to_bytes(3, endian, signed=True) for n in (-2, 70_000, 2**23 - 1)]
    path.write_bytes(raw + b"".join(triples))
    patched(path, 3225, ">h" if endian == "big" else "<h", 7)
    assert everything(read_seismic(path)).tolist() == [[-2, 70_000, 2**23 - 1]]


def test_scalars_units_and_other_bytes(path):
    truth = np.array([CUBE[181], CUBE[185]])
    feet = read_seismic(by_segyio(path, CUBE | {71: -10, 109: 250, 215: -10}, binary={3255: 2}))
    assert user_xy(feet) == pytest.approx(truth * 0.03048)
    assert feet.start_s == 0.025
    angles = {181: 3_960_000 + 100 * INLINE, 185: 15_480_000 + 100 * CROSSLINE, 71: -100, 89: 2}
    seismic = read_seismic(by_segyio(path, CUBE | angles))
    assert user_xy(seismic)[:, 0] == pytest.approx([11, 43])
    assert seismic.bins.spacing_m == pytest.approx([22.65, 30.86], abs=0.01)

    by_segyio(path, {25: CUBE[189], 197: CUBE[193], 61: CUBE[181], 65: CUBE[185]})
    assert read_seismic(path).layout == "line"
    moved = ReadOptions(inline_byte=25, crossline_byte=197, x_byte=61, coordinate_scalar=10)
    seismic = read_seismic(path, moved)
    assert seismic.bins.inlines.tolist() == [10, 12, 14, 16]
    assert user_xy(seismic) == pytest.approx(10 * truth)
    laid = read_seismic(path, ReadOptions(inline_byte=25, crossline_byte=197, spacing="25,10"))
    assert laid.bins.steps == pytest.approx(np.array([[0, 25], [10, 0]]))
    with pytest.raises(InputError, match="Byte 41 is zero"):
        read_seismic(path, ReadOptions(inline_byte=41))
    old = read_seismic(by_segyio(path, {9: CUBE[189], 21: CUBE[193], 73: truth[0], 77: truth[1]}))
    assert old.bins.crosslines.tolist() == [100, 101, 102, 103, 104]


def test_feet_hold_for_offsets_elevations_and_depth_samples(path):
    reach = 100 * np.arange(1, 21)
    headers = {73: 50, 81: 50 + reach, 37: reach, 41: 300, 45: 200, 49: 20}
    shot = read_seismic(by_segyio(path, headers, binary={3255: 2}))
    assert shot.stated_offsets_m == pytest.approx(0.3048 * reach)
    assert (shot.sources[0, 0], shot.receivers[0, 0]) == pytest.approx((-54.864, -91.44))
    volume = read(by_segyio(path, binary={3255: 2, 3217: 10_000}), ReadOptions(domain="depth"))
    assert volume.grid.depth == pytest.approx(3.048 * np.arange(12))


def test_sexagesimal_coordinates_and_a_rotation_that_is_given(path):
    angles = {181: -113_036 - INLINE, 185: 431_518 + CROSSLINE, 89: 4}
    seismic = read_seismic(by_segyio(path, CUBE | angles))
    assert user_xy(seismic)[:, 0] == pytest.approx([-11.51, 43.255])
    laid = read_seismic(by_segyio(path), ReadOptions(spacing="25,10", rotation=30))
    assert laid.bins.inline_azimuth_deg == pytest.approx(30)


def test_a_shot_at_the_origin_keeps_its_azimuths(path):
    reach = 5 * np.arange(1, 21)
    shot = read_seismic(by_segyio(path, {81: 3 * reach // 5, 85: -4 * reach // 5, 37: reach}))
    assert shot.offsets_m == pytest.approx(reach)
    assert shot.azimuths_deg == pytest.approx(143.13, abs=0.01)


def test_dead_traces_and_uneven_starts(path):
    values = VALUES * (np.arange(20) != 3)[:, None]
    headers = CUBE | {29: np.where(np.arange(20) == 5, 2, 1), 109: 8 * (INLINE == 2)}
    seismic = read_seismic(by_segyio(path, headers, values))
    assert np.flatnonzero(~seismic.live).tolist() == [3, 5]
    assert np.array_equal(seismic.read([0, 10])[0], [*values[0], 0, 0])
    assert np.array_equal(seismic.read([0, 10], 1, 4)[1], [0, *values[10, :2]])


def test_depth_is_said_and_never_guessed(path):
    by_segyio(path, values=2000 + VALUES, binary={3217: 5000}, text="C01 FINAL PSDM VELOCITIES")
    assert "PSDM" in read_seismic(path).report.warnings[0]
    volume = read(path, ReadOptions(domain="depth", field="vp"))
    place = volume.frame.to_scene(CUBE[181][13], CUBE[185][13], 35.0)
    assert volume.sample("vp_m_s", place[None], volume.frame) == pytest.approx(2000 + VALUES[13, 7])
    with pytest.raises(InputError, match="two-way time"):
        read_seismic(path, ReadOptions(domain="depth"))


@pytest.mark.parametrize(
    ("byte", "kind", "value", "cause"),
    [
        (3225, ">h", 77, "format code is 77"),
        (3221, ">H", 65_000, "too short for one trace"),
        (3505, ">h", 30_000, "ends before its first trace"),
        (3505, ">h", -1, "no EndText"),
        (3217, ">h", 0, "no sample interval"),
        (3600 + 117, ">h", 2000, "give the right one"),
    ],
)
def test_damage_is_refused_with_its_cause(path, byte, kind, value, cause):
    with pytest.raises(InputError, match=f"made.sgy: .*{cause}"):
        read_seismic(patched(by_segyio(path), byte, kind, value))


def test_cut_changed_and_mislabelled_files(path):
    whole = by_segyio(path).read_bytes()
    seismic = read_seismic(path)
    path.write_bytes(whole[:-10])
    with pytest.raises(InputError, match="has changed"):
        seismic.read([0])
    with pytest.raises(InputError, match=r"cut off.*19 whole traces"):
        read_seismic(path)
    kept = read_seismic(path, ReadOptions(cut_trace="drop"))
    assert np.array_equal(everything(kept), VALUES[:19]) and kept.summary()["dropped"] == 1
    with pytest.raises(InputError, match="Trace 6 has another count"):
        read_seismic(by_segyio(path, CUBE | {115: np.where(INLINE == 1, 30, 12)}))
    noise = np.random.default_rng(0).normal(size=VALUES.shape).astype(np.float32)
    patched(by_segyio(path, values=noise), 3225, ">h", 1)
    assert "look like IEEE" in read_seismic(path).report.warnings[0]
    assert np.array_equal(everything(read_seismic(path, ReadOptions(sample_format="ieee"))), noise)


def test_ibm_floats_that_are_called_ieee_give_a_warning(path):
    noise = np.random.default_rng(0).normal(size=(20, 50)).astype(np.float32)
    for code in (5, 1):
        segyio.tools.from_array2D(str(path), noise, format=code)
        patched(path, 3225, ">h", 5)
        assert ("look like IBM" in read_seismic(path).report.warnings[0]) == (code == 1)


@settings(max_examples=150)
@given(st.lists(st.tuples(st.integers(3200, 4500), st.integers(0, 255)), max_size=40), st.data())
def test_any_damage_is_read_or_refused(path, changes, more):
    raw = bytearray(by_segyio(path).read_bytes())
    for at, value in changes:
        raw[at] = value
    path.write_bytes(raw[: more.draw(st.sampled_from([None, None, 100, 3700, 5040]))])
    try:
        summary = read_seismic(path).summary()
    except InputError as error:
        assert "; " in str(error)
    else:
        assert summary["traces"] * (240 + summary["samples"]) <= len(raw)


@given(
    st.floats(0, 360),
    st.sampled_from([Frame(), Frame("EPSG:32632", (6.6e5, 4.78e6)), Frame(WGS84, (11.0, 43.2))]),
    st.sampled_from([(0.004, 0.0), (0.002, -0.1005), (1 / 3000, 1.0), (0.05, 40.0)]),
    st.booleans(),
)
def test_a_round_trip_keeps_samples_times_and_places(path, azimuth, frame, timing, prestack):
    turned = (40 * INLINE + 25j * CROSSLINE + 3) * np.exp(1j * np.radians(azimuth))
    places = np.column_stack([-10 - INLINE, turned.real, turned.imag])[1:]
    ends = {"sources": places * [1, 3, 3], "receivers": -places}
    made = Seismic.from_arrays(
        VALUES[1:] / 7, timing[0], frame, start_s=timing[1], synthetic=True,
        **(ends if prestack else {"midpoints": places[:, 1:]}),
    )  # fmt: skip
    write_seismic(made, path)
    again = read_seismic(path)
    assert (again.layout, again.synthetic) == ("gathers" if prestack else "cube", True)
    assert (again.frame.crs, again.report.warnings) == (frame.crs, [])
    assert again.times_s == pytest.approx(made.times_s)
    back = again.frame.convert(np.insert(again.midpoints, 0, 0.0, axis=1), frame)
    assert back[:, 1:] == pytest.approx(places[:, 1:], abs=0.02)
    if prestack:
        assert again.frame.convert(again.sources, frame) == pytest.approx(made.sources, abs=0.02)
        assert again.frame.convert(again.receivers, frame) == pytest.approx(-places, abs=0.02)
    else:
        assert sorted(again.bins.spacing_m) == pytest.approx([25, 40], abs=0.02)
    with segyio.open(path, ignore_geometry=True) as file:
        assert np.array_equal(file.trace.raw[:], everything(made))


def test_any_rows_are_read_from_many_threads(path):
    rng = np.random.default_rng(1)
    values = rng.normal(size=(700, 1100)).astype(np.float32)
    write_seismic(Seismic.from_arrays(values, 0.002, Frame(), midpoints=np.ones((700, 2))), path)
    seismic = read_seismic(path)

    def agrees(seed):
        own = np.random.default_rng(seed)
        rows = own.integers(0, 700, own.choice([0, 1, 30, 300, 2000]))
        rows = [rows, np.sort(rows), np.unique(rows), np.arange(700)[:: seed % 9 + 1]][seed % 4]
        first, last = np.sort(own.integers(0, 1101, 2))
        return np.array_equal(seismic.read(rows, first, last), values[rows, first:last])

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(agrees, range(60)))


def test_a_write_loses_nothing(path):
    before = by_segyio(path).read_bytes()
    seismic = read_seismic(path)
    with pytest.raises(InputError, match="never replaced"):
        write_seismic(seismic, path)

    def cancel(*_):
        raise Cancelled

    with pytest.raises(Cancelled):
        write_seismic(seismic, path.with_name("other.sgy"), cancel)
    assert list(path.parent.iterdir()) == [path] and path.read_bytes() == before


@pytest.mark.parametrize("linked", [True, False])
def test_projects_link_or_copy(path, tmp_path, linked):
    by_segyio(path, {25: CUBE[189]} | {key: CUBE[key] for key in (181, 185, 193)})
    project = Project([read_seismic(path, ReadOptions(inline_byte=25))])
    save_project(project, tmp_path / "p", link_above_bytes=0 if linked else None)
    assert (not any((tmp_path / "p" / "data").iterdir())) == linked
    if not linked:
        path.unlink()
    (again,) = open_project(tmp_path / "p").datasets
    assert np.array_equal(everything(again), VALUES) and again.bins.inlines[-1] == 16
