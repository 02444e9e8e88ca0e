"""Picked arrival times."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Mask, Times
from fracscope.core.data._report import ReadReport, titled
from fracscope.core.data._times import format_time

# An onset's letter, the phase, and a first motion and weight, as in IPU0 or eSg.
_PHASE = re.compile(r"(?i)[ie]?(?:(p)[gnb]?|(s)(?:[gnbhv]|kk?s|fast)?)[ _]?(?:wave|[udc+-]?\d?)")


def wave_of(phase: str) -> str:
    """P or S for a direct wave's name; nothing for any other."""
    found = _PHASE.fullmatch(phase.strip())
    return (found[1] or found[2]).upper() if found else ""


@dataclass(frozen=True, eq=False)
class Arrivals:
    """P and S picks. `travel_s` counts from the origin time, and is NaN if the file has none."""

    name: str
    stations: NDArray[Any] = field(repr=False)
    is_s: Mask = field(repr=False)
    times: Times = field(repr=False)
    travel_s: Floats = field(repr=False)
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)

    def __post_init__(self) -> None:
        lengths = {len(values) for values in (self.stations, self.is_s, self.travel_s)}
        if lengths != {len(self.times)} or not len(self.times) or np.isnat(self.times).any():
            raise InputError("Every pick needs a station, a phase and a time.")

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints."""
        return {
            "kind": "picks",
            "count": len(self.times),
            "s_picks": int(self.is_s.sum()),
            "stations": sorted(set(self.stations)),
            "first_time": format_time(self.times.min()),
            "last_time": format_time(self.times.max()),
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }
