"""Equations 1 and 2, for a strip of cells whose planes of symmetry are the grid's."""

from typing import Any

from numba import njit

from fracscope.core.waves.solver import _layout as at
from fracscope.core.waves.solver._layout import FIELDS
from fracscope.core.waves.solver._rows import (
    Block,
    Strip,
    add,
    block_of,
    d_down,
    d_east,
    d_north,
    fetch,
    row_of,
    save,
    takes_inflow,
)
from fracscope.core.waves.solver._simd import load, splat, store
from fracscope.core.waves.solver._stencils import AHEAD, BEHIND, inlined


@inlined
def _velocity_row(strip: Strip, number: int, rigid: bool) -> None:
    row = row_of(strip, number)
    for column in range(strip.extent.blocks):
        block = block_of(strip, row, column)
        fetch(block.state, (len(strip.slopes) + 1) * strip.extent.plane * FIELDS, FIELDS)
        north = d_north(block, at.NN, AHEAD)
        if rigid:
            north += d_east(block, at.NE, BEHIND)
            north += d_down(block, at.ND, BEHIND)
        add(block, at.VN, load(block.medium, at.VN) * north, 0, 1, 0)
        east = d_east(block, at.EE, AHEAD)
        if rigid:
            east += d_north(block, at.NE, BEHIND)
            east += d_down(block, at.ED, BEHIND)
        add(block, at.VE, load(block.medium, at.VE) * east, 0, 0, 1)
        down = d_down(block, at.DD, AHEAD)
        if rigid:
            down += d_north(block, at.ND, BEHIND)
            down += d_east(block, at.ED, BEHIND)
        add(block, at.VD, load(block.medium, at.VD) * down, 1, 0, 0)


@njit
def step_velocity(strip: Strip) -> None:
    for number in range(strip.first_row, strip.last_row):
        if strip.rigid:
            _velocity_row(strip, number, True)
        else:
            _velocity_row(strip, number, False)


@inlined
def next_medium(strip: Strip) -> int:
    """From a block of the second stage to the one that the first stage takes a plane later."""
    radius = len(strip.slopes)
    return ((radius + 1) * strip.extent.plane + radius * strip.extent.row) * strip.symmetry


@inlined
def normal_strains(strip: Strip, block: Block, flowing: bool) -> Any:
    north = d_north(block, at.VN, BEHIND)
    east = d_east(block, at.VE, BEHIND)
    down = d_down(block, at.VD, BEHIND)
    if flowing:
        inflow = load(strip.inflow, block.number)
        store(strip.inflow, block.number, splat(0.0))
        return north + inflow, east + inflow, down + inflow
    return north, east, down


@inlined
def shear_strains(block: Block) -> Any:
    return (
        d_east(block, at.VD, AHEAD) + d_down(block, at.VE, AHEAD),
        d_north(block, at.VD, AHEAD) + d_down(block, at.VN, AHEAD),
        d_north(block, at.VE, AHEAD) + d_east(block, at.VN, AHEAD),
    )


@inlined
def normal_stresses(medium: Any, symmetry: int, strains: Any) -> Any:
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
def add_shear(block: Block, strains: Any) -> None:
    add(block, at.ED, load(block.medium, at.G_ED) * strains[0], 1, 0, 1)
    add(block, at.ND, load(block.medium, at.G_ND) * strains[1], 1, 1, 0)
    add(block, at.NE, load(block.medium, at.G_NE) * strains[2], 0, 1, 1)


@inlined
def _stress_row(strip: Strip, number: int, flowing: bool, saving: bool) -> None:
    row = row_of(strip, number)
    for column in range(strip.extent.blocks):
        block = block_of(strip, row, column)
        fetch(block.medium, next_medium(strip), at.ISOTROPIC)
        if strip.symmetry == at.ORTHORHOMBIC:
            fetch(block.medium, next_medium(strip) + at.ISOTROPIC, 4)
        strains = normal_strains(strip, block, flowing)
        if saving:
            save(strip, block, 0, strains)
        changes = normal_stresses(block.medium, strip.symmetry, strains)
        for axis in range(3):
            add(block, at.NN + axis, changes[axis], 0, 0, 0)
        if strip.rigid:
            strains = shear_strains(block)
            if saving:
                save(strip, block, 3, strains)
            add_shear(block, strains)


@njit
def step_stress(strip: Strip) -> None:
    for number in range(strip.first_row, strip.last_row):
        flowing = takes_inflow(strip, number)
        if flowing or strip.saved_fields > 0:
            _stress_row(strip, number, flowing, True)
        else:  # most rows, whose loop then keeps all that it needs in registers
            _stress_row(strip, number, False, False)
