"""A volume as CSV: one row for each node that holds a value."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fracscope.core._progress import Progress
from fracscope.core.data._times import format_time
from fracscope.core.data._volume import Volume
from fracscope.core.io._csv_columns import as_text, label_columns
from fracscope.core.io.volumes._lazy import pieces
from fracscope.core.io.volumes._placement import GRID_COLUMNS, exported_points


def write_csv(volume: Volume, path: Path, progress: Progress) -> None:
    done = 0
    with path.open("w", encoding="utf-8", newline="") as file:
        first = next(iter(volume.fields))
        for place, piece in pieces(volume.fields[first]):
            progress(done / math.prod(volume.shape), "Writing the volume")
            values = {
                name: piece if name == first else np.asarray(field[place])
                for name, field in volume.fields.items()
            }
            rows = pd.DataFrame(_columns(volume, place, values))
            rows.to_csv(file, header=not done, index=False, lineterminator="\n")
            done += piece.size


def _columns(volume: Volume, place: tuple[slice, ...], values: dict[str, Any]) -> dict[str, Any]:
    grid, frame = volume.grid, volume.frame
    nodes = np.nonzero(np.any([np.isfinite(piece) for piece in values.values()], axis=0))
    along = zip(grid.axes, place[-3:], nodes[-3:], strict=True)
    coordinates = np.column_stack([axis[part][index] for axis, part, index in along])
    positions = grid.place(coordinates)
    east, north, _ = exported_points(frame, positions).T
    columns: dict[str, Any] = {
        name: np.round(metres, 6) + 0.0
        for name, metres in (("east_m", east), ("north_m", north), ("depth_m", positions[:, 0]))
    }
    columns |= {as_text(name): piece[nodes] for name, piece in values.items()}
    if frame.geographic:
        lon, lat, _ = coordinates.T[::-1] if grid.in_degrees else frame.to_user(positions)
        columns |= {"longitude": np.round(lon, 11), "latitude": np.round(lat, 11)}
    if volume.times is not None:
        columns["time"] = np.array(list(map(format_time, volume.times[place[0]])))[nodes[0]]
    if grid.rotation_deg or (frame.geographic and not grid.in_degrees):
        columns |= dict(zip(GRID_COLUMNS, (*frame.origin, grid.rotation_deg), strict=True))
    return columns | label_columns(frame, volume.synthetic)
