"""What is to be shown of a volume, and computing it off the GUI thread."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._grid import Grid
from fracscope.core.data._mesh import isosurface
from fracscope.core.data._shapes import Point
from fracscope.core.data._volume import Volume
from fracscope.core.volumes._slices import (
    FieldView,
    Plane,
    Slice,
    colour_limits,
    joined,
    to_colour_scale,
)


@dataclass(frozen=True)
class VolumeStyle:
    """All slices pass through `point`. `across` says which of the three upright ones show."""

    field: str
    point: Point
    across: tuple[bool, bool, bool] = (True, True, True)
    oblique: bool = False
    strike_deg: float = 45.0
    dip_deg: float = 60.0
    rendered: bool = False
    level: float | None = None
    resolved_only: bool = True

    @property
    def planes(self) -> list[Plane]:
        point = np.array(self.point)
        planes = [Plane.across(axis, point) for axis in range(3) if self.across[axis]]
        return planes + [Plane.dipping(self.strike_deg, self.dip_deg, point)] * self.oblique


@dataclass(frozen=True, eq=False)
class Picture:
    """What the worker made. The next picture takes from it whatever still holds."""

    volume: Volume
    key: tuple[str, int, bool]
    level: float | None
    limits: tuple[float, float]
    parts: dict[tuple[float, ...], Slice]
    slices: Slice
    cube: tuple[Grid, Floats] | None
    surface: tuple[Floats, Indices] | None


def make_picture(
    view: FieldView,
    style: VolumeStyle,
    last: Picture | None,
    limits: tuple[float, float] | None,
    progress: Progress,
) -> Picture:
    key = view.field, view.step, view.resolved_only
    last = last if last and last.volume is view.volume else None
    limits = last.limits if last and last.key[0] == key[0] else limits
    limits = limits or colour_limits(view.volume, key[0])
    last = last if last and last.key == key else None
    cube = last.cube if last else None
    if cube is None and (style.rendered or style.level is not None):
        cube = view.cube(progress)
    surface = last.surface if last and last.level == style.level else None
    if surface is None and cube and style.level is not None:
        level = float(to_colour_scale(np.array(style.level), view.quantity))
        surface = isosurface(cube[0], to_colour_scale(cube[1], view.quantity), level)
    kept = last.parts if last else {}
    parts = {
        plane.key: kept.get(plane.key) or view.slice(plane, progress) for plane in style.planes
    }
    slices = joined(parts.values())
    return Picture(view.volume, key, style.level, limits, parts, slices, cube, surface)
