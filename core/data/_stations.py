"""Named sensors."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._channels import Orientation, orientation_rows
from fracscope.core.data._frame import Frame
from fracscope.core.data._report import ReadReport, titled

# A sensor that is deeper than this does not feel the free surface as one on it does.
BURIED_M = 20.0


@dataclass(frozen=True, eq=False)
class Stations:
    """A network. `positions` are depth, north, east in metres in `frame`."""

    name: str
    frame: Frame
    codes: tuple[str, ...]
    positions: Floats = field(repr=False)
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)
    orientations: tuple[Orientation, ...] = field(default=(), repr=False)
    # Depths below the ground, where the file gives them.
    burial_m: tuple[float, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        located = self.positions.shape == (len(self.codes), 3) and np.isfinite(self.positions).all()
        if not (self.codes and located):
            raise InputError("Every station needs a name and a location.")

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    @property
    def at_surface(self) -> Mask:
        """With no burial depths, a station at or above depth 0 is taken to be on the ground."""
        below = np.array(self.burial_m) if self.burial_m else self.positions[:, 0]
        return below <= BURIED_M

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints."""
        return {
            "kind": "stations",
            "count": len(self.codes),
            "stations": list(self.codes),
            "channels": orientation_rows(self.orientations),
            **self.frame.ranges(self.positions),
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }
