"""numba kernels of stretching and of moving windows. Times are in samples from time zero.

A trace x is matched by R((1 + a) t), so that a is dv/v. Each estimate comes with its pulls: how far
the misfit in each bin of the window moved it. Their scatter is its error.
"""

import numpy as np
from numba import njit, uintp

from fracscope.core.coda._reference import Spline
from fracscope.core.coda._traces import Singles
from fracscope.core.data._arrays import Floats, Indices

_kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})
_MOST_STEPS, _CHUNK = 12, 512
# Newton's error after a step of this share of the grid is the square of that, or less.
_CONVERGED = 2e-3
# A longer last step will do if it gains as small a share of the misfit: noise then hides the rest.
_NEAR = 0.03
_HALF, _SIXTH, _TWO = np.float32(0.5), np.float32(1 / 6), np.float32(2)


@_kernel
def evaluate(
    spline: Spline, times: Floats, scale: float, shift: float, value: Singles, slope: Singles,
    bend: Singles,
) -> None:  # fmt: skip
    """R, R′ and R″ at `scale` × `times` + `shift`; the derivatives are by knot, not by sample."""
    knots, top = spline.coefficients, len(spline.coefficients) - 3.0
    origin, rate = spline.origin + spline.density * shift, spline.density * scale
    # In three loops, since only the middle one cannot be vectorised.
    places, near = np.empty(_CHUNK, np.uint32), np.empty((5, _CHUNK), np.float32)
    for first in range(0, len(times), _CHUNK):
        start, count = uintp(first), uintp(min(_CHUNK, len(times) - first))
        for i in range(count):
            place = min(max(origin + rate * times[start + i], 1.0), top)
            knot = np.int32(place)
            places[i], near[4, i] = knot - 1, place - knot
        for i in range(count):
            for k in range(uintp(4)):
                near[k, i] = knots[uintp(places[i]) + k]
        for i in range(count):
            a, b, c, d, f = near[0, i], near[1, i], near[2, i], near[3, i], near[4, i]
            rise, turn = _HALF * (c - a), a + c - _TWO * b
            twist = f * (b + d - _TWO * c - turn)
            value[start + i] = b + _SIXTH * turn + f * (rise + f * (_HALF * turn + _SIXTH * twist))
            slope[start + i] = rise + f * (turn + _HALF * twist)
            bend[start + i] = turn + twist


@_kernel
def recorded(spline: Spline, times: Floats, least: float, most: float) -> tuple[int, int]:
    """The samples at which the reference is on its record for all stretches in a range."""
    early = max(spline.first / (1 + least), spline.first / (1 + most)) - 1e-6
    late = min(spline.last / (1 + least), spline.last / (1 + most)) + 1e-6
    return int(np.searchsorted(times, early)), int(np.searchsorted(times, late))


@_kernel
def stretched(spline: Spline, times: Floats, stretches: Floats) -> Singles:
    """The reference at each stretch, with unit length, and zero where it is off its record."""
    bank = np.zeros((len(stretches), len(times)), np.float32)
    slope, bend = np.empty(len(times), np.float32), np.empty(len(times), np.float32)
    for row, stretch in enumerate(stretches):
        first, stop = recorded(spline, times, stretch, stretch)
        values = bank[row, first:stop]
        evaluate(spline, times[first:stop], 1 + stretch, 0.0, values, slope, bend)
        energy = np.float32(1e-30)
        for i in range(len(values)):
            energy += values[i] * values[i]
        values *= np.float32(1) / np.sqrt(energy)
    return bank


@_kernel
def normalise(traces: Singles) -> None:
    for row in range(len(traces)):
        trace, energy = traces[row], 0.0
        for i in range(len(trace)):
            energy += np.float64(trace[i]) ** 2
        trace *= np.float32(1 / np.sqrt(energy))


@_kernel
def peaks(scan: Singles, grid: Floats, limit: float) -> Floats:
    """Rows of: the best stretch within the limit, the next peak's height, and the height beyond."""
    found = np.full((len(scan), 3), -1.0)
    for row in range(len(scan)):
        best, curve = -np.inf, scan[row]
        for k in range(1, len(grid) - 1):
            place, height = grid[k], np.float64(curve[k])
            if abs(place) > limit:
                found[row, 2] = max(found[row, 2], height)
                continue
            before, after = curve[k - 1] - height, curve[k + 1] - height
            if abs(place) == limit:
                if (before if place > 0 else after) > 0:
                    continue
            elif before >= 0 or after > 0:
                continue
            else:
                offset = (before - after) / (2 * (before + after))
                place += offset * (grid[k + 1] - place)
                height -= (before - after) * offset / 4
            found[row, 1] = max(found[row, 1], min(height, best))
            if height > best:
                best, found[row, 0] = height, place
        if best == -np.inf:
            found[row, 0] = 0.0
    return found


@_kernel
def _sums(x: Singles, lever: Singles, work: Singles, first: int, stop: int, sums: Floats) -> None:
    """Σ of xx, xr, rr, xg, rg, gg, xh, rh, where g and h are r's derivatives by the unknown."""
    xx = xr = rr = xg = rg = gg = xh = rh = np.float32(0)
    for i in range(uintp(first), uintp(max(stop, first))):
        r, g, h = work[0, i], lever[i] * work[1, i], lever[i] * lever[i] * work[2, i]
        xx, xr, rr = xx + x[i] * x[i], xr + x[i] * r, rr + r * r
        xg, rg, gg = xg + x[i] * g, rg + r * g, gg + g * g
        xh, rh = xh + x[i] * h, rh + r * h
    sums[0], sums[1], sums[2], sums[3], sums[4], sums[5] = xx, xr, rr, xg, rg, gg
    sums[6], sums[7] = xh, rh


