"""Active-source records, with where each was shot and received."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._frame import Frame
from fracscope.core.data._report import ReadReport, titled

# They record pressure (positive in compression), velocity and acceleration.
SENSORS = ("hydrophone", "geophone", "accelerometer")


@dataclass(frozen=True, eq=False)
class Shots:
    """Positions are depth, north, east in `frame`; directions are unit north, east, down.

    A source with no direction injects volume, and one with a direction is a force. A receiver is
    one channel: a three-component sensor is three at one position. Row i of `traces` was shot at
    `source_of[i]` and received at `receiver_of[i]`. A survey not yet shot has rows of no samples.
    """

    name: str
    frame: Frame
    sources: Floats = field(repr=False)
    source_directions: Floats = field(repr=False)
    receivers: Floats = field(repr=False)
    receiver_directions: Floats = field(repr=False)
    sensors: tuple[str, ...] = field(repr=False)
    source_of: Indices = field(repr=False)
    receiver_of: Indices = field(repr=False)
    traces: NDArray[np.float32] = field(repr=False)
    interval_s: float = 0.0
    # The first sample's time after the trigger.
    start_s: float = 0.0
    source_names: tuple[str, ...] = field(default=(), repr=False)
    receiver_names: tuple[str, ...] = field(default=(), repr=False)
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)
    # The files that it was read from: the records, then any geometry table.
    files: tuple[Path, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        for what, places, directions, used in (
            ("source", self.sources, self.source_directions, self.source_of),
            ("receiver", self.receivers, self.receiver_directions, self.receiver_of),
        ):
            shaped = places.shape == directions.shape == (len(places), 3)
            if not (len(places) and shaped and np.isfinite([places, directions]).all()):
                raise InputError(f"A survey needs {what}s, each with a position and a direction.")
            if len(used) != len(self.traces) or not np.isin(used, range(len(places))).all():
                raise InputError(f"Every trace needs one of the survey's {what}s.")
        if len(self.sensors) != len(self.receivers) or not set(self.sensors) <= set(SENSORS):
            raise InputError(f"Every receiver must be one of: {', '.join(SENSORS)}.")
        aimed = np.array(self.sensors) != "hydrophone"
        if not np.allclose(np.linalg.norm(self.receiver_directions[aimed], axis=1), 1):
            raise InputError("Every geophone and accelerometer channel needs a unit direction.")
        if self.is_recorded and not self.interval_s > 0:
            raise InputError("The records need a sampling interval above zero.")

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    @property
    def is_recorded(self) -> bool:
        return self.traces.shape[1] > 0

    @property
    def times_s(self) -> Floats:
        return self.start_s + self.interval_s * np.arange(self.traces.shape[1], dtype=float)

    @property
    def offsets_m(self) -> Floats:
        """Each trace's distance from source to receiver."""
        return np.linalg.norm(
            self.receivers[self.receiver_of] - self.sources[self.source_of], axis=1
        )

    @property
    def trace_sensors(self) -> NDArray[np.str_]:
        return np.array(self.sensors)[self.receiver_of]

    def rows_of(self, source: int) -> Indices:
        return np.flatnonzero(self.source_of == source)

    def source_name(self, source: int) -> str:
        return self.source_names[source] if self.source_names else str(source + 1)

    def receiver_name(self, receiver: int) -> str:
        return self.receiver_names[receiver] if self.receiver_names else str(receiver + 1)

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints."""
        return {
            "kind": "shots",
            "count": len(self.traces),
            "sources": len(self.sources),
            "channels": {kind: self.sensors.count(kind) for kind in SENSORS},
            "samples": self.traces.shape[1],
            "interval_s": self.interval_s,
            "start_s": self.start_s,
            **self.frame.ranges(np.vstack([self.sources, self.receivers])),
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }
