"""A table of results as CSV."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fracscope.core._files import atomic_write


def write_table(
    columns: Mapping[str, Any], path: Path, synthetic: bool, inputs: Iterable[Path | None] = ()
) -> None:
    table = pd.DataFrame(dict(columns) | ({"synthetic": "yes"} if synthetic else {}))
    with atomic_write(path, inputs) as scratch:
        table.to_csv(scratch, index=False, lineterminator="\n")
