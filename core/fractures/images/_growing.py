"""A sheet grown outwards from its seed, as heights over the seed's plane."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.fractures.images._image import axes_about
from fracscope.core.fractures.images._seeding import Seed

# In nodes: the reach of the plane that predicts a height, and the widest gap that is crossed.
_WINDOW = 6
_LEAP = 3
# A leap, and the width of the predicting plane: straight on if possible, else round a bend.
_MOVES = ((1, 3.0), (2, 3.0), (_LEAP, 3.0), (1, 1.2))
_STEEPEST = np.tan(np.radians(65))
# A node's crest must be this many standard deviations of the noise.
_FLOOR = 2.0
_NEIGHBOURS = np.ones((3, 3), dtype=bool)


@dataclass(frozen=True, eq=False)
class Sheet:
    """Nodes (n, 2) of a square mesh `spacing` apart, at `places` in the lattice.

    `crests` and `strengths` are as measured, unsmoothed, at those nodes that were `seen`.
    """

    seed: Seed
    spacing: float
    nodes: Indices
    places: Floats
    normals: Floats
    seen: Mask
    crests: Floats
    strengths: Floats

    @property
    def strength(self) -> float:
        return float(np.median(self.strengths))


def grow(seed: Seed, threshold: float, progress: Progress) -> Sheet | None:
    """None if no more than a speck or a line is found."""
    growth = _Growth(seed, threshold)
    while any(growth.advance(leap, width) for leap, width in _MOVES):
        progress(float(np.sqrt(growth.known.mean())), "Following the sheet")
    return growth.finished(progress)


class _Growth:
    def __init__(self, seed: Seed, threshold: float) -> None:
        self.seed, self.probe, self.threshold = seed, seed.probe, threshold
        self.axes = axes_about(seed.normal[None])[0]
        self.spacing = 0.6 * self.probe.radius
        top = self.probe.image.lattice.shape - 1
        corners = np.array(list(itertools.product((0, 1), repeat=3))) * top
        extent = (corners - seed.centre) @ self.axes[:2].T / self.spacing
        margin = _WINDOW + _LEAP + 2
        self.start = margin - np.floor(extent.min(axis=0)).astype(np.intp)
        shape = self.start + np.ceil(extent.max(axis=0)).astype(np.intp) + margin + 1
        self.heights, self.strengths = np.zeros((2, *shape))
        self.known = np.zeros(shape, dtype=bool)
        # The known nodes about each node when it was last tried; more are cause to try again.
        self.support = {width: np.zeros(shape, dtype=np.intp) for _, width in _MOVES}
        self.known[*self.start], self.strengths[*self.start] = True, seed.strength

    def advance(self, leap: int, width: float) -> bool:
        """Try the nodes within a leap of the sheet; whether any joined it."""
        support, tried = _counts(self.known, _LEAP), self.support[width]
        # Only a broad front leaps, so that specks of noise lead nowhere.
        front = self.known if leap == 1 else self.known & (_counts(self.known, 1) >= 6)
        wanted = (_counts(front, leap) > 0) & ~self.known & (support > 1.3 * tried)
        tried[wanted] = support[wanted]
        nodes = np.argwhere(wanted)
        # Noise offers a way on to whatever may turn freely.
        floor = _FLOOR if width > 2 else 2.5 * _FLOOR
        return bool(len(nodes)) and self._measure(nodes, *self._fitted(nodes, width), floor)

    def finished(self, progress: Progress) -> Sheet | None:
        """Measure again, now that each node has neighbours on all sides."""
        for _ in range(2):
            progress(1.0, "Following the sheet")
            nodes = np.argwhere(self._body())
            if not len(nodes):
                return None
            heights, slopes = self._fitted(nodes, 1.5)
            self.known[:] = False
            self._measure(nodes, heights, slopes, _FLOOR)
        nodes = np.argwhere(self._body())
        if not len(nodes):
            return None
        heights, slopes = self._fitted(nodes, 0.8)
        held = self.probe.image.holds(self._places(nodes, heights))
        nodes, heights, slopes = nodes[held], heights[held], slopes[held]
        seen = self.known[*nodes.T]
        if seen.sum() < 9 or np.linalg.matrix_rank(nodes[seen] - nodes[seen][0]) < 2:
            return None
        return Sheet(
            self.seed,
            self.spacing,
            nodes,
            self._spread(nodes, heights, slopes),
            self._normals(slopes),
            seen,
            self._places(nodes[seen], self.heights[*nodes[seen].T]),
            self.strengths[*nodes[seen].T],
        )

    def _spread(self, nodes: Indices, heights: Floats, slopes: Floats) -> Floats:
        """The places, with the rim moved out: the edge lies between it and the next nodes."""
        body = np.zeros(self.known.shape)
        body[*nodes.T] = 1
        outwards = -np.column_stack([ndimage.sobel(body, axis)[*nodes.T] for axis in (0, 1)])
        outwards /= np.maximum(np.linalg.norm(outwards, axis=1, keepdims=True), 4)
        places = self._places(nodes, heights)
        for share in (0.2, 0.4):
            rises = share * self.spacing * np.sum(outwards * slopes, axis=1)
            moved = self._places(nodes + share * outwards, heights + rises)
            held = self.probe.image.holds(moved)
            places[held] = moved[held]
        return places

    def _body(self) -> Mask:
        """The known nodes less strands and specks, with the gaps closed that crossings left."""
        solid = ndimage.binary_opening(self.known, np.ones((2, 2)))
        solid |= self.known & (_counts(solid, 1) >= 3)
        closed = ndimage.binary_closing(solid, _NEIGHBOURS, iterations=_LEAP - 1)
        labels, count = ndimage.label(closed)
        return labels == np.bincount(labels[closed]).argmax() if count else closed

    def _measure(self, nodes: Indices, heights: Floats, slopes: Floats, floor: float) -> bool:
        places, normals = self._places(nodes, heights), self._normals(slopes)
        usual = self.strengths[self.known] if self.known.any() else self.strengths[*nodes.T]
        least = self.threshold * max(np.quantile(usual, 0.7), 0.85 * self.seed.strength)
        good = self.probe.image.holds(places) & (np.linalg.norm(slopes, axis=1) < _STEEPEST)
        if not good.any():
            return False
        nodes, heights, places, normals = nodes[good], heights[good], places[good], normals[good]
        crests = self.probe.crests(places, normals, 0.75 * self.probe.scale)
        noise = self.seed.noise / np.sqrt(np.maximum(crests.shares, 1e-6))
        good = crests.strengths > np.maximum(least, floor * noise)
        places += crests.shifts[:, None] * normals
        # Another attitude wins on a sheet that crosses this one.
        rivals = self.probe.rivals(places[good], normals[good], 30, 5)
        good[good] = rivals < (crests.strengths + noise)[good]
        joined = tuple(nodes[good].T)
        self.heights[joined] = (heights + crests.shifts / (normals @ self.axes[2]))[good]
        self.strengths[joined], self.known[joined] = crests.strengths[good], True
        return bool(good.any())

    def _fitted(self, nodes: Indices, width: float) -> tuple[Floats, Floats]:
        """The height and slopes at each node of a plane through the known nodes about it."""
        steps = np.argwhere(np.ones((2 * _WINDOW + 1,) * 2)) - _WINDOW
        terms = np.column_stack([np.ones(len(steps)), steps])
        products = (terms[:, :, None] * terms[:, None, :]).reshape(-1, 9)
        squares = np.sum(steps**2, axis=1) / (2 * width**2)
        # The faint wide skirt carries the fit across gaps.
        bell = np.exp(-squares) + 1e-3 * np.exp(-squares * (width / 3) ** 2)
        fits = []
        for some in np.array_split(nodes, len(nodes) // 5000 + 1):
            around = tuple(np.moveaxis(some[:, None] + steps, -1, 0))
            around = np.ravel_multi_index(around, self.known.shape, mode="clip")
            weights = bell * self.known.ravel()[around]
            weights /= weights.sum(axis=1, keepdims=True) + 1e-300
            # Until there are nodes enough to give a slope, it is the seed's.
            matrices = (weights @ products).reshape(-1, 3, 3) + np.diag([1e-12, 0.02, 0.02])
            sums = (weights * self.heights.ravel()[around]) @ terms
            fits.append(np.linalg.solve(matrices, sums[:, :, None])[:, :, 0])
        fit = np.vstack(fits)
        return fit[:, 0], fit[:, 1:] / self.spacing

    def _places(self, nodes: Floats | Indices, heights: Floats) -> Floats:
        local = np.column_stack([(nodes - self.start) * self.spacing, heights])
        return self.seed.centre + local @ self.axes

    def _normals(self, slopes: Floats) -> Floats:
        normals = self.axes[2] - slopes @ self.axes[:2]
        return normals / np.linalg.norm(normals, axis=1, keepdims=True)


def _counts(mask: Mask, reach: int) -> Indices:
    """How many nodes are set in the square about each."""
    side = 2 * reach + 1
    means = ndimage.uniform_filter(mask.astype(np.float32), side, mode="constant")
    return np.rint(means * side**2).astype(np.intp)
