"""Fractures as CSV, VTK or GOCAD TSurf."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike, atomic_write
from fracscope.core._plotting import MUTED
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._report import titled
from fracscope.core.io._csv_columns import as_text, label_columns, place_columns
from fracscope.core.io._roles import role_of
from fracscope.core.io._vtk_messages import save_vtk
from fracscope.core.io.fractures._own_format import (
    NUMBER,
    RECORD,
    details_of,
    geometry_cells,
)
from fracscope.core.io.volumes._placement import exported_points

FRACTURE_SUFFIXES = (".csv", ".vtk", ".vtp", ".ts")
_RESERVED = re.compile(rf"(?i)geometry([_ ]\d+)?|crs|rgb|coordinates|frame(_origin)?|{NUMBER}")
_PLACE_ROLES = ("lon", "lat", "east", "north")


def write_fractures(
    fractures: Sequence[Fracture],
    path: PathLike,
    extra_columns: Mapping[str, Sequence[Any]] | None = None,
) -> None:
    """Write fractures as .csv, .vtk, .vtp or GOCAD .ts, in the user's own coordinates.

    `extra_columns` hold one value a fracture; TSurf takes those that are numbers. VTK and TSurf
    have x east, y north and z up in metres, which in a geographic frame count from its origin.
    CSV and VTK files read back with `read_fractures`, but for their member events and clicks.
    """
    path, suffix = Path(path), Path(path).suffix.lower()
    if suffix not in FRACTURE_SUFFIXES:
        raise InputError(
            f"Fractures cannot be written as {path.name}; end the name in "
            f"{', '.join(FRACTURE_SUFFIXES)}."
        )
    if not len(fractures):
        raise InputError("There are no fractures to write; pick or import some first.")
    fractures = [fracture.in_frame(fractures[0].frame) for fracture in fractures]
    table = pd.DataFrame([_row(fracture) for fracture in fractures])
    for name, values in (extra_columns or {}).items():
        if len(values) != len(fractures):
            raise InputError(f"The column {name!r} does not fit; give one value a fracture.")
        # It must not be taken for one of our own columns when the file is read again.
        while name in table or _RESERVED.fullmatch(name) or role_of(name) in _PLACE_ROLES:
            name = f"extra_{name}"
        table[name] = list(values)
    write = {".csv": _write_csv, ".ts": _write_tsurf}.get(suffix, _write_vtk)
    sources = {each.catalog.report.path for each in fractures if each.catalog is not None}
    with atomic_write(path, sources) as scratch:
        write(fractures, table, scratch)


def _row(fracture: Fracture) -> dict[str, Any]:
    details = details_of(fracture)
    place = place_columns(fracture.frame, fracture.centre)
    figures = ("strike_deg", "dip_deg", "dip_direction_deg", "area_m2")
    return (
        {name: details[name] for name in ("name", "set")}
        | {name: float(value) for name, value in place.items()}
        | {name: round(getattr(fracture, name), 9) for name in figures}
        | {"events": len(fracture.members)}
        | details
    )


def _write_csv(fractures: Sequence[Fracture], table: pd.DataFrame, path: Path) -> None:
    frame = fractures[0].frame
    table = table.map(lambda cell: _spreadsheet_text(cell) if isinstance(cell, str) else cell)
    table = table.rename(columns=_spreadsheet_text).assign(**label_columns(frame, False))
    # A number comes first, since a row that opens with # or 'Total' is not read as data.
    table.insert(0, NUMBER, np.arange(1, len(table) + 1))
    table["frame_origin"] = "O{}/{}".format(*map(float, frame.origin))
    cells = pd.DataFrame([dict(enumerate(geometry_cells(each))) for each in fractures])
    cells.columns = ["geometry", *(f"geometry_{n}" for n in range(2, cells.shape[1] + 1))]
    pd.concat([table, cells], axis=1).to_csv(path, index=False, lineterminator="\n")


def _spreadsheet_text(text: str) -> str:
    """An apostrophe also guards a text such as 007, which would come back as another number."""
    text = " ".join(re.sub(r"[\x00-\x1f]", " ", text).split())
    try:
        altered = not np.isfinite(float(text)) or f"{float(text):.15g}" != text
    except ValueError:
        altered = text.startswith("'")
    return "'" + text if altered else as_text(text)


def _coordinates_note(fracture: Fracture) -> str:
    frame = fracture.frame
    start = ", from longitude {} and latitude {}".format(*frame.origin) * frame.geographic
    return f"Metres east, north and up{start}; {' '.join((frame.crs or 'local grid').split())}"


def _rgb(fracture: Fracture) -> tuple[float, float, float]:
    from matplotlib.colors import is_color_like, to_rgb

    return to_rgb(fracture.colour if is_color_like(fracture.colour) else MUTED)


def _ascii(text: object) -> str:
    return str(text).encode("ascii", "backslashreplace").decode()


def _write_vtk(fractures: Sequence[Fracture], table: pd.DataFrame, path: Path) -> None:
    import pyvista

    frame = fractures[0].frame
    starts = np.cumsum([0, *(len(each.vertices) for each in fractures[:-1])])
    vertices = np.vstack([each.vertices for each in fractures]).astype(float)
    faces = np.vstack([each.faces + start for each, start in zip(fractures, starts, strict=True)])
    surface = pyvista.PolyData.from_regular_faces(exported_points(frame, vertices), faces)
    owners = np.repeat(np.arange(len(fractures)), [len(each.faces) for each in fractures])
    surface.cell_data[NUMBER] = (owners + 1).astype(np.int32)
    surface.cell_data["rgb"] = np.round(255 * np.array([*map(_rgb, fractures)])).astype("u1")[
        owners
    ]
    for name, column in table.items():
        if pd.api.types.is_numeric_dtype(column):
            surface.cell_data[_ascii(name)] = column.to_numpy(dtype=float)[owners]
        else:
            surface.field_data[_ascii(name)] = [_ascii(cell) or "-" for cell in column]
    if frame.geographic:
        lon, lat, _ = frame.to_user(vertices)
        surface.point_data.update({"longitude": lon, "latitude": lat})
    described = [
        details_of(each)
        | {"centre": each.centre.tolist(), "normal": each.normal.tolist(), "area": each.area_m2}
        | {"first_face": each.vertices[each.faces[0]].tolist()}
        for each in fractures
    ]
    record = {"crs": frame.crs, "origin": list(map(float, frame.origin)), "fractures": described}
    surface.field_data["coordinates"] = [_ascii(_coordinates_note(fractures[0]))]
    surface.field_data[RECORD] = [json.dumps(record)]
    save_vtk(surface, path)


def _write_tsurf(fractures: Sequence[Fracture], table: pd.DataFrame, path: Path) -> None:
    """One TSurf object a fracture. Its figures are properties, the same at every vertex."""
    place = place_columns(fractures[0].frame, fractures[0].centre)
    numbers = table.drop(columns=list(place)).select_dtypes("number").dropna(axis=1, how="all")
    properties = [re.sub(r"\W+", "_", name, flags=re.ASCII) or "_" for name in numbers]
    rows = np.nan_to_num(numbers.to_numpy(dtype=float), nan=-99999, posinf=-99999, neginf=-99999)
    taken: set[str] = set()
    with path.open("w", encoding="utf-8", newline="\n") as file:
        for number, (fracture, row) in enumerate(zip(fractures, rows.tolist(), strict=True), 1):
            # GOCAD knows an object by its name, which is one word.
            name = re.sub(r"[^\w.-]+", "_", titled(fracture.name, fracture.synthetic)).strip("_")
            while not name or name in taken:
                name += f"_{number}"
            taken.add(name)
            values = " ".join(map(str, row))
            points = exported_points(fracture.frame, fracture.vertices).tolist()
            lines = [
                "GOCAD TSurf 1",
                "HEADER {",
                f"name:{name}",
                "*solid*color:{:.6f} {:.6f} {:.6f} 1".format(*_rgb(fracture)),
                f"comments:{_coordinates_note(fracture)}",
                "}",
                "GOCAD_ORIGINAL_COORDINATE_SYSTEM",
                "NAME Default",
                'AXIS_NAME "X" "Y" "Z"',
                'AXIS_UNIT "m" "m" "m"',
                "ZPOSITIVE Elevation",
                "END_ORIGINAL_COORDINATE_SYSTEM",
                "GEOLOGICAL_TYPE fault",
                f"PROPERTIES {' '.join(properties)}",
                "NO_DATA_VALUES" + " -99999" * len(properties),
                "ESIZES" + " 1" * len(properties),
                "TFACE",
                *(f"PVRTX {n} {x} {y} {z} {values}" for n, (x, y, z) in enumerate(points, 1)),
                *(f"TRGL {i} {j} {k}" for i, j, k in (fracture.faces + 1).tolist()),
                "END",
            ]
            file.write("\n".join(lines) + "\n")
