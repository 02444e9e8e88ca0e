"""Where wells pass through fractures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fracscope.core.data._angles import angle_between_axes
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._frame import Frame
from fracscope.core.data._well import Well
from fracscope.core.fractures.network._piercing import pierce
from fracscope.core.fractures.network._poles import triangles_of


@dataclass(frozen=True, eq=False)
class Crossing:
    """`fracture` is an index, `position` is in the fractures' frame, and 90° is square on."""

    fracture: int
    well: str
    measured_depth_m: float
    position: Floats
    angle_deg: float


def crossings(fractures: Sequence[Fracture], wells: Sequence[Well]) -> list[Crossing]:
    """Well by well, from the top down. A log pick has no true size, so it meets only its own."""
    if not len(fractures):
        return []
    frame, triangles = fractures[0].frame, triangles_of(fractures)
    owners = np.repeat(np.arange(len(fractures)), [len(each.faces) for each in fractures])
    found = []
    for well in wells:
        depths, path = well.path()
        path = well.frame.convert(path, frame)
        eligible = np.array([each.origin != "log" or each.well == well.name for each in fractures])
        faces = np.flatnonzero(eligible[owners])
        met, places = pierce(path, triangles[faces])
        steps, met = np.arange(len(path)), faces[met]
        at = np.interp(places, steps, depths)
        order = np.lexsort((at, owners[met]))
        # Triangles that share an edge report the same crossing.
        new = (np.diff(owners[met][order], prepend=-1) != 0) | (
            np.diff(at[order], prepend=-np.inf) > 1e-5
        )
        order = order[new][np.argsort(at[order[new]], kind="stable")]
        met, at = met[order], at[order]
        normals = np.cross(*(triangles[met, 1:] - triangles[met, :1]).swapaxes(0, 1))
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        angles = angles_to_well(normals, well, at, frame)
        positions = np.column_stack([np.interp(at, depths, along) for along in path.T])
        found += [
            Crossing(int(owner), well.name, float(depth), position, float(angle))
            for owner, depth, position, angle in zip(
                owners[met], at, positions, angles, strict=True
            )
        ]
    return found


def angles_to_well(normals: Floats, well: Well, depths: Floats, frame: Frame) -> Floats:
    if not len(depths):
        return np.empty(0)
    ends = np.clip([depths - 0.05, depths + 0.05], *well.measured_depths[[0, -1]])
    above, below = well.frame.convert(well.at(ends), frame)
    along = (below - above) / np.linalg.norm(below - above, axis=1, keepdims=True)
    return 90 - angle_between_axes(normals, along)
