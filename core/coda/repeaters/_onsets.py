"""Where a wave begins in a record."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from fracscope.core.data._arrays import Floats, Mask

# The share of the strongest energy at which each wave counts as there. S rises out of P's coda.
_SHARES = {"P": 0.02, "S": 0.4}
_ABOVE_NOISE = 10


def onset(traces: Floats, period: int, searched: Mask, wave: str) -> int | None:
    """The first strong sample among those searched, in (components, samples) with NaN for gaps.

    `period` is in samples. The record's first few periods are taken for noise.
    """
    recorded = np.isfinite(traces).any(axis=0)
    energy = uniform_filter1d(np.nansum(traces**2, axis=0), max(period, 1))
    places = np.flatnonzero(searched & recorded)
    if not len(places):
        return None
    peak, noise = energy[places].max(), energy[recorded][: 4 * max(period, 1)].mean()
    level = min(max(_SHARES[wave] * peak, _ABOVE_NOISE * noise), peak / 2)
    return int(places[np.argmax(energy[places] >= level)])
