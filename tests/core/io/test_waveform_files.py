import gzip
import io
import pickle
import shutil
import tarfile
import zipfile

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from obspy.io.sac import SACTrace

from fracscope.core._errors import InputError
from fracscope.core.data._channels import Orientation
from fracscope.core.data._components import cut_record
from fracscope.core.data._times import seconds_since
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._read import read
from fracscope.core.io._suffixes import is_surely_ours
from fracscope.core.io.waveforms import _members, _samples
from fracscope.core.io.waveforms._reader import can_join, join_waveforms, read_waveforms
from fracscope.core.project._opening import open_project
from fracscope.core.project._project import Project
from fracscope.core.project._saving import save_project
from tests.synthetic_shots import seg2_file
from tests.synthetic_waveforms import PICK_S, RATE_HZ, Z12, at, motion, saved, stream_of

WINDOW = at(PICK_S - 0.1), at(PICK_S + 0.2)


def cut(paths, station="STA", span=WINDOW, options=None, **settings):
    return cut_record(read_waveforms(paths, options), station, span, 0.5, **settings)


def misfit(record):
    """Against the motion itself, as a share of its peak."""
    times = seconds_since(record.start, at(0)) + record.interval_s * np.arange(
        record.motion.shape[1]
    )
    return np.abs(record.motion - motion(times))[:, 10:-10].max() / 1e5


def write_seg2(path, stream, delay_s):
    keys = {"SAMPLE_INTERVAL": 1 / RATE_HZ, "DELAY": delay_s, "DESCALING_FACTOR": 0.5}
    return seg2_file(path, [2 * trace.data for trace in stream], [keys] * len(stream))


@settings(max_examples=15)
@given(
    angles=st.tuples(st.floats(0, 360), st.floats(-90, 90), st.floats(0, 360)),
    left_handed=st.booleans(),
    starts=st.tuples(*[st.integers(0, 4000).map(lambda ticks: ticks / 1e4)] * 3),
)
def test_any_sensor_with_any_starts_gives_the_motion(tmp_path, angles, left_handed, starts):
    from scipy.spatial.transform import Rotation

    axes = Rotation.from_euler("zyx", angles, degrees=True).as_matrix()
    axes[2] *= -1 if left_handed else 1
    azimuths, dips = np.degrees(
        [np.arctan2(axes[:, 1], axes[:, 0]), np.arcsin(axes[:, 2].clip(-1, 1))]
    )
    channels = dict(zip(("GP1", "GP2", "GP3"), zip(azimuths, dips, strict=True), strict=True))
    listed = [Orientation("STA", code, *own) for code, own in channels.items()]
    path = saved(stream_of(channels, starts), tmp_path / "any name")
    assert misfit(cut(path, orientations=listed, needs_vertical=True)) < 2e-4


def test_every_container_gives_the_same_motion(tmp_path):
    stream, folder = stream_of(starts=(0.25,) * 3), tmp_path / "sac [1]*"
    (folder / "deep").mkdir(parents=True)
    for trace, order in zip(stream_of(Z12), ("little", "big", "big"), strict=True):
        sac, (azimuth, dip) = SACTrace.from_obspy_trace(trace), Z12[trace.stats.channel]
        sac.cmpaz, sac.cmpinc, sac.data = azimuth, dip + 90, sac.data.astype("f4")
        sac.write(str(folder / "deep" / f"x.{trace.stats.channel}"), byteorder=order)
    (folder / "notes.txt").write_text("about the records")
    mseed = saved(stream, tmp_path / "record.dat", reclen=512)
    (tmp_path / "record.gz").write_bytes(gzip.compress(mseed.read_bytes()))
    packed = [shutil.make_archive(tmp_path / "all", way, folder) for way in ("zip", "gztar", "tar")]
    for path in (mseed, folder, tmp_path / "record.gz", *packed):
        assert is_surely_ours(tmp_path / path)
        assert read(path, ReadOptions()).summary()["count"] == 1
        assert misfit(cut(path)) < 2e-5
    assert "notes.txt" in read_waveforms(folder).report.assumptions[0]

    seg2 = write_seg2(tmp_path / "shot", stream, delay_s=0.25)
    assert "--components" in read_waveforms(seg2).report.warnings[0]
    assert misfit(cut(seg2, "1", options=ReadOptions(components="ZNE"))) < 2e-5


@pytest.mark.filterwarnings("ignore::UserWarning:obspy.io.seg2")
def test_real_files_hold_what_obspy_reads(data):
    files = [path for path in (data / "splitting").glob("*/*") if path.suffix != ".hyp"]
    for path in [*files[::4], data / "seismic" / "soda_lakes" / "Shot_01001.sg2"]:
        waveforms = read_waveforms(path)
        for number, trace in enumerate(obspy.read(path)[:3]):
            scale = trace.stats.calib if path.suffix == ".sg2" else 1
            found = waveforms.read(number, 0, waveforms.counts[number])
            np.testing.assert_allclose(found, scale * trace.data, rtol=1e-6)
            late = seconds_since(
                waveforms.starts[number], np.datetime64(trace.stats.starttime.datetime)
            )
            assert late == pytest.approx(-0.01 * (path.suffix == ".sg2"), abs=2e-6)


def test_a_long_record_is_read_in_part_and_across_files(tmp_path, monkeypatch):
    monkeypatch.setattr(_samples, "WHOLE_BELOW_BYTES", 0)
    stream, split = stream_of(), obspy.UTCDateTime(str(at(PICK_S)))
    first = saved(stream.slice(endtime=split), tmp_path / "a", reclen=256)
    second = saved(stream.slice(split + 1 / RATE_HZ), tmp_path / "b", reclen=256)
    parts = read_waveforms(first), read_waveforms(second)
    assert can_join(*parts)
    assert not can_join(parts[0], read_waveforms(tmp_path))
    record = cut_record(join_waveforms(*parts), "STA", WINDOW, 0.5)
    assert (record.flaws, record.duration_s) == ((), pytest.approx(1.3, abs=0.005))
    assert misfit(record) < 2e-5


