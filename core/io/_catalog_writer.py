"""A catalog as CSV, in the user's own coordinates."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fracscope.core._files import PathLike, atomic_write
from fracscope.core.data._catalog import Catalog
from fracscope.core.io._csv_columns import as_text, label_columns, place_columns
from fracscope.core.io._roles import role_of


def write_catalog(catalog: Catalog, path: PathLike) -> None:
    """Write events as a CSV file that reads back the same, with no options."""
    columns: dict[str, Any] = {"time": np.datetime_as_string(catalog.times, timezone="UTC")}
    columns |= place_columns(catalog.frame, catalog.positions) | {"magnitude": catalog.magnitudes}
    columns |= label_columns(catalog.frame, catalog.synthetic)
    for name, values in catalog.columns.items():
        # A column that was passed over must not win a role when the file is read again.
        header = (
            f"file_{name}" if role_of(name) in ("lon", "lat", "time", "east", "north") else name
        )
        while header in columns:
            header = f"file_{header}"
        columns[as_text(header)] = list(map(as_text, values)) if values.dtype == object else values
    with atomic_write(Path(path), [catalog.report.path]) as scratch:
        pd.DataFrame(columns).to_csv(scratch, index=False, lineterminator="\n")
