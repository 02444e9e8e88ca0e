"""Synthetic families of repeaters with a known dv/v, among unrelated events."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.data._arrivals import Arrivals
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._channels import Channel
from fracscope.core.data._frame import Frame
from fracscope.core.data._stations import Stations
from fracscope.core.data._times import after_seconds
from fracscope.core.data._waveforms import Waveforms

VP, VS, PEAK_HZ, SECONDS = 5200.0, 3000.0, 15.0, 9.0
START = np.datetime64("2024-03-01T00:00:00", "us")
# Depth, north and east, about a cloud under the origin.
PLACES = np.array([[0, 2500, 0], [0, -1250, 2165], [0, -1250, -2165], [0, 300, 200]], float)
CHANGES = ((0, 5e-4, -1e-3, -2e-3, 1.5e-3, 3e-3), (0, -2e-3, 1e-3))
CODA = CodaParameters(window_start=0.5, window_end=5)
_ARRIVALS = 250


@dataclass
class Trace:
    event: int
    channel: Channel
    start: np.datetime64
    interval_s: float
    values: Any


@dataclass
class Site:
    """`families` lists each family's rows of the catalog, in order of time."""

    catalog: Catalog
    stations: Stations
    picks: Arrivals
    traces: list[Trace]
    families: list[list[int]]

    @property
    def waveforms(self) -> Waveforms:
        traces = self.traces
        channels = tuple(dict.fromkeys(own.channel for own in traces))
        return Waveforms(
            "records",
            channels,
            np.array([channels.index(own.channel) for own in traces]),
            np.array([own.start for own in traces]),
            np.array([own.interval_s for own in traces]),
            np.array([len(own.values) for own in traces]),
            np.full(len(traces), np.nan),
            np.concatenate([own.values for own in traces], dtype=np.float32),
            synthetic=True,
        )


def _motion(times: Any, arrivals: Any, sizes: Any) -> Any:
    """A Ricker wavelet at each arrival, computed at the very times of the samples."""
    step = times[1] - times[0]
    reach = np.arange(-round(0.1 / step), round(0.1 / step) + 1)
    near = np.clip(np.searchsorted(times, arrivals)[:, None] + reach, 0, len(times) - 1)
    phase = (np.pi * PEAK_HZ * (times[near] - arrivals[:, None])) ** 2
    pulses = sizes[:, None] * (1 - 2 * phase) * np.exp(-phase)
    return np.bincount(near.ravel(), pulses.ravel(), len(times))


def site(
    changes: Any = CHANGES, others: int = 8, *, codes: Any = ("ZNE", "Z", "Z", "Z"),
    rates: Any = lambda event, station: 200.0, noise: float = 0.01, origin_error_s: float = 0.1,
    moved_m: Any = (0, 0, 0), cloud_m: float = 60.0, seed: int = 0,
) -> Site:  # fmt: skip
    """Velocities change alike everywhere. All but a family's first source are `moved_m` away."""
    rng = np.random.default_rng(seed)
    sources = [*changes, *[(0.0,)] * others]
    rows = np.split(rng.permutation(sum(map(len, sources))), np.cumsum(list(map(len, sources))))
    families = [sorted(own.tolist()) for own in rows[:-1]]
    count, places = sum(map(len, families)), PLACES[: len(codes)]
    origins = after_seconds(START, 3600.0 * np.arange(count) + rng.uniform(0, 1800, count))
    positions, travel, traces = np.zeros((count, 3)), np.zeros((count, len(codes))), []
    for events, own_changes in zip(families, sources, strict=True):
        centre = np.array([2500, 0, 0]) + rng.uniform(-cloud_m, cloud_m, 3)
        positions[events], sizes = centre, 10 ** rng.uniform(-0.5, 0.5, len(events))
        for station, (place, letters) in enumerate(zip(places, codes, strict=True)):
            far = np.linalg.norm(place - centre)
            lapses = np.append(
                [far / VP, far / VS], rng.uniform(far / VP + 0.1, SECONDS, _ARRIVALS)
            )
            heights = rng.normal(size=(len(letters), len(lapses))) * 0.5 * np.exp(-lapses / 3)
            heights[:, :2] = rng.choice([-1, 1], (len(letters), 2)) * [0.7, 1]
            # Scattered waves leave the source in every direction.
            leaving = rng.normal(size=(len(lapses), 3))
            leaving[:2] = place - centre
            sooner = leaving @ moved_m / np.linalg.norm(leaving, axis=1) / VS
            sooner[0] *= VS / VP
            for event, change, size in zip(events, own_changes, sizes, strict=True):
                arrivals = (lapses - sooner * (event != events[0])) / (1 + change)
                step, begin = 1 / rates(event, station), round(rng.uniform(-1.1, -1), 6)
                times, start = np.arange(begin, SECONDS, step), after_seconds(origins[event], begin)
                travel[event, station] = arrivals[0]
                for letter, own in zip(letters, heights, strict=True):
                    values = size * _motion(times, arrivals, own) + rng.normal(0, noise, len(times))
                    channel = Channel("XX", f"ST{station + 1}", "", f"HH{letter}")
                    traces.append(Trace(event, channel, start, step, values))
    names = tuple(f"ST{number + 1}" for number in range(len(codes)))
    listed = after_seconds(origins, rng.uniform(-origin_error_s, origin_error_s, count))
    located = positions + rng.normal(0, 15, (count, 3))
    picked = after_seconds(origins[:, None], travel - 0.03 + rng.normal(0, 0.01, travel.shape))
    unknown = np.full(picked.size, np.nan)
    return Site(
        Catalog("cloud", Frame(), located, listed, np.full(count, np.nan), synthetic=True),
        Stations("network", Frame(), names, places, synthetic=True),
        Arrivals("picks", np.tile(names, count), unknown > 0, picked.ravel(), unknown, True),
        traces,
        families[: len(changes)],
    )
