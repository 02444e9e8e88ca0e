"""The velocity–stress equations (the paper's eq. 1 and 2) on a strip of cells.

Beyond orthorhombic symmetry, normal and shear strains meet at different places. There, each shear
strain is scaled by the root of its modulus, averaged to the nodes, coupled, and averaged back.
That keeps the strain energy positive across any contrast, water included.
"""

from typing import Any, NamedTuple

from numba import njit

from fracscope.core.waves.solver import _layout as at
from fracscope.core.waves.solver._layout import FIELDS, Extent
from fracscope.core.waves.solver._simd import LANES, load, moved, prefetch, splat, store
from fracscope.core.waves.solver._stencils import (
    AHEAD,
    BEHIND,
    Stencil,
    d_down,
    d_east,
    d_north,
    inlined,
    kept,
    shear_means,
    weights_a_place,
)


class Strip(NamedTuple):
    """Some rows of one plane, and the first value of each array."""

    plane: int
    first_row: int
    last_row: int
    state: Any
    medium: Any
    inflow: Any
    flowing: Any
    shear: Any
    coupled: Any
    # Where the model's strains are saved, and how many a cell; 0 for none.
    saved: Any
    saved_fields: int
    down: Any
    north: Any
    east: Any
    extent: Extent
    taps: Any
    symmetry: int
    rigid: bool


class Block(NamedTuple):
    """One vector of cells."""

    number: int
    stencil: Stencil
    state: Any
    medium: Any
    saving: bool
    saved: Any


@inlined
def _block(strip: Strip, row: int, column: int) -> Block:
    extent, weights = strip.extent, weights_a_place(strip.taps)
    index = extent.origin + strip.plane * extent.plane + row * extent.row + column
    stencil = Stencil(
        moved(strip.down, strip.plane * weights),
        moved(strip.north, row * weights),
        moved(strip.east, column * weights * LANES),
        extent,
        strip.taps,
    )
    saving = (strip.saved_fields > 0) & (extent.first_row <= row) & (row < extent.last_row)
    saving &= (extent.first_block <= column) & (column < extent.last_block)
    inner = (strip.plane - extent.first_plane) * (extent.last_row - extent.first_row)
    inner = (inner + row - extent.first_row) * (extent.last_block - extent.first_block)
    return Block(
        index,
        stencil,
        moved(strip.state, index * FIELDS * LANES),
        moved(strip.medium, index * strip.symmetry * LANES),
        saving,
        moved(strip.saved, (inner + column - extent.first_block) * strip.saved_fields * LANES),
    )


@inlined
def _fetch(base: Any, first: int, count: int) -> None:
    """The processor's own prefetcher misses what later planes will need."""
    for index in range(count):
        prefetch(base, first + index)


@inlined
def _next_medium(strip: Strip) -> int:
    """From a block of the second stage to the one that the first stage takes a plane later."""
    radius = len(strip.taps) // 2
    return ((radius + 1) * strip.extent.plane + radius * strip.extent.row) * strip.symmetry


@inlined
def _takes_inflow(strip: Strip, row: int) -> bool:
    place = strip.plane * strip.extent.rows + row
    flowing, strip.flowing[place] = strip.flowing[place], 0
    return flowing != 0


@inlined
def _add(state: Any, field: int, change: Any, share: Any) -> None:
    store(state, field, share * (load(state, field) + change))


@inlined
def _save(block: Block, first: int, values: Any) -> None:
    if block.saving:
        for index in range(len(values)):
            store(block.saved, first + index, values[index])


