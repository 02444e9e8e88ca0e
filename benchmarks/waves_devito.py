"""Fracscope's isotropic scheme, written for Devito: the same stencil, rock and absorbing cells."""

import os
from typing import Any

import numpy as np

os.environ.setdefault("DEVITO_LANGUAGE", "openmp")
os.environ.setdefault("DEVITO_LOGGING", "ERROR")
import devito

from fracscope.core.waves.solver import _layout as at
from fracscope.core.waves.solver._boundary import kept
from fracscope.core.waves.solver._stencils import tap_weights

DOWN, NORTH, EAST = range(3)
VELOCITY = {NORTH: at.VN, EAST: at.VE, DOWN: at.VD}
SHEAR = {(DOWN, EAST): at.ED, (DOWN, NORTH): at.ND, (NORTH, EAST): at.NE}
STRESS = {(NORTH, NORTH): at.NN, (EAST, EAST): at.EE, (DOWN, DOWN): at.DD} | SHEAR
STRESS |= {pair[::-1]: field for pair, field in SHEAR.items()}


class Peer:
    """Devito is given every advantage: updates in place, and one-dimensional boundary weights."""

    def __init__(
        self,
        medium: Any,
        courant: float,
        source: np.ndarray,
        series: np.ndarray,
        receivers: np.ndarray,
    ) -> None:
        layout = self._layout = medium.layout
        grid = devito.Grid(layout.shape, tuple(count - 1.0 for count in layout.shape))
        self._grid, self._steps = grid, len(series)
        self._fields = [
            devito.TimeFunction(
                name=f"f{index}", grid=grid, space_order=layout.order // 2, time_order=1,
                save=devito.Buffer(1),
            )
            for index in range(at.FIELDS)
        ]  # fmt: skip
        rock = [
            devito.Function(name=f"m{i}", grid=grid, space_order=1) for i in range(at.ISOTROPIC)
        ]
        for index, function in enumerate(rock):
            function.data[:] = layout.take(medium.packed, index)
        self._weights = [self._axis(axis, courant) for axis in range(3)]
        shot, self._heard = (
            devito.SparseTimeFunction(
                name=name, grid=grid, npoint=len(nodes), nt=len(series),
                coordinates=nodes + layout.absorbing,
            )
            for name, nodes in (("shot", source), ("heard", receivers))
        )  # fmt: skip
        shot.data[:] = series
        normals = [self._fields[STRESS[axis, axis]].forward for axis in range(3)]
        bulk = rock[at.C11] + 2 * rock[at.C12]
        self._operator = devito.Operator(
            self._equations(rock)
            + shot.inject(normals, shot * bulk)
            + self._heard.interpolate(sum(normals))
        )
        self._tuned = {}

    def tune(self) -> dict[str, int]:
        """Devito's own search for block sizes and threads, kept for the timed runs."""
        self._operator.apply(time_M=self._steps - 1, autotune=("aggressive", "preemptive"))
        self._tuned = self._operator._state["autotuning"][-1]["tuned"]
        return self._tuned

    def run(self) -> np.ndarray:
        self._operator.apply(time_M=self._steps - 1, **self._tuned)
        return np.array(self._heard.data)

    def reset(self) -> None:
        for field in self._fields:
            field.data[:] = 0

    def _axis(self, axis: int, courant: float) -> list[Any]:
        layout, dimension = self._layout, self._grid.dimensions[axis]
        table = kept(layout.shape[axis], layout.absorbing, courant)
        functions = []
        for column, values in enumerate(table.T):
            name = f"w{axis}{column}"
            own = devito.Function(
                name=name,
                dimensions=(dimension,),
                shape=values.shape,
                grid=self._grid,
                space_order=0,
            )
            own.data[:] = values
            functions.append(own)
        return functions

    def _slope(self, field: Any, axis: int, ahead: int) -> Any:
        order, x = self._layout.order, self._grid.dimensions[axis]
        weights = tap_weights(order, 1)

        def tap(offset: int) -> Any:
            return field.subs(x, x + offset * x.spacing)

        pairs = (w * (tap(ahead + k) - tap(ahead - 1 - k)) for k, w in enumerate(weights))
        return sum(pairs)

    def _equations(self, rock: list[Any]) -> list[Any]:
        fields, changes = self._fields, {}
        for i, velocity in VELOCITY.items():
            pulls = (self._slope(fields[STRESS[i, j]], j, int(i == j)) for j in range(3))
            changes[velocity] = rock[velocity] * sum(pulls)
        moved = {axis: fields[velocity].forward for axis, velocity in VELOCITY.items()}
        strains = [self._slope(moved[axis], axis, 0) for axis in range(3)]
        for axis, strain in enumerate(strains):
            others = sum(strains[:axis] + strains[axis + 1 :])
            changes[STRESS[axis, axis]] = rock[at.C11] * strain + rock[at.C12] * others
        for (i, j), stress in SHEAR.items():
            strain = self._slope(moved[i], j, 1) + self._slope(moved[j], i, 1)
            changes[stress] = rock[at.G_ED + stress - at.ED] * strain
        equations = []
        for index, change in changes.items():
            down, north, east = (
                w[half] for w, half in zip(self._weights, at.STAGGER[index], strict=True)
            )
            field = fields[index]
            equations.append(devito.Eq(field.forward, down * north * east * (field + change)))
        return equations