@_kernel
def _newton(sums: Floats) -> tuple[float, float, float, float]:
    """The correlation, the trace's gain, the step to the peak, and the peak's curvature."""
    xx, xr, rr, xg, rg, gg, xh, rh = sums
    gain = xr / rr
    # The floor is for a start that is off the peak's cap, and is far below any usable peak's.
    curvature = max(gain * (gg + rh) - xh + (xg - 2 * gain * rg) * rg / rr, 1e-3 * abs(gain) * gg)
    return xr / np.sqrt(xx * rr), gain, (xg - gain * rg) / curvature, curvature


@_kernel
def refine(
    spline: Spline, traces: Singles, times: Floats, edges: Indices, starts: Floats, spacing: float,
    limit: float, found: Floats, pulls: Singles, weights: Singles,
) -> None:  # fmt: skip
    """Newton's method from the grid's peak. Rows of `found`: stretch, correlation, coherent share.

    That share is of the reference's slope, which noise above the signal's band dominates.
    """
    work, lever = np.empty((3, len(times)), np.float32), (spline.density * times).astype(np.float32)
    sums, total = np.empty(8), np.empty(8)
    for row in range(len(traces)):
        stretch, trace = starts[row], traces[row]
        least, most = max(stretch - 1.5 * spacing, -limit), min(stretch + 1.5 * spacing, limit)
        first, stop = recorded(spline, times, least, most)
        for _ in range(_MOST_STEPS):
            evaluate(spline, times, 1 + stretch, 0.0, work[0], work[1], work[2])
            total[:] = 0
            for chunk in range(first, stop, _CHUNK):
                _sums(trace, lever, work, chunk, min(chunk + _CHUNK, stop), sums)
                total += sums
            correlation, gain, step, curvature = _newton(total)
            if not np.isfinite(step):
                correlation, step = 0.0, 0.0
            moved = min(max(stretch + min(max(step, -spacing / 2), spacing / 2), least), most)
            stretch, moved = moved, moved - stretch
            climb = curvature * moved**2 / (2 * np.sqrt(total[0] * total[2]))
            if abs(moved) < _CONVERGED * spacing:
                break
            if abs(moved) < _NEAR * spacing and climb < _NEAR * (1 - correlation):
                correlation += climb
                break
        scale = np.float32(gain)
        for i in range(len(trace)):
            g = lever[i] * work[1, i]
            work[0, i], work[1, i] = g * (trace[i] - scale * work[0, i]), g * g
        for b in range(len(edges) - 1):
            pull = weight = np.float32(0)
            for i in range(uintp(max(edges[b], first)), uintp(max(min(edges[b + 1], stop), 0))):
                pull, weight = pull + work[0, i], weight + work[1, i]
            weights[row, b] = weight / total[5]
            pulls[row, b] = pull / curvature - step * weights[row, b]
        found[row, 0], found[row, 1] = stretch, min(correlation, 1.0)
        found[row, 2] = curvature / (gain * total[5])


@_kernel
def window_shifts(
    spline: Spline, trace: Singles, times: Floats, firsts: Indices, taper: Singles, stretch: float,
    period: float,
) -> Floats:  # fmt: skip
    """Rows of each window's time, the shift s for which x(t) = R(t + s), and their correlation.

    The search is within three quarters of a period of the stretch, and NaN if it finds no peak.
    """
    count, found = len(taper), np.full((len(firsts), 3), np.nan)
    work, x, sums = np.empty((3, count), np.float32), np.empty(count, np.float32), np.empty(8)
    lever, spacing = np.full(count, spline.density, np.float32), period / 8
    for row, first in enumerate(firsts):
        own = times[first : first + count]
        middle = stretch * (own[0] + own[-1]) / 2
        if own[0] + middle - period < spline.first or own[-1] + middle + period > spline.last:
            continue
        for i in range(count):
            x[i] = trace[first + i] * taper[i]
        best, shift = -np.inf, middle
        for trial in range(-6, 7):
            evaluate(spline, own, 1.0, middle + trial * spacing, work[0], work[1], work[2])
            xr = rr = np.float32(0)
            for i in range(count):
                r = work[0, i] * taper[i]
                xr, rr = xr + x[i] * r, rr + r * r
            if xr / np.sqrt(rr) > best:
                best, shift = xr / np.sqrt(rr), middle + trial * spacing
        if abs(shift - middle) > 5.5 * spacing:
            continue
        for _ in range(_MOST_STEPS):
            evaluate(spline, own, 1.0, shift, work[0], work[1], work[2])
            for order in range(3):
                for i in range(count):
                    work[order, i] *= taper[i]
            _sums(x, lever, work, 0, count, sums)
            correlation, _, step, _ = _newton(sums)
            shift += min(max(step, -spacing / 2), spacing / 2)
            if not abs(step) > _CONVERGED * spacing:
                break
        # A stretch shifts the window by as much as it does the time where its slopes are.
        moment = 0.0
        for i in range(count):
            moment += own[i] * (spline.density * work[1, i]) ** 2
        found[row, 0], found[row, 1], found[row, 2] = moment / sums[5], shift, correlation
    return found
