"""The picks and stations that come with a catalog's file, or in the headers of SAC files."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrivals import Arrivals
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._stations import Stations
from fracscope.core.data._waveforms import Waveforms
from fracscope.core.io._options import Hints, ReadOptions
from fracscope.core.io._read import Dataset, interpret, read
from fracscope.core.io.waveforms._header_tables import header_table

_KINDS = {"picks": (Arrivals, ("QuakeML", "NonLinLoc")), "stations": (Stations, ("NonLinLoc",))}


def possible_companions(datasets: Iterable[Dataset]) -> dict[Any, tuple[Path, ...]]:
    """For each kind that is not among the datasets, the files that may hold it."""
    given: dict[type, Any] = {type(dataset): dataset for dataset in datasets}
    catalog, waveforms, found = given.get(Catalog), given.get(Waveforms), {}
    if Stations not in given and waveforms and "SAC" in waveforms.report.format:
        found["stations"] = waveforms.sources
    for kind, (own_class, formats) in _KINDS.items():
        if own_class not in given and catalog and catalog.report.format in formats:
            found[kind] = (catalog.report.path,)
    return found


def companions_of(datasets: Iterable[Dataset], progress: Progress = no_progress) -> list[Dataset]:
    found: list[Dataset] = []
    for kind, paths in possible_companions(datasets).items():
        options = ReadOptions(kind=kind)
        with suppress(InputError):  # they hold none
            if len(paths) == 1:
                found.append(read(paths[0], options, progress=progress))
            else:
                found.append(interpret(header_table(paths, options, progress), options, Hints()))
    return found
