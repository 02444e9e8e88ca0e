"""How well dv/v comes back from synthetic codas, and whether its errors are true."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fracscope.core.coda._analysis import measure_coda
from fracscope.core.coda._parameters import CodaParameters
from tests.synthetic_codas import Coda, noisy_trials, series_of

TRIALS = 300
CHANGES = np.outer([1, -1], np.geomspace(1e-5, 5e-2, 9)).ravel()
CASES: dict[str, dict[str, Any]] = {
    "noise_in_the_band": {"noise": 0.3, "in_band": True},
    "white_noise": {"noise": 0.3},
    "strong_white_noise": {"noise": 0.7},
    "white_noise_at_70_samples_a_period": {"noise": 0.1, "period": 70, "samples": 8000},
    "white_noise_at_5_samples_a_period": {"noise": 0.3, "period": 5},
    "changing_coda": {"noise": 0.0, "kept": 0.9},
    "narrow_band": {"noise": 0.3, "in_band": True, "cycles": 4},
    "window_of_12_periods": {"noise": 0.3, "in_band": True, "window": (600, 800)},
    "ten_steps": {"noise": 0.3, "kept": 0.97, "records": 11, "reference": "previous"},
    "against_the_mean": {"noise": 0.3, "records": 8, "reference": "mean"},
}


def without_noise(reference: Any) -> dict[str, float]:
    """The worst relative error, over changes from 1e-5 to 5e-2 and 3.5 to 70 samples a period."""
    worst = np.zeros(2)
    for period, samples in ((3.5, 2000), (8, 2000), (16, 2000), (70, 8000)):
        coda = Coda(1, samples, period, cycles=1.2)
        window = {"window_start": 0.1 * samples, "window_end": 0.8 * samples}
        for change in CHANGES:
            series = series_of([coda.trace(), coda.trace(change)])
            found = measure_coda(series, CodaParameters(**window, reference=reference))
            both = np.array([found.dv_over_v[1], found.delay_dv_over_v[1]])
            worst = np.maximum(worst, np.abs(both / change - 1))
    return {"stretching": float(worst[0]), "moving_windows": float(worst[1])}


def with_noise(case: dict[str, Any]) -> dict[str, float]:
    misses, errors = noisy_trials(TRIALS, **case)
    ratios = np.sqrt(np.nanmean(errors**2, axis=0) / np.nanmean(misses**2, axis=0))
    return {
        "scatter": float(np.sqrt(np.mean(misses[:, 0] ** 2))),
        "bias_over_scatter": float(misses[:, 0].mean() / misses[:, 0].std()),
        "error_over_scatter": float(ratios[0]),
        "within_two_errors": float(np.mean(np.abs(misses[:, 0]) < 2 * errors[:, 0])),
        "moving_windows_error_over_scatter": float(ratios[1]),
    }


def measure() -> dict[str, Any]:
    return {
        "method": f"Synthetic codas of wave packets; {TRIALS} trials a case, each a new coda.",
        "synthetic": True,
        "worst_without_noise": {name: without_noise(name) for name in ("first", "mean")},
        **{name: with_noise(case) for name, case in CASES.items()},
    }


if __name__ == "__main__":
    report(__doc__, measure)
