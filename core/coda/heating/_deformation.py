"""The sample's static shape under heat and axial load (eq. 4)."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.linalg import splu

from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.core.coda.heating._rock import rock_at
from fracscope.core.coda.heating._sample import Sample
from fracscope.core.data._arrays import Floats


class Deformation:
    """Small strains, from the unloaded sample at its first temperature.

    The moduli are those of the sample's mean temperature. Displacements are (2, nodes).
    """

    def __init__(self, sample: Sample, parameters: HeatingParameters) -> None:
        self._sample, self._parameters, basis = sample, parameters, sample.basis

        def integral(form: Callable[[Any, Any], Any]) -> Any:
            return skfem.BilinearForm(lambda u, v, _: form(u, v)).assemble(basis)

        zz = integral(lambda u, v: u.grad[0] * v.grad[0])
        xx = integral(lambda u, v: u.grad[1] * v.grad[1])
        zx = integral(lambda u, v: u.grad[1] * v.grad[0])
        # What λ and μ multiply in the stiffness, and the forces of a field of pressure.
        self._of_lame = sparse.bmat([[zz, zx], [zx.T, xx]], "csr")
        self._of_shear = sparse.bmat([[2 * zz + xx, zx.T], [zx, zz + 2 * xx]], "csr")
        self._swelling = sparse.vstack(
            [integral(lambda u, v: u * v.grad[0]), integral(lambda u, v: u * v.grad[1])], "csr"
        )
        top, base = sample.lattice[0], sample.lattice[-1]
        self._load = np.zeros((2, basis.N))
        # Each node's share of the top's length is its share of its row's area.
        self._load[0, top] = sample.size[1] * sample.areas[top] / sample.areas[top].sum()
        held = np.zeros((2, basis.N), bool)
        held[0, base] = True
        held[1, base if parameters.base == "fixed" else base[len(base) // 2]] = True
        self._free = np.flatnonzero(~held)
        self._solver = lru_cache(1)(self._factorise)

    def displacement(self, temperature_c: Floats) -> Floats:
        given = self._parameters
        rock = rock_at(given, self._sample.mean(temperature_c))
        lame, shear = float(rock.lame), float(rock.shear)
        pressure = 3 * lame + 2 * shear
        if given.plane == "stress":
            lame = 2 * lame * shear / (lame + 2 * shear)
            pressure = 2 * (lame + shear)
        thermal_strain = given.expansion * (temperature_c - given.start_temperature)
        forces = pressure * (self._swelling @ thermal_strain)
        forces += given.axial_stress * self._load.ravel()
        moved = np.zeros_like(forces)
        moved[self._free] = self._solver(lame, shear)(forces[self._free])
        return moved.reshape(2, -1)

    def mean_strain(self, displacement: Floats) -> float:
        """Volumetric, in the plane."""
        return float((displacement.ravel() @ self._swelling).sum() / self._sample.areas.sum())

    def _factorise(self, lame: float, shear: float) -> Callable[[Floats], Floats]:
        stiffness = (lame * self._of_lame + shear * self._of_shear)[self._free][:, self._free]
        return splu(stiffness.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve
