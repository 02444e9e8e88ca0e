"""Telling apart planes that were grown as one: close, crossing at a low angle, or end to end."""

import dataclasses

import numpy as np

from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.fractures.clouds._footprint import trace_footprint
from fracscope.core.fractures.clouds._patches import NO_EVENTS, STRICT, Patch
from fracscope.core.fractures.clouds._slab import REACH, Slab

_SAMPLE = 800
_FEWEST = 15
_STEPS = 20
# Log likelihood that two sheets must gain over one: in all, and for each event. An evenly filled
# slab gains under 0.1 an event.
_LEAST_GAIN = 20.0
_LEAST_GAIN_EACH = 0.12
# The root mean square distance between two sheets, in the scatter of the thicker.
_LEAST_SEPARATION = 2.5
# A gap has at most this share of the density on either side of it.
_GAP_DENSITY = 0.2
_GAP_BINS = 40


def divide(patch: Patch, points: Floats, at_gaps: bool = True) -> list[Patch]:
    """The patch itself, or the planes that it consists of. Its rows index `points`."""
    if len(patch.rows) < 2 * _FEWEST:
        return [patch]
    members = points[patch.rows]
    halves = _two_sheets(patch.slab, members)
    if halves is None and at_gaps:
        halves = two_sides(patch, points)
    if halves is None or min(half.sum() for half in halves) < _FEWEST:
        return [patch]
    parts = [part_of(patch, points, patch.rows[half]) for half in halves]
    if max(part.slab.flatness for part in parts) > STRICT.flatness:
        return [patch]
    return [piece for part in parts for piece in divide(part, points, at_gaps)]


def part_of(whole: Patch, points: Floats, rows: Indices) -> Patch:
    members = points[rows]
    slab = Slab.through(members)
    footprint = trace_footprint(slab, members, members, NO_EVENTS, connected=False)
    return dataclasses.replace(whole, slab=slab, footprint=footprint, rows=rows)


def _two_sheets(slab: Slab, members: Floats) -> tuple[Mask, Mask] | None:
    """The events of each of two sheets, if those explain the distances from the plane better."""
    local = (members - slab.centre) @ (slab.axes.T / slab.spreads)
    terms = np.column_stack([np.ones(len(local)), local[:, 1:]])
    some = np.linspace(0, len(local) - 1, min(len(local), _SAMPLE)).astype(np.intp)
    heights, (_, u, v) = local[some, 0], terms[some].T
    starts = np.array([heights * side > 0 for side in (1, u, v, u + v, u - v)])
    starts = np.vstack([starts, heights > 0.6, heights < -0.6])
    sheets, scatters, shares, likelihoods = _fit_sheets(heights, terms[some], starts)
    single = _fit_sheets(heights, terms[some], np.ones((1, len(some)), dtype=bool))[3][0]
    gaps = np.sqrt(np.mean(((sheets[:, 0] - sheets[:, 1]) @ terms[some].T) ** 2, axis=1))
    gains = np.where(gaps > _LEAST_SEPARATION * scatters.max(axis=1), likelihoods - single, 0)
    best = gains.argmax()
    if gains[best] < max(_LEAST_GAIN, _LEAST_GAIN_EACH * len(some)):
        return None
    densities = _densities(local[:, 0], terms, sheets[best], scatters[best], shares[best])
    # Drawing lots where the sheets overlap leaves each its own shape.
    lots = np.random.default_rng(0).random(len(local))
    first, second = densities / (densities.sum(axis=0) + _background(shares[best]))
    return lots < first, lots > 1 - second


def _fit_sheets(heights: Floats, terms: Floats, starts: Mask) -> tuple[Floats, ...]:
    """A mixture of two regressions and an even background, from several starts at once."""
    chances = 0.95 * np.stack([starts, ~starts], axis=1)
    products = (terms[:, :, None] * terms[:, None]).reshape(-1, 9)
    for _ in range(_STEPS):
        sizes = chances.sum(axis=2) + 1e-9
        normal_matrices = (chances @ products).reshape(-1, 2, 3, 3) + 1e-6 * np.eye(3)
        sheets = np.linalg.solve(normal_matrices, (chances * heights @ terms)[..., None])[..., 0]
        squares = np.sum(chances * (heights - sheets @ terms.T) ** 2, axis=2)
        scatters, shares = np.sqrt(squares / sizes + 1e-4), sizes / len(heights)
        densities = _densities(heights, terms, sheets, scatters, shares)
        total = densities.sum(axis=1, keepdims=True) + _background(shares)[:, None]
        chances = densities / total
    return sheets, scatters, shares, np.log(total[:, 0]).sum(axis=1)


def _densities(
    heights: Floats, terms: Floats, sheets: Floats, scatters: Floats, shares: Floats
) -> Floats:
    squares = np.minimum(((heights - sheets @ terms.T) / scatters[..., None]) ** 2, 100)
    return np.exp(-squares / 2) * (shares / scatters / np.sqrt(2 * np.pi))[..., None]


def _background(shares: Floats) -> Floats:
    return np.maximum(1 - shares.sum(axis=-1, keepdims=True), 1e-6) / (2 * REACH)


def two_sides(patch: Patch, points: Floats) -> tuple[Mask, Mask] | None:
    """The events on each side of a straight, nearly empty strip right across the patch."""
    turns = np.linspace(0, np.pi, 24, endpoint=False)
    directions = np.column_stack([np.cos(turns), np.sin(turns)]) @ patch.slab.axes[1:]
    # Events that went to a crossing plane count too, for they leave a strip that is no gap.
    places = directions @ points[patch.near(points, 2.0)].T
    best, halves = _LEAST_GAIN, None
    for direction, along in zip(directions, places, strict=True):
        counts, edges = np.histogram(along, _GAP_BINS)
        sums = np.concatenate([[0], counts.cumsum()])
        for width in (2, 3, 4, 6):
            first = np.arange(6, _GAP_BINS - 5 - width)
            inside = sums[first + width] - sums[first]
            sides = sums[first] - sums[first - 6], sums[first + width + 6] - sums[first + width]
            expected = np.minimum(*sides) * width / 6 + 1e-9
            gains = expected - inside + inside * np.log((inside + 1e-9) / expected)
            gains[inside > _GAP_DENSITY * expected] = 0
            if gains.max() > best:
                cut = edges[first[gains.argmax()] + width // 2]
                before = points[patch.rows] @ direction < cut
                best, halves = gains.max(), (before, ~before)
    return halves
