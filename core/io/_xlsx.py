"""Excel workbooks."""

import datetime
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core._progress import Progress
from fracscope.core.data._report import ReadReport
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._rows import Row, build_table
from fracscope.core.io._table import Table


def read_xlsx(path: Path, options: ReadOptions, report: ReadReport, progress: Progress) -> Table:
    with sheet_rows(path, options, report, progress) as rows:
        return build_table(rows, "\t", options, report)


@contextmanager
def sheet_rows(
    path: Path, options: ReadOptions, report: ReadReport, progress: Progress
) -> Iterator[Iterator[Row]]:
    import openpyxl

    report.format = "xlsx"
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        require_memory(4 * unpacked, "The workbook", "save a part of it as CSV")
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            workbook = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheet = _choose_sheet(workbook, options.sheet, report)
            yield _rows(sheet, progress)
    except InputError:
        raise
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError, OSError) as error:
        raise InputError("It is not a readable xlsx workbook; save it again or as CSV.") from error


def _choose_sheet(workbook: Any, wanted: str | None, report: ReadReport) -> Any:
    sheets = {sheet.title: sheet for sheet in workbook.worksheets}
    if wanted is not None and wanted not in sheets:
        raise InputError(f"There is no sheet {wanted!r}; choose from {', '.join(sheets)}.")
    title = wanted or max(sheets, key=lambda name: sheets[name].max_row or 0)
    if wanted is None and len(sheets) > 1:
        report.assumptions.append(f"Of the sheets {', '.join(sheets)}, {title} is the longest.")
    report.settled["sheet"] = title
    return sheets[title]


def _rows(sheet: Any, progress: Progress) -> Iterator[Row]:
    stated_rows = sheet.max_row or 1
    sheet.reset_dimensions()  # some programs state too few
    width = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        if line % 2000 == 0:
            progress(min(line / stated_rows, 1.0), "Reading rows")
        cells = [_text(value) for value in values]
        width = max(width, len(cells))
        if any(cells):
            yield Row(line, cells + [""] * (width - len(cells)))


def _text(value: object) -> str:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, float):
        # The exponent keeps 1.234 from ever being taken for a number of thousands.
        return repr(value) if "e" in repr(value) else f"{value!r}e0"
    return "" if value is None else " ".join(str(value).split())
