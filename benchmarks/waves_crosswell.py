"""The synthetic crosswell sample, whole, with the comparisons that the demo has no time for.

The fuller inversion starts from isotropic rock, as the paper's does, and also finds ε, δ and γ.
"""

import dataclasses
from typing import Any

import numpy as np
from measuring import report, timed

import fracscope
from fracscope.sample_projects import _crosswell_site as site
from fracscope.sample_projects._crosswell_project import (
    checks_of,
    contrast,
    crosswell_project,
    velocity_error,
)

ANISOTROPY = {"epsilon": site.EPSILON, "delta": site.DELTA, "gamma": site.GAMMA}
FULLER = {"invert": "vp vs epsilon delta gamma", "bands": 2, "iterations": 8, "smoothing": 0.2}


def measure() -> dict[str, Any]:
    seconds, project = timed(crosswell_project)
    checks, (inversion, migration) = checks_of(project), project.history
    figures = {"sample_s": seconds} | {check.name: check.estimate for check in checks}
    figures["wavelength_m"] = migration.result.wavelength_m
    for name in ("rtm_image", "lsrtm_image"):
        figures[f"{name}_contrast"] = contrast(migration.result, name)

    def invert(**changes: Any) -> fracscope.WaveformInversion:
        parameters = dataclasses.replace(inversion.parameters, **changes)
        return fracscope.invert_waveforms(inversion.inputs[0], parameters)

    figures["unregularised_vp_error"] = velocity_error(invert(regularisation=0).volume)
    seconds, fuller = timed(lambda: invert(**FULLER, **dict.fromkeys(ANISOTROPY)))
    figures |= {"fuller_s": seconds, "fuller_misfit_ratio": fuller.misfit_ratio}
    figures["fuller_vp_error"] = velocity_error(fuller.volume)
    middle = np.linalg.norm(fuller.volume.grid.positions() - site.NOTCH, axis=-1) < 6
    for name, truth in ANISOTROPY.items():
        found = float(fuller.volume.fields[name][middle].mean())
        figures[f"fuller_{name}"] = {"truth": truth, "found": round(found, 3)}
    helps = figures["fwi_vp_error_ratio"] < figures["unregularised_vp_error"]
    return figures | {"answers_agree": helps and all(check.passed for check in checks)}


if __name__ == "__main__":
    report(__doc__, measure)
