"""Fields from one grid to another on the same axes, and gradients back."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from fracscope.core.data._arrays import Floats
from fracscope.core.data._grid import Grid
from fracscope.core.waves._rock import AXIS, Rock

# The points at which a coarse cell is averaged.
_POINTS = 16


def _weights(old: Floats, new: Floats, nearest: bool) -> Any:
    """Linear interpolation, averaged over as much of a new cell as the old one leaves out."""
    if len(old) == 1:
        return sparse.csr_array(np.ones((len(new), 1)))
    own = np.interp(new, old, np.gradient(old))
    width = np.sqrt(np.maximum((new[1] - new[0]) ** 2 - own**2, 0)) * (not nearest)
    count = _POINTS * int(max(np.ceil((width / own).max() / 4), 1))
    points = new[:, None] + width[:, None] * ((np.arange(count) + 0.5) / count - 0.5)
    places = np.interp(points, old, np.arange(len(old))).ravel()
    places = np.where(nearest | (abs(places - places.round()) < 1e-6), places.round(), places)
    first, rows = (
        np.minimum(places.astype(int), len(old) - 2),
        np.repeat(np.arange(len(new)), count),
    )
    shares = np.r_[1 + first - places, places - first] / count
    return sparse.csr_array(
        (shares, (np.r_[rows, rows], np.r_[first, first + 1])), (len(new), len(old))
    )


@dataclass(frozen=True)
class Regridding:
    """The new grid is even. Angles take the nearest node, as their mean may point anywhere."""

    old: Grid
    new: Grid

    def rock(self, rock: Rock) -> Rock:
        return {name: self.forward(values, name) for name, values in rock.items()}

    def forward(self, values: Any, name: str = "") -> Any:
        return self._apply(values, name, back=False) if np.ndim(values) else values

    def back(self, gradient: Floats, name: str = "") -> Floats:
        return self._apply(gradient, name, back=True)

    def _apply(self, values: Floats, name: str, back: bool) -> Floats:
        for axis, (old, new) in enumerate(zip(self.old.axes, self.new.axes, strict=True)):
            if np.array_equal(old, new):
                continue
            weights, lines = _weights(old, new, name in AXIS), np.moveaxis(values, axis, 0)
            moved = (weights.T if back else weights) @ lines.reshape(len(lines), -1)
            values = np.moveaxis(moved.reshape(-1, *lines.shape[1:]), 0, axis)
        return np.ascontiguousarray(values)
