"""Tells Vp/Vs from Vs by the values alone. They are samples, with NaN where unknown."""

import numpy as np

from fracscope.core.data._arrays import Floats


def could_be_ratio(values: Floats, highest: float = 2.6) -> bool:
    if np.isnan(values).all():
        return False
    low, high = np.nanquantile(values, [0.05, 0.95])
    return bool(low > 1.3 and high < highest)


def is_ratio(values: Floats, vp_m_s: Floats) -> bool:
    """Whether, taken as Vs in km/s, they give a Vp/Vs that is absurd or merely follows Vp."""
    known = np.isfinite(values) & (vp_m_s > 1000)
    if not (known.any() and could_be_ratio(values)):
        return False
    low, middle, high = np.quantile(vp_m_s[known] / 1000 / values[known], [0.05, 0.5, 0.95])
    own_low, own_high = np.quantile(values[known], [0.05, 0.95])
    follows_vp = np.log(high / low) > 2 * np.log(own_high / own_low) + 0.1
    return bool(middle > 2.5 or low < 1.2 or follows_vp)


def is_vs(values: Floats, vp_m_s: Floats | None) -> bool:
    """Whether values that are said to be Vp/Vs are velocities."""
    middle = np.nanmedian(values) if np.isfinite(values).any() else 0
    if middle > 100 or vp_m_s is None or middle < 2.5:
        return bool(middle > 100)
    return could_be_ratio(vp_m_s / 1000 / values, 2.3)
