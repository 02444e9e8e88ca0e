"""A model on the staggered grid, in units of one cell, one step and a typical density."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage

from fracscope.core.waves.solver import _layout as at
from fracscope.core.waves.solver._boundary import kept
from fracscope.core.waves.solver._layout import STAGGER, Layout, Singles, aligned_zeros
from fracscope.core.waves.solver._simd import LANES
from fracscope.core.waves.solver._stencils import tap_weights

# The upper triangle of a Voigt matrix at the nodes. Missing constants are zero.
Stiffness = Mapping[tuple[int, int], Any]
NORMALS = ((0, 0), (0, 1), (1, 1), (2, 2), (0, 2), (1, 2))
COUPLINGS = (*itertools.product(range(3), range(3, 6)), (4, 5), (3, 5), (3, 4))
_VOIGT = ((0, 5, 4), (5, 1, 3), (4, 3, 2))
# Below this share of C33, a shear modulus is a fluid's.
_FLUID = 1e-9


def symmetry_of(stiffness: Stiffness) -> int:
    if any(np.any(stiffness.get(pair, 0)) for pair in COUPLINGS):
        return at.GENERAL
    alike = (((0, 0), (1, 1)), ((0, 0), (2, 2)), ((0, 1), (0, 2)), ((0, 1), (1, 2)))
    same = all(np.all(stiffness[first] == stiffness[second]) for first, second in alike)
    return at.ISOTROPIC if same else at.ORTHORHOMBIC


def longest_step(stiffness: Stiffness, density: Any, cell: float, layout: Layout) -> float:
    """The stable limit, by Gershgorin's bound on the grid's shortest waves."""
    north, largest = 0 if layout.is_section else 1, 0.0
    if np.ndim(density):  # a velocity shares its mass with the next node
        density = (density + ndimage.minimum_filter(density, 3)) / 2
    turns = (1, -1) if symmetry_of(stiffness) == at.GENERAL else (1,)
    for wave in itertools.product({north * turn for turn in turns}, turns, [1]):
        for i in range(3):
            row = sum(abs(_christoffel(stiffness, wave, i, k)) for k in range(3))
            largest = max(largest, float(np.max(row / density)))
    return cell / (np.abs(tap_weights(layout.order, 1)).sum() * np.sqrt(largest))


def _christoffel(stiffness: Stiffness, wave: tuple[int, ...], i: int, k: int) -> Any:
    total: Any = 0.0
    for j, m in itertools.product(range(3), repeat=2):
        low, high = sorted((_VOIGT[i][j], _VOIGT[k][m]))
        if wave[j] * wave[m] and (low, high) in stiffness:
            total = total + wave[j] * wave[m] * stiffness[low, high]
    return total


def corners(values: Any, field: int, back: bool = False) -> list[Any]:
    """At a field's places, the values of the nodes about each; or the reverse."""
    found = [values]
    for axis in np.flatnonzero(STAGGER[field]):
        count = values.shape[axis]
        beside = np.clip(np.arange(count) + (-1 if back else 1), 0, count - 1)
        found += [np.take(own, beside, axis) for own in found]
    return found


def edge_modulus(modulus: Any, field: int) -> Any:
    """The harmonic mean about a shear stress, which is zero beside a fluid."""
    with np.errstate(divide="ignore"):
        return 4 / sum(corners(1 / modulus, field))


def inverse_root(modulus: Any) -> Any:
    return np.divide(1, np.sqrt(modulus), out=np.zeros_like(modulus), where=modulus > 0)


def shear_modulus(stiffness: Stiffness, index: int, shape: tuple[int, ...]) -> Singles:
    modulus = np.broadcast_to(stiffness.get((index, index), 0.0), shape)
    return np.where(modulus > _FLUID * stiffness[2, 2], modulus, 0).astype(np.float32)


@dataclass(frozen=True, eq=False)
class Medium:
    layout: Layout
    cell: float
    time_step: float
    unit_density: float
    packed: Singles
    # What the absorbing cells keep: down, north and east.
    weights: tuple[Singles, Singles, Singles]
    rigid: bool

    @property
    def symmetry(self) -> int:
        return self.packed.shape[3]

    @property
    def unit_stress(self) -> float:
        """Of a wave whose particle velocity is 1 m/s."""
        return self.unit_density * self.cell / self.time_step

    @property
    def cell_volume(self) -> float:
        """A section's sources are lines, with their strength given for each metre."""
        return self.cell ** (2 if self.layout.is_section else 3)


def unit_modulus(density: Any, cell: float, time_step: float) -> float:
    return float(np.mean(density)) * (cell / time_step) ** 2


def build_medium(
    stiffness: Stiffness,
    density: Any,
    layout: Layout,
    cell: float,
    time_step: float,
    speed: float,
    general: bool = False,
) -> Medium:
    """The model's edges run on through the absorbing cells, which are tuned for `speed`."""
    symmetry = at.GENERAL if general else symmetry_of(stiffness)
    unit_density = float(np.mean(density))
    unit = unit_modulus(density, cell, time_step)
    packed = layout.zeros(symmetry)

    def padded(values: Any, divisor: float) -> Singles:
        scaled = np.broadcast_to(np.asarray(values / divisor, np.float32), layout.inner)
        return np.pad(scaled, [(pad, pad) for pad in layout.pads], mode="edge")

    mass = padded(density, unit_density)
    for field in (at.VN, at.VE, at.VD):
        layout.put(packed, field, 2 / sum(corners(mass, field)))
    for field, pair in zip(range(at.C11, symmetry), NORMALS, strict=False):
        layout.put(packed, field, padded(stiffness[pair], unit))
    roots, rigid = {}, symmetry == at.GENERAL
    for index in range(3, 6):
        modulus = padded(shear_modulus(stiffness, index, layout.inner), unit)
        edges, rigid = edge_modulus(modulus, at.NN + index), rigid or bool(modulus.any())
        if symmetry == at.GENERAL:
            edges, roots[index] = np.sqrt(edges), inverse_root(modulus)
        layout.put(packed, at.G_ED + index - 3, edges)
    for field, (i, j) in zip(range(at.COUPLINGS, symmetry), COUPLINGS, strict=False):
        if (i, j) in stiffness:
            layout.put(packed, field, padded(stiffness[i, j], unit) * roots.get(i, 1) * roots[j])
    weights = _weights(layout, speed * time_step / cell)
    return Medium(layout, cell, time_step, unit_density, packed, weights, rigid)


def _weights(layout: Layout, courant: float) -> tuple[Singles, Singles, Singles]:
    down, north, east = (
        kept(count, pad, courant).astype(np.float32)
        for count, pad in zip(layout.shape, layout.pads, strict=True)
    )
    # Lanes beyond the grid keep nothing, and so stay zero.
    blocks = layout.extent.blocks
    lanes = aligned_zeros((blocks, east.shape[1], LANES))
    whole = np.pad(east, [(0, blocks * LANES - len(east)), (0, 0)])
    lanes[:] = whole.reshape(blocks, LANES, -1).transpose(0, 2, 1)
    return down, north, lanes
