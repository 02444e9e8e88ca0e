"""The estimate for prepared motion: search, clusters, errors and flags, in samples and radians."""

from dataclasses import dataclass, replace

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.splitting._bootstrap import bootstrap
from fracscope.core.splitting._clusters import cluster_windows
from fracscope.core.splitting._confidence import fine_errors, grid_errors
from fracscope.core.splitting._kernels import EIGENVALUE
from fracscope.core.splitting._motion import Motion, on_search_clock
from fracscope.core.splitting._parameters import SplittingParameters
from fracscope.core.splitting._preparing import Prepared
from fracscope.core.splitting._quality import chance_of_noise, is_null, skips_cycle
from fracscope.core.splitting._search import METHODS, Grid, Solution, harmonics_of, solve

# On the search clock. The last is the samples of all windows together.
_MOST_LAGS, _LONGEST_WINDOW, _MOST_SAMPLES = 5_000, 50_000, 20_000_000


@dataclass(frozen=True, eq=False)
class Fit:
    """`answers` has each window's angle, lag and their errors; `chosen` is the row of `best`."""

    motion: Motion
    grid: Grid
    best: Solution
    harmonics: Floats
    f_test: Floats
    resampled: Floats
    answers: Floats
    clusters: Indices
    chosen: int
    null: bool
    cycle_skip: bool


def _require_room(windows: Indices, grid: Grid) -> None:
    longest, lags = int(np.ptp(windows)), int(grid.limit)
    if lags > _MOST_LAGS or longest > min(_LONGEST_WINDOW, _MOST_SAMPLES / len(windows)):
        raise InputError(
            f"Windows of {longest:,} samples with {lags:,} lags are too much to search; "
            "shorten the window, or lower the largest delay or the high corner."
        )


def fit_splitting(
    prepared: Prepared, parameters: SplittingParameters, polarisation: float, progress: Progress
) -> Fit:
    delay = parameters.max_delay
    first_s, last_s = prepared.windows.min() - delay, prepared.windows.max() + 2 * delay
    motion = on_search_clock(prepared.motion, first_s, last_s, delay / parameters.lags)
    # Rounded, so that a delay of a whole number of samples keeps its last lag.
    limit = round(delay / motion.interval_s, 4)
    grid = Grid(round(180 / parameters.angle_step), limit, METHODS[parameters.method], polarisation)
    windows = np.rint((prepared.windows - motion.first_s) / motion.interval_s).astype(np.intp)
    windows[:, 1] += 1
    _require_room(windows, grid)

    period = prepared.period_s / motion.interval_s
    solutions = solve(motion.values, windows, grid, progress_between(progress, 0, 0.5))
    errors = grid_errors(solutions, grid)
    clusters, chosen = cluster_windows(solutions.found, errors, period, limit)
    best = linear = solutions.one(chosen)
    harmonics = harmonics_of(motion.values, best.window, grid)
    if grid.method != EIGENVALUE:
        # Whether the wave is split at all does not depend on how its splitting is measured.
        own = replace(grid, method=EIGENVALUE)
        linear = solve(motion.values, windows[[chosen]], own, no_progress).one(0)
    resampling = progress_between(progress, 0.5, 1)
    window_s = tuple(prepared.windows[chosen].tolist())
    quiet = chance_of_noise(prepared.motion, window_s, linear.by_lag[0] * motion.scale**2)
    null = is_null(linear, 2 * harmonics[0, 0], quiet)
    return Fit(
        motion,
        grid,
        best,
        harmonics,
        fine_errors(harmonics, best, grid, errors[chosen]),
        bootstrap(motion.values, best, grid, parameters.resamples, parameters.seed, resampling),
        np.column_stack([solutions.found[:, :2], errors]),
        clusters,
        chosen,
        null,
        not null and skips_cycle(best, period),
    )
