import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from obspy import UTCDateTime
from obspy.core import event as quakeml
from obspy.core import inventory
from obspy.io.sac import SACTrace

from fracscope.core._errors import InputError
from fracscope.core.data._channels import Channel, orientation_of
from fracscope.core.data._components import record_at
from fracscope.core.data._times import seconds_since
from fracscope.core.io._companions import companions_of
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._read import read, read_catalog, read_picks, read_stations
from fracscope.core.io._site_writers import write_stations
from fracscope.core.io.waveforms._reader import read_waveforms
from tests.synthetic_waveforms import Z12, at, saved, stream_of


def listed(picks):
    seconds = np.round(seconds_since(picks.times, at(0)), 6)
    return sorted(zip(picks.stations, picks.is_s.tolist(), seconds.tolist(), strict=True))


PICKS = [("A", False, 1.25), ("A", True, 2.5), ("B", True, 62.125)]


@pytest.mark.parametrize(
    "text",
    [
        "station,phase,time\nA,P,2021-03-04T05:06:01.25\nA,Sg,2021-03-04T05:06:02.5\n"
        "B,IS,2021-03-04T05:07:02.125\nB,PmP,2021-03-04T05:07:03",
        "Sta;Date;Time;Phase\nA;04.03.2021;05:06:01,25;p\nXX.A.00.HHN;04.03.2021;05:06:02,5;s\n"
        "B;04.03.2021;05:07:02,125;s",
        "station,P,S\nA,2021-03-04 05:06:01.25,2021-03-04 05:06:02.5\nB,,2021-03-04 05:07:02.125",
        "origin_time,station,phase,travel_time_s\n2021-03-04T05:06:00,A,P,1.25\n"
        "2021-03-04T05:06:00,A,S,2.5\n2021-03-04T05:07:00,B,S,2.125",
        "event time,station,phase,time\n2021-03-04T05:06:00,A,P,2021-03-04T05:06:01.25\n"
        "2021-03-04T05:06:00,A,S,2021-03-04T05:06:02.5\n2021-03-04T05:07,B,S,2021-03-04T05:07:02.125",
        "A ? ? ? P U 20210304 0506 1.25 GAU 0.01 -1 -1 -1\n"
        "A ? ? i S ? 20210304  506 2.5 GAU 0.01 -1 -1 -1\n\n"
        "B ? ? ? S ? 20210304 0506 62.125 GAU 0.01 -1 -1 -1",
    ],
)
def test_tables_of_picks(write, text):
    assert listed(read(write(text), ReadOptions())) == PICKS


@settings(max_examples=10)
@given(st.lists(st.integers(0, 10**12), min_size=1, max_size=4), st.sampled_from(",;\t"))
def test_picks_keep_their_microseconds(write, offsets, mark):
    times = at(0) + np.array(offsets, "m8[us]")
    rows = [("station", "phase", "pick_time"), *(("007", "S", str(time)) for time in times)]
    assert list(read_picks(write("\n".join(map(mark.join, rows)))).times) == list(times)


def test_quakeml_gives_the_picks_that_its_origin_used(tmp_path):
    def pick(station, seconds, **more):
        stream = quakeml.WaveformStreamID("XX", station, "", "HHN")
        return quakeml.Pick(time=UTCDateTime(str(at(seconds))), waveform_id=stream, **more)

    picks = [
        pick("A", 1.25, phase_hint="P"),
        pick("A", 2.5),
        pick("B", 62.125, phase_hint="S"),
        pick("B", 3, phase_hint="S", evaluation_status="rejected"),
    ]
    origin = quakeml.Origin(time=UTCDateTime(str(at(0))), longitude=7, latitude=48, depth=4000)
    origin.arrivals.append(quakeml.Arrival(pick_id=picks[1].resource_id, phase="S"))
    path = tmp_path / "events.xml"
    quakeml.Catalog([quakeml.Event(origins=[origin], picks=picks)]).write(path, format="QUAKEML")
    (found,) = companions_of([read_catalog(path)])
    assert listed(found) == PICKS
    assert sorted(found.travel_s) == [1.25, 2.5, 62.125]


