"""Seismograms: an index of traces, whose samples are read when they are needed."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices, Times
from fracscope.core.data._channels import Channel, name_key
from fracscope.core.data._record import Record
from fracscope.core.data._report import ReadReport, titled
from fracscope.core.data._times import TIME_TYPE, after_seconds, format_time

# Shorter breaks are gaps in one record, and longer ones part two records.
BREAK_SAMPLES = 500


@dataclass(frozen=True, eq=False)
class Waveforms:
    """One row a trace, a trace being one channel's samples without a gap.

    `samples` holds the traces end to end: an array, or something that is sliced like one.
    `s_pick_s` is an S pick from a trace's header, in seconds from its start.
    """

    name: str
    channels: tuple[Channel, ...] = field(repr=False)
    channel_of: Indices = field(repr=False)
    starts: Times = field(repr=False)
    intervals_s: Floats = field(repr=False)
    counts: Indices = field(repr=False)
    s_pick_s: Floats = field(repr=False)
    samples: Any = field(repr=False)
    sources: tuple[Path, ...] = ()
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)

    def __post_init__(self) -> None:
        columns = (self.channel_of, self.intervals_s, self.counts, self.s_pick_s)
        if not len(self.starts) or {len(values) for values in columns} != {len(self.starts)}:
            raise InputError("Every trace needs a channel, a start, an interval and samples.")
        if self.counts.sum() != len(self.samples) or self.channel_of.max() >= len(self.channels):
            raise InputError("The traces' headers do not fit their samples.")

    @classmethod
    def from_records(cls, records: Sequence[Record], name: str = "records") -> "Waveforms":
        """Records that are in memory, as channels N, E and Z."""
        stations = list(dict.fromkeys(record.station for record in records))
        channels = tuple(Channel("", station, "", code) for station in stations for code in "NEZ")
        first = np.array([3 * stations.index(record.station) for record in records], np.intp)
        upward = np.array([[1.0], [1.0], [-1.0]])
        samples = [(record.motion * upward).ravel() for record in records]
        return cls(
            name,
            channels,
            (first[:, None] + np.arange(3)).ravel(),
            np.repeat(np.array([record.start for record in records], TIME_TYPE), 3),
            np.repeat([record.interval_s for record in records], 3),
            np.repeat([record.motion.shape[1] for record in records], 3),
            np.full(3 * len(records), np.nan),
            np.concatenate([np.zeros(0), *samples], dtype=np.float32),
            synthetic=any(record.synthetic for record in records),
        )

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    @property
    def stations(self) -> tuple[str, ...]:
        """Station codes, with the location code where a station has several."""
        return tuple(self._traces)

    @property
    def has_picks(self) -> bool:
        return bool(np.isfinite(self.s_pick_s).any())

    @cached_property
    def ends(self) -> Times:
        return after_seconds(self.starts, (self.counts - 1) * self.intervals_s)

    @cached_property
    def fingerprint(self) -> str:
        """Differs between datasets whose samples may differ."""
        digest = hashlib.sha256(repr(self.channels).encode())
        for values in (self.channel_of, self.starts, self.intervals_s, self.counts):
            digest.update(values.tobytes())
        in_memory = isinstance(self.samples, np.ndarray)
        digest.update(self.samples.data if in_memory else self.samples.stamp)
        return digest.hexdigest()

    def channel(self, trace: int) -> Channel:
        return self.channels[self.channel_of[trace]]

    def traces_of(self, station: str) -> Indices:
        """A station's traces. STA.00 and STA.00.HH name one of its sensors."""
        if station in self._traces:
            return self._traces[station]
        own = [name_key(station) in channel.aliases for channel in self.channels]
        if not any(own):
            known = ", ".join(self.stations[:20]) + ", …" * (len(self.stations) > 20)
            raise InputError(f"There is no record of station {station}; choose from {known}.")
        return np.flatnonzero(np.array(own)[self.channel_of])

    def spans(self, station: str) -> tuple[Times, Times]:
        """When each of a station's records starts and ends."""
        traces = self.traces_of(station)
        traces = traces[np.argsort(self.starts[traces], kind="stable")]
        starts, reached = self.starts[traces], np.maximum.accumulate(self.ends[traces])
        bridged = after_seconds(reached, BREAK_SAMPLES * self.intervals_s[traces])
        breaks = starts[1:] > bridged[:-1]
        return starts[np.append(True, breaks)], reached[np.append(breaks, True)]

    def read(self, trace: int, first: int, stop: int) -> Floats:
        """Some of a trace's samples."""
        offset = int(self._offsets[trace])
        return np.array(self.samples[offset + first : offset + stop], dtype=float)

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints."""
        return {
            "kind": "waveforms",
            "count": sum(len(self.spans(station)[0]) for station in self.stations),
            "traces": len(self.starts),
            "stations": list(self.stations),
            "channel_codes": sorted({channel.code for channel in self.channels}),
            "sampling_rates_hz": np.unique(np.round(1 / self.intervals_s, 4)).tolist(),
            "first_time": format_time(self.starts.min()),
            "last_time": format_time(self.ends.max()),
            "traces_with_s_pick": int(np.isfinite(self.s_pick_s).sum()),
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }

    @cached_property
    def _offsets(self) -> Indices:
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def _traces(self) -> dict[str, Indices]:
        locations = defaultdict(set)
        for channel in self.channels:
            locations[channel.station].add(channel.location)
        names = [
            f"{c.station}.{c.location}" if c.location and len(locations[c.station]) > 1
            else c.station
            for c in self.channels
        ]  # fmt: skip
        unique, number = np.unique(names, return_inverse=True)
        of_trace = number[self.channel_of]
        return {str(name): np.flatnonzero(of_trace == index) for index, name in enumerate(unique)}
