"""Triangulated surfaces."""

from dataclasses import dataclass, field

import numpy as np

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid


@dataclass(frozen=True, eq=False)
class Mesh:
    """`vertices` are depth, north, east in metres in `frame`; `faces` index them in threes."""

    name: str
    frame: Frame
    vertices: Floats = field(repr=False)
    faces: Indices = field(repr=False)
    synthetic: bool = False


def isosurface(grid: Grid, values: Floats, level: float) -> tuple[Floats, Indices]:
    """Vertices in the grid's frame, and faces. The surface stops at cells with a masked corner."""
    import pyvista

    nothing = np.empty((0, 3)), np.empty((0, 3), dtype=np.intp)
    known = np.isfinite(values)
    below = values[known] < level
    if min(grid.shape) < 2 or below.all() or not below.any():
        return nothing
    # In node numbers, where VTK has its fastest method. Its first axis varies fastest.
    nodes = pyvista.ImageData(dimensions=grid.shape[::-1])
    nodes["values"] = np.where(known, values, values[known].min()).ravel()
    surface = nodes.contour([level], method="flying_edges")
    places, faces = np.array(surface.points[:, ::-1], dtype=float), surface.regular_faces
    whole = known
    for axis in range(3):
        whole = np.delete(whole, 0, axis) & np.delete(whole, -1, axis)
    cells = np.minimum(places[faces].mean(axis=1).astype(int), np.subtract(whole.shape, 1))
    used, faces = np.unique(faces[whole[tuple(cells.T)]], return_inverse=True)
    if not len(used):
        return nothing
    coordinates = [
        np.interp(along, np.arange(len(axis)), axis)
        for along, axis in zip(places[used].T, grid.axes, strict=True)
    ]
    return grid.place(np.column_stack(coordinates)), faces.reshape(-1, 3)
