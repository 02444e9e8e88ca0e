"""numba kernels that fit one patch of the front. Serial and without the GIL.

The model is `times ≈ fit @ design`. The design's rows are a constant, the distance from the
source and the three coordinates; the last three terms are the patch's tilt.
"""

import numpy as np
from numba import njit

from fracscope.core.data._arrays import Floats
from fracscope.core.diffusivity._kernels import Counts

_kernel = njit(cache=True, nogil=True)

TERMS = 5
_MOST_TRIALS = 100
# In bands: the step at which a fit has settled.
_SETTLED = 0.05
# In events: keeps a step finite when too few of them lie within the band.
_DAMPING = 0.02


@_kernel
def _residuals(design: Floats, times: Floats, fit: Floats, residuals: Floats) -> None:
    cone, down, north, east = design[1], design[2], design[3], design[4]
    a, b, c, d, e = fit[0], fit[1], fit[2], fit[3], fit[4]
    for i in range(len(times)):
        residuals[i] = times[i] - (a + b * cone[i] + c * down[i] + d * north[i] + e * east[i])


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _lead(residuals: Floats, weights: Floats, band: float) -> float:
    """By how much, in all, events are ahead of the front, with the corner rounded over ±band."""
    total, curvature = 0.0, 0.25 / band
    for i in range(len(residuals)):
        ahead = max(band - residuals[i], 0.0)
        rounded = min(ahead, 2 * band)
        total += weights[i] * (curvature * rounded * rounded + ahead - rounded)
    return total


@_kernel
def _solve(matrix: Floats, vector: Floats) -> None:
    """In place, from the lower triangle of a positive matrix; LAPACK's call costs more."""
    for j in range(TERMS):
        for i in range(j + 1, TERMS):
            factor = matrix[i, j] / matrix[j, j]
            vector[i] -= factor * vector[j]
            for k in range(j + 1, i + 1):
                matrix[i, k] -= factor * matrix[k, j]
    for j in range(TERMS - 1, -1, -1):
        for i in range(j + 1, TERMS):
            vector[j] -= matrix[i, j] * vector[i]
        vector[j] /= matrix[j, j]


@_kernel
def _newton_system(
    design: Floats, residuals: Floats, weights: Floats, band: float, hessian: Floats, push: Floats
) -> None:
    hessian[:], push[:] = 0.0, 0.0
    for i in range(len(residuals)):
        if residuals[i] < band and weights[i] > 0:
            ahead = weights[i] * min(0.5 - 0.5 * residuals[i] / band, 1.0)
            bend = 0.5 * weights[i] / band * (residuals[i] > -band)
            for j in range(TERMS):
                push[j] -= ahead * design[j, i]
                for k in range(j + 1):
                    hessian[j, k] += bend * design[j, i] * design[k, i]


@_kernel
def _fit_quantile(
    design: Floats,
    times: Floats,
    weights: Floats,
    shares: Floats,
    band: float,
    ridge: float,
    fit: Floats,
) -> None:
    """Improve `fit` by damped Newton steps, until `shares` of the events are ahead of it."""
    pull, trial, step = np.zeros(TERMS), np.zeros(TERMS), np.zeros(TERMS)
    for j in range(TERMS):
        trial[j] = fit[j]
        for i in range(len(times)):
            pull[j] += design[j, i] * weights[i] * shares[i]
    residuals, hessian = np.zeros(len(times)), np.zeros((TERMS, TERMS))
    lowest, length = np.inf, 1.0
    for _ in range(_MOST_TRIALS):
        _residuals(design, times, trial, residuals)
        loss = _lead(residuals, weights, band)
        for j in range(TERMS):
            loss += trial[j] * (0.5 * ridge * trial[j] * (j > 1) - pull[j])
        if loss < lowest:
            lowest, length = loss, min(2 * length, 1.0)
            _newton_system(design, residuals, weights, band, hessian, step)
            for j in range(TERMS):
                fit[j] = trial[j]
                step[j] += pull[j] - ridge * fit[j] * (j > 1)
                hessian[j, j] += ridge * (j > 1) + 0.5 * _DAMPING / band
            _solve(hessian, step)
        else:
            length /= 4
        moved = 0.0
        for j in range(TERMS):
            trial[j] = fit[j] + length * step[j]
            moved = max(moved, abs(length * step[j]))
        if moved < _SETTLED * band:
            break


@_kernel
def fit_quantiles(
    designs: Floats,
    times: Floats,
    weights: Floats,
    shares: Floats,
    counts: Counts,
    bands: Floats,
    ridges: Floats,
    fits: Floats,
) -> None:
    """Smoothed quantile regression, improving `fits` (patch, draw, term) in place.

    The other arrays also go by patch first. `counts` (patch, event, draw) multiplies the weights.
    """
    drawn = np.zeros(times.shape[1])
    for p in range(len(fits)):
        for draw in range(fits.shape[1]):
            for i in range(len(drawn)):
                drawn[i] = weights[p, i] * counts[p, i, draw]
            _fit_quantile(
                designs[p], times[p], drawn, shares[p], bands[p], ridges[p], fits[p, draw]
            )
