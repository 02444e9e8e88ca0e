"""The sensors of a set of waveforms, and their samples about a time."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fracscope.core.data._arrays import Floats, Indices, Times
from fracscope.core.data._frame import Frame
from fracscope.core.data._record_inputs import Inputs
from fracscope.core.data._strips import Strip, join_traces
from fracscope.core.data._times import after_seconds
from fracscope.core.data._waveforms import Waveforms


@dataclass(frozen=True, eq=False)
class Component:
    """One channel's traces, in order of their starts."""

    waveforms: Waveforms
    name: str
    traces: Indices

    def strip(self, time: np.datetime64, before_s: float, after_s: float) -> Strip | None:
        """What is recorded about a time, if anything."""
        early, late = after_seconds(time, np.array([-before_s, after_s]))
        starts, reached = self._spans
        near = self.traces[np.searchsorted(reached, early) : np.searchsorted(starts, late, "right")]
        near = near[self.waveforms.ends[near] >= early]
        if not len(near):
            return None
        middle = after_seconds(time, (after_s - before_s) / 2)
        return join_traces(self.waveforms, near, middle, (before_s + after_s) / 2)

    @cached_property
    def _spans(self) -> tuple[Times, Times]:
        waveforms = self.waveforms
        return waveforms.starts[self.traces], np.maximum.accumulate(waveforms.ends[self.traces])


@dataclass(frozen=True, eq=False)
class Sensor:
    """`station` counts in the network's stations."""

    name: str
    station: int
    components: list[Component]


@dataclass(frozen=True, eq=False)
class Network:
    """`positions` are those of the stations: all known, or all NaN."""

    stations: list[str]
    positions: Floats
    sensors: list[Sensor]

    @property
    def is_placed(self) -> bool:
        return bool(np.isfinite(self.positions).all())

    @property
    def channel_count(self) -> int:
        return sum(len(sensor.components) for sensor in self.sensors)


def network_of(inputs: Inputs, frame: Frame, warnings: list[str]) -> Network:
    names, listed = list(inputs.waveforms.stations), inputs.stations
    rows = {name: row for name in names if (row := inputs.place_of(name)) is not None}
    positions = np.full((len(names), 3), np.nan)
    if listed and rows:
        if unplaced := [name for name in names if name not in rows]:
            warnings.append(
                f"Left out, for they are not among the stations: {', '.join(unplaced)}."
            )
        names, positions = (
            list(rows),
            listed.frame.convert(listed.positions[[*rows.values()]], frame),
        )
    elif listed:
        warnings.append("The stations list none of the records' stations, and were not used.")
    sensors = [own for at, name in enumerate(names) for own in _sensors(inputs.waveforms, name, at)]
    return Network(names, positions, sensors)


def _sensors(waveforms: Waveforms, station: str, number: int) -> list[Sensor]:
    """Two instruments at one station answer differently, so each is only compared with itself."""
    traces = waveforms.traces_of(station)
    traces = traces[np.argsort(waveforms.starts[traces], kind="stable")]
    numbers = waveforms.channel_of[traces]
    channels: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for own in np.unique(numbers):
        channels[waveforms.channels[own].sensor][waveforms.channels[own].code].append(own)
    found = []
    for sensor, codes in sorted(channels.items()):
        prefix = station if len(channels) == 1 else sensor.rpartition(".")[0].strip(".")
        components = [
            Component(waveforms, f"{prefix}.{code}", traces[np.isin(numbers, own)])
            for code, own in sorted(codes.items())
        ]
        found.append(
            Sensor(station if len(channels) == 1 else sensor.strip("."), number, components)
        )
    return found
