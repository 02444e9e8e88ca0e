"""A volume as its file has it: the one form in which every format is handed on."""

from dataclasses import dataclass, field
from typing import Any

from fracscope.core.data._arrays import Floats, Times
from fracscope.core.data._frame import Frame


@dataclass
class Axis:
    """Coordinates in any order. `unit` is m, km, ft or deg, if the file states it."""

    values: Floats
    label: str
    unit: str | None = None


@dataclass
class RawField:
    """A numpy or Dask array ordered (time,) z, y, x."""

    values: Any
    # The file's words for the unit.
    unit: str = ""
    # The quantity, if the user or the format fixes it; otherwise the label tells.
    name: str | None = None
    chosen: bool = False


@dataclass
class RawVolume:
    z: Axis
    y: Axis
    x: Axis
    fields: dict[str, RawField]
    times: Times | None = None
    crs: str | None = None
    # "down" or "up", if the file states it.
    vertical: str | None = None
    x_axis: str = "east"
    # If set, x and y count from this frame's origin.
    frame: Frame | None = None
    rotation_deg: float = 0.0
    synthetic: bool = False
    # Whether Fracscope wrote the file, so that it needs no guess and no further mask.
    exported: bool = False
    # Fields that serve to check and mask the others, and are then left out.
    helpers: set[str] = field(default_factory=set)

    @property
    def axes(self) -> tuple[Axis, Axis, Axis]:
        return self.z, self.y, self.x

    def select(self, dimension: int, which: Any) -> None:
        """Keep or reorder the nodes along z, y or x (-3, -2, -1), or the surveys (-4)."""
        if dimension > -4:
            self.axes[dimension].values = self.axes[dimension].values[which]
        elif self.times is not None:
            self.times = self.times[which]
        for item in self.fields.values():
            item.values = item.values[(..., which, *[slice(None)] * (-1 - dimension))]
