"""A stack's attributes in depth."""

from dataclasses import dataclass
from typing import Any

from fracscope.core.data._volume import Volume


@dataclass(frozen=True, eq=False)
class AttributeResult:
    """`volume` is NaN outside the region and the time window, and where a trace is missing."""

    volume: Volume
    traces: int
    time_range_s: tuple[float, float]
    # The name of the check shots, model or volume that gave the depths.
    converted_by: str
    warnings: tuple[str, ...] = ()

    def summary(self) -> dict[str, Any]:
        depths = self.volume.grid.depth
        return {
            "traces": self.traces,
            "fields": list(self.volume.fields),
            "time_range_s": list(self.time_range_s),
            "depth_range_m": [float(depths[0]), float(depths[-1])],
            "converted_by": self.converted_by,
            "synthetic": self.volume.synthetic,
            "warnings": list(self.warnings),
        }