def test_neighbouring_records_and_slower_sensors_stay_out(tmp_path):
    slow = stream_of({"BHZ": (0, -90), "BHN": (0, 0), "BHE": (90, 0)}).decimate(5, no_filter=True)
    others = stream_of(starts=(-7,) * 3, seed=1) + stream_of(starts=(3.5,) * 3, seed=2)
    paths = [saved(s, tmp_path / str(n)) for n, s in enumerate((slow, others, stream_of()))]
    record = cut_record(read_waveforms(paths), "STA", WINDOW, 9.0)
    assert (record.start, record.flaws, record.motion.shape) == (at(0), (), (3, 2000))
    assert misfit(record) < 2e-5
    assert "XX.STA..HH was used" in record.notes[0]
    assert cut(paths, "STA..BH").interval_s == 5 / RATE_HZ


def test_quiet_and_noise_free_channels_are_not_called_flawed(tmp_path):
    stream = stream_of()
    for divisor in (1e3, 1e4):
        for trace, whole in zip(stream, stream_of(), strict=True):
            trace.data = np.round(np.convolve(whole.data, np.ones(9) / 9) / divisor).astype("i4")
        assert cut(saved(stream, tmp_path / "quiet")).flaws == ()
    for trace, whole in zip(stream, stream_of(), strict=True):
        trace.data = whole.data * (np.abs(np.arange(2000) - 1025) < 30).astype("i4")
    assert cut(saved(stream, tmp_path / "noise-free")).flaws == ()


def test_unsafe_and_damaged_files_do_no_harm(tmp_path, monkeypatch):
    good = saved(stream_of(), tmp_path / "good").read_bytes()
    inner = tmp_path / "a" / "b"
    inner.mkdir(parents=True)
    with zipfile.ZipFile(inner / "up.zip", "w") as archive:
        archive.writestr("../escaped.mseed", good)
    with tarfile.open(inner / "link.tar", "w") as archive:
        link = tarfile.TarInfo("link")
        link.type, link.linkname = tarfile.SYMTYPE, str(tmp_path / "good")
        archive.addfile(link)
    before = set(tmp_path.rglob("*"))
    assert misfit(cut(inner / "up.zip")) < 2e-5
    assert set(tmp_path.rglob("*")) == before

    (inner / "pickled.mseed").write_bytes(pickle.dumps(stream_of()))
    for name in ("link.tar", "pickled.mseed"):
        with pytest.raises(InputError, match="no miniSEED, SAC or SEG-2 record"):
            read_waveforms(inner / name)
    sac = io.BytesIO()
    stream_of()[0].write(sac, format="SAC")
    (inner / "short.sac").write_bytes(sac.getvalue()[:900])
    (inner / "broken.zip").write_bytes((inner / "up.zip").read_bytes()[:300])
    warnings = " ".join(read_waveforms(inner).report.warnings)
    assert "short.sac is cut short" in warnings
    assert "broken.zip is a damaged or locked archive" in warnings

    waveforms = read_waveforms(tmp_path / "good")
    (tmp_path / "good").write_bytes(good[:4096])
    with pytest.raises(InputError, match="has changed on the disk"):
        waveforms.read(0, 0, 10)
    monkeypatch.setattr(_members, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_waveforms(inner / "up.zip")


@given(st.lists(st.tuples(st.integers(0, 700), st.integers(0, 255)), max_size=6), st.booleans())
def test_a_garbled_header_gives_a_sentence_or_a_record(tmp_path, changes, is_sac):
    content = io.BytesIO()
    stream_of(seconds=0.5)[0].write(content, format="SAC" if is_sac else "MSEED")
    raw = bytearray(content.getvalue())
    for place, value in changes:
        raw[place if is_sac else place % 64] = value
    (tmp_path / "garbled").write_bytes(raw)
    try:
        waveforms = read_waveforms(tmp_path / "garbled")
        assert waveforms.summary()["traces"] == 1
        assert len(waveforms.samples[:]) == waveforms.counts[0]
    except InputError as error:
        assert "garbled" in str(error)


@pytest.mark.parametrize("link_above", [None, 1000])
def test_a_project_copies_or_links_them(tmp_path, link_above):
    (folder := tmp_path / "records").mkdir()
    paths = [saved(stream_of(station=name), folder / name) for name in ("STA", "STB")]
    for source in (paths, folder):
        target = folder / f"{len(str(source))}.fracscope"
        save_project(Project([read_waveforms(source)]), target, link_above_bytes=link_above)
        project = open_project(target, thorough=True)
        (again,) = project.datasets
        assert (project.problems, again.stations) == ([], ("STA", "STB"))
        assert isinstance(again.samples, np.ndarray) == (link_above is None)
        assert misfit(cut_record(again, "STB", WINDOW, 0.5)) < 2e-5
    paths[1].unlink()
    assert bool(open_project(target).problems) == (link_above is not None)


def test_a_record_that_cannot_be_decoded_does_not_stop_a_save(tmp_path):
    raw = bytearray(saved(stream_of(), tmp_path / "record", reclen=512).read_bytes())
    raw[576:1024] = bytes(448)
    (tmp_path / "record").write_bytes(raw)
    waveforms = read_waveforms(tmp_path / "record")
    with pytest.raises(InputError, match="record is damaged miniSEED"):
        waveforms.read(0, 0, 10)
    save_project(Project([waveforms]), tmp_path / "site")
    assert open_project(tmp_path / "site").datasets[0].sources == waveforms.sources
