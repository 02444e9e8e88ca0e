"""Reasons to doubt a fitted fracture set."""

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.splitting.sets._forward import GREATEST_DENSITY
from fracscope.core.splitting.sets._result import FractureSetFit

_FEW_RAYS = 20
_NARROW_DEG = 10
# Beyond this density, crack models disagree by more than a fifth.
_DILUTE = 0.1


def _spread_deg(directions: Floats) -> float:
    """The rms angle of the rays from their mean axis."""
    along = np.linalg.eigvalsh(directions.T @ directions / len(directions))[-1]
    return float(np.degrees(np.arccos(np.sqrt(min(along, 1)))))


def warnings_of(fit: FractureSetFit) -> tuple[str, ...]:
    spread, dropped = _spread_deg(fit.directions), len(fit.used) - fit.rays_used
    strike_error = np.ptp(fit.strike_interval_deg) / 2
    dip_error = np.ptp(fit.dip_interval_deg or (0, 0)) / 2
    doubts = [
        (dropped > 0, f"{dropped} rays were left out for a missing or negative value."),
        (
            fit.rays_used < _FEW_RAYS,
            f"There are only {fit.rays_used} rays, so the intervals are rough.",
        ),
        (
            spread < _NARROW_DEG,
            f"The rays lie within about {max(spread, 1):.0f}° of one direction, so they cannot "
            "test the dip or the fluid; add stations.",
        ),
        (strike_error > 20, "The strike is not resolved; add rays from other directions."),
        (dip_error > 20, "The dip is not resolved; add oblique rays, or hold it fixed."),
        (
            fit.median_angle_residual_deg > 15 or fit.outliers.mean() > 0.3,
            "One set of cracks explains these rays poorly; check the dip and the fluid, or look "
            "for a second set or layering.",
        ),
        (
            _DILUTE < fit.density < GREATEST_DENSITY,
            f"Above a density of {_DILUTE}, crack models differ widely.",
        ),
        (
            fit.density >= GREATEST_DENSITY,
            "The density is at the end of the search; check the delays and the travel times.",
        ),
    ]
    return tuple(text for found, text in doubts if found)
