"""Resampling events, and the intervals that follow."""

from collections.abc import Callable

import numpy as np
from scipy.special import bdtr

from fracscope.core._progress import Progress
from fracscope.core._threads import in_threads
from fracscope.core.data._angles import angle_between_axes
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.diffusivity._kernels import Counts, draw_counts, rank_of_share

_TAIL = (1 - 0.95 ** (1 / 3)) / 2
_BATCH = 5


def resample(
    estimate: Callable[[Counts], Floats], events: int, resamples: int, seed: int, progress: Progress
) -> Floats:
    """The estimate for each resample. The number of threads does not change it."""
    seeds = np.random.SeedSequence(seed).generate_state(resamples, np.uint64)

    def batch(first: int) -> list[Floats]:
        counts, estimates = np.empty(events, dtype=np.uint8), []
        for own_seed in seeds[first : first + _BATCH]:
            draw_counts(own_seed, counts)
            estimates.append(estimate(counts))
        return estimates

    return np.concatenate(in_threads(batch, range(0, resamples, _BATCH), progress, "Resampling"))


def share_interval(values: Floats, share: float) -> tuple[float, float]:
    """The 95 % bootstrap interval of `enclosing_value`, which has a closed form."""
    count = len(values)
    rank = rank_of_share(share, count)
    spread = int(5 * np.sqrt(count)) + 2
    ranks = np.arange(max(rank - spread, 1), min(rank + spread, count) + 1)
    at_most = 1 - bdtr(rank - 1, count, ranks / count)
    limits = ranks[np.searchsorted(at_most, [0.025, 0.975])] - 1
    low, high = np.partition(values, limits)[limits]
    return float(low), float(high)


def principal_uncertainty(tensor: Floats, resampled: Floats) -> tuple[Floats, Floats]:
    """Intervals of the ascending principal values, and 95 % cones of their axes in degrees.

    The three intervals hold together with 95 % confidence, since a tensor is used as a whole.
    Where two values cannot be told apart, sorting pushes them apart in every resample too. Their
    intervals then reach to that of their mean, and their axes get a cone of 90 degrees.
    """
    values, axes = np.linalg.eigh(tensor)
    drawn_values, drawn_axes = np.linalg.eigh(resampled)
    # A front that does not close has an infinite value, which the solver gives as negative.
    drawn_values = np.where(drawn_values > 0, drawn_values, np.inf)
    order = np.argsort(drawn_values, axis=1)
    drawn_values = np.take_along_axis(drawn_values, order, axis=1)
    drawn_axes = np.take_along_axis(drawn_axes, order[:, None, :], axis=2)

    intervals = np.array([_interval(column) for column in drawn_values.T])
    cones = np.quantile(angle_between_axes(drawn_axes.swapaxes(1, 2), axes.T), 0.95, axis=0)
    alike = _alike_neighbours(values, axes.T @ resampled @ axes)
    groups = [[0, 1, 2]] * int(alike.all()) + [[i, i + 1] for i in range(2) if alike[i]]
    for group in groups:
        low, high = _interval(drawn_values[:, group].mean(axis=1))
        intervals[group, 0] = np.minimum(intervals[group, 0], low)
        intervals[group, 1] = np.maximum(intervals[group, 1], high)
        cones[group] = 90.0
    intervals = np.column_stack(
        [np.fmin(intervals[:, 0], values), np.fmax(intervals[:, 1], values)]
    )
    return intervals, cones


def _interval(draws: Floats) -> tuple[float, float]:
    ordered, tail = np.sort(draws), max(round(_TAIL * (len(draws) + 1)) - 1, 0)
    return float(ordered[tail]), float(ordered[-1 - tail])


def _alike_neighbours(values: Floats, rotated: Floats) -> Mask:
    """Whether each gap between neighbouring values is one that noise alone could open."""
    relative = rotated / np.sqrt(np.outer(values, values))
    alike = np.zeros(2, dtype=bool)
    for i in range(2):
        first, second, cross = relative[:, i, i], relative[:, i + 1, i + 1], relative[:, i, i + 1]
        noise = np.hypot(first - second, 2 * cross) / np.abs((first + second) / 2)
        alike[i] = np.log(values[i + 1] / values[i]) < np.quantile(noise, 0.99)
    return alike
