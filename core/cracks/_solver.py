"""numba kernels that fit cells by Gauss–Newton steps within bounds, and assess the fits.

A cell is five numbers: Vp, Vs, density, and what the bulk and shear unknowns are multiples of.
"""

import math
from typing import NamedTuple

import numpy as np

from fracscope.core.cracks._forward import Medium, kernel, velocities
from fracscope.core.data._arrays import Floats

MOST_STEPS = 100
# The columns of an assessment.
PREDICTED, COST, VARIANCE, NOISE_VARIANCE, RESOLUTION = 0, 2, 3, 7, 11
# How far the length moves with a standard deviation of the aperture's prior.
APERTURE_SHIFT, ASSESSMENT_COLUMNS = 15, 16
# Steps and normal equations are in units of each unknown's range.
_NUDGE, _DAMPING, _UNIFORM_PRECISION = 1e-6, 1e-10, 12.0


class Problem(NamedTuple):
    """Four of each. A fixed unknown has `low == high`; `weight` is 1 over a prior's spread."""

    start: Floats
    low: Floats
    high: Floats
    weight: Floats
    vp_error: float
    vs_error: float
    paper: bool

    @property
    def errors(self) -> tuple[float, float]:
        return self.vp_error, self.vs_error


@kernel
def _predict(medium: Medium, cell: Floats, x: Floats, work: Floats) -> tuple[float, float]:
    return velocities(medium, x[0], math.exp(x[1]), x[2] * cell[3], x[3] * cell[4], cell[2], work)


@kernel
def _residuals(problem: Problem, cell: Floats, vp: float, vs: float) -> tuple[float, float]:
    if problem.paper:
        return (vp / cell[0]) ** 2 - 1, (vs / cell[1]) ** 2 - 1
    return (vp - cell[0]) / problem.vp_error, (vs - cell[1]) / problem.vs_error


@kernel
def _cost(problem: Problem, cell: Floats, x: Floats, vp: float, vs: float) -> float:
    """Half the sum of squares: eq. 5, or the negative logarithm of the posterior."""
    p, s = _residuals(problem, cell, vp, vs)
    total = p * p + s * s
    for j in range(4):
        total += (problem.weight[j] * (x[j] - problem.start[j])) ** 2
    return total / 2


@kernel
def objective(medium: Medium, problem: Problem, cell: Floats, x: Floats, work: Floats) -> float:
    vp, vs = _predict(medium, cell, x, work)
    return _cost(problem, cell, x, vp, vs)


@kernel
def _solve_free(normal: Floats, right: Floats, held: Floats, scratch: Floats) -> None:
    """Solve 4×4 normal equations in place of `right`. Where `held` is not 0 the answer is 0."""
    for i in range(4):
        for j in range(4):
            scratch[i, j] = (i == j) * 1.0 if held[i] or held[j] else normal[i, j]
        right[i] = 0.0 if held[i] else right[i]
    for k in range(4):
        scratch[k, k] = 1 / scratch[k, k]
        for i in range(k + 1, 4):
            factor = scratch[i, k] * scratch[k, k]
            for j in range(k + 1, 4):
                scratch[i, j] -= factor * scratch[k, j]
            right[i] -= factor * right[k]
    for k in range(3, -1, -1):
        for j in range(k + 1, 4):
            right[k] -= scratch[k, j] * right[j]
        right[k] *= scratch[k, k]


@kernel
def _bounded_step(normal: Floats, rows: Floats, scratch: Floats) -> None:
    """Minimise a quadratic in a box, by active sets.

    `rows` are the gradient, the least and the greatest step, the step found, and working room.
    """
    gradient, least, most, step, move, held = rows[0], rows[1], rows[2], rows[3], rows[4], rows[5]
    for j in range(4):
        step[j] = 0.0
        pressed_low, pressed_high = least[j] == 0 and gradient[j] >= 0, most[j] == 0
        held[j] = -1.0 if pressed_low else 1.0 if pressed_high and gradient[j] <= 0 else 0.0
    for _ in range(16):
        for i in range(4):
            move[i] = -gradient[i]
            for j in range(4):
                move[i] -= normal[i, j] * step[j]
        _solve_free(normal, move, held, scratch)
        share, met = 1.0, -1
        for j in range(4):
            if move[j]:
                room = ((most[j] if move[j] > 0 else least[j]) - step[j]) / move[j]
                if room < share:
                    share, met = room, j
        for j in range(4):
            step[j] += share * move[j]
        if met >= 0:
            held[met] = 1.0 if move[met] > 0 else -1.0
            continue
        strongest = 0.0
        for i in range(4):
            pull = gradient[i]
            for j in range(4):
                pull += normal[i, j] * step[j]
            if most[i] > least[i] and pull * held[i] > strongest:
                strongest, met = pull * held[i], i
        if met < 0:
            return
        held[met] = 0.0


