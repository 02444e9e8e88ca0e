"""When the fit begins at each sensor, and what an early start costs.

The energy's rise holds most of what is known of the mean free path. But a real coda rises later
than diffusion says, as no wave outruns the direct one. The figures are those of random walks.
"""

import numpy as np

from fracscope.core.coda.scattering._bins import Bins
from fracscope.core.coda.scattering._parameters import ScatteringParameters
from fracscope.core.data._arrays import Floats

# In direct travel times: from when a random walk is diffuse, and when its direct wave has passed.
_DIFFUSE, _EARLY = 2.0, 1.25
# The share by which the path comes out short, if the fit starts with the direct wave.
_LARGEST_SHORTFALL = 0.13
# With a wider 95 % margin, as a share of the path, an early start gains more than it costs.
GOOD_MARGIN = 0.15


def starts_to_try(parameters: ScatteringParameters, distances_m: Floats) -> list[Floats]:
    """The latest first."""
    direct = distances_m / parameters.speed
    usual = [1.0] if parameters.window_start >= direct.max() else [_DIFFUSE, _EARLY]
    multiples = [parameters.earliest] if parameters.earliest else usual
    return [np.maximum(multiple * direct, parameters.window_start) for multiple in multiples]


def shortfall(bins: Bins, direct_s: Floats) -> float:
    """The share by which the path of a real coda may come out short."""
    starts = bins.times_s[bins.used.argmax(axis=1)] - bins.width_s / 2
    return _LARGEST_SHORTFALL * float(np.clip(_DIFFUSE - np.min(starts / direct_s), 0, 1))
