"""Text tables: cells parted by commas, semicolons, tabs, bars or spaces."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._report import ReadReport
from fracscope.core.io._numbers import CLOCK, DATE, is_value
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._roles import guess_roles
from fracscope.core.io._rows import SAMPLE_ROWS, Row, build_table
from fracscope.core.io._table import Table

DELIMITERS = ("\t", ";", ",", "|", None)
# A spreadsheet's error value, such as #N/A, opens a row of data and not a comment.
_COMMENT = re.compile(r"\s*(#+(?!N/A|[A-Z/0]+[!?])|%+|!|//|```|sep=.$)")
_CELLS_A_TICK = 100_000
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"|(\S+)')
_NAME_WITH_UNIT = re.compile(r'"([^"]*)"|([^\s(\[]+(?:\s?[(\[][^)\]]*[)\]])?|\S+)')


def read_delimited(
    text: str, options: ReadOptions, report: ReadReport, progress: Progress
) -> Table:
    lines = text.replace("\x1f", " ").replace("\x00", "").split("\n")
    delimiter = _find_delimiter(list(itertools.islice(filled_lines(lines), SAMPLE_ROWS)))
    report.format = "text table"
    return build_table(rows_of(lines, delimiter, progress), delimiter, options, report)


def filled_lines(lines: Iterable[str]) -> Iterator[str]:
    return (line for line in lines if line.strip() and not _COMMENT.match(line))


def rows_of(lines: Sequence[str], delimiter: str | None, progress: Progress) -> Iterator[Row]:
    rows = _spaced_rows(lines) if delimiter is None else _delimited_rows(lines, delimiter)
    return _watched(rows, len(lines), progress)


def split_cells(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        if '"' not in line:
            return line.split()
        return [quoted or bare for quoted, bare in _QUOTED_OR_BARE.findall(line)]
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(
            f"A line cannot be split into cells ({error}); check its quotes."
        ) from error


def _find_delimiter(sample: Sequence[str]) -> str | None:
    """The delimiter that leaves the most digits in cells which are whole values."""
    scores = {}
    for delimiter in DELIMITERS:
        digits_by_width: Counter[int] = Counter()
        for cells in (split_cells(line, delimiter) for line in sample):
            if len(cells) > 1:
                values = "".join(filter(is_value, cells))
                digits_by_width[len(cells)] += sum(map(str.isdigit, values))
        scores[delimiter] = max(digits_by_width.values(), default=0)
    # Spaces also split dates and free text into numbers, so a real delimiter gets the doubt.
    best = max(scores.values())
    return next(delimiter for delimiter in DELIMITERS if scores[delimiter] >= 0.6 * best)


def _uncommented(lines: Iterable[str]) -> Iterator[tuple[int, str, bool]]:
    for number, line in enumerate(lines, start=1):
        mark = None if line[:1].isdigit() else _COMMENT.match(line)
        yield number, line[mark.end() :] if mark else line, mark is not None


def _delimited_rows(lines: Sequence[str], delimiter: str) -> Iterator[Row]:
    joined_until = 0
    for number, line, comment in _uncommented(lines):
        if number <= joined_until:
            continue
        if not comment and line.count('"') % 2 and _opens_a_cell(line, delimiter):
            # A quoted cell may hold line breaks.
            for last in range(number, min(number + 20, len(lines))):
                if lines[last].count('"') % 2:
                    if not _opens_a_cell(lines[last], delimiter):
                        line, joined_until = " ".join(lines[number - 1 : last + 1]), last + 1
                    break
        cells = split_cells(line, delimiter)
        if "".join(cells).strip():
            yield Row(number, cells, comment)


def _opens_a_cell(line: str, delimiter: str) -> bool:
    mark = re.escape(delimiter)
    return re.search(rf'(^|{mark}) *"(?!{mark}|$)([^"]|"")*$', line) is not None


def _spaced_rows(lines: Sequence[str]) -> Iterator[Row]:
    head = list(_rows_of_words(lines[:SAMPLE_ROWS]))
    clock = _unnamed_clock_column(head)
    for row in itertools.chain(head, _rows_of_words(lines, skip=SAMPLE_ROWS)):
        if 0 < clock < len(row.cells) and ":" in row.cells[clock]:
            row.cells[clock - 1 : clock + 1] = [" ".join(row.cells[clock - 1 : clock + 1])]
        yield row


def _rows_of_words(lines: Sequence[str], skip: int = 0) -> Iterator[Row]:
    for number, line, comment in itertools.islice(_uncommented(lines), skip, None):
        cells = split_cells(line, None)
        if not skip and line.lstrip()[:1] not in "([" and not any(map(is_value, cells)):
            cells = [quoted or bare for quoted, bare in _NAME_WITH_UNIT.findall(line)]
        if cells:
            yield Row(number, cells, comment)


def _unnamed_clock_column(head: Sequence[Row]) -> int:
    """The column of a time of day that shares one header with the date before it, or 0."""
    timed = (row for row in head if not row.comment and ":" in "".join(row.cells))
    data = [row.cells for row in timed if any(map(CLOCK.fullmatch, row.cells))]
    if not data:
        return 0
    cells = data[-1]
    clock = next(i for i, cell in enumerate(cells) if CLOCK.fullmatch(cell))
    header_widths = {len(row.cells) for row in head if len(guess_roles(row.cells)) >= 2}
    shared = len(cells) not in header_widths and len(cells) - 1 in header_widths
    return clock if shared and clock and DATE.fullmatch(cells[clock - 1]) else 0


def _watched(rows: Iterator[Row], line_count: int, progress: Progress) -> Iterator[Row]:
    cells = _CELLS_A_TICK
    for row in rows:
        if (cells := cells + len(row.cells)) > _CELLS_A_TICK:
            progress(row.line / line_count, "Reading rows")
            cells = 0
        yield row
