"""The shape of the diffusivity tensor, which is taken to be the same everywhere (eq. 2.35)."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._angles import TO_DEPTH_NORTH_EAST
from fracscope.core.data._arrays import Floats
from fracscope.core.diffusivity._ellipsoid import fit_ellipsoid
from fracscope.core.diffusivity._sensitivity import FEWEST_EVENTS

ENCLOSED_SHARE = 0.95
# Keeps the shape of an exactly flat cloud invertible.
_FLATTEST = 1e-3


def cloud_shape(scaled: Floats) -> Floats:
    """ξ, with a trace of 3, from the ellipsoid about the whole cloud."""
    # Events put at the source for want of a location have no direction.
    scaled = scaled[:, scaled.any(axis=0)]
    if scaled.shape[1] < FEWEST_EVENTS:
        raise InputError("The events lie at the source itself; check their coordinates.")
    values, vectors = np.linalg.eigh(fit_ellipsoid(scaled, ENCLOSED_SHARE))
    values = np.maximum(values, _FLATTEST * values[2])
    return (vectors * values / values.mean()) @ vectors.T


def stretch_of(shape: Floats) -> Floats:
    """The inverse root of ξ, in depth, north, east. Offsets times it turn eq. 2.36 into 2.34."""
    values, vectors = np.linalg.eigh(shape[np.ix_(TO_DEPTH_NORTH_EAST, TO_DEPTH_NORTH_EAST)])
    return (vectors / np.sqrt(values)) @ vectors.T
