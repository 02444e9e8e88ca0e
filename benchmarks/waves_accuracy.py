"""Simulated records against closed forms, with the default grid, and what the boundaries return."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report

sys.path.append(str(Path(__file__).resolve().parents[1]))
from tests.wave_checks import (
    PLACES,
    SOURCE,
    TILTED,
    boundary_return,
    group_speed_errors,
    stokes_gap,
)

RAYS = np.array([[1.0, -1, 1], [1, 1, 1], [-1, 1, 1], [1, 1, -1]]) / 3**0.5


def percent(share: float) -> float:
    return round(100 * float(share), 2)


def measure() -> dict[str, Any]:
    figures = {f"stokes_order_{order}_percent": percent(stokes_gap(order)) for order in (4, 6, 8)}
    figures["stokes_far_percent"] = percent(stokes_gap(8, SOURCE + 5 * (PLACES[:1] - SOURCE)))
    errors = np.abs([group_speed_errors(ray, (60.0, 110.0)) for ray in RAYS]).max(axis=0)
    for name, error in zip(("qp", "qsv", "sh"), errors, strict=True):
        figures[f"group_{name}_percent"] = percent(error)
    for name, rock in (("isotropic", {}), ("tilted", TILTED)):
        returned = [boundary_return(length, section=True, **rock) for length in (60, 250, 600)]
        figures[f"return_2d_{name}_percent"] = list(map(percent, returned))
        figures[f"return_3d_{name}_percent"] = percent(boundary_return(60, **rock))
    return figures


if __name__ == "__main__":
    report(__doc__, measure)
