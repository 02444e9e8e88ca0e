"""Finds the traces, their sampling and their conditions among a file's named arrays."""

import dataclasses
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport
from fracscope.core.io._headers import SAMPLE_SECONDS_IN, words_of
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._roles import listed
from fracscope.core.io.series._condition_names import role_named
from fracscope.core.io.series._likeness import likeness
from fracscope.core.io.series._matrix import (
    FEWEST_SAMPLES,
    Block,
    Heading,
    Matrix,
    block_of,
    in_seconds,
    lie_in_rows,
    traces_of,
)
from fracscope.core.io.series._time_axis import (
    Timing,
    even_steps,
    rises,
    seconds_in,
    stated_interval,
)
from fracscope.core.io.series._variables import Variables


def block_in(variables: Variables, file: str, options: ReadOptions, report: ReadReport) -> Block:
    numeric = {name: np.squeeze(own) for name, own in variables.items() if own.dtype.kind in "fiu"}
    chosen = _chosen(numeric, options, report)
    others = {name: values for name, values in numeric.items() if name not in chosen}
    values = numeric[chosen[0]]
    if len(chosen) > 1:
        values = np.full((len(chosen), max(len(numeric[name]) for name in chosen)), np.nan)
        for row, name in zip(values, chosen, strict=True):
            row[: len(numeric[name])] = numeric[name]
    elif values.ndim > 3:
        raise InputError(f"It has {values.ndim} axes; save records, channels and samples only.")
    elif values.ndim == 3:
        values = _sorted_axes(values, options, report)
    elif values.ndim == 2 and not _in_rows(values, options, report):
        values = values.T
    values = np.atleast_2d(values)
    timing = _timing(others, values.shape[-1], options, report)
    if values.ndim == 3:
        block = Block(traces_of(values, file, timing), is_sorted=True)
    else:
        lines, samples = (np.arange(1, count + 1) for count in values.shape)
        headings = [Heading("", chosen)] * (len(chosen) > 1)
        word = report.settled.get("traces_in", "rows")[:-1]
        matrix = Matrix(values, word, lines, "sample", samples, headings)
        block = block_of(matrix, file, timing, options, report)
    records = 1 + max(trace.record for trace in block.traces)
    for name, own in variables.items():
        is_label = own.dtype.kind in "UM" or (name in others and role_named(_last(name)))
        if is_label and own.size == records != values.shape[-1]:
            block.headings.append(Heading(_last(name), [str(cell) for cell in own.ravel()]))
    return block


def _last(name: str) -> str:
    return re.split(r"[./]", name)[-1]


def _chosen(
    numeric: dict[str, NDArray[Any]], options: ReadOptions, report: ReadReport
) -> list[str]:
    """The largest array, or the vectors that are nearly as long."""
    names = [name for name, own in numeric.items() if own.size >= FEWEST_SAMPLES]
    if not names:
        raise InputError("It holds no array of real numbers long enough for a trace; save one.")
    if options.variable and names != [""]:
        chosen = [name.strip() for name in options.variable.split(",")]
        if unknown := [name for name in chosen if name not in names]:
            raise InputError(f"It has no array {unknown[0]!r}; choose from {listed(names)}.")
    else:
        waves = [n for n in names if numeric[n].ndim > 1 or not rises(numeric[n])] or names
        largest = max(numeric[name].size for name in waves)
        chosen = [name for name in waves if numeric[name].size > 0.75 * largest]
        if len(names) > 1:
            report.assumptions.append(f"The traces are those of {listed(chosen)} (--variable).")
    if len(chosen) > 1 and any(numeric[name].ndim > 1 for name in chosen):
        raise InputError(f"Any of {listed(chosen)} may hold the traces; name one (--variable).")
    report.settled["variable"] = ",".join(chosen)
    return chosen


def _in_rows(values: NDArray[Any], options: ReadOptions, report: ReadReport) -> bool:
    order = (options.axis_order or "").lower()
    if sorted(order) == ["r", "t"]:
        options = dataclasses.replace(options, traces_in="rows" if order == "rt" else "columns")
    return lie_in_rows(len(values), values.shape[1], options, report)


def _sorted_axes(values: NDArray[Any], options: ReadOptions, report: ReadReport) -> NDArray[Any]:
    """As records, channels and samples."""
    longest = 2 - int(np.argmax(values.shape[::-1]))
    order = (options.axis_order or "rc"[:longest] + "t" + "rc"[longest:]).lower()
    if sorted(order) != ["c", "r", "t"]:
        raise InputError(
            f"The axis order cannot be {options.axis_order!r}; give r for records, c for channels "
            "and t for time, such as rct (--axis-order)."
        )
    values = values.transpose([order.index(axis) for axis in "rct"])
    report.settled["axis_order"] = order
    if not options.axis_order:
        report.assumptions.append(
            "The axes were read as {:,} records, {:,} channels and {:,} samples, in the order {} "
            "(--axis-order).".format(*values.shape, order)
        )
        if likeness(values[0, :9]) > 2 * likeness(values[:9, 0]) + 0.2:
            swapped = order.translate(str.maketrans("rc", "cr"))
            report.warnings.append(
                "The channels are more alike than the records; if the two are swapped, say so "
                f"(--axis-order {swapped})."
            )
    return values


def _timing(
    others: dict[str, NDArray[Any]], samples: int, options: ReadOptions, report: ReadReport
) -> Timing:
    stated = Timing()
    for name, value in others.items():
        if not value.ndim and (interval := stated_interval(_last(name), float(value))) > 0:
            report.assumptions.append(f"The sampling is that of '{name}' (--interval).")
            stated = stated._replace(interval_s=interval)
        elif not value.ndim and "".join(words_of(_last(name))) in (
            "zeros",
            "timezero",
            "timezeros",
        ):
            report.assumptions.append(f"Time zero is '{name}' seconds after the first sample.")
            stated = stated._replace(start_s=-float(value))
    for name, values in others.items():
        if values.shape == (samples,) and options.time_axis != "none" and rises(values):
            times = even_steps(values.astype(float), lambda sample: f"sample {sample + 1}")
            size = SAMPLE_SECONDS_IN.get(options.time_axis or "") or seconds_in([_last(name)])
            if size or times.interval_s != 1:
                return in_seconds(times, size, f"'{name}'", stated, options, report)
    return stated
