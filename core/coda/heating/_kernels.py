"""The spectral-element time loop, vectorised across elements.

A field is stored node by node, each with a row of all the elements, so that the same node of a
block of neighbouring elements is one vector. An element's own axes are a, down, and b, across.
"""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from fracscope.core.coda.heating._lagrange import lobatto, shapes
from fracscope.core.coda.heating._rows import BLOCK, put_row, row_at, row_of
from fracscope.core.data._arrays import Floats, Indices

ORDER = 4
SIDE = ORDER + 1
NODES = SIDE * SIDE
# SLOPES[i, k] is the derivative of node k's polynomial at node i.
SLOPES = np.ascontiguousarray(shapes(ORDER, lobatto(ORDER)[0], 1))
_TRANSPOSED = np.ascontiguousarray(SLOPES.T)
# The rows of working space: two of displacement, and four of flux, for each node.
SCRATCH = 6 * NODES * BLOCK
_FLUX = 2 * NODES

# Without reference counts, which would cost more than the arithmetic. Nothing here allocates.
_kernel = njit(cache=True, nogil=True, _nrt=False)
_inlined = njit(forceinline=True, _nrt=False)


@_inlined
def _line(weights: Floats, node: int, scratch: Floats, first: int, stride: int) -> Any:
    """A weighted sum along one line of an element's nodes."""
    total = row_of(weights[node, 0]) * row_at(scratch, BLOCK * first)
    for k in range(1, SIDE):
        total = total + row_of(weights[node, k]) * row_at(scratch, BLOCK * (first + k * stride))
    return total


@_inlined
def _flux(i: int, j: int, terms: Floats, start: int, scratch: Floats) -> None:
    """Stress at a node, weighted for quadrature and turned to the element's own axes."""
    down_a, east_a = _line(SLOPES, i, scratch, j, SIDE), _line(SLOPES, i, scratch, NODES + j, SIDE)
    down_b = _line(SLOPES, j, scratch, i * SIDE, 1)
    east_b = _line(SLOPES, j, scratch, NODES + i * SIDE, 1)
    a_z, a_x = row_at(terms, start), row_at(terms, start + BLOCK)
    b_z, b_x = row_at(terms, start + 2 * BLOCK), row_at(terms, start + 3 * BLOCK)
    lame, shear = row_at(terms, start + 4 * BLOCK), row_at(terms, start + 5 * BLOCK)
    strain_zz, strain_xx = down_a * a_z + down_b * b_z, east_a * a_x + east_b * b_x
    mean, twice = lame * (strain_zz + strain_xx), shear + shear
    stress_zz, stress_xx = mean + twice * strain_zz, mean + twice * strain_xx
    stress_zx = shear * (down_a * a_x + down_b * b_x + east_a * a_z + east_b * b_z)
    row = _FLUX + i * SIDE + j
    put_row(scratch, BLOCK * row, stress_zz * a_z + stress_zx * a_x)
    put_row(scratch, BLOCK * (row + NODES), stress_zx * a_z + stress_xx * a_x)
    put_row(scratch, BLOCK * (row + 2 * NODES), stress_zz * b_z + stress_zx * b_x)
    put_row(scratch, BLOCK * (row + 3 * NODES), stress_zx * b_z + stress_xx * b_x)


@_kernel
def take_impulse(
    displacement: Floats, momentum: Floats, terms: Floats, corners: Indices, scratch: Floats
) -> None:
    """momentum −= Δt K displacement. Nothing is added at the edges, which leaves them free.

    `corners` says where each of the first element's nodes is stored, down and then east. `terms`
    is (blocks, nodes, 6, BLOCK), flattened: ∂a/∂z, ∂a/∂x, ∂b/∂z, ∂b/∂x, and λ and μ times the
    node's area and Δt.
    """
    for first in range(0, len(terms) // (6 * NODES), BLOCK):
        for row in range(2 * NODES):
            put_row(scratch, BLOCK * row, row_at(displacement, corners[row] + first))
        for i in range(SIDE):
            for j in range(SIDE):
                _flux(i, j, terms, 6 * (first * NODES + (i * SIDE + j) * BLOCK), scratch)
        for part in range(0, 2 * NODES, NODES):
            for i in range(SIDE):
                for j in range(SIDE):
                    force = _line(_TRANSPOSED, i, scratch, _FLUX + part + j, SIDE)
                    force = force + _line(_TRANSPOSED, j, scratch, 2 * _FLUX + part + i * SIDE, 1)
                    place = corners[part + i * SIDE + j] + first
                    put_row(momentum, place, row_at(momentum, place) - force)


@_kernel
def leapfrog(
    displacement: Floats,
    momentum: Floats,
    mobility: Floats,
    terms: Floats,
    corners: Indices,
    scratch: Floats,
    source: tuple[Indices, Floats],
    impulses: Floats,
    receivers: tuple[Indices, Floats],
    traces: NDArray[np.float32],
) -> None:
    """One sample of `traces`, (samples, channels), after each row of `impulses`, (samples, steps).

    `mobility` is Δt over each node's mass. The source and each receiver are places in the fields,
    with their weights.
    """
    for sample in range(impulses.shape[0]):
        for step in range(impulses.shape[1]):
            for place in range(len(displacement)):
                displacement[place] += mobility[place] * momentum[place]
            take_impulse(displacement, momentum, terms, corners, scratch)
            for tap in range(len(source[0])):
                momentum[source[0][tap]] += source[1][tap] * impulses[sample, step]
        for channel in range(traces.shape[1]):
            total = 0.0
            for tap in range(receivers[0].shape[1]):
                total += receivers[1][channel, tap] * momentum[receivers[0][channel, tap]]
            traces[sample, channel] = total
