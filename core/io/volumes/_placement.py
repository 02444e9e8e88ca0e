"""How an exported volume records its grid, so that it reads back in the same place."""

import json
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._volume import Volume
from fracscope.core.io.volumes._raw import RawVolume

# The attribute or field array that holds the record.
RECORD = "fracscope_grid"
# The columns that hold it in a table whose east and north are not the grid's own axes.
GRID_COLUMNS = ("grid_origin_x", "grid_origin_y", "grid_rotation_deg")


def shift_of(frame: Frame) -> tuple[float, float]:
    """What exports add to east and north. A geographic frame's stay metres from its origin."""
    return (0.0, 0.0) if frame.geographic else frame.origin


def exported_points(frame: Frame, positions: Floats) -> Floats:
    """Scene positions (..., 3) as x east, y north and z up."""
    return positions[..., ::-1] * [1, 1, -1] + [*shift_of(frame), 0]


def exported_axes(grid: Grid) -> tuple[Floats, Floats]:
    """x and y. Those of a rotated grid count from its origin, along its own axes."""
    x0, y0 = (0, 0) if grid.rotation_deg else shift_of(grid.frame)
    return grid.east + x0, grid.north + y0


def along_grid(frame: Frame, rotation_deg: float, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Exported east and north as coordinates along a grid's own axes."""
    x0, y0 = shift_of(frame)
    turned = (x - x0 + 1j * (y - y0)) * np.exp(1j * np.radians(rotation_deg))
    return turned.real, turned.imag


def record_of(volume: Volume) -> str:
    grid = volume.grid
    return json.dumps(
        {
            "crs": grid.frame.crs,
            "origin": list(map(float, grid.frame.origin)),
            "rotation_deg": float(grid.rotation_deg),
            "in_degrees": bool(grid.in_degrees),
            "synthetic": bool(volume.synthetic),
        }
    )


def parse_record(text: Any) -> tuple[Frame, float, bool, bool]:
    """The frame, the rotation, and whether the grid is in degrees and is synthetic."""
    try:
        record = json.loads(text)
        x0, y0 = map(float, record["origin"])
        frame = Frame(None if record["crs"] is None else str(record["crs"]), (x0, y0))
        flags = bool(record["in_degrees"]), bool(record["synthetic"])
        return frame, float(record["rotation_deg"]), *flags
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"Its {RECORD} record is damaged; export the volume again.") from error


def apply_record(raw: RawVolume, text: Any) -> None:
    """Place a volume whose x and y are as `exported_axes` gives them."""
    raw.frame, raw.rotation_deg, in_degrees, raw.synthetic = parse_record(text)
    raw.crs, raw.exported = raw.frame.crs, True
    raw.x.unit = raw.y.unit = "deg" if in_degrees else "m"
    raw.z.unit = raw.z.unit or "m"
    if not raw.rotation_deg:
        x0, y0 = shift_of(raw.frame)
        raw.x.values, raw.y.values = raw.x.values - x0, raw.y.values - y0
