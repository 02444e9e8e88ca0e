"""The splitting that one set of cracks gives along any ray.

The rock is symmetric about the cracks' normal. So one shear wave is polarised in the cracks' plane
and the other across it, and their delay depends only on the density and the angle to the normal.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from fracscope.core.data._arrays import Floats
from fracscope.core.elasticity._cracks import CrackSet, cracked_stiffness
from fracscope.core.elasticity._stiffness import moduli_of
from fracscope.core.elasticity._waves import christoffel
from fracscope.core.splitting.sets._parameters import SetParameters

GREATEST_DENSITY = 0.4
_DENSITIES = GREATEST_DENSITY * np.linspace(0, 1, 13) ** 2
_COSINES = np.linspace(0, 1, 201)


def normal_of(strike: Floats | float, dip: Floats | float) -> Floats:
    """North, east and down, for angles in radians."""
    return np.array([np.sin(strike) * np.sin(dip), -np.cos(strike) * np.sin(dip), np.cos(dip)])


class CrackedRock:
    """A table of delay ÷ travel time, positive where the wave in the cracks' plane leads."""

    def __init__(self, parameters: SetParameters) -> None:
        moduli = moduli_of(parameters.vp, parameters.vs, parameters.rock_density)
        # The cracks strike north, so a level ray's in-plane wave is the vertical one. The ray along
        # their normal is left out: its two waves are one, and have no polarisations of their own.
        cosines = _COSINES[:-1]
        rays = np.column_stack([np.sqrt(1 - cosines**2), cosines, 0 * cosines])
        table = np.zeros((len(_DENSITIES), len(_COSINES)))
        for row, density in enumerate(_DENSITIES[1:], 1):
            cracks = CrackSet(density, parameters.aspect_ratio, 0.0, 90.0)
            stiffness = cracked_stiffness(*moduli, [cracks], parameters.fluid_modulus)
            speeds, polarisations = christoffel(stiffness, parameters.rock_density, rays)
            sign = np.where(np.abs(polarisations[:, 1, 2]) > 0.5, 1, -1)
            table[row, :-1] = sign * (speeds[:, 1] / speeds[:, 2] - 1)
        self._at_density = CubicSpline(_DENSITIES, table)

    def delays(self, densities: Floats | float, cosines: Floats) -> Floats:
        """(densities, rays), for rays whose angles to the normal have these cosines."""
        table = self._at_density(densities)
        place = np.minimum(np.abs(cosines), 1 - 1e-12) * (len(_COSINES) - 1)
        below = place.astype(np.intp)
        return table[..., below] + (place - below) * np.diff(table)[..., below]
