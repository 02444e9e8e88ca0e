"""Finds the traces, and the headings beside them, in a table."""

import re
from collections.abc import Sequence

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Indices, Mask
from fracscope.core.data._report import ReadReport
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._rows import TOTAL, Row
from fracscope.core.io.series._condition_names import is_condition_title
from fracscope.core.io.series._matrix import MOST_LABELS, Heading, Matrix, lie_in_rows
from fracscope.core.io.series._sheet import HEAD_ROWS, Sheet
from fracscope.core.io.series._time_axis import is_unit, rises


def matrix_of(sheet: Sheet, options: ReadOptions, report: ReadReport) -> Matrix:
    filled = ~np.isnan(sheet.values)
    is_text = np.zeros_like(filled)
    if sheet.texts:
        is_text[tuple(np.array(list(sheet.texts)).T)] = True
    # Long rows count for more, so that the lines of a preamble decide nothing.
    weights = np.einsum("i,ij->j", filled.sum(axis=1), filled)
    if not np.isfinite(sheet.values).any():
        raise InputError("It has no rows of numbers; check that the export is complete.")
    usual = 2 * weights > weights.max()
    numbers, words = filled[:, usual].sum(axis=1), is_text[:, usual].sum(axis=1)
    first = _first_row(numbers, words, int(usual.sum()))
    if first > 1 and words[first - 1] == 1 < numbers[first - 1] and not numbers[first - 2]:
        # Under a header, a row with one damaged number is data.
        damaged = sheet.cell(first - 1, int(np.argmax(is_text[first - 1] & usual)))
        first -= bool(re.search(r"\d", damaged)) and not is_condition_title(damaged)
    has_title = is_text[:, usual.argmax()]
    rows = _without_notes(sheet, first, (numbers == 0) & (words > 0), has_title, report)
    width = int(np.flatnonzero(filled[rows].any(axis=0))[-1]) + 1
    if lie_in_rows(len(rows), int(filled[rows].sum(axis=1).max()), options, report):
        above = np.flatnonzero(2 * numbers[:first] > usual.sum())
        header = np.flatnonzero(2 * words[:first] > usual.sum())[-1:]
        rows = np.append(above, rows[8 * numbers[rows] >= words[rows]])
        return _in_rows(sheet, rows, width, is_text, header)
    return _in_columns(sheet, _whole_rows(sheet, rows, width, report), is_text, report)


def _first_row(numbers: Indices, words: Indices, width: int) -> int:
    is_data = (words == 0) & (8 * numbers > width)
    if not is_data.any():
        is_data = numbers == numbers.max()
    first = int(is_data.argmax())
    # Bare numbers may stand in a preamble, above the header.
    for header in np.flatnonzero((numbers[:HEAD_ROWS] == 0) & (words[:HEAD_ROWS] >= width)):
        if 0 < is_data[:header].sum() < min(4, is_data[header:].sum() / 8):
            first = int(header + is_data[header:].argmax())
    return first


def _without_notes(
    sheet: Sheet, first: int, is_note: Mask, has_title: Mask, report: ReadReport
) -> Indices:
    """The rows from the first on, without repeated headers and what follows the data."""
    is_note, last = is_note.copy(), len(is_note) - 1
    while last > first:
        is_blank = np.isnan(sheet.values[last]).all()
        if not (is_blank or has_title[last] or TOTAL.fullmatch(sheet.cell(last, 0))):
            break
        is_note[last], last = True, last - 1
    rows = np.arange(first, len(is_note))
    if len(notes := rows[is_note[first:]]):
        report.drop("text, not samples", len(notes), int(sheet.lines[notes[0]]))
    steps = np.diff(sheet.lines[first : last + 1])
    if 0 < (gaps := int(np.sum(steps > 1))) < len(steps):
        report.warnings.append(
            f"Empty lines or comments among the rows were passed over in {gaps:,} "
            f"place{'s' * (gaps > 1)}, first after line "
            f"{sheet.lines[first + np.argmax(steps > 1)]}; write NaN for what is missing."
        )
    return rows[~is_note[first:]]


