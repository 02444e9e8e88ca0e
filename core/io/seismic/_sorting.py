"""Whether a file holds a stack or gathers, and how its traces are numbered."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.data._bins import bins_of_numbers
from fracscope.core.data._report import ReadReport
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.seismic._headers import STANDARD, Headers

# Where programs put line numbers before revision 1 gave them a place.
_OLD_PLACES = (("record", "ensemble"), ("sequence", "ensemble"), ("source_point", "channel"))
_STACKED, _SORTED_AS_GATHERS = 4, (2, 5, 6, 8, 9)


def stated_numbers(headers: Headers, options: ReadOptions, report: ReadReport) -> Indices | None:
    for name, byte in (("inline", options.inline_byte), ("crossline", options.crossline_byte)):
        if byte and not headers[name].any():
            raise InputError(
                f"Byte {byte} is zero in every trace header, so it holds no {name} number; "
                f"choose another (--{name}-byte)."
            )
    numbers = _pair(headers, "inline", "crossline")
    if not numbers.any():
        return None
    report.settled["inline_byte"] = str(options.inline_byte or STANDARD["inline"][0])
    report.settled["crossline_byte"] = str(options.crossline_byte or STANDARD["crossline"][0])
    return numbers


def guessed_numbers(headers: Headers, midpoints: Floats, report: ReadReport) -> Indices | None:
    """Line numbers at other bytes, if the coordinates bear them out."""
    for pair in _OLD_PLACES:
        numbers = _pair(headers, *pair)
        bins = bins_of_numbers(numbers, midpoints)
        if bins and not bins.is_flat and bins.misfit_m < bins.spacing_m.min() / 4:
            inline, crossline = (STANDARD[name][0] for name in pair)
            report.settled |= {"inline_byte": str(inline), "crossline_byte": str(crossline)}
            report.assumptions.append(
                f"Bytes 189 and 193 are empty; bytes {inline} and {crossline} fit the coordinates "
                "as inline and crossline."
            )
            return numbers
    return None


def holds_gathers(
    headers: Headers, numbers: Indices | None, live: Mask, has_ends: bool, sorting: int
) -> bool:
    """`has_ends` says that the traces have sources and receivers at different places."""
    live = live if live.any() else ~live
    offsets_vary = _varies(headers["offset"][live])
    places = [numbers, _pair(headers, "ensemble", "ensemble"), _pair(headers, "x", "y")]
    bins = next((one[live] for one in places if one is not None and _varies(one[live])), None)
    if bins is not None and _distinct(bins) < len(bins):
        if has_ends or offsets_vary or sorting in _SORTED_AS_GATHERS:
            return True
    elif bins is not None and sorting == _STACKED:
        return False
    if has_ends:
        # A stack may keep the source and receiver of one trace of each bin.
        shots = _pair(headers, "source_x", "source_y")[live]
        if bins is None or sorting == _STACKED:
            return bins is None
        return numbers is None or _distinct(shots) <= len(bins) / 2
    by_shot = _varies(headers["channel"]) and headers["record"].any()
    return bins is None and bool(offsets_vary or by_shot) and sorting != _STACKED


def gather_numbers(headers: Headers) -> Indices | None:
    """The shot or ensemble by which the file is sorted: the one that changes least often."""
    stated = [headers[name] for name in ("record", "ensemble") if _varies(headers[name])]
    runs = [np.count_nonzero(np.diff(values)) + 1 for values in stated]
    if not stated or min(runs) == len(stated[0]):
        return None
    return stated[int(np.argmin(runs))].astype(np.intp)


def _pair(headers: Headers, first: str, second: str) -> Indices:
    return np.column_stack([headers[first], headers[second]]).astype(np.intp)


def _varies(values: Indices) -> bool:
    return bool(np.any(values != values[0]))


def _distinct(pairs: Indices) -> int:
    # Sorting is many times quicker here than np.unique, which hashes.
    return int(np.count_nonzero(np.diff(np.sort(pairs[:, 0] * 2**32 + pairs[:, 1])))) + 1
