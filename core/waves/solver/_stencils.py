"""Staggered derivatives and means of one block of cells."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from fracscope.core.waves.solver._simd import (
    LANES,
    bytes_on,
    load,
    opaque,
    splat,
    windows_ahead,
    windows_behind,
)

inlined = njit(forceinline=True)
# Which way the result lies from the field, by half a cell.
BEHIND, AHEAD = 0, 1
_REACH = 4


@cache
def tap_weights(order: int, derivative: int) -> tuple[float, ...]:
    """What gives a value (0) or a slope (1) midway along `order` points, from there outwards."""
    places = np.arange(order) - (order - 1) / 2
    powers = np.vander(places, increasing=True).T
    return tuple(np.linalg.solve(powers, np.arange(order) == derivative)[order // 2 :].tolist())


class Stride(NamedTuple):
    """In bytes. With these two, x86 addresses any tap in one instruction."""

    single: int
    triple: int


class Line(NamedTuple):
    """The blocks on either side of one, along depth or north."""

    here: Any
    first: Any
    stride: Stride


@inlined
def stride_of(vectors: int) -> Stride:
    return Stride(opaque(4 * LANES * vectors), opaque(12 * LANES * vectors))


@inlined
def line_at(here: Any, stride: Stride) -> Line:
    return Line(here, opaque(bytes_on(here, -_REACH * stride.single)), stride)


@inlined
def _tap(line: Line, place: int, field: int) -> Any:
    base, count = (line.here, place) if place >= 0 else (line.first, place + _REACH)
    offset = line.stride.triple if count == 3 else count * line.stride.single
    return load(bytes_on(base, offset), field)


@inlined
def slope_along(line: Line, field: int, side: int, taps: Any) -> Any:
    result = taps[0] * (_tap(line, side, field) - _tap(line, side - 1, field))
    for pair in range(1, len(taps)):
        result += taps[pair] * (_tap(line, side + pair, field) - _tap(line, side - 1 - pair, field))
    return result


@inlined
def mean_along(line: Line, field: int, side: int, taps: Any) -> Any:
    result = taps[0] * (_tap(line, side, field) + _tap(line, side - 1, field))
    for pair in range(1, len(taps)):
        result += taps[pair] * (_tap(line, side + pair, field) + _tap(line, side - 1 - pair, field))
    return result


@inlined
def _eastwards(base: Any, fields: int, field: int, side: int, taps: Any) -> Any:
    before, here, after = load(base, field - fields), load(base, field), load(base, field + fields)
    if side == AHEAD:
        return windows_ahead(before, here, after, taps)
    return windows_behind(before, here, after, taps)


@inlined
def slope_east(base: Any, fields: int, field: int, side: int, taps: Any) -> Any:
    shifted, radius = _eastwards(base, fields, field, side, taps), len(taps)
    result = taps[0] * (shifted[radius] - shifted[radius - 1])
    for pair in range(1, radius):
        result += taps[pair] * (shifted[radius + pair] - shifted[radius - 1 - pair])
    return result


@inlined
def mean_east(base: Any, fields: int, field: int, side: int, taps: Any) -> Any:
    shifted, result = _eastwards(base, fields, field, side, taps), splat(0.0)
    for pair in range(len(taps)):
        result += taps[pair] * (shifted[len(taps) + pair] + shifted[len(taps) - 1 - pair])
    return result
