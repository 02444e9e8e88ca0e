"""Errors and coverage of the diffusion fit, on synthetic codas and on random walks."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.synthetic_scattering import DISTANCE, PATH, diffusion, random_walk, settings, trials

TRIALS, WALKERS = 200, 200_000
LINE = np.linspace(0.03, 0.06, 8)


def measure() -> dict[str, Any]:
    one, usual, typed = diffusion(DISTANCE), settings(), " ".join(map(str, LINE))
    found = {
        "one component": trials(TRIALS, one, usual),
        "three components": trials(TRIALS, one, usual, components=3),
        "eight sensors": trials(TRIALS, list(map(diffusion, LINE)), settings(distances=typed)),
        "2D": trials(TRIALS, diffusion(DISTANCE, 2), settings(spreading="2D")),
        "narrow band": trials(TRIALS, one, usual, band=(1e5, 3e5)),
        "narrow, ten components": trials(TRIALS, one, usual, band=(1e5, 3e5), components=10),
        "noise 30 %": trials(TRIALS, one, usual, noise=0.3),
        "noise 30 %, no lead": trials(TRIALS, one, usual, noise=0.3, lead=False),
        "no noise, no lead": trials(TRIALS, one, usual, noise=0, lead=False),
        "late window": trials(TRIALS, one, settings(window_start=2e-4)),
    }
    for dimensions in (3, 2):
        distances = PATH * np.array([3, 5, 10])
        walks = random_walk(np.random.default_rng(0), distances, dimensions, WALKERS)
        for far, energy in zip(distances, walks, strict=True):
            own = settings(distance=far, spreading=f"{dimensions}D")
            found[f"{dimensions}D walk, {far / PATH:.0f} paths"] = trials(
                TRIALS, energy, own, components=3
            )
        early = settings(earliest=1, spreading=f"{dimensions}D")
        found[f"{dimensions}D walk, earliest 1"] = trials(TRIALS, walks[-1], early, components=3)
    rounded = {name: {key: round(row[key], 3) for key in row} for name, row in found.items()}
    return {"method": f"{TRIALS} codas a case; errors are shares of the truth."} | rounded


if __name__ == "__main__":
    report(__doc__, measure)
