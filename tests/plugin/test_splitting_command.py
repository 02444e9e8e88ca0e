import numpy as np
import obspy
import pandas as pd
import pytest
from obspy.core import inventory

from fracscope.plugin._cli import main
from tests.synthetic_waveforms import (
    DELAY_S,
    FAST_DEG,
    PICK_S,
    TILTED,
    WEST,
    Z12,
    ZNE,
    at,
    channel_table,
    saved,
    stream_of,
)

WINDOW = ("--window", at(PICK_S - 0.05), at(PICK_S + 0.15), "--max-delay", 0.05)
RUTFORD = ("--band", 1, 80, "--poles", 4, "--max-delay", 0.1)
RUTFORD_TRUTH = {"ST01": (71, 0.048), "ST02": (89, 0.042), "ST03": (-66, 0.02), "ST04": (77, 0.044)}
MFAST, SHEBA = ("--causal", "--max-delay", 0.4), ("--band", 0.01, 0.5, "--max-delay", 4)


def agrees(found, fast_deg, delay_s):
    turn = (found["fast_deg"] - fast_deg + 90) % 180 - 90
    return abs(turn) <= 10 and abs(found["delay_s"] - delay_s) <= 0.1 * delay_s


@pytest.mark.parametrize(
    ("files", "flags", "truth"),
    [
        (
            "rutford/ST01*",
            ("2009-01-21T04:20:10.28", "2009-01-21T04:20:10.58", *RUTFORD),
            (71, 0.048),
        ),
        ("new_zealand/20100124*", (4.312, 5.362, "--band", 1, 15, *MFAST), (-11, 0.105)),
        ("new_zealand/2002.164*", (13.229, 15.106, "--band", 0.2, 3, *MFAST), (-13, 0.183)),
        ("sks", ("2007-09-13T10:13:33", "2007-09-13T10:13:45", *SHEBA), (75, 1.5)),
        ("sks/116A*", ("2006-12-26T12:52:01.024", "2006-12-26T12:52:14.024", *SHEBA), None),
    ],
)
def test_real_records(data, run_json, files, flags, truth):
    found = run_json("splitting", *(data / "splitting").glob(files), "--window", *flags)
    assert found["null"] == (truth is None)
    assert truth is None or agrees(found, *truth)


def test_a_real_catalog_from_its_location_file_alone(data, run_json, tmp_path):
    folder, out = data / "splitting" / "rutford", tmp_path / "out.csv"
    events = ("--events", *folder.glob("*.hyp"))
    found = run_json("splitting", folder, *events, *RUTFORD, "--out", out)
    rows = {row["station"]: row for row in found["measurements"]}
    assert all(agrees(rows[station], *truth) for station, truth in RUTFORD_TRUTH.items())
    assert rows["ST04"]["ray_azimuth_deg"] == pytest.approx(102.07, abs=0.1)
    assert list(pd.read_csv(out)["status"]) == [row["status"] for row in rows.values()]
    assert found["mean"]["count"] == found["accepted"] > 0

    pick = ("--station", "st04", "--pick", "2009-01-21T04:20:10.35")
    one = run_json("splitting", folder, *events, *pick, *RUTFORD)
    assert one["delay_s"] == pytest.approx(rows["ST04"]["delay_s"], abs=1e-9)
    assert one["incidence_deg"] == pytest.approx(np.degrees(np.arctan(558.8 / 2037.9)), abs=0.1)
    assert run_json("info", folder)["stations"] == list(rows)


def test_every_way_of_recording_one_motion_gives_one_answer(run_json, tmp_path, write):
    truth = run_json("splitting", saved(stream_of(), tmp_path / "zne"), *WINDOW)
    assert (truth["fast_deg"], 1e3 * truth["delay_s"]) == pytest.approx(
        (FAST_DEG, 1e3 * DELAY_S), abs=1
    )
    runs = [(saved(stream_of(Z12), tmp_path / "turned"), "--sensor-azimuth", 25)]
    for number, channels in enumerate((Z12, WEST, TILTED, ZNE)):
        path = saved(stream_of(channels, (0, 0.3, 0.1007)), tmp_path / f"{number}")
        runs.append((path, "--stations", write(channel_table(channels), f"{number}.csv")))
    for words in runs:
        found = run_json("splitting", *words, *WINDOW)
        assert found["fast_deg"] == pytest.approx(truth["fast_deg"], abs=0.2)
        assert found["delay_s"] == pytest.approx(truth["delay_s"], abs=2e-5)


