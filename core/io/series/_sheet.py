"""A table's cells as one array of numbers.

The shared reader drops damaged rows and wants names in a header. Here a dropped row would shift
every later sample, a header may be all numbers, and a row may have a million cells.
"""

import itertools
import math
import re
import warnings
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._report import ReadReport
from fracscope.core.io._delimited import DELIMITERS, filled_lines, rows_of, split_cells
from fracscope.core.io._formats import read_bytes
from fracscope.core.io._numbers import to_number
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._rows import Row, settle_decimal
from fracscope.core.io._text import decode
from fracscope.core.io._xlsx import sheet_rows

HEAD_ROWS = 200
_MISSING = re.compile(r"(?i)n/?a|null|none|-+|\?|[-+]?∞|#\S+|[-+]?1\.#\w+")
_PLAIN_NUMBER = re.compile(r"\s*[-+−(]?\d*[.,]?\d+([eEdD][-+]?\d+)?[-)]?\s*")
_ONE_WITH_COMMA = re.compile(r"\s*[-+]?\d+(,\d+)?([eE][-+]?\d+)?\s*")
_SAMPLE_LETTERS = 50_000


@dataclass(frozen=True, eq=False)
class Sheet:
    """`values` is NaN for a blank or a text, and infinite where a cell says that it is missing.

    `head` is the first rows as they were written, with the comments that the arrays lack.
    """

    values: Floats
    texts: dict[tuple[int, int], str]
    lines: Indices
    widths: Indices
    head: list[Row]
    is_spaced: bool
    decimal: str

    def cell(self, row: int, column: int) -> str:
        value = self.values[row, column]
        return self.texts.get((row, column)) or (f"{value:.15g}" if np.isfinite(value) else "")


def load_sheet(path: Path, options: ReadOptions, report: ReadReport, progress: Progress) -> Sheet:
    raw = read_bytes(path)
    if raw.startswith(b"PK\x03\x04"):
        with sheet_rows(path, options, report, progress) as rows:
            return _sheet(rows, "\t", "," if options.decimal == "comma" else ".")
    lines = decode(raw, report).replace("\x00", "").split("\n")
    del raw
    report.format = "text table"
    sample = _sample(lines)
    delimiter = ";" if _is_column_with_commas(sample, options) else _delimiter(sample)
    cells = (cell for line in sample for cell in split_cells(line, delimiter))
    decimal = settle_decimal(cells, delimiter, options, report)
    return _sheet(rows_of(lines, delimiter, progress), delimiter, decimal, lines)


def _sample(lines: Sequence[str]) -> list[str]:
    """Lines from all over the table, since traces may start and end with many zeros."""
    longest = max(map(len, lines)) + 1
    count = min(max(_SAMPLE_LETTERS // longest, 2), HEAD_ROWS)
    filled = list(filled_lines(lines if len(lines) < 10_000 else lines[:: len(lines) // 5000 | 1]))
    if longest > _SAMPLE_LETTERS:
        filled = [line for line in filled if 100 * len(line) > longest]
    return filled[:: -max(len(filled) // count, 1)][: 2 * count]


def _delimiter(sample: Sequence[str]) -> str | None:
    """The one that leaves the most digits in plain numbers."""
    scores = {}
    for delimiter in DELIMITERS:
        rows = (split_cells(line, delimiter) for line in sample)
        cells = (cell for row in rows if len(row) > 1 for cell in row)
        scores[delimiter] = sum(map(str.isdigit, "".join(filter(_PLAIN_NUMBER.fullmatch, cells))))
    return next(own for own in DELIMITERS if scores[own] >= 0.95 * max(scores.values()))


def _is_column_with_commas(lines: Sequence[str], options: ReadOptions) -> bool:
    """Whether lines such as -0,05 are one number each, and not two whole ones."""
    numbers = [line for line in lines if not re.search(r"[^\W\deE_]", line)]
    if not all(map(_ONE_WITH_COMMA.fullmatch, numbers)) or options.decimal == "point":
        return False
    is_no_pair = any(re.search(r"-0,|,0\d|[eE]|^[^,]*$", line) for line in numbers)
    return is_no_pair or options.decimal == "comma"


def _sheet(
    rows: Iterator[Row], delimiter: str | None, decimal: str, text: Sequence[str] = ()
) -> Sheet:
    head = list(itertools.islice(rows, HEAD_ROWS))
    flat, widths, lines = array("d"), list[int](), list[int]()
    rest = _plain_block(text[head[-1].line :], delimiter, decimal) if head else None
    # Before the numbers, dashes are a rule or a row of no units; among them, missing samples.
    above = itertools.takewhile(lambda row: not any(map(_PLAIN_NUMBER.fullmatch, row.cells)), head)
    dashed = {row.line for row in above if not "".join(row.cells).strip("- ")}
    texts: dict[tuple[int, int], str] = {}
    for row in itertools.chain(head, rows if rest is None else ()):
        if not (row.comment or row.line in dashed):
            numbers, words = _parsed(row.cells, decimal)
            if words:
                texts |= {(len(lines), column): word for column, word in words.items()}
            flat.extend(numbers)
            widths.append(len(numbers))
            lines.append(row.line)
    if rest is not None:
        flat.frombytes(rest.tobytes())
        widths += [rest.shape[1]] * len(rest)
        lines += range(head[-1].line + 1, head[-1].line + 1 + len(rest))
    if not lines:
        raise InputError("It is empty; check that the export is complete.")
    require_memory(24.0 * len(lines) * max(widths), "Holding its rows", "split the file")
    values = np.full((len(lines), max(widths)), np.nan)
    values[np.arange(max(widths)) < np.array(widths)[:, None]] = np.frombuffer(flat)
    return Sheet(values, texts, np.array(lines), np.array(widths), head, not delimiter, decimal)


def _plain_block(lines: Sequence[str], delimiter: str | None, decimal: str) -> Floats | None:
    """The quick way, for lines of numbers and nothing else."""
    count = next((k for k in range(len(lines), 0, -1) if lines[k - 1].strip()), 0)
    if not count or (decimal == "," and (delimiter == "," or any("." in own for own in lines))):
        return None
    plain = (line.replace(decimal, ".").removesuffix(delimiter or "") for line in lines[:count])
    try:
        with warnings.catch_warnings(action="ignore"):  # if every cell is empty
            values = np.loadtxt(plain, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    return np.where(np.isnan(values), np.inf, values) if len(values) == count else None


def _parsed(cells: list[str], decimal: str) -> tuple[list[float], dict[int, str]]:
    """A row's numbers, and its texts by column."""
    whole = "\n".join(cells)
    # To Python, 1_2 is twelve.
    is_plain = "_" not in whole and (decimal == "." or "." not in whole)
    plain = whole.replace(",", ".").split("\n") if decimal == "," and is_plain else cells
    if is_plain and "n" not in whole and "N" not in whole:
        try:
            return list(map(float, plain)), {}
        except ValueError:
            pass
    numbers, words = [], {}
    for column, (cell, simple) in enumerate(zip(cells, plain, strict=True)):
        try:
            number = float(simple if is_plain or (decimal == "." and "_" not in cell) else "")
            number = math.inf if math.isnan(number) else number
        except ValueError:
            text = " ".join(cell.split())
            number = to_number(text, decimal) if text else math.nan
            if _MISSING.fullmatch(text):
                number = math.inf
            elif text and math.isnan(number):
                words[column] = text
        numbers.append(number)
    return numbers, words
