"""Which cells of a volume are inverted."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._grid import Grid
from fracscope.core.data._region import Region
from fracscope.core.data._volume import Volume, survey_count

VP, VS, RATIO = "vp_m_s", "vs_m_s", "vp_vs"
_RESULT_BYTES, _WORKING_BYTES, _SLAB_CELLS = 130, 250, 500_000


@dataclass(frozen=True, eq=False)
class Selection:
    """The box about a region, as `part` of the volume's grid, and the cells `inside` both."""

    grid: Grid
    part: tuple[slice, ...]
    inside: Mask


def has_velocities(volume: Volume) -> bool:
    return VP in volume.fields and (VS in volume.fields or RATIO in volume.fields)


def require_velocities(volume: Volume) -> None:
    if not has_velocities(volume):
        raise InputError(
            f"Cracks need both Vp and Vs, and {volume.name} holds {', '.join(volume.fields)}; open "
            "the missing one with it, or name the columns (--columns vp=NAME,vs=NAME)."
        )


def velocities_of(volume: Volume, step: int, part: tuple[slice, ...]) -> tuple[Floats, Floats]:
    """Vp and Vs of one survey; both are NaN where either is missing."""
    second = VS if VS in volume.fields else RATIO
    vp, vs = (np.array(volume.values(name, step)[part], dtype=float) for name in (VP, second))
    missing = ~((vp > 0) & (vs > 0) & np.isfinite(vp + vs))
    vp[missing] = vs[missing] = np.nan
    return vp, (vs if second == VS else vp / vs)


def plausible(vp: Floats, vs: Floats) -> Mask:
    """Whether Poisson's ratio is not negative."""
    return vp >= math.sqrt(2) * vs


def select(volume: Volume, region: Region | None, progress: Progress) -> Selection:
    require_velocities(volume)
    grid, part = volume.grid, (slice(None),) * 3
    inside = np.broadcast_to(True, grid.shape)
    if region is not None:
        inside = covered(grid, region, progress)
        if not inside.any():
            raise InputError(f"No node of {volume.name} lies in the region; widen or clear it.")
        rows = [np.flatnonzero(inside.any(axis=tuple({0, 1, 2} - {a}))) for a in range(3)]
        depth, north, east = part = tuple(slice(own[0], own[-1] + 1) for own in rows)  # type: ignore[assignment]
        grid = dataclasses.replace(
            grid, depth=grid.depth[depth], north=grid.north[north], east=grid.east[east]
        )
    surveys = survey_count(volume)
    needed = math.prod(grid.shape) * (surveys * _RESULT_BYTES + _WORKING_BYTES)
    require_memory(needed, "This inversion", "choose a smaller region")
    return Selection(grid, part, inside[part])


def covered(grid: Grid, region: Region, progress: Progress) -> Mask:
    require_memory(math.prod(grid.shape), "Finding the region", "use a coarser volume")
    inside = np.empty(grid.shape, dtype=bool)
    levels = max(_SLAB_CELLS // math.prod(grid.shape[1:]), 1)
    for top in range(0, grid.shape[0], levels):
        progress(top / grid.shape[0], "Finding the region")
        positions = grid.positions(slice(top, top + levels))
        found = region.covers(positions.reshape(-1, 3), grid.frame)
        inside[top : top + levels] = found.reshape(positions.shape[:3])
    return inside
