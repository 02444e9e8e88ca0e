"""The F-test's confidence region, and how far it reaches from the best correction."""

import numpy as np

from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.splitting._search import Grid, Solution, Solutions

_FINE = np.linspace(-1, 1, 49)


def misfit_ratio(freedom: Floats | float) -> Floats:
    """The misfit, over the least, that the truth exceeds one time in twenty.

    It is 1 + 2 F(2, ν − 2) / (ν − 2), whose quantiles have a closed form.
    """
    return np.asarray(0.05 ** (-2 / (np.asarray(freedom) - 2)))


def turn_between(first: Floats | float, second: Floats | float) -> Floats:
    """The signed angle in radians from the second axis to the first."""
    return (np.subtract(first, second) + np.pi / 2) % np.pi - np.pi / 2


def _reach(offsets: Floats, inside: Mask) -> Floats:
    return np.max(np.abs(offsets) * inside, axis=-1)


def grid_errors(solutions: Solutions, grid: Grid) -> Floats:
    """The errors of angle and lag in each window, to the nearest node of the grid."""
    angles, lags, misfits = solutions.found.T[..., None]
    levels = misfits * misfit_ratio(solutions.freedom)[:, None]
    across = _reach(turn_between(grid.angles, angles), solutions.by_angle <= levels)
    along = _reach(grid.lags - lags, solutions.by_lag <= levels)
    return np.column_stack([across + np.pi / grid.directions / 2, along + 0.5])


def fine_errors(harmonics: Floats, best: Solution, grid: Grid, rough: Floats) -> Floats:
    """The errors of angle and lag, from a finer grid that is fitted to the region."""
    level = best.misfit * misfit_ratio(best.freedom)
    widest = np.array([np.pi / 2, max(best.lag, grid.limit - best.lag)])
    box = np.minimum(1.5 * rough, widest)
    for _ in range(8):
        turns, lags = box[0] * _FINE, np.clip(best.lag + box[1] * _FINE, 0, grid.limit)
        inside = grid.surface(harmonics, lags, best.angle + turns) <= level
        reach = np.array([_reach(turns, inside).max(), _reach(lags - best.lag, inside.T).max()])
        errors = np.minimum(reach + box * (_FINE[1] - _FINE[0]) / 2, widest)
        cut_off, lost = (errors > box) & (box < widest), errors < box / 3
        if not (cut_off | lost).any():
            break
        box = np.minimum(np.where(cut_off, 2, 1.5) * errors, widest)
    # A narrow, distant island may slip through the finer grid.
    return np.maximum(errors, rough - [np.pi / grid.directions / 2, 0.5])
