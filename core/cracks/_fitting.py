"""Runs either solver over many cells."""

import numpy as np

from fracscope.core._progress import Progress, no_progress
from fracscope.core._threads import in_threads
from fracscope.core.cracks._forward import Medium
from fracscope.core.cracks._solver import (
    ASSESSMENT_COLUMNS,
    COST,
    MOST_STEPS,
    PREDICTED,
    Problem,
    fit_cells,
    objective,
)
from fracscope.core.data._arrays import Floats

_BATCH = 2000
_POOR_FIT = 4.0
# Cracks under so many apertures long act as pores, and make a minimum of their own.
_ROUND = 100
# An unknown, and where in its range to put it: short cracks, long ones, and wide ones.
_OTHER_STARTS = ((0, 0.05), (0, 1.0), (1, 1.0))
# BOBYQA's steps, as shares of each unknown's range.
_FIRST_STEP, _LAST_STEP, _MOST_EVALUATIONS = 0.1, 1e-6, 2000


def fit(
    medium: Medium,
    problem: Problem,
    cells: Floats,
    start: Floats | None = None,
    *,
    steps: int = MOST_STEPS,
    progress: Progress = no_progress,
) -> tuple[Floats, Floats]:
    """Each cell's unknowns and their assessment."""
    cells = np.ascontiguousarray(cells, dtype=float)
    unknowns, found = np.empty((len(cells), 4)), np.empty((len(cells), ASSESSMENT_COLUMNS))
    unknowns[:] = problem.start if start is None else start

    def work(first: int) -> None:
        part = slice(first, first + _BATCH)
        fit_cells(medium, problem, cells[part], unknowns[part], steps, found[part])
        if steps:
            _try_other_starts(medium, problem, cells[part], unknowns[part], found[part])

    in_threads(work, range(0, len(cells), _BATCH), progress, "Inverting")
    return unknowns, found


def _try_other_starts(
    medium: Medium, problem: Problem, cells: Floats, unknowns: Floats, found: Floats
) -> None:
    """A poor fit, or one on a bound or of round cracks, may have a better minimum elsewhere."""
    free = problem.high > problem.low
    residuals = (found[:, PREDICTED : PREDICTED + 2] - cells[:, :2]) / problem.errors
    bound = np.any(((unknowns <= problem.low) | (unknowns >= problem.high)) & free, axis=1)
    bound |= unknowns[:, 0] < _ROUND * np.exp(unknowns[:, 1])
    misfit = np.sum(residuals**2, axis=1)
    rows = np.flatnonzero((misfit > _POOR_FIT) | (bound & (misfit > 1e-12)))
    doubtful, assessed = cells[rows], found[rows]
    for column, share in _OTHER_STARTS:
        if free[column]:
            trial = unknowns[rows]
            trial[:, column] = problem.low[column] + share * (problem.high - problem.low)[column]
            fit_cells(medium, problem, doubtful, trial, MOST_STEPS, assessed)
            better = assessed[:, COST] < found[rows, COST] * (1 - 1e-6)
            unknowns[rows[better]], found[rows[better]] = trial[better], assessed[better]


def fit_by_bobyqa(
    medium: Medium, problem: Problem, cells: Floats, *, progress: Progress = no_progress
) -> tuple[Floats, Floats]:
    """The paper's way: Powell's BOBYQA, one cell after another."""
    import nlopt

    cells = np.ascontiguousarray(cells, dtype=float)
    free = np.flatnonzero(problem.high > problem.low)
    unknowns, x, work = np.tile(problem.start, (len(cells), 1)), problem.start.copy(), np.empty(42)
    if not len(free):
        return fit(medium, problem, cells, steps=0)
    span = (problem.high - problem.low)[free]
    lowest, index = np.inf, 0

    def cost(values: Floats, gradient: Floats) -> float:
        nonlocal lowest
        x[free] = values
        value = objective(medium, problem, cell, x, work)
        if value < lowest:  # kept here, as NLopt gives no point when rounding stops it
            lowest, unknowns[index] = value, x
        return value

    optimiser = nlopt.opt(nlopt.LN_BOBYQA, len(free))
    optimiser.set_min_objective(cost)
    optimiser.set_lower_bounds(problem.low[free])
    optimiser.set_upper_bounds(problem.high[free])
    optimiser.set_initial_step(_FIRST_STEP * span)
    optimiser.set_xtol_abs(_LAST_STEP * span)
    optimiser.set_maxeval(_MOST_EVALUATIONS)
    for index, cell in enumerate(cells):  # noqa: B007 - `cost` reads both
        progress(index / len(cells), "Inverting")
        lowest = np.inf
        try:
            optimiser.optimize(problem.start[free])
        except nlopt.RoundoffLimited:
            continue
    return fit(medium, problem, cells, np.clip(unknowns, problem.low, problem.high), steps=0)