@kernel
def fit_cells(
    medium: Medium, problem: Problem, cells: Floats, unknowns: Floats, steps: int, found: Floats
) -> None:
    """Improve `unknowns` (n, 4) in place by at most `steps` steps, and assess them in `found`."""
    work, trial, rows = np.empty(42), np.empty(4), np.empty((6, 4))
    slopes, normal, scratch = np.zeros((2, 4)), np.empty((4, 4)), np.empty((4, 4))
    low, high, span = problem.low, problem.high, problem.high - problem.low
    for index in range(len(cells)):
        cell, x = cells[index], unknowns[index]
        vp, vs = _predict(medium, cell, x, work)
        cost, caution = _cost(problem, cell, x, vp, vs), _DAMPING
        for taken in range(steps + 1):
            for j in range(4):
                if span[j]:
                    kept, nudge = x[j], _NUDGE
                    if j == 0:  # the slope that matters is past where cracks are still round
                        nudge = min(max(nudge, (10 * math.exp(x[1]) - kept) / span[0]), 0.01)
                    x[j] += nudge * span[j]
                    moved_vp, moved_vs = _predict(medium, cell, x, work)
                    x[j] = kept
                    slopes[0, j], slopes[1, j] = (moved_vp - vp) / nudge, (moved_vs - vs) / nudge
            if taken == steps:
                break
            p, s = _residuals(problem, cell, vp, vs)
            p_rate = 2 * vp / cell[0] ** 2 if problem.paper else 1 / problem.vp_error
            s_rate = 2 * vs / cell[1] ** 2 if problem.paper else 1 / problem.vs_error
            size = 0.0
            for i in range(4):
                p_slope, s_slope = p_rate * slopes[0, i], s_rate * slopes[1, i]
                for j in range(4):
                    normal[i, j] = p_slope * p_rate * slopes[0, j] + s_slope * s_rate * slopes[1, j]
                size += normal[i, i]
                pull = problem.weight[i] ** 2 * span[i]
                normal[i, i] += pull * span[i]
                rows[0, i] = p_slope * p + s_slope * s + pull * (x[i] - problem.start[i])
                per_span = 1 / span[i] if span[i] else 0.0
                rows[1, i], rows[2, i] = (low[i] - x[i]) * per_span, (high[i] - x[i]) * per_span
            # Damping makes the step the shortest where the data leave a choice.
            improved, added = False, 0.0
            while not improved and caution < 1e3:
                for j in range(4):
                    normal[j, j] += (caution - added) * size
                added = caution
                _bounded_step(normal, rows, scratch)
                promised = 0.0
                for j in range(4):
                    promised -= rows[0, j] * rows[3, j]
                    trial[j] = min(max(x[j] + rows[3, j] * span[j], low[j]), high[j])
                    if rows[5, j]:
                        trial[j] = high[j] if rows[5, j] > 0 else low[j]
                if not promised > 1e-9 * cost + 1e-24:
                    break
                new_vp, new_vs = _predict(medium, cell, trial, work)
                new_cost = _cost(problem, cell, trial, new_vp, new_vs)
                improved, poor = new_cost < cost, not cost - new_cost > promised / 8
                caution = max(caution * 10, 1e-6) if poor else max(caution / 10, _DAMPING)
                if improved:
                    vp, vs, cost = new_vp, new_vs, new_cost
                    for j in range(4):
                        x[j] = trial[j]
            if not improved:
                break
        found[index, PREDICTED], found[index, PREDICTED + 1], found[index, COST] = vp, vs, cost
        # The aperture alone slows the waves by a step near no length, which is not a slope.
        past = min(300 * math.exp(x[1]), 0.05 * span[0])
        if span[0] and x[0] < past:
            kept, x[0] = x[0], past
            vp, vs = _predict(medium, cell, x, work)
            x[0] += _NUDGE * span[0]
            moved_vp, moved_vs = _predict(medium, cell, x, work)
            x[0] = kept
            slopes[0, 0], slopes[1, 0] = (moved_vp - vp) / _NUDGE, (moved_vs - vs) / _NUDGE
        _assess(problem, slopes, found[index], normal, rows, scratch)


@kernel
def _assess(
    problem: Problem, slopes: Floats, found: Floats, normal: Floats, rows: Floats, scratch: Floats
) -> None:
    """Linearised variances. Bounds with no prior count as a uniform one for the other unknowns."""
    column, held, precision = rows[0], rows[1], rows[2]
    for i in range(4):
        span = problem.high[i] - problem.low[i]
        held[i] = span == 0
        precision[i] = (problem.weight[i] * span) ** 2 or _UNIFORM_PRECISION
        for j in range(4):
            normal[i, j] = slopes[0, i] * slopes[0, j] / problem.vp_error**2
            normal[i, j] += slopes[1, i] * slopes[1, j] / problem.vs_error**2
        normal[i, i] += precision[i]
    for i in range(4):
        if i == 1 and not (problem.weight[0] or problem.paper):
            # A free length takes up all that it can explain, and leaves the others the rest.
            normal[0, 0] -= precision[0] * (1 - 1e-6)
        for j in range(4):
            column[j] = i == j
        _solve_free(normal, column, held, scratch)
        p_gain = s_gain = 0.0
        for j in range(4):
            p_gain += slopes[0, j] * column[j] / problem.vp_error
            s_gain += slopes[1, j] * column[j] / problem.vs_error
        resolution = max(1 - column[i] * precision[i], 1e-12)
        # With no prior of its own, nothing pulls the estimate in.
        widening = 1.0 if problem.weight[i] else 1 / resolution
        square = (problem.high[i] - problem.low[i]) ** 2
        found[VARIANCE + i] = square * column[i] * widening
        found[NOISE_VARIANCE + i] = square * (p_gain**2 + s_gain**2) * widening**2
        found[RESOLUTION + i] = resolution
        if i == 0:
            found[APERTURE_SHIFT] = math.sqrt(square * precision[1]) * column[1] * widening
