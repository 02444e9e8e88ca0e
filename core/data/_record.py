"""Ground motion at one station."""

from dataclasses import dataclass, field

import numpy as np

from fracscope.core.data._arrays import Floats


@dataclass(frozen=True)
class Flaw:
    """A stretch that cannot be measured, in seconds from the record's start.

    `text` is a clause such as "channel HHN is clipped".
    """

    first_s: float
    last_s: float
    text: str


@dataclass(frozen=True, eq=False)
class Record:
    """`motion` is (3, samples): north, east and down on one clock, whatever the sensor's tilt.

    Down is NaN where there is no usable vertical. Gaps are bridged, and listed in `flaws`.
    """

    station: str
    start: np.datetime64
    interval_s: float
    motion: Floats = field(repr=False)
    flaws: tuple[Flaw, ...] = ()
    synthetic: bool = False
    # What a user should know of how the record was put together.
    notes: tuple[str, ...] = ()

    @property
    def duration_s(self) -> float:
        return (self.motion.shape[1] - 1) * self.interval_s
