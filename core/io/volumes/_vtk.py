"""VTK grids whose nodes lie along three axes: .vti, .vtr, .vts and legacy .vtk."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame
from fracscope.core.data._report import ReadReport
from fracscope.core.io._field_names import FIELD_OF_ROLE
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._roles import apply_choices, listed
from fracscope.core.io._sniffing import head_of
from fracscope.core.io._vtk_messages import vtk_errors
from fracscope.core.io._xml import ENTITIES_REFUSED
from fracscope.core.io.volumes._lazy import float_type
from fracscope.core.io.volumes._placement import RECORD, along_grid, apply_record, parse_record
from fracscope.core.io.volumes._raw import Axis, RawField, RawVolume

_SUFFIX_OF_TYPE = {b"ImageData": ".vti", b"RectilinearGrid": ".vtr", b"StructuredGrid": ".vts"}
_NO_GRID = "It is not a grid of nodes along three axes; resample it to an image (.vti) first."


def read_vtk(path: Path, options: ReadOptions, report: ReadReport) -> RawVolume:
    import pyvista

    mesh = _load(path)
    record = str(mesh.field_data[RECORD][0]) if RECORD in mesh.field_data else None
    turned = isinstance(mesh, pyvista.ImageData) and np.any(mesh.direction_matrix != np.eye(3))
    order, rotation, frame = [0, 1, 2], 0.0, None
    if turned or isinstance(mesh, pyvista.StructuredGrid):
        points = np.asarray(mesh.points).reshape(*mesh.dimensions[::-1], 3)
        nodes, order, rotation, frame = _axes_of_points(points, record)
    elif isinstance(mesh, pyvista.ImageData):
        ends = zip(mesh.origin, mesh.spacing, mesh.extent[::2], mesh.dimensions, strict=True)
        nodes = [start + step * (first + np.arange(n)) for start, step, first, n in ends][::-1]
    elif isinstance(mesh, pyvista.RectilinearGrid):
        nodes = [np.array(axis, dtype=float) for axis in (mesh.z, mesh.y, mesh.x)]
    else:
        raise InputError(_NO_GRID)
    arrays, shape = _scalars(mesh.point_data), mesh.dimensions[::-1]
    if not arrays:
        arrays, shape = _scalars(mesh.cell_data), tuple(max(count - 1, 1) for count in shape)
        nodes = [(axis[1:] + axis[:-1]) / 2 if len(axis) > 1 else axis for axis in nodes]
        report.assumptions.append("The values belong to cells, and lie at their centres.")
    if others := [name for name in (*mesh.point_data, *mesh.cell_data) if name not in arrays]:
        report.warnings.append(f"Left out {listed(others)}: not one number at each node.")
    chosen = apply_choices({}, options.columns or {}, list(arrays))
    names = {chosen[role]: name for role, name in FIELD_OF_ROLE.items() if role in chosen}
    fields = {
        label: RawField(
            values.reshape(shape).transpose(order), "", names.get(label), label in names
        )
        for label, values in arrays.items()
    }
    z, y, x = (Axis(values, label) for values, label in zip(nodes, "zyx", strict=True))
    raw = RawVolume(z, y, x, fields, frame=frame, rotation_deg=rotation)
    if record:
        apply_record(raw, record)
        raw.vertical = "up"
    elif frame:
        x.unit = y.unit = "m"
    return raw


def _load(path: Path) -> Any:
    import pyvista

    head = head_of(path, 65_536)
    if b"<!ENTITY" in head or b"<!DOCTYPE" in head:
        raise InputError(ENTITIES_REFUSED)
    suffix = ".vtk"
    if not head.startswith(b"# vtk"):
        found = re.search(rb"<VTKFile[^>]*?\stype=.(\w+)", head)
        if not found or found[1] not in _SUFFIX_OF_TYPE:
            raise InputError(_NO_GRID)
        suffix = _SUFFIX_OF_TYPE[found[1]]
    arrays = max(head.count(b"<DataArray"), 1)
    needed = max(16 * arrays * _stated_nodes(head), 3 * path.stat().st_size)
    require_memory(needed, "Reading it", "save it as netCDF or Zarr, which open lazily")
    with vtk_errors() as errors:
        try:
            mesh = pyvista.read(path, force_ext=suffix)
        except (OSError, ValueError, RuntimeError, TypeError) as error:
            errors.append(str(error))
    if errors or not mesh.n_points:
        raise InputError("It is a damaged or incomplete VTK file; export it again.")
    return mesh


def _stated_nodes(head: bytes) -> int:
    if found := re.search(rb"WholeExtent=.((?:\s*-?\d+){6})", head):
        ends = list(map(int, found[1].split()))
        return math.prod(
            last - first + 1 for first, last in zip(ends[::2], ends[1::2], strict=False)
        )
    found = re.search(rb"DIMENSIONS((?:\s+\d+){3})", head)
    return math.prod(map(int, found[1].split())) if found else 0


def _scalars(data: Any) -> dict[str, Any]:
    arrays = {name: np.asarray(data[name]) for name in data if not name.startswith("vtk")}
    return {
        name: values.astype(float_type(values.dtype))
        for name, values in arrays.items()
        if values.ndim == 1 and values.dtype.kind in "fiub"
    }


def _axes_of_points(
    points: Floats, record: str | None
) -> tuple[list[Floats], list[int], float, Frame | None]:
    """z, y and x; the array's axis for each; the rotation, and the frame that it is about."""
    precision = (
        4 * np.finfo(points.dtype).eps * np.abs(points).max() if points.dtype.kind == "f" else 0
    )
    x, y, z = np.moveaxis(points.astype(float), -1, 0)
    frame, rotation = None, 0.0
    if record:
        frame, rotation, in_degrees, _ = parse_record(record)
        if in_degrees:
            x, y, _ = frame.to_user(np.stack([z, y, x], axis=-1))
    else:
        edges = [np.take(x + 1j * y, -1, axis).flat[0] - (x + 1j * y).flat[0] for axis in range(3)]
        longest = max(edges, key=abs)
        rotation = float((45 - np.degrees(np.angle(longest))) % 90 - 45)
        if abs(np.radians(rotation) * longest) <= precision:
            rotation = 0.0
        elif rotation:
            frame = Frame.around(x.ravel(), y.ravel())
    if frame and rotation:
        x, y = along_grid(frame, rotation, x, y)
    found: dict[int, tuple[int, Floats]] = {}
    for letter, values in enumerate((z, y, x)):
        lines = [np.moveaxis(values, axis, 0)[:, 0, 0] for axis in range(3)]
        free = [axis for axis in range(3) if axis not in (own for own, _ in found.values())]
        axis = max(
            free, key=lambda a: (np.ptp(lines[a]) > 1e-7 and np.ptp(lines[a]), -len(lines[a]))
        )
        cell = np.abs(np.diff(lines[axis])).min() if len(lines[axis]) > 1 else 1e-3
        if np.abs(np.moveaxis(values, axis, -1) - lines[axis]).max() > 1e-3 * cell + precision:
            raise InputError(_NO_GRID)
        found[letter] = axis, lines[axis]
    return (
        [line for _, line in found.values()],
        [axis for axis, _ in found.values()],
        rotation,
        frame,
    )
