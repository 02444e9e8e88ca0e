"""The triggering front as overlapping local fits to the earliest events."""

import numpy as np
from scipy.spatial import KDTree

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats
from fracscope.core.diffusivity._bootstrap import in_threads
from fracscope.core.diffusivity._kernels import draw_counts
from fracscope.core.diffusivity.mapping._cloud import Cloud
from fracscope.core.diffusivity.mapping._kernels import blend_patches, fit_patch

T = dict(
    band=0.4,
    trim=4.0,
    ridge=0.3,
    power=2.0,
    alpha=0.5,
    q=0.03,
    cap=0.3,
    overlap=16,
    blend=10,
    rp=1.0,
)
_EVENTS_A_BATCH = 20_000


class Patches:
    """`times` are √(4πt), which grows with distance at the rate 1/√D."""

    def __init__(
        self, cloud: Cloud, times: Floats, size: int, resamples: int, seed: int, progress: Progress
    ) -> None:
        offsets, shares = cloud.offsets, _shares_ahead(cloud)
        events = KDTree(offsets)
        stride = max(size // T["overlap"], 1)
        # The tree's order runs through space, so that these are spread as the events are.
        centres = np.unique(offsets[events.indices[stride // 2 :: stride]], axis=0)
        counts = np.empty((resamples, len(times)), dtype=np.uint8)
        seeds = np.random.SeedSequence(seed).generate_state(resamples, np.uint64)
        for own_seed, row in zip(seeds, counts, strict=True):
            draw_counts(own_seed, row)
        least_radius = float(cloud.spacing.min())
        tune = np.array([T["band"], T["trim"], T["ridge"], T["power"]])

        def fit(centre: Floats) -> tuple[Floats, float]:
            distances, members = events.query(centre, size)
            radius = max(1.01 * distances[-1], least_radius)
            return fit_patch(
                offsets, times, shares, counts, np.sort(members), centre, radius, tune
            ), radius

        batches = np.array_split(centres, max(len(centres) * size // _EVENTS_A_BATCH, 1))
        done = in_threads(lambda batch: [*map(fit, batch)], batches, progress, "Fitting the front")
        fits, radii = zip(*(patch for batch in done for patch in batch), strict=True)
        self._fits, self._radii, self._centres = np.array(fits), np.array(radii), KDTree(centres)

    def at(self, offsets: Floats) -> Floats:
        """Rows of s, |∇s|², the standard error of its logarithm, and the patches' radius."""
        count = min(T["blend"] + 1, len(self._radii))
        distances, nearest = self._centres.query(offsets, [*range(1, count + 1)])
        # A patch's weight reaches zero as it leaves the nearest few, so the blend has no steps.
        weights = (1 - (distances / (distances[:, -1:] + 1e-300)) ** 2) ** 2 + 1e-12
        weights /= weights.sum(axis=1, keepdims=True)
        radii = np.sum(weights * self._radii[nearest], axis=1)
        return np.vstack([blend_patches(self._fits, nearest, weights, offsets), radii])


def _shares_ahead(cloud: Cloud) -> Floats:
    """The share of events that the front leaves ahead of it, at each event."""
    sparseness = cloud.volumes / (np.linalg.norm(cloud.offsets, axis=1) + cloud.spacing) ** T["rp"]
    return np.clip(
        T["q"] * (sparseness / np.median(sparseness)) ** T["alpha"], T["q"] / 2, T["cap"]
    )
