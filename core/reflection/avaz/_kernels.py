"""numba kernels that cut windows out of traces. Places are in samples from a trace's first."""

import numpy as np
from numba import njit

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._seismic import Traces

_kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
# The share of its traces that must carry a stack. Noise alone gives 2/π, and so is never favoured.
_EVEN = 0.4


@_kernel
def _cut(trace: Traces, first: float, step: float, window: Floats) -> float:
    """By cubic interpolation; 0 off the record. Returns its power, or 0 if its middle is muted."""
    last, power = len(trace) - 1, 0.0
    for lag in range(len(window)):
        place, value = first + lag * step, 0.0
        if 0 <= place <= last:
            index = int(place)
            t = place - index
            a, b = trace[max(index - 1, 0)], trace[index]
            c, d = trace[min(index + 1, last)], trace[min(index + 2, last)]
            value = b + t / 2 * (
                c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))
            )
        window[lag] = value
        power += value * value
    return power if window[len(window) // 2] != 0 else 0.0


@_kernel
def stack_windows(
    traces: Traces,
    firsts: Floats,
    steps: Floats,
    groups: Indices,
    weights: Floats,
    ceiling: float,
    stacks: Floats,
    picks: Floats,
    powers: Floats,
) -> None:
    """Add each trace's window to its group's row of `stacks`, whose last column counts them.

    `picks` get the windows times `weights`, or NaN for a trace that was left out: one whose
    power is 0, not finite, or above the ceiling.
    """
    window = np.empty(len(weights))
    for row in range(len(traces)):
        picks[row] = np.nan
        powers[row] = _cut(traces[row], firsts[row], steps[row], window)
        if 0 < powers[row] < ceiling:
            stack, pick = stacks[groups[row]], 0.0
            for lag in range(len(window)):
                stack[lag] += window[lag]
                pick += window[lag] * weights[lag]
            stack[-1] += 1
            picks[row] = pick


@_kernel
def moveout_power(
    traces: Traces,
    start: float,
    offsets: Floats,
    lags: Floats,
    mute: float,
    even: bool,
    power: Floats,
) -> None:
    """Add to `power` the square of a stack along t² = t₀² + (offset × lag)², over its fold.

    `power` and `lags` have a value for each t₀ from sample 0, whose time in samples is `start`.
    Offsets beyond `mute` times t₀ are left out. With `even`, a stack that a few traces carry
    counts for little: such a curve only crosses a stronger reflector.
    """
    count = traces.shape[1]
    stack, fold, unmuted, sizes, squares = np.zeros((5, count))
    for row in range(len(traces)):
        for sample in range(max(int(offsets[row] / mute - start) + 1, 0), count):
            place = np.sqrt((start + sample) ** 2 + (offsets[row] * lags[sample]) ** 2) - start
            index = int(place)
            unmuted[sample] += 1
            if index < count - 1:
                before = traces[row, index]
                value = before + (place - index) * (traces[row, index + 1] - before)
                stack[sample] += value
                sizes[sample] += abs(value)
                squares[sample] += value * value
                fold[sample] += 1
    for sample in range(count):
        share = sizes[sample] ** 2 / max(unmuted[sample] * squares[sample], 1e-300) if even else 1.0
        power[sample] += stack[sample] ** 2 / max(fold[sample], 1.0) * min(share / _EVEN, 1.0) ** 12
