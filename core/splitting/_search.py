"""The grid search over direction and lag, in any number of windows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.splitting import _kernels
from fracscope.core.splitting._spectra import LEAST_FREEDOM, degrees_of_freedom, wave_share

METHODS = {
    "eigenvalue": _kernels.EIGENVALUE,
    "rotation-correlation": _kernels.CORRELATION,
    "transverse-energy": _kernels.TRANSVERSE,
}
# Misfits below this, of motion scaled to 1, are errors of interpolation.
LEAST_MISFIT = 1e-6
_LEAST_WAVE_SHARE = 0.05


@dataclass(frozen=True)
class Grid:
    """Trial directions in radians from −π/2, and lags in samples from 0 to `limit`."""

    directions: int
    limit: float
    method: int
    polarisation: float = 0.0

    @cached_property
    def angles(self) -> Floats:
        return np.linspace(-np.pi / 2, np.pi / 2, self.directions, endpoint=False)

    @cached_property
    def lags(self) -> Floats:
        return np.arange(int(self.limit) + 1, dtype=float)

    @cached_property
    def table(self) -> Floats:
        return self.direction_table(self.angles)

    @property
    def rows(self) -> int:
        return len(self.lags) + 2 * _kernels.GUARD

    def direction_table(self, angles: Floats) -> Floats:
        """Cosines and sines of twice the direction, and of twice its angle to the polarisation."""
        own, relative = 2 * angles, 2 * (self.polarisation - angles)
        return np.array([np.cos(own), np.sin(own), np.cos(relative), np.sin(relative)])

    def surface(self, harmonics: Floats, lags: Floats, angles: Floats) -> Floats:
        misfits = _kernels.surface(harmonics, lags, self.direction_table(angles), self.method)
        return np.maximum(misfits, LEAST_MISFIT)


@dataclass(frozen=True, eq=False)
class Solution:
    """The best correction of one window; `waves` are its fast and its advanced slow wave.

    `turn` is the angle from the fast direction to the polarisation, and `noise` the motion across
    that polarisation.
    """

    window: tuple[int, int]
    angle: float
    lag: float
    misfit: float
    turn: float
    freedom: float
    waves: Floats
    noise: Floats
    by_lag: Floats


@dataclass(frozen=True, eq=False)
class Solutions:
    """As `Solution`, with a row a window. `found` holds angle, lag and misfit."""

    windows: Indices
    found: Floats
    turns: Floats
    freedom: Floats
    waves: Floats
    noise: Floats
    by_angle: Floats
    by_lag: Floats

    def one(self, row: int) -> Solution:
        first, stop = self.windows[row].tolist()
        angle, lag, misfit = self.found[row].tolist()
        turn, freedom = float(self.turns[row]), float(self.freedom[row])
        waves, noise = self.waves[:, row, : stop - first], self.noise[row, : stop - first]
        return Solution(
            (first, stop), angle, lag, misfit, turn, freedom, waves, noise, self.by_lag[row]
        )


def harmonics_of(values: Floats, window: tuple[int, int], grid: Grid) -> Floats:
    sums = np.empty((grid.rows, 9))
    _kernels.lagged_sums(values[0], values[1], *window, sums)
    _kernels.to_harmonics(sums, window[1] - window[0])
    return sums


def solve(values: Floats, windows: Indices, grid: Grid, progress: Progress) -> Solutions:
    """Search each window, given as its first sample and the one after its last."""
    x, y = values
    # Sums add, so each stretch between two limits is summed once for all the windows that hold it.
    edges = np.unique(windows)
    running = np.zeros((len(edges), grid.rows, 9))
    for row in range(1, len(edges)):
        _kernels.lagged_sums(x, y, edges[row - 1], edges[row], running[row])
    np.cumsum(running, axis=0, out=running)

    counts = windows[:, 1] - windows[:, 0]
    found = np.empty((len(windows), 3))
    by_angle, by_lag = (np.empty((len(windows), len(own))) for own in (grid.angles, grid.lags))
    for row, (first, last) in enumerate(np.searchsorted(edges, windows).tolist()):
        if row % 25 == 0:
            progress(row / len(windows), "Searching the windows")
        sums = running[last] - running[first]
        _kernels.to_harmonics(sums, counts[row])
        found[row] = _kernels.search(
            sums, grid.limit, grid.table, grid.method, by_angle[row], by_lag[row]
        )
    found[:, 2] = np.maximum(found[:, 2], LEAST_MISFIT)

    fast, slow = waves = np.zeros((2, len(windows), counts.max()))
    _kernels.corrected_waves(x, y, windows, found, waves)
    if grid.method == _kernels.TRANSVERSE:
        turns = grid.polarisation - found[:, 0]
    else:
        moments = np.einsum("awt,bwt->abw", waves, waves)
        turns = np.arctan2(2 * moments[0, 1], moments[0, 0] - moments[1, 1]) / 2
    noise = np.cos(turns)[:, None] * slow - np.sin(turns)[:, None] * fast
    share = np.maximum(wave_share(waves, noise), _LEAST_WAVE_SHARE)
    freedom = np.maximum(2 + (degrees_of_freedom(noise, counts) - 2) * share, LEAST_FREEDOM)
    return Solutions(windows, found, turns, freedom, waves, noise, by_angle, by_lag)
