"""The bootstrap: the corrected wave is given fresh noise, split again and measured again."""

from dataclasses import replace

import numpy as np
from numba import njit
from scipy.fft import irfft, next_fast_len, rfft

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats
from fracscope.core.splitting._confidence import turn_between
from fracscope.core.splitting._kernels import GUARD, advance, lagged_sums, search, to_harmonics
from fracscope.core.splitting._search import Grid, Solution

_DIRECTIONS = 36
_AT_ONCE = 100
_QUARTER_TURNS = np.array([1, 1j, -1, -1j])
# The fit takes the direction, the delay and the polarisation out of the noise.
_FITTED = 3


@njit(cache=True, nogil=True)
def _measure_again(
    wave: Floats,
    noises: Floats,
    turn: float,
    lag: float,
    window: tuple[int, int],
    limit: float,
    table: Floats,
    method: int,
    out: Floats,
) -> None:
    fast, slow, delayed = np.empty(len(wave)), np.empty(len(wave)), np.empty(len(wave))
    by_angle, by_lag = np.empty(table.shape[1]), np.empty(int(limit) + 1)
    sums = np.empty((len(by_lag) + 2 * GUARD, 9))
    cosine, sine = np.cos(turn), np.sin(turn)
    for row in range(len(noises)):
        for at in range(len(wave)):
            fast[at] = cosine * wave[at] - sine * noises[row, at]
            slow[at] = sine * wave[at] + cosine * noises[row, at]
        advance(slow, -lag, delayed)
        lagged_sums(fast, delayed, window[0], window[1], sums)
        to_harmonics(sums, window[1] - window[0])
        out[row, 0], out[row, 1], _ = search(sums, limit, table, method, by_angle, by_lag)


def bootstrap(
    values: Floats, best: Solution, grid: Grid, resamples: int, seed: int, progress: Progress
) -> Floats:
    """For each resample, its angle from the best direction and its lag.

    The motion along the polarisation is kept, with the noise that it has. The motion across it is
    redrawn with its own spectrum and random phases, which keeps the samples' correlation.
    """
    lead = int(best.lag) + 3 * GUARD
    first = max(best.window[0] - lead, 0)
    stop = min(best.window[1] + grid.rows, values.shape[1])
    cosine, sine = np.cos(best.angle), np.sin(best.angle)
    slow = np.empty(stop - first)
    advance(cosine * values[1] - sine * values[0], first + best.lag, slow)
    fast = cosine * values[0, first:stop] + sine * values[1, first:stop]
    wave = np.cos(best.turn) * fast + np.sin(best.turn) * slow

    size = next_fast_len(len(wave), real=True)
    restored = best.freedom / max(best.freedom - _FITTED, 1)
    amplitudes = np.abs(rfft(best.noise, size)) * np.sqrt(restored * size / len(best.noise))
    own = replace(grid, directions=_DIRECTIONS, polarisation=best.turn)
    window = (best.window[0] - first, best.window[1] - first)
    random, found = np.random.default_rng(seed), np.empty((resamples, 2))
    for done in range(0, resamples, _AT_ONCE):
        progress(done / resamples, "Resampling")
        out = found[done : done + _AT_ONCE]
        phases = _QUARTER_TURNS[random.integers(4, size=(len(out), len(amplitudes)), dtype=np.int8)]
        noises = irfft(amplitudes * phases, size)
        _measure_again(
            wave, noises, best.turn, best.lag, window, own.limit, own.table, own.method, out
        )
    found[:, 0] = turn_between(found[:, 0], 0)
    return found
