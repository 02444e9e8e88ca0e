"""How close the tensor comes to the truth, and how often its 95 % intervals cover it."""

import numpy as np
from synthetic_cloud import PRINCIPAL_M2_S, TENSOR_M2_S, settings, synthetic_cloud

from fracscope import fit_diffusivity
from fracscope.core.data._angles import angle_between_axes, direction

TRIALS = 300
CASES = (
    ("ellipsoid", 5000, 0.0),
    ("ellipsoid", 500, 0.0),
    ("ellipsoid", 5000, 0.02),
    ("sectors", 5000, 0.0),
)


def row(method: str, count: int, wild_share: float) -> str:
    parameters, true_axes = settings(method=method), np.linalg.eigh(TENSOR_M2_S)[1].T
    target = PRINCIPAL_M2_S * parameters.enclose ** (2 / 3)
    ratios, errors, covered, in_cone = [], [], [], []
    for seed in range(TRIALS):
        result = fit_diffusivity(synthetic_cloud(count, seed, wild_share), parameters)
        axes = np.array([direction(axis.azimuth_deg, axis.plunge_deg) for axis in result.axes])
        low, high = result.principal_interval_m2_s.T
        ratios.append(result.principal_m2_s / PRINCIPAL_M2_S)
        errors.append(angle_between_axes(axes, true_axes))
        covered.append(np.all((low <= target) & (target <= high)))
        in_cone.append(errors[-1] <= [axis.cone_deg for axis in result.axes])
    return (
        f"| {method} | {count:,} | {wild_share:.0%} | {np.min(ratios):.2f}–{np.max(ratios):.2f} "
        f"| {np.max(errors):.1f}° | {np.mean(covered):.0%} | {np.mean(in_cone):.0%} |"
    )


if __name__ == "__main__":
    print(f"{TRIALS} synthetic clouds a row.\n")
    print("| Method | Events | Wild | Value ÷ truth | Worst axis | Intervals cover | Cones cover |")
    print("|---|---|---|---|---|---|---|")
    for case in CASES:
        print(row(*case), flush=True)
