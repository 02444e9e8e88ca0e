"""How alike traces are, which tells repeated records from the channels of one."""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOST_SAMPLES = 2**16


def likeness(traces: Iterable[NDArray[Any]]) -> float:
    """The usual correlation of neighbours, at their best lag."""
    found = []
    for pair in itertools.pairwise(traces):
        count = min(_MOST_SAMPLES, *map(len, pair))
        both = np.array([trace[:count] for trace in pair], float)
        both[~np.isfinite(both)] = 0
        both -= both.mean(axis=1, keepdims=True)
        if (size := np.linalg.norm(both, axis=1).prod()) > 0:
            first, second = np.fft.rfft(both)
            lags = np.fft.irfft(first * second.conj(), count)
            found.append(np.roll(lags, count // 200)[: count // 100 + 1].max() / size)
    return float(np.median(found)) if found else 0.0
