"""Equation 2 in a general medium, where normal and shear strains meet at different places.

Each shear strain is scaled by the root of its modulus, averaged to the nodes, coupled, and averaged
back. That keeps the strain energy positive across any contrast, water included.
"""

from typing import Any

from numba import njit

from fracscope.core.waves.solver import _layout as at
from fracscope.core.waves.solver._rows import (
    Strip,
    add,
    block_of,
    fetch,
    row_of,
    save,
    takes_inflow,
)
from fracscope.core.waves.solver._simd import LANES, load, moved, opaque, store
from fracscope.core.waves.solver._stencils import (
    AHEAD,
    BEHIND,
    inlined,
    line_at,
    mean_along,
    mean_east,
    stride_of,
)
from fracscope.core.waves.solver._strips import (
    add_shear,
    next_medium,
    normal_strains,
    normal_stresses,
    shear_strains,
)


@njit
def scale_shear_strains(strip: Strip) -> None:
    for number in range(strip.first_row, strip.last_row):
        row = row_of(strip, number)
        for column in range(strip.extent.blocks):
            block = block_of(strip, row, column)
            fetch(block.medium, next_medium(strip), at.GENERAL // 2)
            fetch(strip.shear, 3 * (block.number + strip.extent.plane), 3)
            strains = shear_strains(block)
            save(strip, block, 3, strains)
            for index in range(3):
                scaled = load(block.medium, at.G_ED + index) * strains[index]
                store(strip.shear, 3 * block.number + index, scaled)


@inlined
def _scratch(strip: Strip, row: int, column: int) -> Any:
    """Each of its rows has a block of zeros before it, and so after it."""
    line = row - strip.first_row + len(strip.means)
    return opaque(moved(strip.scratch, 3 * LANES * (line * (strip.extent.blocks + 1) + 1 + column)))


@inlined
def _start_means(strip: Strip, values: Any, side: int) -> None:
    """Each of three fields is averaged along two axes. The first goes to the scratch rows."""
    extent, taps = strip.extent, strip.means
    down, north = stride_of(3 * extent.plane), stride_of(3 * extent.row)
    before, after = (len(taps) - side, len(taps) - 1 + side) if extent.row else (0, 0)
    for row in range(strip.first_row - before, strip.last_row + after):
        first = extent.origin + strip.plane * extent.plane + row * extent.row
        for column in range(extent.blocks):
            here = opaque(moved(values, 3 * LANES * (first + column)))
            scratch, downwards = _scratch(strip, row, column), line_at(here, down)
            store(scratch, 1, mean_along(downwards, 1, side, taps))
            if strip.first_row <= row < strip.last_row:
                store(scratch, 0, mean_along(downwards, 0, side, taps))
                store(scratch, 2, mean_along(line_at(here, north), 2, side, taps))


@inlined
def _means(strip: Strip, row: int, column: int, side: int) -> Any:
    """At the nodes from the shear stresses' places (behind), or back."""
    here, taps = _scratch(strip, row, column), strip.means
    north = stride_of(3 * (strip.extent.blocks + 1) if strip.extent.row else 0)
    return (
        mean_east(here, 3, 0, side, taps),
        mean_along(line_at(here, north), 1, side, taps),
        mean_east(here, 3, 2, side, taps),
    )


@inlined
def _dot(medium: Any, first: int, step: int, values: Any) -> Any:
    return (
        load(medium, first) * values[0]
        + load(medium, first + step) * values[1]
        + load(medium, first + 2 * step) * values[2]
    )


@njit
def step_coupled_normals(strip: Strip) -> None:
    """The couplings are C14, C15, C16, C24 … C36, and then C56, C46 and C45."""
    _start_means(strip, strip.shear, BEHIND)
    for number in range(strip.first_row, strip.last_row):
        row, flowing = row_of(strip, number), takes_inflow(strip, number)
        for column in range(strip.extent.blocks):
            block = block_of(strip, row, column)
            medium = block.medium
            fetch(medium, strip.extent.plane * at.GENERAL + at.GENERAL // 2, at.GENERAL // 2)
            fetch(strip.coupled, 3 * (block.number + strip.extent.plane), 3)
            strains = normal_strains(strip, block, flowing)
            shears = _means(strip, number, column, BEHIND)
            save(strip, block, 0, strains)
            save(strip, block, 6, shears)
            changes = normal_stresses(medium, at.GENERAL, strains)
            for axis in range(3):
                change = changes[axis] + _dot(medium, at.COUPLINGS + 3 * axis, 1, shears)
                add(block, at.NN + axis, change, 0, 0, 0)
                second, third = (axis + 1) % 3, (axis + 2) % 3
                coupled = _dot(medium, at.COUPLINGS + axis, 3, strains)
                coupled += load(medium, at.COUPLINGS + 9 + third) * shears[second]
                coupled += load(medium, at.COUPLINGS + 9 + second) * shears[third]
                store(strip.coupled, 3 * block.number + axis, coupled)


@njit
def step_coupled_shears(strip: Strip) -> None:
    _start_means(strip, strip.coupled, AHEAD)
    for number in range(strip.first_row, strip.last_row):
        row = row_of(strip, number)
        for column in range(strip.extent.blocks):
            block = block_of(strip, row, column)
            own = moved(strip.shear, 3 * block.number * LANES)
            means = _means(strip, number, column, AHEAD)
            whole = load(own, 0) + means[0], load(own, 1) + means[1], load(own, 2) + means[2]
            save(strip, block, 9, whole)
            add_shear(block, whole)
