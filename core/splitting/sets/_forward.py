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
_SLIGHT = 1e-6


def normal_of(strike: Floats | float, dip: Floats | float) -> Floats:
    """North, east and down, for angles in radians."""
    return np.array([np.sin(strike) * np.sin(dip), -np.cos(strike) * np.sin(dip), np.cos(dip)])


class CrackedRock:
    """Delay ÷ travel time, positive where the wave in the cracks' plane leads."""

    def __init__(self, parameters: SetParameters) -> None:
        self._parameters = parameters
        table = np.zeros((len(_DENSITIES), len(_COSINES)))
        for row, density in enumerate(_DENSITIES[1:], 1):
            table[row] = self._solve(self._stiffness(density), _COSINES)
        self._at_density = CubicSpline(_DENSITIES, table)

    def _stiffness(self, density: float) -> Floats:
        own = self._parameters
        cracks = CrackSet(density, own.aspect_ratio, strike_deg=0.0, dip_deg=90.0)
        moduli = moduli_of(own.vp, own.vs, own.rock_density)
        return cracked_stiffness(*moduli, [cracks], own.fluid_modulus)

    def _solve(self, stiffness: Floats, cosines: Floats) -> Floats:
        # The cracks strike north, so a level ray's in-plane wave is the vertical one.
        rays = np.column_stack([np.sqrt(np.maximum(1 - cosines**2, 0)), cosines, 0 * cosines])
        speeds, polarisations = christoffel(stiffness, self._parameters.rock_density, rays)
        sign = np.where(np.abs(polarisations[:, 1, 2]) > 0.5, 1, -1)
        return sign * (speeds[:, 1] / speeds[:, 2] - 1)

    def first_order_share(self, density: float, cosines: Floats) -> float:
        """The share of this density that splits these rays as much by Hudson's first order.

        Crack models agree to first order in density. Beyond it, Mori–Tanaka's rock is about the
        stiffest, and Hudson's, whose stiffness goes on falling in a straight line, the softest.
        """
        intact = self._stiffness(0.0)
        slope = (self._stiffness(_SLIGHT) - intact) / _SLIGHT
        wanted = np.abs(self.delays(density, cosines)).mean()
        low, high = 0.0, 1.0
        for _ in range(12):
            share = (low + high) / 2
            # A rock too soft to carry the wave gives NaN, which counts as too much.
            found = np.abs(self._solve(intact + share * density * slope, cosines)).mean()
            low, high = (share, high) if found < wanted else (low, share)
        return low

    def delays(self, densities: Floats | float, cosines: Floats) -> Floats:
        """(densities, rays), for rays whose angles to the normal have these cosines."""
        table = self._at_density(densities)
        place = np.minimum(np.abs(cosines), 1 - 1e-12) * (len(_COSINES) - 1)
        below = place.astype(np.intp)
        return table[..., below] + (place - below) * np.diff(table)[..., below]
