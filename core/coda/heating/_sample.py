"""The sample's mesh of quadratic finite elements, on which heat and strain are solved."""

import numpy as np
import skfem

from fracscope.core.coda.heating._lagrange import interpolation
from fracscope.core.data._arrays import Floats

_ACROSS, _MOST_ALONG = 12, 60


def elements_of(height: float, width: float) -> tuple[int, int]:
    down, across = (round(_ACROSS * side / min(height, width)) for side in (height, width))
    return min(down, _MOST_ALONG), min(across, _MOST_ALONG)


class Sample:
    """Coordinates are depth and east. A field has one value for each node of `basis`."""

    def __init__(self, height: float, width: float) -> None:
        self.size, self._elements = np.array([height, width]), elements_of(height, width)
        down, across = self._elements
        edges = np.linspace(0, height, down + 1), np.linspace(0, width, across + 1)
        self.basis = skfem.Basis(
            skfem.MeshQuad.init_tensor(*edges), skfem.ElementQuad2(), intorder=5
        )
        # The nodes, in their rows and columns.
        self.lattice = np.empty((2 * down + 1, 2 * across + 1), int)
        places = np.rint(2 * self.basis.doflocs.T / self.size * self._elements).astype(int)
        self.lattice[tuple(places.T)] = np.arange(self.basis.N)
        self.centre = int(self.lattice[down, across])
        self.areas: Floats = skfem.LinearForm(lambda v, _: v).assemble(self.basis)

    def mean(self, field: Floats) -> float:
        return float(self.areas @ field / self.areas.sum())

    def on(
        self, field: Floats, shares: tuple[Floats, Floats], derivative: tuple[int, int] = (0, 0)
    ) -> Floats:
        """(..., down, across): fields, or their derivatives, at shares of the height and width."""
        down, across = (
            interpolation(2, elements, own, order) / side**order
            for elements, own, order, side in zip(
                self._elements, shares, derivative, self.size, strict=True
            )
        )
        return down @ field[..., self.lattice] @ across.T

    def volumetric_strain(self, displacement: Floats, shares: tuple[Floats, Floats]) -> Floats:
        """The trace of strain in the plane, from displacements (..., 2, nodes)."""
        down, east = np.moveaxis(displacement, -2, 0)
        return self.on(down, shares, (1, 0)) + self.on(east, shares, (0, 1))
