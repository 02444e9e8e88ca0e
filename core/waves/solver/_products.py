"""Products of wavefields over the model's own cells, and the gradients that they give."""

from typing import Any

import numpy as np
from numba import njit

from fracscope.core.waves.solver import _layout as at
from fracscope.core.waves.solver._layout import FIELDS, Extent, Singles
from fracscope.core.waves.solver._medium import (
    COUPLINGS,
    NORMALS,
    Stiffness,
    corners,
    edge_modulus,
    inverse_root,
    shear_modulus,
)
from fracscope.core.waves.solver._simd import (
    LANES,
    flush_denormals,
    load,
    moved,
    pointer,
    restore_denormals,
    splat,
    store,
)

kernel = njit(cache=True, nogil=True, _nrt=False)
# A saved cell holds three normal and three shear strains. In a general medium, the scaled shear
# strains at the node follow, and then the shear stresses over their roots.
_SHEAR, _AT_NODE, _STRESS = 3, 6, 9


def saved_fields(symmetry: int) -> int:
    return 12 if symmetry == at.GENERAL else 6


def product_fields(symmetry: int) -> int:
    return 21 if symmetry == at.GENERAL else 9


@njit(forceinline=True)
def _pair(first: Any, second: Any, sums: Any, place: int, i: int, j: int) -> None:
    product = load(first, i) * load(second, j) + load(first, j) * load(second, i)
    store(sums, place, load(sums, place) + product)


@kernel
def correlate(forward: Singles, adjoint: Singles, products: Singles) -> None:
    """Eq. 4 for every constant, in the order: normals, shears, couplings."""
    fields, general, mode = forward.shape[3], products.shape[3] > 9, flush_denormals()
    for block in range(forward.shape[0] * forward.shape[1] * forward.shape[2]):
        first = moved(pointer(forward), block * fields * LANES)
        second = moved(pointer(adjoint), block * fields * LANES)
        sums = moved(pointer(products), block * products.shape[3] * LANES)
        for place in range(6):
            _pair(first, second, sums, place, NORMALS[place][0], NORMALS[place][1])
        for axis in range(3):
            _pair(
                first,
                second,
                sums,
                6 + axis,
                _SHEAR + axis,
                (_STRESS if general else _SHEAR) + axis,
            )
        for place in range(12 if general else 0):
            i, j = COUPLINGS[place]
            _pair(first, second, sums, 9 + place, i + 3 * (i >= _SHEAR), j + _AT_NODE - _SHEAR)
    restore_denormals(mode)


def stiffness_gradient(products: Any, stiffness: Stiffness) -> dict[tuple[int, int], Any]:
    """From summed products (field, depth, north, east) back through `build_medium`.

    It does not hold at the model's faces, whose values also fill the absorbing cells.
    """
    general, shape = len(products) > 9, products.shape[1:]
    gradient = {(i, j): products[k] / (1 + (i == j)) for k, (i, j) in enumerate(NORMALS)}
    moduli = {index: shear_modulus(stiffness, index, shape).astype(float) for index in range(3, 6)}
    roots = {index: inverse_root(modulus) for index, modulus in moduli.items()}
    # The saved strains are scaled by roots in the solver's units, and so must `stiffness` be.
    for index, modulus in moduli.items():
        edges = edge_modulus(modulus, at.NN + index)
        by_edge = products[3 + index] / 2 * (inverse_root(edges) if general else 1)
        about = sum(corners(by_edge * edges**2 / 4, at.NN + index, back=True))
        gradient[index, index] = about * roots[index] ** 4
    for product, (i, j) in zip(products[9:], COUPLINGS, strict=False):
        gradient[i, j] = product * roots.get(i, 1) * roots[j]
        for index in {i, j} & moduli.keys():
            scaled = gradient[i, j] * stiffness.get((i, j), 0) * roots[index] ** 2
            gradient[index, index] = gradient[index, index] - scaled / 2
    return gradient


@njit(forceinline=True)
def _first_block(extent: Extent, plane: int, row: int) -> int:
    inside = (extent.first_plane + plane) * extent.plane + (extent.first_row + row) * extent.row
    return extent.origin + inside + extent.first_block


@kernel
def copy_pressure(state: Singles, extent: Extent, pressure: Singles) -> None:
    planes, rows, blocks = pressure.shape[:3]
    for line in range(planes * rows):
        first = _first_block(extent, line // rows, line % rows)
        for block in range(blocks):
            own = moved(pointer(state), (first + block) * FIELDS * LANES)
            trace = load(own, at.NN) + load(own, at.EE) + load(own, at.DD)
            store(pointer(pressure), line * blocks + block, splat(-1 / 3) * trace)


@kernel
def set_inflow(
    first: Singles, second: Singles, extent: Extent, inflow: Singles, flowing: Singles
) -> None:
    """The product of two fields becomes the next step's normal strain."""
    (planes, rows, blocks), mode = first.shape[:3], flush_denormals()
    for line in range(planes * rows):
        plane, row = line // rows, line % rows
        flowing[extent.first_plane + plane, extent.first_row + row] = 1
        for block in range(blocks):
            place = line * blocks + block
            product = load(pointer(first), place) * load(pointer(second), place)
            store(pointer(inflow), _first_block(extent, plane, row) + block, product)
    restore_denormals(mode)


@kernel
def add_product(first: Singles, second: Singles, sums: Singles) -> None:
    mode = flush_denormals()
    for place in range(first.size // LANES):
        product = load(pointer(first), place) * load(pointer(second), place)
        store(pointer(sums), place, load(pointer(sums), place) + product)
    restore_denormals(mode)


NOTHING_SAVED = np.zeros((0,) * 5, np.float32)
