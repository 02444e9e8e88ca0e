"""Signs that the diffusion model does not hold for the data that it was fitted to."""

from collections.abc import Iterator

import numpy as np

from fracscope.core.coda.scattering._bins import FEWEST_BINS, Bins
from fracscope.core.coda.scattering._fitting import DiffusionFit
from fracscope.core.coda.scattering._result import ScatteringResult
from fracscope.core.coda.scattering._starts import shortfall
from fracscope.core.coda.scattering._summary import length_text

# Nearer than this many mean free paths, diffusion is a rough picture of a random walk.
_NEAR_PATHS = 4
# Energy that scatters by less than this share of the model follows it, whatever the pattern.
_SMOOTH = 0.1
_SLIGHT = 0.03


def doubts(result: ScatteringResult, bins: Bins, fit: DiffusionFit) -> Iterator[str]:
    parameters, path = result.parameters, result.mean_free_path_m
    if result.series.zero_s is None and parameters.time_zero is None:
        yield "Time zero is not stated, and was taken as the first sample; the fit depends on it."
    if _arrives_early(result, bins):
        yield (
            "Strong energy arrives before a P wave could; check the distance, the speed, and that "
            "time zero is when the source acted."
        )
    if fit.scatter > _SMOOTH and bins.used.sum(axis=1).max() < FEWEST_BINS * bins.alike_bins:
        yield (
            "The band is so narrow that the window holds few independent values of energy; widen "
            "the band, or fit several sensors."
        )
    elif fit.scatter > _SMOOTH and fit.persistence > 0.5 and bins.alike_bins < 2:
        yield (
            "The energy departs from the model for long stretches. The intervals are widened for "
            "that, but the model may not hold."
        )
    if len(result.sensors) > 1 and parameters.distance:
        yield f"All {len(result.sensors)} sensors were taken to lie at the one distance."
    share = float(np.mean((2 * result.noise[:, None] > result.model)[result.used]))
    if share > 0.1 and bins.noise_bins.all():
        yield f"Noise outweighs the coda in {share:.0%} of the window."
    elif share > 0.1:
        yield (
            f"A steady floor outweighs the diffusing energy in {share:.0%} of the window. It was "
            "fitted as noise, but may be energy that a sample's walls hold in."
        )
    if not path.resolved:
        return
    if result.scattering_q.value < 1:
        yield (
            "The mean free path is under a sixth of the wavelength, which no diffusion allows; "
            "check time zero, the distance and the speed."
        )
    if (paths := result.distances_m.max() / path.value) < _NEAR_PATHS:
        yield (
            f"The farthest sensor is only {paths:.1f} mean free paths from the source, so the "
            "waves are barely diffuse, and the true path may lie outside the interval."
        )
    if (share := shortfall(bins, result.distances_m / parameters.speed)) > _SLIGHT:
        yield (
            "The fit starts soon after the direct wave, before a real coda is diffuse. The path "
            f"may therefore be {share:.0%} too short, which its interval allows for."
        )
    reach = float(np.sqrt(2 * parameters.speed * path.value * result.fitted_s[1]))
    if parameters.sample_size and reach > parameters.sample_size:
        yield (
            f"By the window's end the energy would have spread {length_text(reach)}, beyond the "
            "sample. Its walls hold the energy in, so both lengths are apparent ones."
        )
    elif fit.rates[0] + fit.margins[0] < 0:
        yield (
            "The energy falls more slowly than spreading allows, as within walls or in a plate, so "
            "the path is an apparent one."
        )


def _arrives_early(result: ScatteringResult, bins: Bins) -> bool:
    # No rock's P wave is 2.5 times as fast as its S wave, unless it is loose.
    first_s = result.distances_m[:, None] / (2.5 * result.parameters.speed)
    early = (bins.times_s + bins.width_s < first_s) & (bins.times_s > -3 * bins.width_s)
    energy = np.nan_to_num(bins.energy)
    loudest, peak = ((energy * part).max(axis=1) for part in (early, bins.used))
    return bool(np.mean(loudest > np.maximum(0.3 * peak, 10 * result.noise)) >= 0.5)
