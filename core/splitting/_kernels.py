"""numba kernels of the search. Times are in samples and angles in radians.

The window is held on the fast wave and the slow one is advanced. For each lag, nine sums give the
covariance of the two waves at every trial direction in closed form, so no trace is ever rotated.
"""

import numpy as np
from numba import njit

from fracscope.core.data._arrays import Floats, Indices

EIGENVALUE, CORRELATION, TRANSVERSE = 0, 1, 2
# Lags kept beyond both ends of the search, for interpolation.
GUARD = 3
# Advancing a wave right out of the window also leaves linear motion. So where the slow component
# keeps less than this share of its energy, the loss counts as misfit.
_KEPT = 0.5

_kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})


@_kernel
def lagged_sums(x: Floats, y: Floats, first: int, stop: int, sums: Floats) -> None:
    """Row k of `sums`: Σ of X, Y, XX, XY, YY, xX, xY, yX, yY; capitals are k − GUARD later."""
    held_x, held_y = x[first:stop], y[first:stop]
    sx = sy = sxx = sxy = syy = 0.0
    for at in range(first - GUARD - 1, stop - GUARD - 1):
        sx, sy = sx + x[at], sy + y[at]
        sxx, sxy, syy = sxx + x[at] * x[at], sxy + x[at] * y[at], syy + y[at] * y[at]
    for row in range(len(sums)):
        begin, end = first + row - GUARD, stop + row - GUARD
        old_x, old_y, new_x, new_y = x[begin - 1], y[begin - 1], x[end - 1], y[end - 1]
        sx, sy = sx + (new_x - old_x), sy + (new_y - old_y)
        sxx += new_x * new_x - old_x * old_x
        sxy += new_x * new_y - old_x * old_y
        syy += new_y * new_y - old_y * old_y
        later_x, later_y = x[begin:end], y[begin:end]
        xx = xy = yx = yy = 0.0
        for at in range(len(held_x)):
            xx += held_x[at] * later_x[at]
            xy += held_x[at] * later_y[at]
            yx += held_y[at] * later_x[at]
            yy += held_y[at] * later_y[at]
        for column, value in enumerate((sx, sy, sxx, sxy, syy, xx, xy, yx, yy)):
            sums[row, column] = value


@_kernel
def to_harmonics(sums: Floats, count: int) -> None:
    """Turn sums, in place, into var(fast), var(slow) and their covariance.

    Each becomes three terms: the factors of 1, cos 2φ and sin 2φ.
    """
    mx, my = sums[GUARD, 0] / count, sums[GUARD, 1] / count
    vxx, vxy = sums[GUARD, 2] / count - mx * mx, sums[GUARD, 3] / count - mx * my
    vyy = sums[GUARD, 4] / count - my * my
    for row in range(len(sums)):
        own = sums[row]
        lx, ly = own[0] / count, own[1] / count
        lxx, lxy, lyy = own[2] / count - lx * lx, own[3] / count - lx * ly, own[4] / count - ly * ly
        xx, xy = own[5] / count - mx * lx, own[6] / count - mx * ly
        yx, yy = own[7] / count - my * lx, own[8] / count - my * ly
        own[0], own[1], own[2] = (vxx + vyy) / 2, (vxx - vyy) / 2, vxy
        own[3], own[4], own[5] = (lxx + lyy) / 2, (lyy - lxx) / 2, -lxy
        own[6], own[7], own[8] = (xy - yx) / 2, (xy + yx) / 2, (yy - xx) / 2


@_kernel
def lagrange_weight(node: int, fraction: float) -> float:
    """The weight of node −2 … 3 in the value at `fraction` between nodes 0 and 1."""
    weight = 1.0
    for other in range(-2, 4):
        if other != node:
            weight *= (fraction - other) / (node - other)
    return weight


@_kernel
def misfits_at(harmonics: Floats, lag: float, table: Floats, method: int, out: Floats) -> None:
    """The misfit at one lag, whole or not, for the directions of a `direction_table`."""
    whole = int(lag)
    f0 = f1 = f2 = s0 = s1 = s2 = c0 = c1 = c2 = 0.0
    for node in range(-2, 4):
        if lag == whole and node != 0:
            continue
        w = 1.0 if lag == whole else lagrange_weight(node, lag - whole)
        own = harmonics[GUARD + whole + node]
        f0, f1, f2 = f0 + w * own[0], f1 + w * own[1], f2 + w * own[2]
        s0, s1, s2 = s0 + w * own[3], s1 + w * own[4], s2 + w * own[5]
        c0, c1, c2 = c0 + w * own[6], c1 + w * own[7], c2 + w * own[8]
    k0, k1, k2 = harmonics[GUARD, 3], harmonics[GUARD, 4], harmonics[GUARD, 5]
    for at in range(len(out)):
        cosine, sine = table[0, at], table[1, at]
        fast, slow = f0 + f1 * cosine + f2 * sine, s0 + s1 * cosine + s2 * sine
        cross, mean, half = c0 + c1 * cosine + c2 * sine, (fast + slow) / 2, (fast - slow) / 2
        lost = max(k0 + k1 * cosine + k2 * sine - slow / _KEPT, 0.0)
        if method == EIGENVALUE:
            out[at] = lost + mean - np.sqrt(half * half + cross * cross)
        elif method == CORRELATION:
            out[at] = 1 - cross * cross / (abs(fast * slow) + 1e-12 * mean * mean + 1e-300)
        else:
            out[at] = lost + mean - half * table[2, at] - cross * table[3, at]


