"""AVAZ's errors, coverage and false alarms, on synthetics with separately derived coefficients."""

import dataclasses
import sys
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report

from fracscope import AvazParameters, AvazResult, analyse_avaz, fit_avaz
from fracscope.sample_projects._reflection_gathers import gathers_and_stack
from fracscope.sample_projects._reflection_project import PARAMETERS

sys.path.append(str(Path(__file__).resolve().parents[1]))
from tests import plain_reflection as plain

TRIALS, SURVEYS, DENSITY = 200, 60, 0.075
HOST = AvazParameters(vp=plain.VP, vs=plain.VS, density=plain.DENSITY)
ANGLES, AZIMUTHS = np.meshgrid(np.arange(5, 31, 5.0), np.arange(0, 180, 10.0))


def scores(results: list[AvazResult], strikes: Any) -> str:
    gaps = np.abs((np.array([own.strike_deg for own in results]) - strikes + 90) % 180 - 90)
    misses = np.abs([own.crack_density / DENSITY - 1 for own in results])
    low, high = np.transpose([own.crack_density_interval for own in results])
    covered = np.mean(gaps <= [own.strike_error_deg for own in results])
    return (
        f"95 % within {np.quantile(gaps, 0.95):.1f}° and {100 * np.quantile(misses, 0.95):.1f} %; "
        f"covered {covered:.0%} and {np.mean((low <= DENSITY) & (high >= DENSITY)):.0%}; "
        f"density resolved {np.mean([own.density_resolved for own in results]):.0%}"
    )


def measure() -> dict[str, Any]:
    rng, figures = np.random.default_rng(0), {}
    for fluid, modulus in (("dry", 0.0), ("water", 2.2e9)):
        strikes = rng.uniform(0, 180, TRIALS)
        tables = [
            plain.coefficient(ANGLES, AZIMUTHS - strike, DENSITY, modulus)
            + rng.normal(0, 1e-4, ANGLES.shape)
            for strike in strikes
        ]
        for name, calibrated in (("calibrated", True), ("scaled", False)):
            own = dataclasses.replace(HOST, fluid=fluid, calibrated=calibrated)  # type: ignore[arg-type]
            results = [fit_avaz(AZIMUTHS, ANGLES, table, own) for table in tables]
            figures[f"{fluid}_{name}"] = scores(results, strikes)
    results = [analyse_avaz(gathers_and_stack(seed)[0], PARAMETERS) for seed in range(SURVEYS)]
    figures["sample_gathers"] = scores(results, 150)

    def isotropic(angles: Any, *_: Any) -> Any:
        return plain.zoeppritz((plain.VP, plain.VS, plain.DENSITY), (5400, 3100, 2700), angles)

    tables, surveys = [], []
    for _ in range(2 * TRIALS):
        angles, azimuths = rng.uniform(5, 30, 108), plain.uneven_azimuths(rng, 108)
        noisy = isotropic(angles) + rng.normal(0, 1e-3, 108)
        tables.append(fit_avaz(azimuths, angles, noisy, HOST).verdict == "anisotropic")
    for _ in range(TRIALS):
        found = analyse_avaz(plain.gathers(rng, isotropic, noise=5e-3), HOST)
        surveys.append(found.verdict == "anisotropic")
    return figures | {
        "false_tables": float(np.mean(tables)),
        "false_gathers": float(np.mean(surveys)),
    }


if __name__ == "__main__":
    report(__doc__, measure)
