"""The truth of the reflection sample: a thin fractured zone in hard rock, as at Travale."""

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame
from fracscope.core.data._time_depth import TimeDepth
from fracscope.core.data._well import Well, Wells

VP_M_S, VS_M_S, DENSITY_KG_M3 = 5500.0, 3200.0, 2700.0
# Vertical, steam-filled cracks. At the well the zone lies between TOP_M and TOP_M + THICKNESS_M.
STRIKE_DEG, CRACK_DENSITY, ASPECT_RATIO, FLUID_MODULUS_PA = 150.0, 0.075, 1e-3, 8e6
TOP_M, THICKNESS_M = 2300.0, 15.0
# The zone's half-length along strike, and its half-width. It is centred on the well.
REACH_M = (520.0, 240.0)
PEAK_HZ = 30.0
# Slower rock lies above 900 m. Time zero is at depth 0.
CHECK_SHOTS = TimeDepth(
    (0.0, 900.0, 3000.0), (0.0, 0.36, 0.36 + 2 * 2100 / VP_M_S), "check shots (synthetic)"
)


def top_m(north: Floats, east: Floats) -> Floats:
    """The zone's top, which dips gently east."""
    return TOP_M + 0.03 * east + 0.01 * north


def is_fractured(north: Floats, east: Floats) -> Floats:
    cos, sin = np.cos(np.radians(STRIKE_DEG)), np.sin(np.radians(STRIKE_DEG))
    along, across = north * cos + east * sin, east * cos - north * sin
    return np.hypot(along / REACH_M[0], across / REACH_M[1]) <= 1


def wells() -> Wells:
    """One vertical well at the origin, so that its measured depth is depth."""
    depths = np.array([0.0, 2600.0])
    down = np.tile([1.0, 0.0, 0.0], (2, 1))
    well = Well("Explorer", Frame(), depths, depths[:, None] * down, down, synthetic=True)
    return Wells("well", (well,), synthetic=True)
