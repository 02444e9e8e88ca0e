"""Elastic waves in a free body, by spectral elements.

The mesh is a lattice of Gauss–Lobatto–Legendre nodes, (down, across), that may be bent at will.
A point on it is given by its shares of the lattice's height and width, and so rides with it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fracscope.core._errors import InputError
from fracscope.core.coda.heating import _kernels
from fracscope.core.coda.heating._kernels import NODES, ORDER, SCRATCH, SIDE, SLOPES
from fracscope.core.coda.heating._lagrange import interpolation, lobatto
from fracscope.core.coda.heating._rows import BLOCK
from fracscope.core.data._arrays import Floats, Indices

DOWN, EAST = 0, 1
# A point's shares of the height and of the width, and the direction in which it acts.
Point = tuple[float, float, int]


@dataclass(frozen=True, eq=False)
class Body:
    """`positions` is (2, down, across): each node's depth and east. The rock is given by node."""

    positions: Floats
    vp: Floats | float
    vs: Floats | float
    density: Floats | float

    @property
    def elements(self) -> tuple[int, int]:
        return self.positions.shape[1] // ORDER, self.positions.shape[2] // ORDER


def by_element(lattice: NDArray[np.generic]) -> Floats:
    """(..., elements down, elements across, SIDE, SIDE): a view of each element's own nodes."""
    windows: Floats = sliding_window_view(lattice, (SIDE, SIDE), (-2, -1))
    return windows[..., ::ORDER, ::ORDER, :, :]


def _zeros(count: int) -> Floats:
    """Starting on a cache line, so that no row of a block straddles two."""
    roomy = np.zeros(count + BLOCK)
    return roomy[-roomy.ctypes.data // roomy.itemsize % BLOCK :][:count]


class Waves:
    """Velocity is known at whole steps from rest; displacement and force, half a step before."""

    def __init__(self, body: Body, step_s: float, source: Point, receivers: list[Point]) -> None:
        self._elements, self._step_s = body.elements, step_s
        self._lay_out()
        mass, terms = self._integrate(body)
        self._mobility = np.divide(step_s, mass, out=_zeros(len(mass)), where=mass > 0)
        self._displacement, self._momentum = _zeros(len(mass)), _zeros(len(mass))
        self._stiffness = _zeros(len(terms)), self._corners, _zeros(SCRATCH)
        self._stiffness[0][:] = terms
        places, weights = self._taps([source, *receivers])
        self._source = places[0], weights[0]
        self._receivers = places[1:], weights[1:] * self._mobility[places[1:]] / step_s

    def advance(self, forces: Floats) -> NDArray[np.float32]:
        """(samples, receivers): velocity after each row of `forces`, (samples, steps), in N/m."""
        traces = np.empty((len(forces), len(self._receivers[0])), np.float32)
        fields = self._displacement, self._momentum, self._mobility, *self._stiffness
        _kernels.leapfrog(*fields, self._source, forces * self._step_s, self._receivers, traces)
        return traces

    @property
    def velocity(self) -> Floats:
        """(2, down, across)."""
        return (self._mobility * self._momentum)[self._places] / self._step_s

    @velocity.setter
    def velocity(self, values: Floats) -> None:
        self._momentum[self._places] = values * self._step_s / self._mobility[self._places]

    def energy(self) -> float:
        """Kinetic and elastic, in J/m, in the form that leapfrog conserves."""
        moved, impulse = self._mobility * self._momentum, np.zeros_like(self._momentum)
        _kernels.take_impulse(self._displacement, impulse, *self._stiffness)
        twice = moved @ self._momentum - (self._displacement + moved) @ impulse
        return float(twice / 2 / self._step_s)

    def _lay_out(self) -> None:
        """An element stores its nodes but for the last row and column, which are its neighbours'.

        Elements of no stiffness beyond the base and the right edge store those edges' nodes.
        """
        down, across = self._elements
        self._lanes = -(-(down + 1) * across // BLOCK) * BLOCK
        row = -(-(self._lanes + down + 2) // BLOCK) * BLOCK
        part, z, x = np.ogrid[:2, : ORDER * down + 1, : ORDER * across + 1]
        node = (part * ORDER + z % ORDER) * ORDER + x % ORDER
        self._places = node * row + x // ORDER * (down + 1) + z // ORDER
        self._corners, self._size = self._places[:, :SIDE, :SIDE].flatten(), 2 * ORDER**2 * row

    def _integrate(self, body: Body) -> tuple[Floats, Floats]:
        """The nodes' masses, and the kernel's terms."""
        own, weights = by_element(body.positions), lobatto(ORDER)[1]
        (z_a, x_a), (z_b, x_b) = SLOPES @ own, own @ SLOPES.T
        jacobian = z_a * x_b - z_b * x_a
        if not np.all(jacobian > 0):
            raise InputError("The sample is deformed so far that its mesh folds; load it less.")
        rock = np.broadcast_arrays(body.positions[0], body.vp, body.vs, body.density)[1:]
        vp, vs, density = map(by_element, rock)
        mass = density * jacobian * np.outer(weights, weights)
        terms = [x_b / jacobian, -z_b / jacobian, -x_a / jacobian, z_a / jacobian]
        terms += [self._step_s * mass * (vp**2 - 2 * vs**2), self._step_s * mass * vs**2]
        down, across = self._elements
        lanes = np.add.outer(np.arange(down), (down + 1) * np.arange(across))
        packed = np.zeros((self._lanes, NODES * 6))
        packed[lanes] = np.stack(terms, axis=-1).reshape(down, across, -1)
        masses = np.bincount(by_element(self._places).ravel(), np.tile(mass.ravel(), 2), self._size)
        return masses.astype(float), packed.reshape(-1, BLOCK, NODES * 6).swapaxes(1, 2).ravel()

    def _taps(self, points: list[Point]) -> tuple[Indices, Floats]:
        """(points, NODES) each: where the nodes of each point's element are, and their weights."""
        *shares, parts = np.transpose(points)
        nodes, weights = [], []
        for elements, own in zip(self._elements, shares, strict=True):
            first = ORDER * np.minimum(elements * own, elements - 1).astype(int)
            nodes.append(first[:, None] + np.arange(SIDE))
            weights.append(np.take_along_axis(interpolation(ORDER, elements, own), nodes[-1], 1))
        part = parts.astype(int)[:, None, None]
        places = self._places[part, nodes[0][:, :, None], nodes[1][:, None]]
        product = weights[0][:, :, None] * weights[1][:, None]
        return places.reshape(-1, NODES), product.reshape(-1, NODES)
