"""Fractures from a VTK file of polygons or triangles."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._fracture import Fracture, triangle_areas
from fracscope.core.data._frame import Frame, load_crs, metres_per_unit
from fracscope.core.data._report import ReadReport
from fracscope.core.io._headers import METRES_IN, words_of
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._sniffing import head_of
from fracscope.core.io._vtk_messages import vtk_errors
from fracscope.core.io._xml import ENTITIES_REFUSED
from fracscope.core.io.fractures._own_format import NUMBER, RECORD, attributes_from
from fracscope.core.io.fractures._sheets import connected_sheets, fracture_of_sheet
from fracscope.core.io.volumes._placement import shift_of

_ID_NAMES = ("fractureid", "fracture", "fracid", "fracturenumber", "faultid", "fault")
# VTK's triangle, strip, polygon, pixel and quadrilateral, and its quadratic ones.
_SURFACE_CELLS = (5, 6, 7, 8, 9, 22, 23, 28)
_NO_SURFACE = "It holds no surface; export the fractures as polygons or triangles (.vtp)."


def read_surfaces(path: Path, options: ReadOptions) -> tuple[list[Fracture], ReadReport]:
    report, surface = ReadReport(path=path.resolve(), format="VTK"), _load(path)
    points, faces = np.array(surface.points, float), np.array(surface.regular_faces, np.intp)
    if not np.isfinite(points).all():
        raise InputError("Some of its points have no finite position; export it again.")
    if RECORD in surface.field_data and NUMBER in surface.cell_data:
        try:
            return list(_own_fractures(surface, points, faces)), report
        except InputError:
            raise
        except (ValueError, LookupError, TypeError) as error:
            raise InputError(f"Its {RECORD} record is damaged; export it again.") from error
    frame, vertices = _placed(points, options, report)
    vertices, merged = np.unique(vertices, axis=0, return_inverse=True)
    faces = merged.ravel()[faces]
    arrays = {"".join(words_of(name)): name for name in surface.cell_data}
    array = next((arrays[name] for name in _ID_NAMES if name in arrays), None)
    solid = triangle_areas(vertices, faces) > 0
    if not solid.any():
        raise InputError(_NO_SURFACE)
    if array and surface.cell_data[array].ndim == 1:
        labels = np.unique(surface.cell_data[array][solid], return_inverse=True)[1]
        report.assumptions.append(f"'{array}' tells the fractures apart.")
    else:
        labels = connected_sheets(vertices, faces[solid])
        report.assumptions.append("Each connected sheet is one fracture.")
    synthetic = any("synthetic" in str(name) for name in surface.field_data.get("name", ()))
    details: dict[str, Any] = {"origin": "imported", "synthetic": synthetic}
    fractures = [
        fracture_of_sheet(frame, corners, own, name=f"{path.stem} {label + 1}", **details)
        for label, corners, own in _split(vertices, faces[solid], labels)
    ]
    if bent := sum(each.thickness_m > 0.3 * np.sqrt(each.area_m2) for each in fractures):
        report.warnings.append(
            f"{bent} of the surfaces are far from flat, so their strike and dip mean little; if "
            f"they are several fractures, number their cells in an array named {NUMBER}."
        )
    return fractures, report


def _load(path: Path) -> Any:
    import pyvista

    if not path.is_file():
        raise InputError("There is no such file; check the path.")
    head = head_of(path, 65_536)
    if re.search(rb"<!(ENTITY|DOCTYPE)", head.partition(b"<VTKFile")[0]) and head[:1] != b"#":
        raise InputError(ENTITIES_REFUSED)
    kind = re.search(rb"(?i)(?:DATASET\s+|type=.)(PolyData|Unstructured_?Grid)", head)
    if kind is None:
        raise InputError(_NO_SURFACE)
    xml_suffix = ".vtp" if kind[1].lower() == b"polydata" else ".vtu"
    stated = re.search(rb"(?:NumberOfPoints=.|\nPOINTS\s+)(\d{1,18})", head)
    needed = max(10 * path.stat().st_size, 200 * int(stated[1]) if stated else 0)
    require_memory(needed, "Reading it", "decimate the surfaces first")
    mesh = None
    with vtk_errors() as errors:
        try:
            mesh = pyvista.read(path, force_ext=".vtk" if head[:1] == b"#" else xml_suffix)
        except (OSError, ValueError, RuntimeError, TypeError) as error:
            errors.append(str(error))
    if errors or mesh is None:
        raise InputError("It is damaged or cut short; export the surfaces again.")
    if mesh.n_cells:
        is_grid = isinstance(mesh, pyvista.UnstructuredGrid)
        corners = mesh.cell_connectivity if is_grid else mesh.face_connectivity
        if len(corners) and not 0 <= corners.min() <= corners.max() < mesh.n_points:
            raise InputError("Its cells name points that it lacks; export the surfaces again.")
    if mesh.n_cells and isinstance(mesh, pyvista.UnstructuredGrid):
        # A simulator's mesh holds the rock's cells too, whose outer faces are no fractures.
        # Not `extract_cells_by_type`, which rounds map coordinates to single precision.
        flat = np.flatnonzero(np.isin(mesh.celltypes, _SURFACE_CELLS))
        mesh = mesh.extract_cells(flat).extract_surface(algorithm=None) if len(flat) else None
    if mesh is None or not mesh.n_cells or not (mesh := mesh.triangulate()).n_cells:
        raise InputError(_NO_SURFACE)
    return mesh


def _placed(points: Floats, options: ReadOptions, report: ReadReport) -> tuple[Frame, Floats]:
    crs = options.crs
    across = METRES_IN.get(options.horizontal_unit or "") or (metres_per_unit(crs) if crs else 1)
    across = 1 if crs and load_crs(crs).is_geographic else across
    down = METRES_IN[options.depth_unit or options.horizontal_unit or "m"]
    x, y, depth = (points * [across, across, down if options.vertical == "down" else -down]).T
    if options.vertical is None:
        (report.warnings if np.median(depth) < 0 else report.assumptions).append(
            "x, y and z were read as east, north and up; if z is a depth, set the vertical sense."
        )
    frame = Frame.around(x, y, crs)
    return frame, frame.to_scene(x, y, depth + 0.0)


def _split(
    vertices: Floats, faces: Indices, labels: Indices
) -> Iterator[tuple[int, Floats, Indices]]:
    order = np.argsort(labels, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
        used, own = np.unique(faces[rows], return_inverse=True)
        yield int(labels[rows[0]]), vertices[used], own.reshape(-1, 3)


def _own_fractures(surface: Any, points: Floats, faces: Indices) -> Iterator[Fracture]:
    record = json.loads(str(surface.field_data[RECORD][0]))
    x0, y0 = map(float, record["origin"])
    frame = Frame(record["crs"] and str(record["crs"]), (x0, y0))
    scene = ((points - [*shift_of(frame), 0]) * [1, 1, -1])[:, ::-1]
    described = dict(enumerate(record["fractures"], start=1))
    for number, vertices, own in _split(scene, faces, np.array(surface.cell_data[NUMBER], np.intp)):
        stated = described[number]
        details = attributes_from(stated)
        same = np.allclose(vertices[own[0]], stated["first_face"], rtol=0, atol=1e-6)
        if same and np.isclose(triangle_areas(vertices, own).sum(), stated["area"]):
            details |= {name: np.array(stated[name], dtype=float) for name in ("centre", "normal")}
            yield Fracture(frame=frame, vertices=vertices, faces=own, **details)
        else:  # moved or cut in another program
            del details["curved"], details["thickness_m"]
            yield fracture_of_sheet(frame, vertices, own, **details)
