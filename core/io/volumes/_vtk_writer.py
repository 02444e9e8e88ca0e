"""A volume as a VTK grid, with x east, y north and z up."""

import math
from pathlib import Path

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core._progress import Progress
from fracscope.core.data._times import format_time
from fracscope.core.data._volume import Volume
from fracscope.core.io._vtk_messages import save_vtk
from fracscope.core.io.volumes._placement import RECORD, exported_axes, exported_points, record_of


def write_vtk(volume: Volume, path: Path, progress: Progress) -> None:
    import pyvista

    grid, suffix = volume.grid, path.suffix.lower()
    if suffix == ".vtr" and grid.rotation_deg:
        raise InputError("A .vtr file cannot hold a rotated grid; write it as .vts or .vtk.")
    as_points = suffix == ".vts" or (suffix == ".vtk" and (grid.rotation_deg or grid.in_degrees))
    needed = sum(values.nbytes for values in volume.fields.values())
    needed += 24 * math.prod(grid.shape) * bool(as_points)
    require_memory(3 * needed, "Writing it as VTK", "write it as netCDF (.nc), which needs little")
    if as_points:
        mesh = pyvista.StructuredGrid()
        mesh.points = exported_points(grid.frame, grid.positions()[::-1]).reshape(-1, 3)
        mesh.dimensions = grid.shape[::-1]
    else:
        mesh = pyvista.RectilinearGrid(*exported_axes(grid), 0.0 - grid.depth[::-1])
    stamps = [""] if volume.times is None else [f"@{format_time(time)}" for time in volume.times]
    for number, name in enumerate(volume.fields):
        for step, stamp in enumerate(stamps):
            progress((number + step / len(stamps)) / len(volume.fields), "Writing the volume")
            mesh.point_data[name + stamp] = np.asarray(volume.values(name, step))[::-1].ravel()
    mesh.field_data[RECORD] = [record_of(volume)]
    save_vtk(mesh, path)
