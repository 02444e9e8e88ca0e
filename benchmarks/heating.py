"""The paper's synthetic granite in steps of 10 K, and the solvers against closed forms.

It is heated to 450 °C at constant velocities, and to 300 °C by the Westerly laws.
"""

import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report, timed

from fracscope.core.coda.heating._analysis import simulate_heating
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.sample_projects._heating_project import centre_lag, equipartition

sys.path.append(str(Path(__file__).resolve().parents[1]))
from tests.plain_heating import energy_drift, line_force_error

# Only the start of these codas is stretched, so shorter records give the same slope.
SHORT_WESTERLY = {"velocities": "westerly", "duration": 4e-4}
CASES: dict[str, dict[str, Any]] = {
    "constant": {},
    "westerly": {"velocities": "westerly"},
    "plane_strain": {"plane": "strain"},
    "fixed_base": {"base": "fixed"},
    "westerly_finer_mesh": SHORT_WESTERLY | {"nodes_per_wavelength": 9.0},
    "westerly_off_centre": SHORT_WESTERLY | {"source_position": 0.3},
    "westerly_400_khz": SHORT_WESTERLY | {"frequency": 4e5, "duration": 2e-4},
}
PAPERS = {"fixed_base": -1.3e-5, "westerly": -4.1e-4}


def measure() -> dict[str, Any]:
    simulate_heating(HeatingParameters(step=430.0, duration=2e-4))  # compiles
    figures: dict[str, Any] = {}
    agree = []
    for name, changes in CASES.items():
        began, given = time.process_time(), HeatingParameters(**changes)
        seconds, result = timed(partial(simulate_heating, given))
        if (trend := result.trend) is None:
            raise SystemExit(f"The {name} heating gave no slope.")
        heat, coda = result.series.known["temperature_c"], result.coda
        follows = given.velocities == "westerly"
        theory = np.polyfit(heat, equipartition(heat), 1)[0] if follows else result.free_slope
        figures[name] = {
            "slope_per_k": _rounded(trend.slope),
            "slope_error_per_k": _rounded(trend.slope_error),
            "theory_per_k": _rounded(theory),
            "paper_per_k": PAPERS.get(name),
            "last_dv_over_v": _rounded(coda.dv_over_v[-1]),
            "last_spread": _rounded(coda.spread[-1]),
            "least_correlation": _rounded(coda.correlation.min()),
            "records": len(heat),
            "seconds": round(seconds, 1),
            "core_seconds": round(time.process_time() - began, 1),
            "warnings": result.warnings,
        }
        # Theory knows neither of a fixed base nor of the waves along the edges.
        tolerance = 0.1 if follows or given.base == "fixed" else 0.05
        agree.append(abs(trend.slope / theory - 1) < tolerance)
        if name == "constant":
            figures["centre_lag_error"] = _lag_error(result)
    figures["line_force_error"] = line_force_error(0)
    figures["bent_line_force_error"] = line_force_error(0.03)
    figures["energy_drift"] = energy_drift(1_000_000)[0]
    agree += [figures[name] < 0.01 for name in ("centre_lag_error", "bent_line_force_error")]
    return figures | {"answers_agree": all(agree) and figures["energy_drift"] < 1e-9}


def _lag_error(result: Any) -> float:
    """The worst over the first step, as a share of the lag itself."""
    given = result.parameters
    first = (result.time_s > 0) & (result.time_s <= given.hold)
    true = [given.step * centre_lag(given, moment) for moment in result.time_s[first]]
    return float(np.abs((result.edge_c - result.centre_c)[first] / true - 1).max())


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")


if __name__ == "__main__":
    report(__doc__, measure)
