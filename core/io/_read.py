"""Opens a file as events or as an injection history."""

import copy
import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import cast

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._injection import Injection
from fracscope.core.io._catalog_reader import catalog_from
from fracscope.core.io._coordinates import Coordinates
from fracscope.core.io._formats import load_table
from fracscope.core.io._injection_reader import injection_from
from fracscope.core.io._options import Hints, ReadOptions
from fracscope.core.io._roles import apply_choices, guess_roles
from fracscope.core.io._screening import Screen
from fracscope.core.io._table import Table
from fracscope.core.io._time_columns import TimeColumns

Dataset = Catalog | Injection


def read_catalog(path: PathLike, options: ReadOptions | None = None) -> Catalog:
    """Read events from any supported format. `catalog.report` says what was assumed."""
    return read_events(path, options or ReadOptions())


def read_events(
    path: PathLike,
    options: ReadOptions,
    hints: Hints | None = None,
    progress: Progress = no_progress,
) -> Catalog:
    if options.kind not in (None, "events"):
        raise InputError(
            f"Events are needed here, not {options.kind}; leave out the kind (--kind)."
        )
    return cast(Catalog, read(path, dataclasses.replace(options, kind="events"), hints, progress))


def read_injection(path: PathLike, options: ReadOptions | None = None) -> Injection:
    """Read a table of time, rate and, optionally, pressure."""
    options = dataclasses.replace(options or ReadOptions(), kind="injection")
    return cast(Injection, read(path, options))


def read(
    path: PathLike,
    options: ReadOptions,
    hints: Hints | None = None,
    progress: Progress = no_progress,
) -> Dataset:
    with naming_file(Path(path)):
        table = load_table(Path(path), options, progress_between(progress, 0, 0.6))
        return interpret(table, options, hints or Hints(), progress_between(progress, 0.6, 1))


@contextmanager
def naming_file(path: Path) -> Iterator[None]:
    """Put the file's name before the message of any input error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path.name or path}: {error}") from error


def kind_and_roles(table: Table, options: ReadOptions) -> tuple[str, dict[str, str]]:
    """What the table holds, and the column of each role."""
    headers = table.headers
    roles = apply_choices(guess_roles(headers), options.columns or {}, headers)
    is_pair = len(headers) == 2 and "depth" not in roles
    is_injection = is_pair or ("rate" in roles and not {"depth", "magnitude"} & roles.keys())
    kind = options.kind or ("injection" if is_injection else "events")
    if kind == "injection" and is_pair:
        roles.setdefault("time", headers[0])
        if "pressure" not in roles:
            roles.setdefault("rate", headers[1 - headers.index(roles["time"])])
    return kind, roles


def interpret(
    table: Table, options: ReadOptions, hints: Hints, progress: Progress = no_progress
) -> Dataset:
    """Give a table's columns their meaning. The table itself stays as it was."""
    report = copy.deepcopy(table.report)
    kind, roles = kind_and_roles(table, options)
    report.settled["kind"], report.options = kind, options
    coordinates = Coordinates(table, roles, options, hints, report) if kind == "events" else None
    progress(0.0, "Reading times")
    times = TimeColumns(table, roles, options, hints, report).read()
    screen = Screen(table, report)
    headers = list(report.columns.values())
    screen.drop(np.isnat(times), f"no readable time in '{', '.join(headers)}'", headers[0])
    progress(0.5, "Reading values")
    dataset: Dataset
    if coordinates:
        dataset = catalog_from(table, roles, times, coordinates, screen, options, report)
    else:
        dataset = injection_from(table, roles, times, screen, options, report)
    used = ", ".join(f"{role} = '{header}'" for role, header in report.columns.items())
    report.assumptions.insert(0, f"Columns: {used}.")
    return dataset
