"""What the import dialog reads, off the GUI thread."""

from contextlib import suppress
from pathlib import Path

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.io._formats import load_table
from fracscope.core.io._options import Hints, ReadOptions
from fracscope.core.io._read import Dataset, interpret, is_table, kind_of_format, read
from fracscope.core.io._table import Table
from fracscope.core.io.seismic._preview import HeaderPreview, preview_headers
from fracscope.core.io.seismic._sniffing import is_segy
from fracscope.core.io.series._conditions import load_conditions
from fracscope.core.io.series._reader import read_series
from fracscope.core.io.shots._reader import read_shots
from fracscope.core.io.waveforms._header_tables import header_table
from fracscope.core.io.waveforms._reader import read_waveforms

# The file's table or its SEG-Y headers, and what was made of it.
Outcome = tuple[Table | HeaderPreview | None, Dataset | InputError]


def table_options(options: ReadOptions) -> object:
    """The options that decide which table a file gives."""
    return options.decimal, options.sheet, options.kind, options.geometry, options.conditions


def load_and_interpret(
    paths: list[Path], table: Table | None, options: ReadOptions, hints: Hints, progress: Progress
) -> Outcome:
    """The table is returned even if it cannot be interpreted, for the user to correct."""
    path = paths[0]
    kind = kind_of_format(path, options)
    if kind == "series":
        return _load_series(paths, options, progress)
    if kind == "shots":
        return _load_shots(paths, table, options, progress)
    if not is_table(path, options):
        table = None
    elif table is None and len(paths) > 1:
        table = header_table(paths, options, progress)
    elif table is None:
        table = load_table(path, options, progress)
    headers = preview_headers(path, options) if kind == "seismic" else None
    try:
        if table is None and len(paths) > 1:
            return None, read_waveforms(paths, options, progress)
        if table is None:
            return headers, read(path, options, hints, progress)
        return table, interpret(table, options, hints, progress)
    except InputError as error:
        return headers or table, error


def _load_series(paths: list[Path], options: ReadOptions, progress: Progress) -> Outcome:
    """The rows on show are those of the table of conditions."""
    table = None
    with suppress(InputError):  # the reader says what is wrong
        table = load_conditions(Path(options.conditions), options) if options.conditions else None
    try:
        return table, read_series(paths, options, progress)
    except InputError as error:
        return table, error


def _load_shots(
    paths: list[Path], table: Table | None, options: ReadOptions, progress: Progress
) -> Outcome:
    """The rows on show are those of the geometry table, or else the first file's headers."""
    geometry = options.geometry
    shots: Dataset | InputError
    try:
        shots = read_shots(paths, None, options, progress)
        geometry = shots.report.options.geometry
    except InputError as error:
        shots = error
    with suppress(InputError):  # the reader has said what is wrong
        if geometry:
            return table or load_table(Path(geometry), options, progress), shots
        if is_segy(paths[0]):
            return preview_headers(paths[0], options), shots
    return None, shots
