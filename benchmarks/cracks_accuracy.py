"""How often the crack inversion's intervals cover the truth of a separate forward model."""

import dataclasses
import sys
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report
from scipy.ndimage import gaussian_filter

from fracscope import CrackParameters, crack_rates, invert_cracks

sys.path.append(str(Path(__file__).resolve().parents[1]))
from tests.plain_cracks import velocities, volume_of

SOULTZ = CrackParameters.preset("soultz")
KNOWN_MATRIX = CrackParameters.preset("soultz", bulk_modulus=50e9, shear_modulus=30e9)
HELD = CrackParameters.preset("soultz", aperture=1e-4, bulk_modulus=50e9, shear_modulus=30e9)
NOISE, TRIALS = 30.0, 400


def length_coverage(
    rng: np.random.Generator, clean: Any, lengths: Any, parameters: CrackParameters
) -> float:
    noisy = clean + rng.normal(0, NOISE, clean.shape)
    fields = invert_cracks(volume_of(*noisy.T), parameters).volume.fields
    low, high = (fields[f"length_{side}_m"].ravel() for side in ("low", "high"))
    return float(np.mean((low <= lengths) & (lengths <= high)))


def rate_coverage(rng: np.random.Generator, smoothing: float, aperture_known: bool) -> float:
    """Each trial has its own length and, if that is unknown, an aperture from the prior."""
    covered = 0
    for _ in range(TRIALS):
        length = rng.uniform(0.3, 2.3)
        factor = 1.0 if aperture_known else np.clip(3.8 ** rng.normal(), 0.1, 10)
        noise = rng.normal(size=(2, 10, 12, 14))
        noise = gaussian_filter(noise, smoothing, mode="wrap", axes=(1, 2, 3))
        clean = np.reshape(velocities(length, 1e-4 * factor), (2, 1, 1, 1))
        volume = volume_of(*clean + NOISE * noise / noise.std())
        rates = crack_rates(invert_cracks(volume, HELD if aperture_known else KNOWN_MATRIX))[0]
        low, high = rates.extension_interval[0]
        covered += low <= length / 0.5 - 1 <= high
    return float(covered / TRIALS)


def measure() -> dict[str, Any]:
    rng, figures = np.random.default_rng(0), {}
    lengths = np.linspace(0.1, 2.5, 25)
    clean = np.array([velocities(length) for length in lengths])
    found = invert_cracks(volume_of(*clean.T), HELD).volume.fields["length_m"].ravel()
    figures["noiseless_worst_error"] = float(np.abs(found / lengths - 1).max())
    each = [
        length_coverage(rng, np.tile(pair, (5000, 1)), length, HELD)
        for pair, length in zip(clean, lengths, strict=True)
    ]
    figures |= {"held_least": min(each), "held_most": max(each)}
    limits = ((0.1, 2.9), (-5, -3), (47e9, 53e9), (25e9, 35e9))
    lengths, decades, bulk, shear = (rng.uniform(*pair, 2000) for pair in limits)
    clean = np.array(list(map(velocities, lengths, 10**decades, bulk, shear)))
    figures["all_free"] = length_coverage(rng, clean, lengths, SOULTZ)
    paper = dataclasses.replace(SOULTZ, objective="paper")
    figures["all_free_paper"] = length_coverage(rng, clean, lengths, paper)
    return figures | {
        "rate_rough_noise": rate_coverage(rng, 0, True),
        "rate_smooth_noise": rate_coverage(rng, 1.5, True),
        "rate_unknown_aperture": rate_coverage(rng, 0, False),
    }


if __name__ == "__main__":
    report(__doc__, measure)
