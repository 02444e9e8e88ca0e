"""Errors from pulls: how far the misfit in each part of the window moved an estimate.

Blocks longer than the waveform's memory pull independently, so the root of the sum of their
squares is the error, whatever the noise's spectrum or envelope. Pulls add block by block. So noise
that two steps share cancels in their sum, and noise that two channels share does not average out.
"""

import numpy as np
from numba import njit

from fracscope.core.coda._stretching import Estimates
from fracscope.core.coda._traces import Singles, Window
from fracscope.core.data._arrays import Floats

_BLOCK_MEMORIES, _FEWEST, _MOST = 2.0, 4, 32
# More than a window spans. Blocks that a great stretch carries round to the start stay independent.
COLUMNS = _MOST + 8


def block_length(window: Window, memory: float) -> float:
    span = float(np.ptp(np.abs(window.times)))
    return float(np.clip(_BLOCK_MEMORIES * memory, span / _MOST, span / _FEWEST))


def in_blocks(estimates: Estimates, window: Window, length: float, totals: Floats) -> Singles:
    """`totals` are the traces' stretches so far, by which the blocks follow the waves.

    The two sides of a window share blocks, since one may be a copy of the other.
    """
    places, scales = np.abs(window.bin_times) / length, 1 + np.nan_to_num(totals)
    return _in_blocks(estimates.pulls, estimates.weights, places, scales)


def error_of(blocks: Singles | Floats) -> Floats:
    return np.sqrt(np.einsum("...b,...b->...", blocks, blocks, dtype=float))


@njit(cache=True, nogil=True, error_model="numpy")
def _in_blocks(pulls: Singles, weights: Singles, places: Floats, scales: Floats) -> Singles:
    blocks, sums = np.zeros((len(pulls), COLUMNS), np.float32), np.empty((3, COLUMNS))
    for row in range(len(pulls)):
        sums[:] = 0
        for b in range(len(places)):
            place = places[b] * scales[row]
            # Blocks overlap by half, with tapers whose squares sum to 1.
            share = (place % 1) ** 2 * (3 - 2 * (place % 1))
            for block, square in ((int(place), 1 - share), (int(place) + 1, share)):
                taper, column = np.sqrt(max(square, 0.0)), block % COLUMNS
                sums[0, column] += taper * pulls[row, b]
                sums[1, column] += taper * weights[row, b]
                sums[2, column] += square * weights[row, b]
        for column in range(COLUMNS):
            # The fit has absorbed part of each block's noise: the more, the greater its weight.
            absorbed = sums[1, column] ** 2 / (sums[2, column] + 1e-30)
            blocks[row, column] = sums[0, column] / np.sqrt(max(1 - absorbed, 0.1))
    return blocks
