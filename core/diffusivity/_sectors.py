"""The tensor from the diffusivities of directional sectors (section 2.1.4, eq. 2.20)."""

import numpy as np
from scipy.spatial import KDTree

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.diffusivity._bootstrap import resample
from fracscope.core.diffusivity._fronts import enclosing_value, squared_lengths, whitened
from fracscope.core.diffusivity._kernels import Counts, sector_fronts

_FEWEST_IN_A_SECTOR = 10
# Events this many times as far out as the front are taken for mislocated.
_STRAY = 2.0
_MOST_PASSES = 8
_ROWS, _COLUMNS = np.triu_indices(3)
_CURE = "use the ellipsoid method"


class Sectors:
    """Eq. 2.20, solved over sectors of nearly equal solid angle.

    A first tensor from the sectors' medians serves two corrections. Each event's value is carried
    to its sector's central ray, or a wide sector would report its fastest direction. And strays
    are set aside, or a few would rule the thinly filled sectors.
    """

    def __init__(self, scaled: Floats, count: int | None, share: float) -> None:
        self.count = count or int(np.clip(scaled.shape[1] // 60, 30, 200))
        self._rays = _even_directions(self.count)
        values = squared_lengths(scaled)
        sectors = KDTree(self._rays).query((scaled / np.sqrt(np.maximum(values, 1e-300))).T)[1]
        self._fit(values, sectors, 0.5)
        for _ in range(_MOST_PASSES):
            previous = self.tensor
            reach = squared_lengths(whitened(scaled, self.tensor))
            along_rays = 1 / squared_lengths(whitened(self._rays.T, self.tensor))
            kept = reach <= _STRAY**2 * enclosing_value(reach, share)
            self._fit((reach * along_rays[sectors])[kept], sectors[kept], share)
            if np.abs(np.linalg.eigvals(np.linalg.solve(previous, self.tensor)) - 1).max() < 0.005:
                break

    @property
    def empty(self) -> int:
        return int(np.sum(self._sizes < _FEWEST_IN_A_SECTOR))

    def resample(self, resamples: int, seed: int, progress: Progress) -> Floats:
        drawn = resample(self._solve, len(self._values), resamples, seed, progress)
        # A resample often lacks a sector's outermost events and never goes beyond them, which
        # pulls every draw low. Their scatter is sound, so they are centred on the fit.
        inverses = np.linalg.inv(drawn)
        centred: Floats = inverses - inverses.mean(axis=0) + np.linalg.inv(self.tensor)
        return np.linalg.inv(centred).astype(float)

    def _fit(self, values: Floats, sectors: Indices, share: float) -> None:
        self._values, self._share = values[np.lexsort((values, sectors))], share
        self._sizes = np.bincount(sectors, minlength=self.count)
        self.tensor = self._solve(np.ones(len(values), dtype=np.uint8))
        if np.linalg.eigvalsh(self.tensor)[0] <= 0:
            raise InputError(
                "The sectors give no closed front, as is common in flat or one-sided clouds; "
                f"{_CURE}."
            )

    def _solve(self, counts: Counts) -> Floats:
        edges = np.concatenate([[0], np.cumsum(self._sizes)])
        fronts = sector_fronts(self._values, edges, counts, self._share)
        used = (self._sizes >= _FEWEST_IN_A_SECTOR) & (fronts > 0)
        rays, slowness = self._rays[used], 1 / fronts[used]
        design = rays[:, _ROWS] * rays[:, _COLUMNS] * np.where(_ROWS == _COLUMNS, 1, 2)
        if len(design) < 6 or np.linalg.matrix_rank(design) < 6:
            raise InputError(
                f"Only {used.sum()} of {self.count} sectors hold enough events, in too few "
                f"directions for a tensor; {_CURE}."
            )
        # Errors are relative, and fall with a sector's events. They are taken against the fit:
        # against the data, the sectors that chance made too large would weigh the most.
        expected = slowness
        for _ in range(3):
            weights = np.sqrt(self._sizes[used]) / expected
            entries = np.linalg.lstsq(design * weights[:, None], slowness * weights)[0]
            expected = np.maximum(design @ entries, slowness.min())
        inverse = np.empty((3, 3))
        inverse[_ROWS, _COLUMNS] = inverse[_COLUMNS, _ROWS] = entries
        return np.linalg.inv(inverse).astype(float)


def _even_directions(count: int) -> Floats:
    """The central rays: a Fibonacci lattice on the sphere."""
    steps = np.arange(count) + 0.5
    down, azimuth = 1 - 2 * steps / count, np.pi * (1 + np.sqrt(5)) * steps
    level = np.sqrt(1 - down**2)
    return np.column_stack([level * np.cos(azimuth), level * np.sin(azimuth), down])
