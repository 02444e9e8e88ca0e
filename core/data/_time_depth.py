"""Two-way time against depth."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._profile import VelocityProfile

_VELOCITIES_M_S = (100.0, 20_000.0)


@dataclass(frozen=True)
class TimeDepth:
    """Vertical two-way times at depths on the scene's datum; straight between and beyond them."""

    depth_m: tuple[float, ...]
    time_s: tuple[float, ...]
    name: str = "check shots"

    def __post_init__(self) -> None:
        for name in ("depth_m", "time_s"):
            object.__setattr__(self, name, tuple(map(float, getattr(self, name))))
        if len(self.depth_m) < 2 or len(self.depth_m) != len(self.time_s):
            raise InputError("A time–depth relation needs at least two depths, each with a time.")
        if not (np.all(np.diff(self.depth_m) > 0) and np.all(np.diff(self.time_s) > 0)):
            raise InputError("Times must rise with depth; correct or remove the row that does not.")
        speeds = self.interval_velocities
        if np.any(odd := (speeds < _VELOCITIES_M_S[0]) | (speeds > _VELOCITIES_M_S[1])):
            raise InputError(
                f"The times and depths give a velocity of {speeds[odd][0]:.3g} m/s; check their "
                "units."
            )

    @classmethod
    def uniform(cls, vp_m_s: float, datum_m: float = 0.0) -> "TimeDepth":
        return cls((datum_m, datum_m + vp_m_s / 2), (0.0, 1.0), f"{vp_m_s:g} m/s")

    @classmethod
    def of_profile(cls, profile: VelocityProfile, datum_m: float = 0.0) -> "TimeDepth":
        """Time zero is at the depth `datum_m`."""
        bottom = max(profile.depth_m[-1], datum_m + 1.0)
        knots = [depth for depth in profile.depth_m if depth > datum_m]
        depths = np.unique(np.round([*np.linspace(datum_m, bottom, 101), *knots, bottom + 1e3], 3))
        steps = 2 * np.diff(depths) / profile.at((depths[1:] + depths[:-1]) / 2)[0]
        return cls(tuple(depths), (0.0, *np.cumsum(steps)), profile.name)

    @property
    def interval_velocities(self) -> Floats:
        return 2 * np.diff(self.depth_m) / np.diff(self.time_s)

    def time_at(self, depth_m: ArrayLike) -> Floats:
        return _straight(depth_m, self.depth_m, self.time_s)

    def depth_at(self, time_s: ArrayLike) -> Floats:
        return _straight(time_s, self.time_s, self.depth_m)


def _straight(at: ArrayLike, knots: tuple[float, ...], values: tuple[float, ...]) -> Floats:
    x, y, places = np.array(knots), np.array(values), np.asarray(at, dtype=float)
    row = np.clip(np.searchsorted(x, places) - 1, 0, len(x) - 2)
    return y[row] + (places - x[row]) * (np.diff(y) / np.diff(x))[row]