def _in_rows(sheet: Sheet, rows: Indices, width: int, is_text: Mask, header: Indices) -> Matrix:
    titles = [sheet.cell(row, k) for row in header for k in range(min(width, 3 * MOST_LABELS))]
    lead = is_text[rows, :MOST_LABELS]
    is_label = 2 * lead.sum(axis=0) > len(rows)
    # A lone text is a title if it has no digit, or heads the times; or else a damaged number.
    has_axis = rises(sheet.values[rows[0], MOST_LABELS:])
    for k in np.flatnonzero(lead[0]):
        is_label[k] |= has_axis or not re.search(r"\d", sheet.cell(rows[0], int(k)))
    # The samples' own names differ only in their numbers.
    forms = [re.sub(r"[-+.,\d]+(e[-+]\d+)?", "", title) for title in titles]
    if len(set(forms[MOST_LABELS:])) == 1:
        is_label |= np.array(forms[:MOST_LABELS]) != forms[-1]
    count = int(np.flatnonzero(is_label[:width]).max(initial=-1)) + 1
    headings = [
        Heading(titles[k] if titles else "", [sheet.cell(row, k) for row in rows])
        for k in range(count)
    ]
    headings = [heading for heading in headings if any(heading.cells)]
    samples = np.arange(count + 1, width + 1)
    return Matrix(
        sheet.values[rows, count:width], "line", sheet.lines[rows], "column", samples, headings
    )


def _whole_rows(sheet: Sheet, rows: Indices, width: int, report: ReadReport) -> Indices:
    """Only the last rows may be short, where some traces have ended."""
    widths = np.minimum(sheet.widths[rows], width)
    if np.any(np.diff(widths) > 0):
        usual = np.bincount(widths).argmax()
        odd = int(np.argmax(widths != usual))
        raise InputError(
            f"Line {sheet.lines[rows[odd]]} has {widths[odd]} cells and most have {usual}, so its "
            "samples cannot be placed; correct it, writing NaN for what is missing."
        )
    # Spaces do not show which trace has ended, and a last cell may have been cut in two.
    short = widths < width
    if short.any() and (sheet.is_spaced or short.sum() == 1):
        report.drop(f"not {width} cells", int(short.sum()), int(sheet.lines[rows[short][0]]))
        return rows[~short]
    return rows


def _in_columns(sheet: Sheet, rows: Indices, is_text: Mask, report: ReadReport) -> Matrix:
    numbers, words = (~np.isnan(sheet.values[rows])).sum(axis=0), is_text[rows].sum(axis=0)
    is_data = (numbers > 4 * words) | (numbers + words == 0)
    if not len(found := np.flatnonzero(is_data & (numbers > 0))):
        raise InputError("It has no column of numbers; check that the export is complete.")
    above = [row for row in sheet.head if row.line < sheet.lines[rows[0]]]
    headings = _headings(above, found, sheet.is_spaced)
    named = np.zeros(len(is_data), bool)
    for cells in headings:
        named[[k for k, cell in enumerate(cells[: len(named)]) if cell.strip()]] = True
    # An empty column is a dead trace if it has a name, or if none has and it is amid the others.
    amid = (np.arange(len(named)) > found[0]) & (np.arange(len(named)) < found[-1])
    is_dead = named & (np.arange(len(named)) < sheet.widths[rows[0]]) if named.any() else amid
    # An oscilloscope's settings may have names too.
    for column in np.flatnonzero(is_dead & (numbers == 0)):
        is_dead[column] = not any(_is_setting(cells, int(column)) for cells in headings)
    columns = np.flatnonzero(is_data & ((numbers > 0) | is_dead))
    if len(passed := np.flatnonzero(~is_data)):
        listed = ", ".join(str(column + 1) for column in passed[:10])
        report.assumptions.append(f"Columns of text were passed over: {listed}.")
    padded = [[*cells, *[""] * len(named)] for cells in headings]
    return Matrix(
        sheet.values[np.ix_(rows, columns)].T, "column", columns + 1, "line", sheet.lines[rows],
        [Heading("", [" ".join(cells[k].split()) for k in columns]) for cells in padded],
    )  # fmt: skip


def _is_setting(cells: Sequence[str], column: int) -> bool:
    return "".join(cells[column : column + 1]).strip().lower() in ("start", "increment")


def _headings(above: Sequence[Row], columns: Indices, is_spaced: bool) -> list[list[str]]:
    """The nearest row of names, and the rows of units and conditions about it."""
    found: list[list[str]] = []
    is_named = False
    for row in reversed(above):
        cells = row.cells
        own = [cells[k].strip() for k in columns if k < len(cells)]
        fits = len(cells) == columns[-1] + 1 if is_spaced else len(own) == len(columns)
        fits &= 2 * sum(map(bool, own)) >= len(columns) or any(map(is_unit, own))
        if fits and (is_condition_title(cells[0]) or all(is_unit(c) for c in own if c)):
            found.append(cells)
        elif is_named:
            break
        elif fits or not row.comment:
            # Names with spaces in them cannot be told apart, but the first may be that of time.
            first = " ".join(cells[: 1 + is_unit("".join(cells[1:2]))])
            found.append(cells if fits else [first] * (is_spaced and len(cells) > len(columns)))
            is_named = True
    return found[::-1]
