"""Streams traces through the kernel that stacks and picks their windows."""

import numpy as np

from fracscope.core._progress import Progress, no_progress
from fracscope.core._threads import in_threads
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._seismic import Seismic
from fracscope.core.reflection.avaz._kernels import stack_windows

# A fixed number of shares, so that the sums do not depend on the number of cores.
_SHARES, _BATCH, _SOME, _WILD = 12, 4096, 3000, 5.0


def stack_traces(
    gathers: Seismic,
    rows: Indices,
    times_s: Floats,
    steps: Floats,
    groups: Indices,
    count: int,
    weights: Floats,
    progress: Progress = no_progress,
) -> tuple[Floats, Floats, Floats]:
    """Windows as long as `weights`, centred on the times, with `steps` samples between values.

    Returns each of `count` groups' mean window and fold, and each window times the weights.
    """
    half, picks, powers = len(weights) // 2, np.empty(len(rows)), np.empty(len(rows))
    centres = (times_s - gathers.start_s) / gathers.interval_s
    firsts, lasts = centres - half * steps, centres + half * steps
    shape = count, len(weights) + 1

    def add(part: slice, ceiling: float, stacks: Floats) -> None:
        first = int(np.clip(firsts[part].min() - 1, 0, gathers.samples - 1))
        last = int(np.clip(lasts[part].max() + 3, first + 1, gathers.samples))
        traces = np.ascontiguousarray(gathers.read(rows[part], first, last))
        own = [np.ascontiguousarray(values[part]) for values in (steps, groups)]
        found = np.empty((2, len(traces)))
        stack_windows(traces, firsts[part] - first, *own, weights, ceiling, stacks, *found)
        picks[part], powers[part] = found

    # One wild trace would outweigh a whole stack.
    some = slice(None, None, len(rows) // _SOME + 1)
    add(some, np.inf, np.zeros(shape))
    usual = powers[some][np.isfinite(picks[some])]
    ceiling = _WILD**2 * float(np.quantile(usual, 0.97)) if len(usual) else np.inf

    def work(share: Indices) -> Floats:
        stacks = np.zeros(shape)
        for start in range(share[0], share[1], _BATCH):
            add(slice(start, min(start + _BATCH, share[1])), ceiling, stacks)
        return stacks

    edges = np.linspace(0, len(rows), min(_SHARES, len(rows) // _BATCH + 1) + 1).astype(np.intp)
    shares = np.column_stack([edges[:-1], edges[1:]])
    total = np.sum(in_threads(work, shares, progress, "Reading the gathers"), axis=0)
    return total[:, :-1] / np.maximum(total[:, -1:], 1), total[:, -1], picks


def stretch_exponent(
    gathers: Seismic, rows: Indices, times_s: Floats, stretch: Floats, length: int
) -> float:
    """1 if corrected gathers have their far wavelets stretched, as NMO does, and 0 if not."""
    some = slice(None, None, len(rows) // _SOME + 1)
    far = (stretch[some] > np.median(stretch[some])).astype(np.intp)

    def likeness(exponent: float) -> float:
        steps = stretch[some] ** exponent
        near, other = stack_traces(
            gathers, rows[some], times_s[some], steps, far, 2, np.zeros(length)
        )[0]
        return abs(float(near @ other)) / max(
            float(np.linalg.norm(near) * np.linalg.norm(other)), 1e-300
        )

    return max((1.0, 0.0), key=likeness)