@njit
def step_velocity(strip: Strip) -> None:
    for row in range(strip.first_row, strip.last_row):
        for column in range(strip.extent.blocks):
            block = _block(strip, row, column)
            here, state, medium = block.stencil, block.state, block.medium
            _fetch(state, (len(strip.taps) // 2 + 1) * strip.extent.plane * FIELDS, FIELDS)
            north = d_north(here, state, FIELDS, at.NN, AHEAD)
            east = d_east(here, state, FIELDS, at.EE, AHEAD)
            down = d_down(here, state, FIELDS, at.DD, AHEAD)
            if strip.rigid:
                north += d_east(here, state, FIELDS, at.NE, BEHIND)
                north += d_down(here, state, FIELDS, at.ND, BEHIND)
                east += d_north(here, state, FIELDS, at.NE, BEHIND)
                east += d_down(here, state, FIELDS, at.ED, BEHIND)
                down += d_north(here, state, FIELDS, at.ND, BEHIND)
                down += d_east(here, state, FIELDS, at.ED, BEHIND)
            _add(state, at.VN, load(medium, at.VN) * north, kept(here, 0, 1, 0))
            _add(state, at.VE, load(medium, at.VE) * east, kept(here, 0, 0, 1))
            _add(state, at.VD, load(medium, at.VD) * down, kept(here, 1, 0, 0))


@inlined
def _normal_strains(strip: Strip, block: Block, flowing: bool) -> Any:
    here, state = block.stencil, block.state
    north = d_north(here, state, FIELDS, at.VN, BEHIND)
    east = d_east(here, state, FIELDS, at.VE, BEHIND)
    down = d_down(here, state, FIELDS, at.VD, BEHIND)
    if flowing:
        inflow = load(strip.inflow, block.number)
        store(strip.inflow, block.number, splat(0.0))
        north, east, down = north + inflow, east + inflow, down + inflow
    _save(block, 0, (north, east, down))
    return north, east, down


@inlined
def _shear_strains(block: Block) -> Any:
    here, state = block.stencil, block.state
    strains = (
        d_east(here, state, FIELDS, at.VD, AHEAD) + d_down(here, state, FIELDS, at.VE, AHEAD),
        d_north(here, state, FIELDS, at.VD, AHEAD) + d_down(here, state, FIELDS, at.VN, AHEAD),
        d_north(here, state, FIELDS, at.VE, AHEAD) + d_east(here, state, FIELDS, at.VN, AHEAD),
    )
    _save(block, 3, strains)
    return strains


@inlined
def _normal_stresses(medium: Any, symmetry: int, strains: Any) -> Any:
    north, east, down = strains
    c11 = c22 = c33 = load(medium, at.C11)
    c12 = c13 = c23 = load(medium, at.C12)
    if symmetry != at.ISOTROPIC:
        c22, c33 = load(medium, at.C22), load(medium, at.C33)
        c13, c23 = load(medium, at.C13), load(medium, at.C23)
    return (
        c11 * north + c12 * east + c13 * down,
        c12 * north + c22 * east + c23 * down,
        c13 * north + c23 * east + c33 * down,
    )


@inlined
def _times_shear(medium: Any, values: Any) -> Any:
    east_down, north_down, north_east = values
    return (
        load(medium, at.G_ED) * east_down,
        load(medium, at.G_ND) * north_down,
        load(medium, at.G_NE) * north_east,
    )


@inlined
def _add_shear(here: Stencil, state: Any, changes: Any) -> None:
    _add(state, at.ED, changes[0], kept(here, 1, 0, 1))
    _add(state, at.ND, changes[1], kept(here, 1, 1, 0))
    _add(state, at.NE, changes[2], kept(here, 0, 1, 1))


@njit
def step_stress(strip: Strip) -> None:
    """For media whose planes of symmetry are the grid's."""
    for row in range(strip.first_row, strip.last_row):
        flowing = _takes_inflow(strip, row)
        for column in range(strip.extent.blocks):
            block = _block(strip, row, column)
            here, state, medium = block.stencil, block.state, block.medium
            _fetch(medium, _next_medium(strip), at.ISOTROPIC)
            if strip.symmetry == at.ORTHORHOMBIC:
                _fetch(medium, _next_medium(strip) + at.ISOTROPIC, 4)
            changes = _normal_stresses(
                medium, strip.symmetry, _normal_strains(strip, block, flowing)
            )
            share = kept(here, 0, 0, 0)
            for axis in range(3):
                _add(state, at.NN + axis, changes[axis], share)
            if strip.rigid:
                _add_shear(here, state, _times_shear(medium, _shear_strains(block)))


@njit
def scale_shear_strains(strip: Strip) -> None:
    for row in range(strip.first_row, strip.last_row):
        for column in range(strip.extent.blocks):
            block = _block(strip, row, column)
            _fetch(block.medium, _next_medium(strip), at.GENERAL // 2)
            _fetch(strip.shear, 3 * (block.number + strip.extent.plane), 3)
            scaled = _times_shear(block.medium, _shear_strains(block))
            for index in range(3):
                store(strip.shear, 3 * block.number + index, scaled[index])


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
    for row in range(strip.first_row, strip.last_row):
        flowing = _takes_inflow(strip, row)
        for column in range(strip.extent.blocks):
            block = _block(strip, row, column)
            here, state, medium = block.stencil, block.state, block.medium
            _fetch(medium, strip.extent.plane * at.GENERAL + at.GENERAL // 2, at.GENERAL // 2)
            _fetch(strip.coupled, 3 * (block.number + strip.extent.plane), 3)
            strains = _normal_strains(strip, block, flowing)
            shears = shear_means(here, moved(strip.shear, 3 * block.number * LANES), BEHIND)
            _save(block, 6, shears)
            changes, share = _normal_stresses(medium, at.GENERAL, strains), kept(here, 0, 0, 0)
            for axis in range(3):
                change = changes[axis] + _dot(medium, at.COUPLINGS + 3 * axis, 1, shears)
                _add(state, at.NN + axis, change, share)
                second, third = (axis + 1) % 3, (axis + 2) % 3
                coupled = _dot(medium, at.COUPLINGS + axis, 3, strains)
                coupled += load(medium, at.COUPLINGS + 9 + third) * shears[second]
                coupled += load(medium, at.COUPLINGS + 9 + second) * shears[third]
                store(strip.coupled, 3 * block.number + axis, coupled)


@njit
def step_coupled_shears(strip: Strip) -> None:
    for row in range(strip.first_row, strip.last_row):
        for column in range(strip.extent.blocks):
            block = _block(strip, row, column)
            here, state, medium = block.stencil, block.state, block.medium
            own = moved(strip.shear, 3 * block.number * LANES)
            means = shear_means(here, moved(strip.coupled, 3 * block.number * LANES), AHEAD)
            whole = load(own, 0) + means[0], load(own, 1) + means[1], load(own, 2) + means[2]
            _save(block, 9, whole)
            _add_shear(here, state, _times_shear(medium, whole))
