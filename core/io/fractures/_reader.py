"""Opens a file of fractures."""

import csv
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike
from fracscope.core._progress import no_progress
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._frame import Frame
from fracscope.core.data._report import ReadReport
from fracscope.core.io._formats import load_table
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.fractures._columns import naming
from fracscope.core.io.fractures._surfaces import read_surfaces
from fracscope.core.io.fractures._tables import fractures_from

_VTK_SUFFIXES = (".vtk", ".vtp", ".vtu")


def read_fractures(
    path: PathLike, frame: Frame | None = None, options: ReadOptions | None = None
) -> list[Fracture]:
    """Read fractures from a table or a VTK surface, into `frame` if one is given.

    Files from `write_fractures` come back as they were. Other tables need a centre, a dip, and a
    dip direction or strike; `options` set their CRS, units and vertical sense. Each doubt and
    each kind of row left out is a `UserWarning`; `read_fractures_and_report` returns them instead.
    """
    fractures, report = read_fractures_and_report(path, frame, options)
    for caution in report.cautions:
        warnings.warn(f"{Path(path).name}: {caution}", stacklevel=2)
    return fractures


def read_fractures_and_report(
    path: PathLike, frame: Frame | None = None, options: ReadOptions | None = None
) -> tuple[list[Fracture], ReadReport]:
    """As `read_fractures`, with a report of what was assumed and left out."""
    path, options = Path(path), options or ReadOptions()
    with naming(path):
        if path.suffix.lower() == ".ts":
            raise InputError("GOCAD TSurf is written but not read; export it as VTK or CSV.")
        if path.suffix.lower() in _VTK_SUFFIXES:
            fractures, report = read_surfaces(path, options)
        else:
            with _long_lines():
                table = load_table(path, options, no_progress)
            fractures, report = fractures_from(table, options), table.report
        report.options = options
        return [each.in_frame(frame or each.frame) for each in fractures], report


@contextmanager
def _long_lines() -> Iterator[None]:
    """While delimiters are tried, a large surface's whole row counts as one cell."""
    usual = csv.field_size_limit(2**31 - 1)
    try:
        yield
    finally:
        csv.field_size_limit(usual)