@_kernel
def _vertex(before: float, here: float, after: float) -> tuple[float, float]:
    """The offset and the value of the least point of a parabola through a local minimum."""
    bend = before - 2 * here + after
    offset = (before - after) / (2 * bend) if bend > 0 else 0.0
    return offset, here - offset * (before - after) / 4


@_kernel
def _best_direction(row: Floats) -> tuple[float, float]:
    # Four running minima do not wait for one another, as a single one would.
    a, b, c, d = row[-1], row[-2], row[-3], row[-4]
    for block in range(len(row) // 4):
        at = np.uint64(4 * block)
        a, b = min(a, row[at]), min(b, row[at + np.uint64(1)])
        c, d = min(c, row[at + np.uint64(2)]), min(d, row[at + np.uint64(3)])
    least, best = min(a, b, c, d), 0
    for best in range(len(row)):
        if row[best] == least:
            break
    offset, least = _vertex(row[best - 1], least, row[best + 1 - len(row)])
    return np.pi * ((best + offset) / len(row) - 0.5), least


@_kernel
def search(
    harmonics: Floats, limit: float, table: Floats, method: int, by_angle: Floats, by_lag: Floats
) -> tuple[float, float, float]:
    """The direction, the lag (up to `limit`) and the misfit of the best correction.

    `by_angle` and `by_lag` are filled with the least misfit at each node of the grid's two axes.
    """
    row = np.empty(len(by_angle))
    by_angle[:] = np.inf
    for whole in range(len(by_lag)):
        misfits_at(harmonics, float(whole), table, method, row)
        by_lag[whole] = _best_direction(row)[1]
        for at in range(len(row)):
            by_angle[at] = min(by_angle[at], row[at])
    # Troughs are compared by their floors, which lie between the lags.
    lag, floor = 0.0, np.inf
    for whole in range(len(by_lag)):
        value = by_lag[whole]
        if 0 < whole < len(by_lag) - 1 and by_lag[whole - 1] >= value <= by_lag[whole + 1]:
            value = _vertex(by_lag[whole - 1], value, by_lag[whole + 1])[1]
        if value < floor:
            lag, floor = float(whole), value
    misfits_at(harmonics, lag, table, method, row)
    angle, least = _best_direction(row)
    for halving in range(1, 9):
        step = 1.0 / (1 << halving)
        for trial in (max(lag - step, 0.0), min(lag + step, limit)):
            misfits_at(harmonics, trial, table, method, row)
            turned, value = _best_direction(row)
            if value < least:
                angle, lag, least = turned, trial, value
    return angle, lag, least


@_kernel
def surface(harmonics: Floats, lags: Floats, table: Floats, method: int) -> Floats:
    misfits = np.empty((len(lags), table.shape[1]))
    for row in range(len(lags)):
        misfits_at(harmonics, lags[row], table, method, misfits[row])
    return misfits


@_kernel
def advance(trace: Floats, lag: float, out: Floats) -> None:
    """out[t] = trace(t + lag), and zero where that needs samples beyond the trace."""
    whole = int(np.floor(lag))
    out[:] = 0.0
    first = max(0, 2 - whole)
    stop = max(first, min(len(out), len(trace) - whole - 3))
    for node in range(-2, 4):
        weight = lagrange_weight(node, lag - whole)
        source, target = trace[first + whole + node :], out[first:stop]
        for at in range(len(target)):
            target[at] += weight * source[at]


@_kernel
def corrected_waves(x: Floats, y: Floats, windows: Indices, found: Floats, out: Floats) -> None:
    """Fill (2, windows, samples) with the fast and the advanced slow wave, less their means."""
    slow = np.empty(len(x))
    for row in range(len(windows)):
        first, count = windows[row, 0], windows[row, 1] - windows[row, 0]
        cosine, sine = np.cos(found[row, 0]), np.sin(found[row, 0])
        for at in range(len(x)):
            slow[at] = cosine * y[at] - sine * x[at]
        advance(slow, first + found[row, 1], out[1, row, :count])
        fast_sum = slow_sum = 0.0
        for at in range(count):
            out[0, row, at] = cosine * x[first + at] + sine * y[first + at]
            fast_sum, slow_sum = fast_sum + out[0, row, at], slow_sum + out[1, row, at]
        for at in range(count):
            out[0, row, at] -= fast_sum / count
            out[1, row, at] -= slow_sum / count
