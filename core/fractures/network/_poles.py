"""Fractures and their weights as arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture


def poles_of(fractures: Sequence[Fracture]) -> Floats:
    return np.array([fracture.normal for fracture in fractures], dtype=float).reshape(-1, 3)


def triangles_of(fractures: Sequence[Fracture]) -> Floats:
    """The corners of every face, shape (faces, 3 corners, 3)."""
    each = (fracture.vertices[fracture.faces] for fracture in fractures)
    return np.concatenate([np.empty((0, 3, 3)), *each])


def shares_of(weights: ArrayLike | None, count: int) -> Floats:
    """The weights, scaled to add up to one."""
    given = np.ones(count) if weights is None else np.asarray(weights, dtype=float)
    if given.shape != (count,) or not np.all(np.isfinite(given) & (given > 0)):
        raise InputError("The weights do not fit; give each fracture one finite weight above zero.")
    return given / given.sum()


def effective_count(shares: Floats) -> float:
    """Kish's number of equal weights that would tell as much."""
    return float(1 / (shares @ shares))
