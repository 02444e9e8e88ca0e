"""A source's signature: a table of time and amplitude."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike
from fracscope.core._progress import no_progress
from fracscope.core.data._arrays import Floats
from fracscope.core.data._report import ReadReport
from fracscope.core.io._formats import load_table, naming_file
from fracscope.core.io._headers import SAMPLE_SECONDS_IN, words_of
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._table import Table

SIGNATURE_OPTIONS = ("time_unit", "decimal", "sheet")


class Signature(NamedTuple):
    samples: tuple[float, ...]
    interval_s: float
    start_s: float
    report: ReadReport


def read_signature(path: PathLike, options: ReadOptions | None = None) -> Signature:
    """Read evenly spaced times, counted from the trigger, and the amplitude at each."""
    options = options or ReadOptions()
    with naming_file(Path(path)):
        table = load_table(Path(path), options, no_progress)
        headers = [header for header in table.headers if np.isfinite(table.numbers(header)).any()]
        if len(headers) != 2 or len(table) < 3 or table.report.dropped:
            raise InputError(
                "A signature needs three or more rows of two plain numbers, time and amplitude."
            )
        time, amplitude = sorted(headers, key=lambda h: not {"time", "t"} & set(words_of(h)))
        times, samples = table.numbers(time), table.numbers(amplitude)
        if (blank := np.isnan(times + samples)).any():
            raise InputError(f"Line {table.lines[blank][0]} lacks a number; correct it.")
        if not samples.any():
            raise InputError("Its amplitudes are all zero; check the export.")
        times = times * _seconds(table, time, options)
        return Signature(
            tuple(samples.tolist()), _interval(table, times), float(times[0]), table.report
        )


def _seconds(table: Table, header: str, options: ReadOptions) -> float:
    words = words_of(f"{header} {table.remark(header)}")
    stated = next((word for word in words if word in SAMPLE_SECONDS_IN), None)
    unit = options.time_unit or stated
    if unit is None:
        table.report.assumptions.append(f"The signature's '{header}' was read as seconds.")
    elif unit not in SAMPLE_SECONDS_IN:
        raise InputError(f"A signature's times cannot be in {unit}; choose s or ms.")
    return SAMPLE_SECONDS_IN[unit or "s"]


def _interval(table: Table, times: Floats) -> float:
    interval = float(times[-1] - times[0]) / (len(times) - 1)
    # Printed times are rounded.
    off = np.abs(times - np.linspace(times[0], times[-1], len(times)))
    if interval <= 0 or off.max() > 0.2 * interval:
        raise InputError(
            f"Its times do not rise in even steps (see line {table.lines[off.argmax()]}); "
            "resample it."
        )
    return interval
