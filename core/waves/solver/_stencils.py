"""Staggered derivatives and means of one block of cells."""

from typing import Any, NamedTuple

from numba import njit

from fracscope.core.waves.solver._layout import Extent
from fracscope.core.waves.solver._simd import load, splat, windows_ahead, windows_behind

inlined = njit(forceinline=True)
# Which way the result lies from the field, by half a cell.
BEHIND, AHEAD = 0, 1


class Stencil(NamedTuple):
    """The weights of one block: for each axis, those behind, those ahead, and two dampings."""

    down: Any
    north: Any
    east: Any
    extent: Extent
    # The weights of a mean. Their count sets the order when the kernels are compiled.
    taps: Any


@inlined
def _along(base: Any, field: int, stride: int, weights: Any, side: int, taps: Any) -> Any:
    count = len(taps)
    first = field + (side - count // 2) * stride
    result = splat(weights[side * count]) * load(base, first)
    for tap in range(1, count):
        result += splat(weights[side * count + tap]) * load(base, first + tap * stride)
    return result


@inlined
def _shifts(before: Any, here: Any, after: Any, side: int, taps: Any) -> Any:
    if side == AHEAD:
        return windows_ahead(before, here, after, taps)
    return windows_behind(before, here, after, taps)


@inlined
def d_down(at: Stencil, base: Any, fields: int, field: int, side: int) -> Any:
    return _along(base, field, at.extent.plane * fields, at.down, side, at.taps)


@inlined
def d_north(at: Stencil, base: Any, fields: int, field: int, side: int) -> Any:
    return _along(base, field, at.extent.row * fields, at.north, side, at.taps)


@inlined
def d_east(at: Stencil, base: Any, fields: int, field: int, side: int) -> Any:
    before, after = load(base, field - fields), load(base, field + fields)
    shifted, count = _shifts(before, load(base, field), after, side, at.taps), len(at.taps)
    result = load(at.east, side * count) * shifted[0]
    for tap in range(1, count):
        result += load(at.east, side * count + tap) * shifted[tap]
    return result


@inlined
def kept(at: Stencil, down: int, north: int, east: int) -> Any:
    """The share of a field that one step's damping leaves, at half cells from the node."""
    first = 2 * len(at.taps)
    return splat(at.down[first + down] * at.north[first + north]) * load(at.east, first + east)


@inlined
def _mean_along(base: Any, field: int, stride: int, side: int, taps: Any) -> Any:
    count = len(taps)
    first = field + (side - count // 2) * stride
    result = splat(0.0)
    for tap in range(count // 2):
        pair = load(base, first + tap * stride) + load(base, first + (count - 1 - tap) * stride)
        result += splat(taps[tap]) * pair
    return result


@inlined
def _mean_with_east(base: Any, fields: int, field: int, stride: int, side: int, taps: Any) -> Any:
    before = _mean_along(base, field - fields, stride, side, taps)
    after = _mean_along(base, field + fields, stride, side, taps)
    shifted = _shifts(before, _mean_along(base, field, stride, side, taps), after, side, taps)
    result, count = splat(0.0), len(taps)
    for tap in range(count // 2):
        result += splat(taps[tap]) * (shifted[tap] + shifted[count - 1 - tap])
    return result


@inlined
def shear_means(at: Stencil, base: Any, side: int) -> Any:
    """Three fields brought from the shear stresses' places to the nodes (behind), or back."""
    plane, row, count = 3 * at.extent.plane, 3 * at.extent.row, len(at.taps)
    north_down = splat(0.0)
    for tap in range(count):
        line = 1 + (side - count // 2 + tap) * plane
        north_down += splat(at.taps[tap]) * _mean_along(base, line, row, side, at.taps)
    east_down = _mean_with_east(base, 3, 0, plane, side, at.taps)
    return east_down, north_down, _mean_with_east(base, 3, 2, row, side, at.taps)


@inlined
def weights_a_place(taps: Any) -> int:
    return 2 * len(taps) + 2
