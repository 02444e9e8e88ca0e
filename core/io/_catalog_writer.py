"""A catalog as CSV, in the user's own coordinates."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fracscope.core._files import PathLike, atomic_write
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._frame import WGS84
from fracscope.core.io._roles import role_of


def write_catalog(catalog: Catalog, path: PathLike) -> None:
    """Write events as a CSV file that reads back the same, with no options."""
    x, y, depth = catalog.frame.to_user(catalog.positions)
    columns: dict[str, Any] = {"time": np.datetime_as_string(catalog.times, timezone="UTC")}
    if catalog.frame.geographic:
        columns |= {"longitude": np.round(x, 11), "latitude": np.round(y, 11)}
    else:
        columns |= {"east_m": np.round(x, 6), "north_m": np.round(y, 6)}
    columns |= {"depth_m": np.round(depth, 6), "magnitude": catalog.magnitudes}
    if catalog.frame.crs not in (None, WGS84):
        columns["crs"] = catalog.frame.crs
    if catalog.synthetic:
        columns["synthetic"] = "yes"
    for name, values in catalog.columns.items():
        # A column that was passed over must not win a role when the file is read again.
        header = (
            f"file_{name}" if role_of(name) in ("lon", "lat", "time", "east", "north") else name
        )
        while header in columns:
            header = f"file_{header}"
        columns[_as_text(header)] = (
            list(map(_as_text, values)) if values.dtype == object else values
        )
    with atomic_write(Path(path), [catalog.report.path]) as scratch:
        pd.DataFrame(columns).to_csv(scratch, index=False, lineterminator="\n")


def _as_text(cell: str) -> str:
    """Keep a spreadsheet from running a cell as a formula."""
    if not cell.startswith(("=", "+", "-", "@")):
        return cell
    try:
        float(cell)
    except ValueError:
        return "'" + cell
    return cell
