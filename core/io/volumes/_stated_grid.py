"""Arrays that hold no coordinates, on the grid that the options state."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.volumes._raw import Axis, RawField, RawVolume
from fracscope.core.io.volumes._surveys import numbered_times

_USUAL_ORDER = {2: "zx", 3: "zyx", 4: "tzyx"}
_LETTERS = {"east": "x", "north": "y", "depth": "z", "time": "t"}


def listed_numbers(text: str, flag: str, example: str) -> list[float]:
    try:
        numbers = [float(word) for word in re.split(r"[\s,;x×]+", text.strip("()[] ,"))]
    except ValueError:
        numbers = [np.nan]
    if not np.isfinite(numbers).all():
        raise InputError(f"{text!r} is not a list of numbers; write it like {example} ({flag}).")
    return numbers


def in_order(values: Any, order: str) -> Any:
    """An array whose axes are named by letters, as (t,) z, y, x."""
    wanted = "tzyx" if "t" in order else "zyx"
    whole = order + "".join(letter for letter in wanted if letter not in order)
    values = values[(..., *[None] * (len(whole) - len(order)))]
    return values.transpose([whole.index(letter) for letter in wanted])


def on_stated_grid(
    fields: Mapping[str, RawField], options: ReadOptions, report: ReadReport, order: str = ""
) -> RawVolume:
    """`order` is the order of the axes, if the file tells it."""
    shape = next(iter(fields.values())).values.shape
    order = _axis_order(shape, options.axis_order or order, report)
    spatial = order.replace("t", "")
    if options.spacing is None:
        raise InputError(
            f"It is an array of {' × '.join(map(str, shape))} values with no coordinates; state "
            "its grid (--spacing, and --axis-order and --first-node if need be)."
        )
    steps = _for_each(options.spacing, spatial, "--spacing")
    firsts = _for_each(options.first_node or "0", spatial, "--first-node")
    if not all(steps.values()):
        raise InputError("A spacing cannot be 0; give the distance between nodes (--spacing).")
    if options.first_node is None:
        report.assumptions.append("The first node lies at zero (--first-node).")
    counts = dict(zip(order, shape, strict=True))
    across = options.horizontal_unit or (None if options.crs else "m")
    z, y, x = (
        Axis(firsts.get(a, 0.0) + steps.get(a, 1.0) * np.arange(counts.get(a, 1)), a, unit)
        for a, unit in zip("zyx", (options.horizontal_unit or "m", across, across), strict=True)
    )
    for item in fields.values():
        item.values = in_order(item.values, order)
    times = numbered_times(np.arange(float(counts["t"])), options, report) if "t" in order else None
    return RawVolume(z, y, x, dict(fields), times, vertical="down")


def _axis_order(shape: tuple[int, ...], text: str, report: ReadReport) -> str:
    if len(shape) not in _USUAL_ORDER:
        raise InputError(f"A volume has 2 to 4 axes, and this has {len(shape)}; check its shape.")
    if not text:
        order = _USUAL_ORDER[len(shape)]
        report.warnings.append(
            f"The axes were taken to be {', '.join(order)}, the slowest first; if that is wrong, "
            "set the axis order (--axis-order)."
        )
        return order
    order = "".join(_LETTERS.get(word, word) for word in re.findall("[a-z]+", text.lower()))
    if len(order) != len(shape) or len(set(order) & set("tzyx")) != len(shape):
        raise InputError(
            f"The axis order {text!r} does not name {len(shape)} different axes; write it like "
            f"{_USUAL_ORDER[len(shape)]} (--axis-order)."
        )
    return order


def _for_each(text: str, axes: str, flag: str) -> dict[str, float]:
    numbers = listed_numbers(text, flag, ",".join(["20"] * len(axes)))
    if len(numbers) not in (1, len(axes)):
        raise InputError(f"Give one number, or one for each of {', '.join(axes)} ({flag}).")
    return dict(zip(axes, numbers * (len(axes) // len(numbers)), strict=True))
