"""A plane's fit beside plain NumPy RANSAC, and the search's time against n log n."""

import dataclasses
import sys
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report, timed

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fracscope.core.data._angles import angle_between_axes
from fracscope.core.fractures.clouds._fitting import fit_plane
from fracscope.core.fractures.clouds._search import find_planes
from tests.synthetic_planes import THREE_CROSSING, Plane, planes_cloud, recovers

EVENTS, BACKGROUND, ROUNDS = 100_000, 0.2, 5
SEARCHED = (10_000, 100_000, 1_000_000)
# Enough for a 99.9 % chance of one clean triple when half of the events are background.
TRIALS = 52


def plain_ransac(points: np.ndarray, tolerance_m: float) -> np.ndarray:
    """The normal of the fullest slab through three events, refitted to its events three times."""
    rng, best = np.random.default_rng(0), np.zeros(len(points), dtype=bool)
    for _ in range(TRIALS):
        first, second, third = points[rng.choice(len(points), 3, replace=False)]
        normal = np.cross(second - first, third - first)
        inside = np.abs(points @ normal - first @ normal) < tolerance_m * np.linalg.norm(normal)
        best = max(best, inside, key=np.count_nonzero)
    for _ in range(3):
        normal = np.linalg.eigh(np.cov(points[best].T))[1][:, 0]
        best = np.abs((points - points[best].mean(axis=0)) @ normal) < tolerance_m
    return normal


def time_search(events: int) -> tuple[float, bool]:
    scale = events * (1 - BACKGROUND) / sum(plane.events for plane in THREE_CROSSING)
    planes = [dataclasses.replace(p, events=round(p.events * scale)) for p in THREE_CROSSING]
    catalog, labels = planes_cloud(planes, BACKGROUND)
    seconds, search = timed(lambda: find_planes(catalog))
    return seconds, recovers(planes, labels, search.fractures)


def measure() -> dict[str, Any]:
    plane = Plane(40, 60, round(EVENTS * (1 - BACKGROUND)))
    catalog, rows = planes_cloud((plane,), BACKGROUND)[0], np.arange(EVENTS)
    tolerance_m, rounds = 3 * plane.scatter * plane.size, []
    for _ in range(ROUNDS):
        peer_s, normal = timed(lambda: plain_ransac(catalog.positions, tolerance_m))
        ours_s, fracture = timed(lambda: fit_plane(catalog, rows))
        rounds.append((ours_s, peer_s))
    ours_s, peer_s = np.median(rounds, axis=0).tolist()
    seconds, found = zip(*map(time_search, SEARCHED), strict=True)
    costs = np.array(seconds) / (np.array(SEARCHED) * np.log(SEARCHED))
    return {
        "method": f"One plane among {EVENTS:,} events, against plain NumPy RANSAC with {TRIALS} "
        "trials, which is told the thickness and gives no outline, cone or test of shape; the "
        f"median of {ROUNDS} rounds in turn. Then one search for three planes at each size.",
        "ratio": peer_s / ours_s,
        "ours_s": ours_s,
        "peer_s": peer_s,
        "answers_agree": bool(angle_between_axes(normal, fracture.normal) < 0.2 and all(found)),
        **{f"search_{events}_s": time for events, time in zip(SEARCHED, seconds, strict=True)},
        # At most 1 if no step up in size costs more than n log n allows.
        "growth_over_n_log_n": float(np.max(costs[1:] / costs[:-1])),
    }


if __name__ == "__main__":
    report(__doc__, measure)
