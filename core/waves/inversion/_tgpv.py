"""Total generalised p-variation (eq. 6), by the alternating direction method of multipliers."""

from typing import Any

import numpy as np
from scipy import fft

from fracscope.core.data._arrays import Floats

# ADMM's penalty, against the weight 1 of staying near the input.
_PENALTY = 2.0


def simplified(
    values: Floats, first: float, second: float, norm: float, iterations: int = 40
) -> Floats:
    """The u that, with some w, minimises ½‖u − values‖² + first ‖∇u − w‖ₚ + second ‖φ(w)‖ₚ.

    φ is the symmetrised gradient, and differences are from node to node. They wrap round, which
    suits an update: that is zero on the faces. Each norm is Chartrand's smoothed p-norm, whose
    slope at zero is 1.
    """
    scale = np.abs(values).max()
    if not (first > 0 and scale > 0):
        return values
    given = (np.squeeze(values) / scale).astype(np.float32)
    axes, solve = range(given.ndim), _Solver(given.shape)
    slopes = np.zeros((given.ndim, *given.shape), np.float32)
    slope_debt: Any = 0.0
    bend_debt: Any = 0.0
    bends = np.zeros((given.ndim, *slopes.shape), np.float32)
    for _ in range(iterations):
        slope_aim, bend_aim = slopes - slope_debt, bends - bend_debt
        u, w = solve(
            given - _PENALTY * sum(_behind(slope_aim[i], i) for i in axes),
            -_PENALTY * (slope_aim + [sum(_ahead(row[j], j) for j in axes) for row in bend_aim]),
        )
        slope_debt = slope_debt + np.array([_ahead(u, i) for i in axes]) - w
        turns = np.array([[_behind(part, j) for j in axes] for part in w])
        bend_debt = bend_debt + (turns + turns.swapaxes(0, 1)) / 2
        slopes = _shrunk(slope_debt, (0,), first / scale / _PENALTY, norm)
        bends = _shrunk(bend_debt, (0, 1), second / scale / _PENALTY, norm)
        slope_debt, bend_debt = slope_debt - slopes, bend_debt - bends
    return (u * scale).astype(float).reshape(values.shape)


def _ahead(values: Any, axis: int) -> Any:
    return np.roll(values, -1, axis) - values


def _behind(values: Any, axis: int) -> Any:
    return values - np.roll(values, 1, axis)


def _shrunk(values: Any, axes: tuple[int, ...], threshold: float, norm: float) -> Any:
    sizes = np.sqrt(np.square(values).sum(axis=axes))
    threshold = max(float(threshold), 1e-30)
    return values * (1 - (threshold / np.maximum(sizes, threshold)) ** (2 - norm))


class _Solver:
    """The linear step for u and w together, in closed form at each wavenumber."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._shape, self._axes = shape, tuple(range(-len(shape), 0))
        turns = [*map(fft.fftfreq, shape[:-1]), fft.rfftfreq(shape[-1])]
        phases = 2j * np.pi * np.array(np.meshgrid(*turns, indexing="ij"))
        self._slope = np.expm1(phases).astype(np.complex64)
        self._size = (np.abs(self._slope) ** 2).sum(axis=0)
        self._pulled = self._inverse(self._slope)
        eased = (self._slope.conj() * self._pulled).sum(axis=0).real
        self._divisor = 1 + _PENALTY * (self._size - eased)

    def __call__(self, for_u: Any, for_w: Any) -> tuple[Any, Any]:
        w = self._inverse(fft.rfftn(for_w, axes=self._axes))
        u = (fft.rfftn(for_u) + (self._slope.conj() * w).sum(axis=0)) / self._divisor
        w = w / _PENALTY + self._pulled * u
        return fft.irfftn(u, self._shape), fft.irfftn(w, self._shape, axes=self._axes)

    def _inverse(self, vectors: Any) -> Any:
        """Of 1 + φ*φ, which is a multiple of the identity plus a matrix of rank one."""
        along = (self._slope * vectors).sum(axis=0) / (2 + 2 * self._size)
        return (vectors - self._slope.conj() * along) / (1 + self._size / 2)
