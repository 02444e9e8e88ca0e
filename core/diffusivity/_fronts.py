"""Triggering and back fronts of a point source in a uniform medium."""

import numpy as np

from fracscope.core.data._angles import TO_NORTH_EAST_DOWN
from fracscope.core.data._arrays import Floats
from fracscope.core.diffusivity._kernels import rank_of_share


def triggering_front(diffusivity: float, elapsed: Floats) -> Floats:
    """r = √(4πDt), eq. 2.6."""
    return np.sqrt(4 * np.pi * diffusivity * elapsed)


def back_front(diffusivity: float, elapsed: Floats, shut_in: float) -> Floats:
    """The distance within which pressure is already falling, at times after the shut-in."""
    growth = elapsed * (elapsed / shut_in - 1) * np.log(elapsed / (elapsed - shut_in))
    return np.sqrt(6 * diffusivity * growth)


def scaled_cloud(offsets: Floats, elapsed: Floats) -> Floats:
    """Eq. 2.9: rows north, east, down, from offsets in depth, north, east."""
    return np.ascontiguousarray(offsets.T[TO_NORTH_EAST_DOWN]) / triggering_front(1.0, elapsed)


def squared_lengths(vectors: Floats) -> Floats:
    """Of vectors in columns. In scaled coordinates, the D that puts each event on the front."""
    return np.einsum("ij,ij->j", vectors, vectors)


def enclosing_value(values: Floats, share: float) -> float:
    """The smallest value that at least `share` of the values do not exceed."""
    index = rank_of_share(share, len(values)) - 1
    return float(np.partition(values, index)[index])


def whitened(scaled: Floats, tensor: Floats) -> Floats:
    """Scaled coordinates in which the tensor's ellipsoid is the unit sphere."""
    return np.einsum("ij,jk->ik", np.linalg.inv(np.linalg.cholesky(tensor)), scaled)
