"""Velocities that vary with depth alone."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats


@dataclass(frozen=True)
class VelocityProfile:
    """A 1D model, linear between its rows and constant beyond them.

    A depth that is given twice is an interface.
    """

    depth_m: tuple[float, ...]
    vp_m_s: tuple[float, ...]
    vs_m_s: tuple[float, ...]
    name: str = "1D model"

    def __post_init__(self) -> None:
        columns = ("depth_m", "vp_m_s", "vs_m_s")
        for name in columns:
            object.__setattr__(self, name, tuple(map(float, getattr(self, name))))
        if not self.depth_m or len({len(getattr(self, name)) for name in columns}) > 1:
            raise InputError("A 1D model needs a depth, a Vp and a Vs in every row.")
        depth, vp, vs = rows = np.array([getattr(self, name) for name in columns])
        if not np.isfinite(rows).all() or np.any(np.diff(depth) < 0):
            raise InputError("A 1D model needs finite values, at depths that ascend.")
        if np.any(bad := (vs <= 0) | (3 * vp**2 <= 4 * vs**2) | (vp <= 0)):
            raise InputError(
                f"No solid has the 1D model's Vp and Vs at {depth[bad][0]:g} m; correct that row."
            )

    def at(self, depth_m: Floats) -> tuple[Floats, Floats]:
        """Vp and Vs at some depths."""
        vp, vs = (np.interp(depth_m, self.depth_m, own) for own in (self.vp_m_s, self.vs_m_s))
        return vp, vs
