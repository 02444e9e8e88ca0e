"""Sampling, from a row or column of times or from the lines above a table."""

import itertools
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.io._headers import SAMPLE_SECONDS_IN, words_of
from fracscope.core.io._numbers import to_number
from fracscope.core.io._rows import Row

_TIME_WORDS = {"t", "time", "times", "timestamp", "zeit", "temps", "tiempo", "lag", "x"}
_COUNT_WORDS = {"sample", "samples", "index", "sequence", "n", "no", "point", "points"}
_OTHER_UNITS = {"v", "mv", "uv", "μv", "volt", "volts", "counts", "pa", "au", "sequence", "nan"}
_HERTZ_IN = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "ks": 1e3, "ms": 1e6, "gs": 1e9}
_HERTZ_IN |= {"ksa": 1e3, "msa": 1e6, "gsa": 1e9, "sps": 1.0, "s": 1.0, "sa": 1.0}
_INTERVAL = re.compile(r"(sampl(e|ing))?interval|sampl(e|ing)period|dt|deltat?|x?incr(ement)?")
_RATE = re.compile(r"sampl(e|ing)(rate|freq(uency)?)|fs|sps")
_STATEMENT = re.compile(r"([^\W\d][^=:]*?)\s*[=:\s]\s*([-+]?[\d.,]*\d(?:[eE][-+]?\d+)?)\s*(\S*)")
# Times may stray from even steps by this share of one, beyond their rounding.
_JITTER = 0.1


class Timing(NamedTuple):
    """As in `Trace`. NaN is unknown."""

    interval_s: float = np.nan
    start_s: float = np.nan
    slack: float = 0.0


def is_unit(cell: str) -> bool:
    """Whether a cell is no more than a unit, such as (ms) or Volt."""
    word = "".join(words_of(cell))
    return word in SAMPLE_SECONDS_IN or word in _OTHER_UNITS or set(cell.strip()) == {"-"}


def names_time(label: str) -> bool:
    words = words_of(label)
    return bool(words) and (words[0] in _TIME_WORDS - {"t", "x"} or _bare(words) in _TIME_WORDS)


def names_count(label: str) -> bool:
    return bool(_COUNT_WORDS & set(words_of(label)))


def seconds_in(labels: Sequence[str]) -> float | None:
    """The size of the unit that a time axis states."""
    words = (w for own in labels if names_time(own) or is_unit(own) for w in words_of(own))
    return next((SAMPLE_SECONDS_IN[word] for word in words if word in SAMPLE_SECONDS_IN), None)


def _bare(words: list[str], units: Sequence[str] = tuple(SAMPLE_SECONDS_IN)) -> str:
    return "".join(word for word in words if word not in (*units, "in"))


def rises(values: Floats) -> bool:
    """Whether values climb as times do, and as no wave does, but for a few steps."""
    known = values[np.isfinite(values)]
    if len(known) < 8 or np.mean(np.diff(known[:400]) < 0) > 0.1:
        return False
    steps = np.diff(known)
    if not np.any(up := steps > 0):
        return False
    is_even = np.abs(steps / np.median(steps[up]) - 1) < 1e-3
    return bool(is_even.mean() > 0.9 or (steps.min() >= 0 and up.mean() > 0.5))


def even_steps(times: Floats, place: Callable[[int], str]) -> Timing:
    """The line through times, in their own unit. `place` names where a sample stands."""
    index = np.flatnonzero(np.isfinite(times))
    known = times[index]
    steps = np.diff(known) / np.diff(index)
    if len(steps) < 2 or np.mean(steps <= 0) > 0.3:
        raise InputError(
            "Its times repeat or fall; give each trace a row or column of its own, with the times "
            "rising and printed in full, or leave the times out and give the interval (--interval)."
        )
    if np.any(steps < 0):
        raise InputError(
            f"Its times start again at {place(index[1 + np.argmax(steps < 0)])}; give each trace "
            "a row or column of its own."
        )
    step, start = np.polyfit(index, known - known[0], 1)
    stray = np.abs(known - known[0] - start - step * index).max()
    odd = np.abs(steps - np.median(steps)) > 0.5 * np.median(steps)
    # A lost row looks like rounding, but is alone.
    if 0 < odd.mean() < 0.02 or stray > _JITTER * step + 0.75 * _rounding(known):
        at = int(np.argmax(odd if odd.any() else np.abs(steps - steps[0]) > 0.5 * np.ptp(steps)))
        raise InputError(
            f"The sampling is unequal: the times step by {steps[at]:.6g} at "
            f"{place(index[at + 1])}, and by {np.median(steps) if odd.any() else steps[0]:.6g} "
            "elsewhere; resample the traces to even steps."
        )
    slack = stray / (step * np.ptp(index)) + 1e-13
    rounded = (float(f"{step:.{digits}g}") for digits in range(1, 18))
    step = next(own for own in rounded if abs(own / step - 1) <= slack / 2)
    start += known[0]
    if abs(start / step - round(start / step)) * step <= stray + 1e-9 * step:
        start = round(start / step) * step
    return Timing(step, float(start), float(2 * slack))


def _rounding(values: Floats) -> float:
    """The last digit that the largest values were printed with, or that single precision has."""
    top = np.abs(values).max()
    large = values[np.abs(values) >= 10 ** np.floor(np.log10(top))]
    large = large if len(large) > 8 else values[np.abs(values) >= top / 10]
    for digit in 10 ** (np.floor(np.log10(top)) - np.arange(7)):
        if np.abs(large / digit - np.rint(large / digit)).max() < 1e-6:
            return float(digit)
    return float(2e-7 * top) if np.allclose(values.astype(np.float32), values, 2e-7, 0) else 0.0


def stated_timing(rows: Sequence[Row], decimal: str) -> Timing:
    """What lines such as 'dt = 40 ns' or 'Sample Rate,2.5e7' say, or names above their values."""
    short = [[cell.strip() for cell in row.cells] for row in rows if len(row.cells) < 32]
    for upper, lower in itertools.pairwise(short):
        given = dict(zip(map(str.lower, upper), lower, strict=False))
        if (step := to_number(given.get("increment", ""), decimal)) > 0:
            return Timing(step, to_number(given.get("start", ""), decimal))
    for cells in short:
        for text in (*cells, " ".join(filter(None, cells))):
            if found := _STATEMENT.fullmatch(text):
                value = to_number(found[2], decimal)
                if (interval := stated_interval(found[1], value, found[3])) > 0:
                    return Timing(interval)
    return Timing()


def stated_interval(name: str, value: float, unit: str = "") -> float:
    """The interval that a named number gives, such as fs or dt_us; NaN if it is something else."""
    words = words_of(f"{name} {unit}")
    for pattern, sizes, power in ((_INTERVAL, SAMPLE_SECONDS_IN, 1), (_RATE, _HERTZ_IN, -1)):
        if (
            0 < value < np.inf
            and words
            and pattern.fullmatch(words[0] + _bare(words[1:], [*sizes]))
        ):
            return (value * next((sizes[word] for word in words[1:] if word in sizes), 1)) ** power
    return np.nan
