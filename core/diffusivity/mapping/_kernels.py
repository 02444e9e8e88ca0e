"""numba kernels of the local fits. Serial and without the GIL.

A patch of the front is s = a + b |x| + c · x, where s = √(4πt) and x is the offset from the
source: a cone, which is exact in a uniform medium however wide the patch, and a tilt.
"""

import numpy as np
from numba import njit

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.diffusivity._kernels import Counts

_kernel = njit(cache=True, nogil=True)

TERMS = 5
# A first fit follows this quantile. The gap from there down to the next is the unit of time in
# which a patch's scatter is measured.
_PILOT_SHARE, _GAP_SHARE = 0.25, 0.10
_MOST_STEPS = 30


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
def _fit_quantile(
    design: Floats,
    times: Floats,
    weights: Floats,
    shares: Floats,
    band: float,
    ridge: float,
    guess: Floats,
) -> Floats:
    """Smoothed quantile regression by damped Newton steps. `ridge` holds back the tilt."""
    pull = np.zeros(TERMS)
    for j in range(TERMS):
        for i in range(len(times)):
            pull[j] += design[j, i] * weights[i] * shares[i]
    fit, trial, step = guess.copy(), guess.copy(), np.zeros(TERMS)
    residuals, hessian = np.empty(len(times)), np.empty((TERMS, TERMS))
    lowest, length = np.inf, 1.0
    for _ in range(4 * _MOST_STEPS):
        _residuals(design, times, trial, residuals)
        loss = _lead(residuals, weights, band)
        for j in range(TERMS):
            loss += trial[j] * (0.5 * ridge * trial[j] * (j > 1) - pull[j])
        if loss < lowest:
            lowest, fit[:], length = loss, trial, min(2 * length, 1.0)
            _newton_system(design, residuals, weights, band, hessian, step)
            for j in range(TERMS):
                step[j] += pull[j] - ridge * fit[j] * (j > 1)
                hessian[j, j] += ridge * (j > 1) + 0.01 / band
            _solve(hessian, step)
        else:
            length /= 4
        moved = 0.0
        for j in range(TERMS):
            trial[j] = fit[j] + length * step[j]
            moved = max(moved, abs(length * step[j]))
        if moved < 0.02 * band:
            break
    return fit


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
def _level_and_gap(residuals: Floats, least_gap: float) -> tuple[float, float]:
    ordered = np.sort(residuals)
    level = ordered[int(_PILOT_SHARE * len(ordered))]
    return level, max(level - ordered[int(_GAP_SHARE * len(ordered))], least_gap)


@_kernel
def fit_patch(
    offsets: Floats,
    times: Floats,
    shares: Floats,
    counts: Counts,
    members: Indices,
    centre: Floats,
    radius: float,
    tune: Floats,
) -> Floats:
    """Rows of a, b and c: the fit to the member events, then that to each resample in `counts`."""
    size, reach = len(members), np.sqrt(np.sum(centre**2))
    design, weights = np.ones((TERMS, size)), np.empty(size)
    for i, event in enumerate(members):
        x = offsets[event]
        design[1, i] = (np.sqrt(x[0] ** 2 + x[1] ** 2 + x[2] ** 2) - reach) / radius
        for axis in range(3):
            design[2 + axis, i] = (x[axis] - centre[axis]) / radius
        weights[i] = max(
            1 - (design[2, i] ** 2 + design[3, i] ** 2 + design[4, i] ** 2) ** tune[3], 0.0
        )
    times, shares, residuals = times[members], shares[members], np.empty(size)

    # The rise across the patch at the mean slowness from the source is the size a tilt may have.
    rise = np.quantile(times, _GAP_SHARE) / (reach / radius + 0.5)
    fit, pilot_shares, ridge = np.zeros(TERMS), np.full(size, _PILOT_SHARE), 0.0
    fit[1] = rise
    for stage in range(4):
        _residuals(design, times, fit, residuals)
        level, gap = _level_and_gap(residuals, 1e-3 * rise)
        # A normal prior, weighed against the quantile's own variance.
        ridge = tune[2] * gap / rise**2
        if stage < 3:
            fit[0] += level
            fit = _fit_quantile(design, times, weights, pilot_shares, gap, 3 * ridge, fit)
    weights *= residuals > level - tune[1] * gap
    fit[0] += level - gap
    band = tune[0] * gap
    fit = _fit_quantile(design, times, weights, shares, band, ridge, fit)

    fits, drawn = np.empty((1 + len(counts), TERMS)), np.empty(size)
    fits[0] = fit
    for resample in range(len(counts)):
        for i in range(size):
            drawn[i] = weights[i] * counts[resample, members[i]]
        fits[1 + resample] = _fit_quantile(design, times, drawn, shares, band, ridge, fit)
    fits[:, 1:] /= radius
    for row in fits:
        row[0] -= row[1] * reach + row[2] * centre[0] + row[3] * centre[1] + row[4] * centre[2]
    return fits


@_kernel
def blend_patches(fits: Floats, nearest: Indices, weights: Floats, offsets: Floats) -> Floats:
    """Rows of s, of |∇s|² and of the standard error of its logarithm, at each offset."""
    found, gradients = np.empty((3, len(offsets))), np.empty((fits.shape[1], 3))
    flat, blend = fits.reshape(len(fits), -1), np.empty(fits.shape[1] * TERMS)
    resamples = fits.shape[1] - 1
    for node, x in enumerate(offsets):
        blend[:] = 0.0
        for k in range(nearest.shape[1]):
            patch, weight = flat[nearest[node, k]], weights[node, k]
            for j in range(len(blend)):
                blend[j] += weight * patch[j]
        reach = np.sqrt(x[0] ** 2 + x[1] ** 2 + x[2] ** 2)
        for axis in range(3):
            # At the cone's tip any direction will do.
            outward = x[axis] / reach if reach > 0 else np.sqrt(1 / 3)
            for row in range(1 + resamples):
                gradients[row, axis] = (
                    blend[row * TERMS + 1] * outward + blend[row * TERMS + 2 + axis]
                )
        best = gradients[0]
        squared = best[0] ** 2 + best[1] ** 2 + best[2] ** 2 + 1e-300
        spread = sideways = 0.0
        for g in gradients[1:]:
            own = g[0] ** 2 + g[1] ** 2 + g[2] ** 2 + 1e-300
            spread += np.log(own / squared) ** 2
            sideways += own - (g[0] * best[0] + g[1] * best[1] + g[2] * best[2]) ** 2 / squared
        found[0, node] = (
            blend[0] + blend[1] * reach + blend[2] * x[0] + blend[3] * x[1] + blend[4] * x[2]
        )
        # Noise across the gradient can only lengthen it.
        found[1, node] = squared / (1 + sideways / resamples / squared)
        found[2, node] = np.sqrt(spread / resamples)
    return found
