"""The stimulation sample's cracks: two families whose length follows the pumping."""

import numpy as np

from fracscope.core.data._angles import TO_NORTH_EAST_DOWN
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame
from fracscope.core.data._times import after_seconds, seconds_since
from fracscope.core.elasticity._cracks import CrackSet, cracked_stiffness
from fracscope.core.elasticity._fluids import WATER_MODULUS
from fracscope.core.elasticity._stiffness import plane_axes
from fracscope.sample_projects._stimulation import HOUR, SOURCE, START, STRIKE_DEG

BULK_PA, SHEAR_PA, DENSITY_KG_M3 = 50e9, 30e9, 2650.0
P32_PER_M, APERTURE_M, BACKGROUND_LENGTH_M = 1.0, 1e-4, 0.5
# Strike and dip. They dip to either side of the cloud's plane.
FAMILIES = ((STRIKE_DEG, 65.0), (STRIKE_DEG + 180, 65.0))

_EDGE_HOURS = np.array([0, 12, 24, 31, 41, 51, 59, 72, 86, 100, 114, 128, 141, 165, 237.0])
_HOURS = (_EDGE_HOURS[1:] + _EDGE_HOURS[:-1]) / 2
SURVEY_EDGES, SURVEY_TIMES = (after_seconds(START, hours * HOUR) for hours in (_EDGE_HOURS, _HOURS))
# What is added to the length at the source in each survey. It drops when the rate is raised.
_GROWTH_M = np.array([0.7, 1.1, 0.2, 1.4, 1.0, 0.4, 0.9, 1.2, 1.5, 1.4, 1.5, 1.7, 1.1, 0.5])
# The standard deviations of the stimulated zone: along strike, down dip, and across.
_REACH_M = np.array([450.0, 550.0, 260.0])


def crack_length(positions: Floats, time: np.datetime64) -> Floats:
    """The true length at scene positions (..., 3)."""
    offsets = (positions - Frame().locate(SOURCE))[..., TO_NORTH_EAST_DOWN]
    scaled = offsets @ plane_axes(STRIKE_DEG, 90.0) / _REACH_M
    growth = np.interp(seconds_since(time, START) / HOUR, [0, *_HOURS], [0, *_GROWTH_M])
    return BACKGROUND_LENGTH_M + growth * np.exp(-np.sum(scaled**2, axis=-1) / 2)


def stiffness_for(length_m: float) -> Floats:
    density = P32_PER_M * length_m / (2 * np.pi) / len(FAMILIES)
    sets = [CrackSet(density, APERTURE_M / length_m, *family) for family in FAMILIES]
    return cracked_stiffness(BULK_PA, SHEAR_PA, sets, WATER_MODULUS)
