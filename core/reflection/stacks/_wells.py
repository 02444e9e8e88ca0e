"""Wells in two-way time, to be drawn on sections and time slices."""

from dataclasses import dataclass

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.data._well import Well
from fracscope.core.reflection.stacks._conversion import Conversion

_POINTS = 400


@dataclass(frozen=True, eq=False)
class WellInTime:
    """Points down a well: north and east in the seismic's frame, and their two-way times."""

    title: str
    places: Floats
    times_s: Floats

    def crossings(self, time_s: float) -> Floats:
        """North and east of each place where the well passes a time."""
        late = self.times_s - time_s
        at = np.flatnonzero((late[:-1] * late[1:] <= 0) & (late[:-1] != late[1:]))
        part = (late[at] / (late[at] - late[at + 1]))[:, None]
        return self.places[at] * (1 - part) + self.places[at + 1] * part


def well_in_time(well: Well, conversion: Conversion) -> WellInTime:
    along = np.linspace(well.measured_depths[0], well.measured_depths[-1], _POINTS)
    positions = well.frame.convert(well.at(along), conversion.frame)
    times = conversion.times(positions[:, 1:], positions[:, :1])[:, 0]
    return WellInTime(well.title, positions[:, 1:], times)
