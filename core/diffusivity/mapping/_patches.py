"""The triggering front at one scale: overlapping local fits to the earliest events.

A patch is √(4πt) = a + b |x| + c · x at the offset x from the source: a cone, which is exact in a
uniform medium however wide or one-sided the patch, and a tilt.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from fracscope.core._progress import Progress
from fracscope.core._threads import in_threads
from fracscope.core.data._arrays import Floats
from fracscope.core.diffusivity._kernels import Counts
from fracscope.core.diffusivity.mapping._cloud import Cloud
from fracscope.core.diffusivity.mapping._kernels import TERMS, fit_quantiles

# How many patches hold each event, and how many are blended at each place.
OVERLAP, _BLENDED = 12, 4
# The share of events ahead of the front where the cloud has its median density, and its limits.
_SHARE_AHEAD, _SHARE_LIMITS = 0.01, (0.004, 0.9)
# A pilot fit follows the first quantile. The gap down to the second measures a patch's scatter.
_PILOT_SHARE, _GAP_SHARE = 0.25, 0.10
# In gaps: how far ahead of the pilot an event is wild (3σ, were the scatter normal), and how
# far the front is blurred so that the fit is smooth.
_WILD_LEAD, _BAND = 4.0, 0.25
# Holds the tilt to about the cone's slope where the events cannot tell it, as across a flat cloud.
_RIDGE = 0.1
_DRAWS_A_BATCH = 1_000_000


class Patches:
    """Fits to `size` events each. `counts` (event, draw) holds ones, then each resample."""

    def __init__(self, cloud: Cloud, size: int, counts: Counts, progress: Progress) -> None:
        stride = max(size // OVERLAP, 1)
        # The tree's order runs through space, so that these are spread as the events are.
        centres = cloud.offsets[cloud.tree.indices[stride // 2 :: stride]]
        # Like the first event of a cell, the front leaves a set number ahead of it in each volume
        # of rock. A set share would make it too fast at the rim, where late events are missing.
        volumes = (cloud.spacing / np.median(cloud.spacing)) ** 3
        shares = np.clip(_SHARE_AHEAD * volumes, *_SHARE_LIMITS)
        batch = max(_DRAWS_A_BATCH // (size * counts.shape[1]), 1)
        done = in_threads(
            lambda first: _fit(cloud, centres[first : first + batch], size, shares, counts),
            range(0, len(centres), batch),
            progress,
            "Fitting the front",
        )
        self._fits, self._radii = (np.concatenate(parts) for parts in zip(*done, strict=True))
        self._centres = KDTree(centres)

    def at(self, offsets: Floats) -> tuple[Floats, Floats, Floats]:
        """√(4πt), its gradient (place, draw, 3), and the radius of the patches there."""
        distances, nearest = self._centres.query(offsets, _BLENDED + 1)
        # A patch's weight reaches zero as it leaves the nearest few, so the blend has no steps.
        weights = (1 - (distances / distances[:, -1:]) ** 2) ** 2 + 1e-12
        weights /= weights.sum(axis=1, keepdims=True)
        starts = np.arange(0, weights.size + 1, _BLENDED + 1)
        patches, draws, _ = self._fits.shape
        blend = csr_array((weights.ravel(), nearest.ravel(), starts), (len(offsets), patches))
        fits = (blend @ self._fits.reshape(patches, -1)).reshape(-1, draws, TERMS)
        terms = _terms(offsets)
        reach = terms[:, 1:2]
        # At the cone's tip any direction will do.
        outward = np.divide(offsets, reach, out=np.full_like(offsets, 3**-0.5), where=reach > 0)
        gradients = fits[..., 1:2] * outward[:, None] + fits[..., 2:]
        return np.sum(fits[:, 0] * terms, axis=1), gradients, blend @ self._radii


def _terms(offsets: Floats) -> Floats:
    reach = np.linalg.norm(offsets, axis=-1, keepdims=True)
    return np.concatenate([np.ones_like(reach), reach, offsets], axis=-1)


def _fit(
    cloud: Cloud, centres: Floats, size: int, shares: Floats, counts: Counts
) -> tuple[Floats, Floats]:
    """Each patch's a, b and c in each draw, and its radius."""
    distances, members = cloud.tree.query(centres, size)
    radii, middles, times = 1.01 * distances[:, -1], _terms(centres), cloud.times[members]
    weights = 1 - (distances / radii[:, None]) ** 4
    designs = (_terms(cloud.offsets[members]) - middles[:, None]) / radii[:, None, None]
    designs[..., 0] = 1
    designs = np.ascontiguousarray(designs.swapaxes(1, 2))
    # How much later the front is one radius farther out, at its mean speed so far.
    rises = np.quantile(times, _GAP_SHARE, axis=1) / (middles[:, 1] / radii + 0.5)
    fits = np.zeros((len(centres), 1, TERMS))
    fits[:, 0, 1] = rises

    def level_with_pilot() -> tuple[Floats, Floats, Floats]:
        residuals = times - np.einsum("pj,pji->pi", fits[:, 0], designs)
        low, level = np.quantile(residuals, [_GAP_SHARE, _PILOT_SHARE], axis=1)
        fits[:, 0, 0] += level
        gaps = np.maximum(level - low, 1e-3 * rises)
        return residuals - level[:, None], gaps, _RIDGE * gaps / rises**2

    once, pilot_shares = counts[members, :1], np.full(times.shape, _PILOT_SHARE)
    for _ in range(3):
        _, gaps, ridges = level_with_pilot()
        fit_quantiles(designs, times, weights, pilot_shares, once, gaps, 3 * ridges, fits)
    residuals, gaps, ridges = level_with_pilot()
    weights *= residuals > -_WILD_LEAD * gaps[:, None]
    fits[:, 0, 0] -= gaps
    events = designs, times, weights, shares[members]
    fit_quantiles(*events, once, _BAND * gaps, ridges, fits)
    fits = np.repeat(fits, counts.shape[1], axis=1)
    fit_quantiles(*events, counts[members], _BAND * gaps, ridges, fits)

    fits[..., 1:] /= radii[:, None, None]
    fits[..., 0] -= np.einsum("pdj,pj->pd", fits[..., 1:], middles[:, 1:])
    return fits, radii
