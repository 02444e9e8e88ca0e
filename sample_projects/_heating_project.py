"""The heating sample: the paper's granite, simulated twice, and a stand-in for its laboratory."""

import numpy as np

from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.coda.heating._comparison import compare_with_heating
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.core.data._arrays import Floats
from fracscope.core.project._project import Project, run_step
from fracscope.sample_projects import _heating_laboratory as laboratory
from fracscope.sample_projects._checks import Check

CONSTANT = HeatingParameters(step=43.0)
# Codas that change this much are alike only early on, so the records are short.
WESTERLY = HeatingParameters(velocities="westerly", step=20.0, duration=5e-4)
MEASUREMENT = CodaParameters(window_start=3e-5, window_end=5e-4, reference="previous", limit=0.03)


def heating_project(progress: Progress = no_progress) -> Project:
    constant = run_step("heating", (), CONSTANT, None, progress_between(progress, 0, 0.45))
    westerly = run_step("heating", (), WESTERLY, None, progress_between(progress, 0.45, 0.9))
    series = laboratory.laboratory_series(constant.result.series)
    measured = run_step("coda", (series,), MEASUREMENT, None, progress_between(progress, 0.9, 1))
    return Project(
        [constant.result.series, westerly.result.series, series],
        history=[constant, westerly, measured],
    )


def centre_lag(given: HeatingParameters, seconds: float) -> float:
    """Fourier's series for a rectangle: the share of a step that its centre has yet to warm."""
    odd = np.arange(1, 400, 2)[:, None]
    diffusivity = given.conductivity / (given.density * given.heat_capacity)
    decay = np.exp(-diffusivity * seconds * (np.pi * odd / (given.height, given.width)) ** 2)
    return float(np.prod(np.sum(4 / np.pi * (-1) ** (odd // 2) / odd * decay, axis=0)))


def equipartition(heat: Floats) -> Floats:
    """dv/v by the Westerly laws if all modes ring alike: in 2D they number area × Σ 1/v²."""
    size = 1 + WESTERLY.expansion * (heat - heat[0])
    slowness = size * np.hypot(1 / (4920 - 7.19 * heat), 1 / (2700 - 2.79 * heat))
    return slowness[0] / slowness - 1


def checks_of(project: Project) -> list[Check]:
    """The Westerly truth leaves out the edges' own waves, hence its wide tolerance."""
    constant, westerly = [step.result for step in project.history if step.method == "heating"][:2]
    measured = next(step.result for step in project.history if step.method == "coda")
    last = compare_with_heating(measured, [constant, westerly]).legs[-2]
    lag = CONSTANT.step * centre_lag(CONSTANT, 100.0)
    found_lag = float(np.interp(100.0, constant.time_s, constant.edge_c - constant.centre_c))
    expansion, slope = CONSTANT.expansion, laboratory.SLOPE_PER_K
    mixed = float(equipartition(np.array([WESTERLY.start_temperature, 300.0]))[-1])
    return [
        Check("centre_lag_at_100_s_k", lag, found_lag, 0.01 * lag),
        Check("expansion_slope_per_k", -expansion, constant.trend.slope, 0.05 * expansion),
        Check("westerly_dv_over_v", mixed, float(westerly.coda.dv_over_v[-1]), 0.08 * -mixed),
        Check("laboratory_slope_per_k", slope, last.slope, 0.02 * -slope),
        Check("laboratory_damage", laboratory.DAMAGE, float(measured.dv_over_v[-1]), 0.005),
        Check("expansion_share", -expansion / slope, last.share, 0.05 * -expansion / slope),
    ]
