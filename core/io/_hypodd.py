"""hypoDD and tomoDD: locations (.loc, .reloc) and the event lines of phase files (.pha)."""

import re

import numpy as np

from fracscope.core.data._report import ReadReport
from fracscope.core.io._table import Table

_COMMON = (
    "id latitude longitude depth_km x_m y_m z_m x_error_m y_error_m depth_error_m "
    "year month day hour minute second magnitude "
)
_LOCATION_COLUMNS = {18: _COMMON + "cluster", 24: _COMMON + "nccp nccs nctp ncts rcc rct cluster"}
_PHASE_COLUMNS = (
    "year month day hour minute second latitude longitude depth_km magnitude "
    "horizontal_error_km depth_error_km rms_s id"
)
_EVENT_LINE = re.compile(r"^#[ \t]*\d{2,4}([ \t]+[-+.\d]+){13}[ \t]*$", re.MULTILINE)


def name_hypodd_columns(table: Table) -> bool:
    """Name the columns if the table has the layout of hypoDD's locations."""
    columns = _LOCATION_COLUMNS.get(len(table.headers))
    if not columns or not table.fits({1: (-90, 90), 2: (-180, 360), 11: (1, 12), 12: (1, 31)}):
        return False
    table.name_columns("hypoDD", columns.split())
    seconds = table.numbers("second")
    if np.mean(seconds > 61) > 0.5 and not np.any(seconds % 1 > 0):
        table.data["second"] = seconds / 100
        table.report.assumptions.append("Seconds are written in hundredths.")
    return True


def is_hypodd_phases(text: str) -> bool:
    return _EVENT_LINE.match(text[:4096].lstrip()) is not None


def read_hypodd_phases(text: str, report: ReadReport) -> Table:
    report.format = "hypoDD phases"
    names = _PHASE_COLUMNS.split()
    events = {
        number: line.lstrip()[1:].split()
        for number, line in enumerate(text.split("\n"), start=1)
        if line.lstrip().startswith("#")
    }
    # An event line that does not line up stays empty, to be counted as dropped.
    records = [
        dict(zip(names, cells, strict=True)) if len(cells) == len(names) else {}
        for cells in events.values()
    ]
    table = Table.of_format(records, list(events), report)
    for name in table.headers:
        table.data[name] = table.numbers(name)
    return table
