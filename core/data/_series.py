"""One experiment's records, repeated while something changes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Times
from fracscope.core.data._frame import Frame
from fracscope.core.data._report import ReadReport, titled
from fracscope.core.data._times import format_time, seconds_since

# What may be known of each record: its label and unit.
CONDITIONS = {
    "temperature_c": ("Temperature", "°C"),
    "pressure_pa": ("Pressure", "Pa"),
    "strain": ("Strain", ""),
    "elapsed_s": ("Time", "s"),
}


@dataclass(frozen=True, eq=False)
class TraceSeries:
    """`traces` is (records, channels, samples), in order of recording, with NaN where missing.

    `zero_s` is the source's time after the first sample, if it is known, and `zero_error_s` its
    scatter from record to record at each sensor. Channels with one name in `sensors` are components
    of one sensor. `rays` is (channels, 2, 3): the depth, north and east in `frame` of each
    channel's source and receiver.
    """

    name: str
    traces: NDArray[np.float32] = field(repr=False)
    interval_s: float
    zero_s: float | None = None
    conditions: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    times: Times | None = field(default=None, repr=False)
    record_names: tuple[str, ...] = field(default=(), repr=False)
    channel_names: tuple[str, ...] = field(default=(), repr=False)
    sensors: tuple[str, ...] = field(default=(), repr=False)
    frame: Frame | None = field(default=None, repr=False)
    rays: Floats | None = field(default=None, repr=False)
    zero_error_s: float = 0.0
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)
    # The files that it was read from, which an export must not replace.
    files: tuple[Path, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        traces = np.asarray(self.traces, np.float32)
        object.__setattr__(self, "traces", traces[:, None] if traces.ndim == 2 else traces)
        given = {name: np.asarray(values, float) for name, values in self.conditions.items()}
        object.__setattr__(self, "conditions", given)
        if self.traces.ndim != 3 or not self.traces.size:
            raise InputError(
                "A series needs traces as (records, samples), or with channels between."
            )
        if not 0 < self.interval_s < np.inf:
            raise InputError("A series needs a sampling interval above zero.")
        if not 0 <= self.zero_error_s < np.inf:
            raise InputError("The error of time zero must be a number of seconds, 0 or more.")
        if unknown := given.keys() - CONDITIONS.keys():
            raise InputError(f"{min(unknown)} is no condition; choose {', '.join(CONDITIONS)}.")
        records, channels, _ = self.traces.shape
        per_record = [*given.values(), self.times, self.record_names or None]
        if any(own is not None and np.shape(own) != (records,) for own in per_record):
            raise InputError(f"Each of the {records} records needs one time, name and condition.")
        if any(len(own) not in (0, channels) for own in (self.channel_names, self.sensors)):
            raise InputError(f"Each of the {channels} channels needs one name and sensor.")
        if self.rays is not None and (self.frame is None or self.rays.shape != (channels, 2, 3)):
            raise InputError("Rays need a frame, and a source and a receiver for every channel.")

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    @property
    def known(self) -> dict[str, Floats]:
        """The conditions, with the elapsed time that the records' dates imply."""
        dated = (
            {} if self.times is None else {"elapsed_s": seconds_since(self.times, self.times[0])}
        )
        found = dated | dict(self.conditions)
        return {name: found[name] for name in CONDITIONS if name in found}

    def times_s(self, zero_s: float | None = None) -> Floats:
        """Each sample's time from a time zero: the one given, the series' own, or the first."""
        zero = (self.zero_s or 0.0) if zero_s is None else zero_s
        return self.interval_s * np.arange(self.traces.shape[2], dtype=float) - zero

    def record_name(self, record: int) -> str:
        return self.record_names[record] if self.record_names else str(record + 1)

    def channel_name(self, channel: int) -> str:
        return self.channel_names[channel] if self.channel_names else str(channel + 1)

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints."""
        records, channels, samples = self.traces.shape
        ranges = {
            name: [float(np.nanmin(values)), float(np.nanmax(values))]
            for name, values in self.known.items()
            if np.isfinite(values).any()
        }
        return {
            "kind": "series",
            "count": records,
            "channels": channels,
            "samples": samples,
            "interval_s": self.interval_s,
            "time_zero_s": self.zero_s,
            "conditions": ranges,
            "first_time": None if self.times is None else format_time(self.times[0]),
            "last_time": None if self.times is None else format_time(self.times[-1]),
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }
