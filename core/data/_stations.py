"""Named sensors."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame
from fracscope.core.data._report import ReadReport, titled


@dataclass(frozen=True, eq=False)
class Stations:
    """A network. `positions` are depth, north, east in metres in `frame`."""

    name: str
    frame: Frame
    codes: tuple[str, ...]
    positions: Floats = field(repr=False)
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)

    def __post_init__(self) -> None:
        located = self.positions.shape == (len(self.codes), 3) and np.isfinite(self.positions).all()
        if not (self.codes and located):
            raise InputError("Every station needs a name and a location.")

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints."""
        return {
            "kind": "stations",
            "count": len(self.codes),
            "stations": list(self.codes),
            **self.frame.ranges(self.positions),
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }
