"""How close the diffusivity map comes to the truth, and how often its intervals cover it."""

import numpy as np
import synthetic_media as media

from fracscope.core.data._arrays import Floats
from fracscope.core.diffusivity.mapping._result import DiffusivityMap

# The design of the map was tried on other seeds.
SEED = 2024
# How events come, how many, the cell in m, the location error in m, and the share of wild events.
UNIFORM_CASES = (
    (media.filled, 1000, 50, 0, 0.0),
    (media.filled, 5000, 10, 0, 0.0),
    (media.filled, 5000, 40, 0, 0.0),
    (media.filled, 5000, 150, 0, 0.0),
    (media.filled, 200_000, 25, 0, 0.0),
    (media.filled, 20_000, 25, 15, 0.02),
    (media.centred, 5000, 40, 0, 0.0),
    (media.centred, 50_000, 25, 0, 0.0),
    (media.flat, 10_000, 25, 0, 0.0),
    (media.delayed, 5000, 40, 0, 0.0),
    (media.delayed, 20_000, 25, 15, 0.02),
    (media.threshold, 20_000, 25, 0, 0.0),
    (media.critical, 5000, 40, 0, 0.0),
    (media.critical, 50_000, 25, 0, 0.0),
)
ANISOTROPIC_CASES = ((media.filled, 5000, 40, 0, 0.0), (media.delayed, 20_000, 25, 15, 0.02))
CONTRASTS = (
    media.half_spaces,
    media.slow_floor,
    media.fast_layer,
    media.slow_shell,
    media.fast_shell,
)
CONTRAST_EVENTS, CONTRAST_CELL_M = 30_000, 20
# Cells nearer than this to the other rock are left out of the second ratio.
MARGIN_M = 40


def against_truth(result: DiffusivityMap, medium: media.Medium) -> tuple[Floats, Floats, Floats]:
    """Each cell's offset, its value over the truth, and whether its interval covers that."""
    offsets, values = media.mapped_cells(result)
    ratios = values / medium(offsets)
    factors = media.mapped_cells(result, "uncertainty_factor")[1]
    return offsets, ratios, np.abs(np.log(ratios)) <= np.log(factors)


def uniform_row(case: tuple, medium: str) -> str:
    make, count, cell, error, wild = case
    rng = np.random.default_rng(SEED)
    cloud = make(rng, media.uniform, count)
    cloud = media.stretched(cloud) if medium == "anisotropic" else cloud
    result = media.map_of(media.spoiled(rng, cloud, error, wild), cell=cell, medium=medium)
    _, ratios, covered = against_truth(result, media.uniform)
    low, median, high = np.quantile(ratios, [0.05, 0.5, 0.95])
    name = make.__name__ + ", anisotropic" * (medium == "anisotropic")
    return (
        f"| {name} | {count:,} | {cell} | {error} | {wild:.0%} | {median:.2f} "
        f"| {low:.2f}–{high:.2f} | {result.to_json()['median_uncertainty_factor']:.2f} "
        f"| {covered.mean():.0%} |"
    )


def contrast_row(make: media.Maker, medium: media.Medium) -> str:
    cloud = make(np.random.default_rng(SEED), medium, CONTRAST_EVENTS)
    offsets, ratios, covered = against_truth(media.map_of(cloud, cell=CONTRAST_CELL_M), medium)
    truth, steps = medium(offsets), MARGIN_M * np.vstack([np.eye(3), -np.eye(3)])
    clear = np.all(medium(offsets + steps[:, None]) == truth, axis=0)
    fast, slow = truth == media.FAST, truth == media.SLOW
    medians = [np.median(ratios[cells]) for cells in (fast, slow, fast & clear, slow & clear)]
    tenfold = media.FAST / media.SLOW
    return (
        f"| {make.__name__} | {medium.__name__.replace('_', ' ')} | {medians[0]:.2f} "
        f"| {medians[1]:.2f} | {tenfold * medians[0] / medians[1]:.1f} "
        f"| {tenfold * medians[2] / medians[3]:.1f} "
        f"| {covered[fast].mean():.0%}, {covered[slow].mean():.0%} |"
    )


def header(*titles: str) -> None:
    print(f"| {' | '.join(titles)} |\n{'|---' * len(titles)}|")


if __name__ == "__main__":
    print("Uniform media; one synthetic cloud a row.\n")
    spoiling = "Events", "Cell (m)", "Error (m)", "Wild"
    header("Cloud", *spoiling, "Median ÷ truth", "Nine cells in ten", "Factor", "Covered")
    for kind, cases in (("isotropic", UNIFORM_CASES), ("anisotropic", ANISOTROPIC_CASES)):
        for case in cases:
            print(uniform_row(case, kind), flush=True)
    print(f"\nTenfold contrasts; {CONTRAST_EVENTS:,} events, cells of {CONTRAST_CELL_M} m.\n")
    contrasts = "Contrast", f"Beyond {MARGIN_M} m"
    header("Cloud", "Medium", "Fast ÷ truth", "Slow ÷ truth", *contrasts, "Covered: fast, slow")
    for make in (media.filled, media.delayed, media.threshold, media.critical):
        for medium in CONTRASTS:
            print(contrast_row(make, medium), flush=True)
