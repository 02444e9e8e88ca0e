"""What our own files record of a fracture, so that it reads back the same."""

import re
from collections.abc import Mapping
from typing import Any, get_args

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._fracture import Fracture, Origin
from fracscope.core.data._frame import Frame

# The VTK field array that holds the frame and the details, and the cell array that numbers them.
RECORD, NUMBER = "fracscope_fractures", "fracture_id"
# Each column, and the attribute that it holds.
TEXTS = {
    "name": "name", "set": "set_name", "picked_from": "origin", "well": "well", "note": "note",
    "colour": "colour",
}  # fmt: skip
NUMBERS = ("thickness_m", "cone_deg", "measured_depth_m", "aperture_m")
FLAGS = ("curved", "visible", "proposed", "synthetic")
# Excel cuts a cell at 32,767 characters.
_CELL = re.compile(r"[VT].{1,32000}(?=[VT]|$)")
_ITEM = re.compile(r"([VT])([^VT/]+)/([^VT/]+)/([^VT/]+)")
_DAMAGED = "Its geometry is damaged; export it again, or empty that cell to read it as a disc."


def details_of(fracture: Fracture) -> dict[str, Any]:
    """The columns of `TEXTS`, `NUMBERS` and `FLAGS`."""
    return (
        {column: getattr(fracture, name) for column, name in TEXTS.items()}
        | {name: float(getattr(fracture, name)) for name in NUMBERS}
        | {name: "yes" if getattr(fracture, name) else "no" for name in FLAGS}
    )


def attributes_from(details: Mapping[str, Any]) -> dict[str, Any]:
    """The reverse of `details_of`, for as many columns as are given."""
    from matplotlib.colors import is_color_like

    found: dict[str, Any] = {
        name: str(details[column]) for column, name in TEXTS.items() if column in details
    }
    found |= {name: float(details[name]) for name in NUMBERS if name in details}
    for name in FLAGS:
        if details.get(name):
            found[name] = str(details[name]).lower() in ("yes", "true", "1")
    if found.get("origin") not in get_args(Origin):
        found["origin"] = "imported"
    if not is_color_like(found.get("colour", "")):
        found["colour"] = ""
    return found


def geometry_cells(fracture: Fracture) -> list[str]:
    """`Vx/y/depth` for each vertex and, if curved, `Ti/j/k` for each triangle.

    The text has no space, comma or semicolon, so it survives any way of saving a table.
    """
    x, y, depth = fracture.frame.to_user(fracture.vertices)
    digits = 13 if fracture.frame.geographic else 8
    corners = np.column_stack([np.round(x, digits), np.round(y, digits), np.round(depth, 8)]) + 0.0
    items = [f"V{x}/{y}/{depth}" for x, y, depth in corners.tolist()]
    if fracture.curved:
        items += [f"T{i}/{j}/{k}" for i, j, k in fracture.faces.tolist()]
    return _CELL.findall("".join(items))


def parse_geometry(text: str, frame: Frame) -> tuple[Floats, Indices]:
    """Vertices in the frame, and faces; none for an outline."""
    items = _ITEM.findall(text.upper())
    if _ITEM.sub("", text.upper()):
        raise InputError(_DAMAGED)
    try:
        corners = np.array([item[1:] for item in items if item[0] == "V"], dtype=float)
        faces = np.array([item[1:] for item in items if item[0] == "T"], dtype=np.intp)
    except (ValueError, OverflowError) as error:
        raise InputError(_DAMAGED) from error
    return frame.to_scene(*corners.reshape(-1, 3).T), faces.reshape(-1, 3)
