"""A surface as VTK or OBJ."""

from pathlib import Path

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike, atomic_write
from fracscope.core.data._arrays import Floats
from fracscope.core.data._mesh import Mesh
from fracscope.core.data._report import titled
from fracscope.core.io._vtk_messages import save_vtk
from fracscope.core.io.volumes._placement import exported_points

MESH_SUFFIXES = (".vtk", ".vtp", ".obj")


def write_mesh(mesh: Mesh, path: PathLike) -> None:
    """Write a surface as .vtk, .vtp or .obj: x east, y north and z up, in metres.

    Degrees and metres make no shape together, so a geographic frame gives metres from its origin,
    which the file names. VTK files then also hold each vertex's longitude and latitude.
    """
    path = Path(path)
    if path.suffix.lower() not in MESH_SUFFIXES:
        raise InputError(
            f"A surface cannot be written as {path.name}; end the name in "
            f"{', '.join(MESH_SUFFIXES)}."
        )
    if not len(mesh.faces):
        raise InputError(f"{mesh.name} is empty; choose a level that the values reach.")
    points = exported_points(mesh.frame, np.asarray(mesh.vertices, dtype=float))
    with atomic_write(path) as scratch:
        (_write_obj if path.suffix.lower() == ".obj" else _write_vtk)(mesh, points, scratch)


def _notes(mesh: Mesh) -> dict[str, str]:
    frame = mesh.frame
    where = "from longitude {}, latitude {} ".format(*frame.origin) if frame.geographic else ""
    return {
        "name": " ".join(titled(mesh.name, mesh.synthetic).split()),
        "coordinates": f"x east, y north, z up, in metres {where}in "
        + " ".join((frame.crs or "a local grid").split()),
    }


def _write_obj(mesh: Mesh, points: Floats, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"# {note}\n" for note in _notes(mesh).values())
        np.savetxt(file, points, "v %.17g %.17g %.17g")
        np.savetxt(file, mesh.faces + 1, "f %d %d %d")


def _write_vtk(mesh: Mesh, points: Floats, path: Path) -> None:
    import pyvista

    surface = pyvista.PolyData.from_regular_faces(points, mesh.faces)
    for key, note in _notes(mesh).items():
        surface.field_data[key] = [note.encode("ascii", "backslashreplace").decode()]
    if mesh.frame.geographic:
        lon, lat, _ = mesh.frame.to_user(mesh.vertices)
        surface.point_data.update({"longitude": lon, "latitude": lat})
    save_vtk(surface, path)