def test_nonlinloc_and_sac_name_their_own_stations_and_picks(data):
    (path,) = (data / "splitting" / "rutford").glob("*.hyp")
    catalog = read_catalog(path)
    picks, stations = companions_of([catalog])
    assert picks.times[picks.is_s & (picks.stations == "ST04")] == np.datetime64(
        "2009-01-21T04:20:10.35"
    )
    place = stations.frame.convert(stations.positions[stations.codes.index("ST04")], catalog.frame)
    # The file's own grid has the station at -1.0722, -0.6056 km and the event at -1.6187, -0.4887.
    assert place - catalog.positions[0] == pytest.approx([-2037.9, -116.9, 546.5], abs=1)

    folder = data / "splitting" / "new_zealand"
    waveforms = read_waveforms(folder)
    assert np.nanmin(waveforms.s_pick_s) == pytest.approx(4.865, abs=1e-5)
    assert np.nanmin(read_waveforms(folder, ReadOptions(sac_pick="t0")).s_pick_s) > 14
    assert companions_of([waveforms])[0].codes == ("LHOR2", "BLO")
    assert sorted(read_catalog(folder).positions[:, 0].round()) == [5673, 11447, 16600, 180900]


def test_a_sac_sensor_lies_its_burial_below_the_ground(tmp_path):
    place = {"stla": 48.0, "stlo": 7.0, "stel": 200.0, "stdp": 1500.0}
    SACTrace(kstnm="B2", kcmpnm="HHZ", data=np.ones(9, "f4"), **place).write(str(tmp_path / "z"))
    (stations,) = companions_of([read_waveforms(tmp_path)])
    assert (stations.positions[0, 0], stations.at_surface[0]) == (1300, False)


def test_stationxml_gives_each_epoch_its_directions_and_gains(tmp_path):
    def channel(code, azimuth, dip, gain=400.0, **epoch):
        sensitivity = inventory.InstrumentSensitivity(gain, 1, "M/S", "COUNTS")
        response = inventory.Response(instrument_sensitivity=sensitivity)
        return inventory.Channel(
            code, "", 48, 7, 200, 150, azimuth=azimuth, dip=dip, response=response, **epoch
        )

    turned = UTCDateTime(2020, 1, 1)
    channels = [
        channel("HHZ", 0, -90),
        channel("HH1", 300, 0, start_date=UTCDateTime(2010, 1, 1), end_date=turned),
        channel("HH1", 25, 0, start_date=turned),
        channel("HH2", 115, 0, gain=-800.0),
    ]
    network = inventory.Network("XX", [inventory.Station("STA", 48, 7, 200, channels=channels)])
    inventory.Inventory([network]).write(str(tmp_path / "net.xml"), format="STATIONXML")
    stations = read_stations(tmp_path / "net.xml")
    write_stations(stations, tmp_path / "net.csv")

    stream = stream_of(Z12)
    stream[2].data *= -2
    paths = saved(stream, tmp_path / "z12"), saved(stream_of(), tmp_path / "zne")
    truth = record_at(read_waveforms(paths[1]), "STA", "2021-03-04T05:06:02", 1.0)
    for own in (stations, read(tmp_path / "net.csv", ReadOptions())):
        assert (own.codes, own.report.dropped, own.at_surface[0]) == (("STA",), {}, False)
        earlier = np.datetime64("2015-01-01")
        assert (
            orientation_of(Channel("XX", "STA", "", "HH1"), earlier, own.orientations).azimuth_deg
            == 300
        )
        record = record_at(read_waveforms(paths[0]), "STA", at(2), 1.0, own)
        np.testing.assert_allclose(record.motion, truth.motion, atol=1.5)


@pytest.mark.parametrize(
    "text",
    [
        "station,azimuth\n007,25\nB,3",
        "station,east_m,north_m,depth_m,orientation\n7,100,200,1500,25\nB,400,20,0,3",
        "sta,comp,cmpaz,cmpinc\n7,1,25,90\n7,2,115,90\n7,Z,0,0",
        "#Network|Station|Location|Channel|Latitude|Longitude|Elevation|Depth|Azimuth|Dip\n"
        "XX|007|00|HH1|48.1|7.1|200|0|25|0\nXX|007|00|HH2|48.1|7.1|200|0|115|0\n"
        "XX|007|10|HH2|48.1|7.1|200|0|77|0",
    ],
)
def test_tables_of_directions(write, text):
    found = read(write(text), ReadOptions()).orientations
    pointing = [orientation_of(Channel("XX", "007", "00", f"HH{c}"), at(0), found) for c in "12Z"]
    assert [(p.azimuth_deg, p.dip_deg) for p in pointing] == [(25, 0), (115, 0), (0, -90)]


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        ("phase,time\nS,2021-03-04T05:06:01", "picks", "No station column"),
        ("station,phase,time\nA,Lg,2021-03-04T05:06:01", "picks", "neither a direct P"),
        ("station,azimuth,dip\nA,10,45\nB,20,0", None, "a row for each channel"),
    ],
)
def test_unusable_tables_are_explained(write, text, kind, message):
    with pytest.raises(InputError, match=message):
        read(write(text), ReadOptions(kind=kind))
