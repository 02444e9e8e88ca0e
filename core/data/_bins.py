"""The regular grid of inlines and crosslines on which a cube's traces lie."""

from dataclasses import dataclass

import numpy as np

from fracscope.core.data._arrays import Floats, Indices

# Sparser traces are a crooked line or a scatter, and no cube.
_LEAST_FILL = 0.1
_OFF_GRID_CELLS = 0.25


@dataclass(frozen=True, eq=False)
class Bins:
    """`rows` holds the trace at each inline and crossline, or -1 where there is none.

    `origin` is the north and east of the first bin. `steps` are the north and east from one
    inline to the next, and from one crossline to the next.
    """

    inlines: Indices
    crosslines: Indices
    rows: Indices
    origin: Floats
    steps: Floats
    # The farthest that a trace lies from its bin's centre.
    misfit_m: float

    @property
    def spacing_m(self) -> Floats:
        return np.hypot(*self.steps.T)

    @property
    def inline_azimuth_deg(self) -> float:
        """The direction along an inline in which crossline numbers rise."""
        return float(np.round(np.degrees(np.arctan2(self.steps[1, 1], self.steps[1, 0])), 6) % 360)

    @property
    def is_flat(self) -> bool:
        """Whether the coordinates fail to spread the bins over an area."""
        return bool(abs(np.linalg.det(self.steps)) <= 1e-3 * self.spacing_m.max() ** 2 + 1e-12)

    def place(self, indices: Floats) -> Floats:
        """North and east of fractional indices (..., 2) into `rows`."""
        return self.origin + indices @ self.steps

    def indices_of(self, north_east: Floats) -> Floats:
        return (north_east - self.origin) @ np.linalg.pinv(self.steps)


def bins_of_numbers(numbers: Indices, midpoints: Floats) -> Bins | None:
    """The grid of traces with these inline and crossline numbers (n, 2), if they make one."""
    numbers = numbers.astype(np.int64)
    first = numbers.min(axis=0)
    strides = np.gcd.reduce(numbers - first, axis=0)
    if not strides.all():
        return None
    indices = (numbers - first) // strides
    shape = indices.max(axis=0) + 1
    if len(numbers) < _LEAST_FILL * float(shape[0]) * float(shape[1]):
        return None
    rows = np.full(shape, -1, np.intp)
    rows[*indices.T] = np.arange(len(numbers))
    known = np.isfinite(midpoints).all(axis=1)
    if (rows >= 0).sum() < len(numbers) or not known.any():
        return None
    fitted, rank = _fit(indices[known], midpoints[known])
    if rank < 3:
        return None
    misfit = np.hypot(*(fitted[0] + indices @ fitted[1:] - midpoints)[known].T).max()
    inlines, crosslines = (first[i] + strides[i] * np.arange(shape[i]) for i in range(2))
    return Bins(inlines, crosslines, rows, fitted[0], fitted[1:], float(misfit))


def bins_of_places(midpoints: Floats) -> Bins | None:
    """The grid that unnumbered traces lie on, if any. Its lines are numbered from 1."""
    if len(midpoints) < 4 or not np.isfinite(midpoints).all():
        return None
    if (steps := _neighbour_steps(midpoints)) is None:
        return None
    origin = midpoints[np.argmin(np.hypot(*(midpoints - midpoints.mean(axis=0)).T))]
    # Rounded coordinates blur the steps, so they are refined outward from the middle.
    for reach in 3.0 ** np.arange(1, 10):
        indices = np.rint((midpoints - origin) @ np.linalg.pinv(steps))
        near = np.abs(indices).max(axis=1) <= reach
        fitted, rank = _fit(indices[near], midpoints[near])
        if rank == 3:
            origin, steps = fitted[0], fitted[1:]
        if near.all():
            break
    changes = np.count_nonzero(np.diff(indices, axis=0), axis=0)
    indices = indices[:, np.argsort(changes, kind="stable")]
    indices *= np.where(indices[-1] < indices[0], -1, 1)
    bins = bins_of_numbers((indices - indices.min(axis=0) + 1).astype(np.intp), midpoints)
    return bins if bins and bins.misfit_m <= _OFF_GRID_CELLS * bins.spacing_m.min() else None


def _fit(indices: Floats | Indices, places: Floats) -> tuple[Floats, int]:
    design = np.column_stack([np.ones(len(indices)), indices])
    fitted, _, rank, _ = np.linalg.lstsq(design, places)
    return np.asarray(fitted, float), int(rank)


def _neighbour_steps(midpoints: Floats) -> Floats | None:
    """The two shortest steps between traces that point different ways."""
    from scipy.spatial import KDTree

    some = midpoints[:: max(len(midpoints) // 200, 1)]
    nearest = KDTree(midpoints).query(some, min(len(midpoints), 48))[1]
    vectors = (midpoints[np.asarray(nearest)[:, 1:]] - some[:, None]).reshape(-1, 2)
    steps = []
    for _ in range(2):
        lengths = np.hypot(*vectors.T)
        if not len(vectors) or not lengths.min():
            return None
        shortest = vectors[np.argmin(lengths)]
        step = vectors[np.hypot(*(vectors - shortest).T) < 0.4 * lengths.min()].mean(axis=0)
        steps.append(step)
        across = np.abs(vectors @ [step[1], -step[0]]) / np.hypot(*step)
        vectors = vectors[across > 0.5 * lengths]
    return np.array(steps)