def test_a_batch_through_a_model_gives_a_trend_and_a_fracture_set(run_json, tmp_path, write):
    # Each event lies 6 km from the station, so that its S wave takes PICK_S at 3000 m/s.
    stream, events = obspy.Stream(), "time,east_m,north_m,depth_m,magnitude\n"
    for number, magnitude in enumerate((0.5, 1, 1, 1, 2, 2, 2)):
        for trace in stream_of(seed=number):
            trace.stats.starttime += 3600 * number
            stream += trace
        east, north = 900 * np.sin(number), 900 * np.cos(number)
        events += f"{at(3600 * number)},{east},{north},{np.sqrt(6000**2 - 900**2)},{magnitude}\n"
    found = run_json(
        *("splitting", saved(stream, tmp_path / "records"), *WINDOW[3:], "--preset", "soultz"),
        *("--events", write(events, "events.csv")),
        *("--stations", write("station,east_m,north_m,depth_m\nSTA,0,0,0\n", "stations.csv")),
        *("--model", write("depth_m,vp,vs\n0,5200,3000\n9000,5200,3000\n", "model.csv")),
        *("--bins", 2, "--trend-out", tmp_path / "trend.csv", "--fit-set"),
    )
    assert (found["records"], found["predicted"], found["accepted"]) == (6, 6, 6)
    trend = pd.read_csv(tmp_path / "trend.csv")
    assert list(trend["index"]) == pytest.approx([DELAY_S / PICK_S] * 4, rel=0.02)
    assert found["fracture_set"]["strike_deg"] == pytest.approx(FAST_DEG, abs=3)


def test_stationxml_among_the_records_turns_the_channels(run_json, tmp_path, capsys):
    channels = [
        inventory.Channel(code, "", 48, 7, 0, 0, azimuth=azimuth, dip=dip)
        for code, (azimuth, dip) in WEST.items()
    ]
    network = inventory.Network("XX", [inventory.Station("STA", 48, 7, 0, channels=channels)])
    record, files = saved(stream_of(WEST), tmp_path / "west"), [tmp_path / "a", tmp_path / "b"]
    for path in files:
        inventory.Inventory([network]).write(str(path), format="STATIONXML")
    assert agrees(run_json("splitting", files[0], record, *WINDOW), FAST_DEG, DELAY_S)
    assert main(["splitting", *map(str, (record, *files, *WINDOW))]) == 2
    assert "several StationXML files" in capsys.readouterr().err


def spoiled(fault, index=1):
    stream = stream_of(Z12 if fault == "unknown" else ZNE)
    trace, pick = stream[index], obspy.UTCDateTime(str(at(PICK_S)))
    if fault in ("missing", "gap", "short"):
        stream.remove(trace)
    if fault in ("gap", "short"):
        stream += trace.slice(endtime=pick + 0.03)
    if fault == "gap":
        stream += trace.slice(pick + 0.06)
    if fault == "dead":
        trace.data[:] = 12 + np.arange(len(trace)) % 2
    if fault == "clipped":
        trace.data = np.clip(trace.data, -trace.data.max() // 2, trace.data.max() // 2)
    if fault == "zeros":
        trace.data[1010:1040] = 0
    return stream


@pytest.mark.parametrize(
    ("fault", "flags", "message"),
    [
        ("missing", WINDOW, "only HHE and HHZ at that time, so a horizontal component is missing"),
        ("dead", WINDOW, "Channel HHN of STA is dead"),
        ("clipped", WINDOW, "channel HHN is clipped"),
        ("gap", WINDOW, "channel HHN has a gap"),
        ("gap", ("--pick", at(PICK_S), *WINDOW[3:]), "channel HHN has a gap"),
        ("zeros", WINDOW, "channel HHN is flat"),
        ("short", WINDOW, "Channel HHN of STA is missing after"),
        ("unknown", WINDOW, "not known which way channel HH1 of STA points"),
        ("", ("--window", at(60), at(61), *WINDOW[3:]), "off the record of STA"),
        ("", ("--window", at(3.9), at(4.2), *WINDOW[3:]), "off the record of STA"),
        ("", ("--window", at(2.2), at(2), *WINDOW[3:]), "earlier time first"),
        ("", (*WINDOW, "--station", "X"), "no record of station X; choose from STA"),
        ("", (*WINDOW, "--out", "out.csv"), "--out is for a batch"),
        ("", (*WINDOW, "--min-magnitude", 0), "--min-magnitude is for a batch"),
        ("", WINDOW[3:], "no time to measure at"),
        ("", ("--batch", *WINDOW[3:], "--out", "record"), "is an input"),
        ("", ("--batch", *WINDOW[3:], "--out", "out.csv"), "It has no S pick"),
    ],
)
def test_bad_input_gets_one_sentence(tmp_path, capsys, monkeypatch, fault, flags, message):
    monkeypatch.chdir(tmp_path)
    path = saved(spoiled(fault), tmp_path / "record")
    assert main(["splitting", str(tmp_path), *map(str, flags)]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("fault", ["missing", "dead", "clipped", "gap"])
def test_a_poor_vertical_matters_only_in_the_ray_frame(tmp_path, run_json, capsys, fault):
    path = saved(spoiled(fault, index=0), tmp_path / "record")
    found = run_json("splitting", path, *WINDOW)
    assert agrees(found, FAST_DEG, DELAY_S)
    assert "vertical" in found["warnings"][0]
    assert main(["splitting", str(path), "--frame", "ray", *map(str, WINDOW)]) == 2
    assert fault in capsys.readouterr().err
