"""Split waves as ObsPy records them, made without any of Fracscope's own rotations."""

import numpy as np
from obspy import Stream, Trace, UTCDateTime

from fracscope.core.data._arrivals import Arrivals
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._frame import Frame
from fracscope.core.data._record import Record
from fracscope.core.data._stations import Stations
from fracscope.core.data._waveforms import Waveforms

START = np.datetime64("2021-03-04T05:06:00", "us")
RATE_HZ, PICK_S, FAST_DEG, DELAY_S = 500.0, 2.0, 40.0, 0.021
# Azimuth and dip, as SEED has them.
ZNE = {"HHZ": (0, -90), "HHN": (0, 0), "HHE": (90, 0)}
Z12 = {"HHZ": (0, -90), "HH1": (25, 0), "HH2": (115, 0)}
WEST = {"HHZ": (0, -90), "HHN": (270, 0), "HHE": (0, 0)}
TILTED = {"HH1": (10, -35.26), "HH2": (130, -35.26), "HH3": (250, -35.26)}
VS_M_S = 3000.0


def at(seconds):
    return START + np.timedelta64(round(seconds * 1e6), "us")


def motion(times, onset=PICK_S, fast_deg=FAST_DEG, delay_s=DELAY_S, seed=0):
    """North, east and down at any times. The noise is a sum of sines, so it has no grid."""
    rng, fast = np.random.default_rng(seed), np.radians(fast_deg)
    phases = [(np.pi * 25 * (times - onset - 0.04 - lag)) ** 2 for lag in (0, delay_s)]
    first, second = ((1 - 2 * phase) * np.exp(-phase) for phase in phases)
    north, east = np.array([[np.cos(fast), -np.sin(fast)], [np.sin(fast), np.cos(fast)]]) @ [
        0.8 * first,
        0.6 * second,
    ]
    hertz, shifts = rng.uniform(3, 70, (3, 40, 1)), rng.uniform(0, 7, (3, 40, 1))
    noise = 0.003 * np.sin(2 * np.pi * hertz * times + shifts).sum(axis=1)
    return 1e5 * (np.array([north, east, 0.1 * first]) + noise)


def stream_of(channels=ZNE, starts=(0, 0, 0), station="STA", seconds=4.0, **wave):
    traces = []
    for (code, angles), start in zip(channels.items(), starts, strict=False):
        azimuth, dip = np.radians(angles)
        axis = [np.cos(dip) * np.cos(azimuth), np.cos(dip) * np.sin(azimuth), np.sin(dip)]
        values = axis @ motion(start + np.arange(seconds * RATE_HZ) / RATE_HZ, **wave)
        header = {"network": "XX", "station": station, "channel": code, "sampling_rate": RATE_HZ}
        header["starttime"] = UTCDateTime(str(at(start)))
        traces.append(Trace(np.round(values).astype(np.int32), header))
    return Stream(traces)


def saved(stream, path, **settings):
    stream.write(str(path), format="MSEED", **settings)
    return path


def channel_table(channels, station="STA"):
    rows = (f"{station},{code},{azimuth},{dip}\n" for code, (azimuth, dip) in channels.items())
    return "station,channel,azimuth,dip\n" + "".join(rows)


def small_site(events=6, stations=("A", "B"), indices=(0.02, 0.03), fast_deg=FAST_DEG):
    """Events an hour apart. The first half have the first index, and the rest the second."""
    rng = np.random.default_rng(1)
    sources = np.array([3000.0, 0, 0]) + rng.uniform(-200, 200, (events, 3))
    receivers = np.array([[0.0, 500 * n, 300 - 400 * n] for n in range(len(stations))])
    times = np.array([at(3600 * n) for n in range(events)])
    catalog = Catalog("cloud", Frame(), sources, times, np.linspace(0, 2.5, events))
    records, travel = [], []
    for event, source in enumerate(sources):
        for name, receiver in zip(stations, receivers, strict=True):
            travel.append(onset := np.linalg.norm(source - receiver) / VS_M_S)
            delay = onset * indices[2 * event // events]
            values = motion(np.arange(900) / RATE_HZ, onset, fast_deg, delay, len(records))
            records.append(Record(name, times[event], 1 / RATE_HZ, values))
    picked = np.repeat(times, len(stations)) + (1e6 * np.array(travel)).astype("m8[us]")
    names, is_s = np.array(stations * events, dtype=object), np.ones(len(picked), bool)
    picks = Arrivals("picks", names, is_s, picked, np.full(len(picked), np.nan))
    network = Stations("network", Frame(), tuple(stations), receivers)
    return Waveforms.from_records(records), catalog, network, picks
