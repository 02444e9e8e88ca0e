"""Merging and splitting planes of events."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from scipy.special import expit

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._fracture import Fracture
from fracscope.core.fractures.clouds._building import build_fracture
from fracscope.core.fractures.clouds._orientation import NoPlane
from fracscope.core.fractures.clouds._patches import FEWEST_EVENTS
from fracscope.core.fractures.clouds._sampling import sample_rows
from fracscope.core.fractures.clouds._seeds import flat_seeds
from fracscope.core.fractures.clouds._slab import REACH, Slab

_SAMPLE = 3000
_STEPS = 25


def merge_planes(fractures: Sequence[Fracture]) -> Fracture:
    """One plane through all the events of several, with the name and look of the first."""
    if len(fractures) < 2:
        raise InputError("Merging needs two planes or more; select another.")
    catalog = _catalog_of(fractures[0])
    if not all(_same_events(_catalog_of(fracture), catalog) for fracture in fractures):
        raise InputError("The planes come from different catalogs; merge those of one catalog.")
    rows = np.unique(np.concatenate([fracture.members for fracture in fractures]))
    try:
        merged = build_fracture(catalog, rows, np.ones(len(rows)))
    except NoPlane:
        raise NoPlane(
            "Together these events form no plane; merge planes that nearly continue each other."
        ) from None
    proposed = all(fracture.proposed for fracture in fractures)
    return _styled(merged, fractures[0], fractures[0].name).but(proposed=proposed)


def split_plane(fracture: Fracture) -> tuple[Fracture, ...]:
    """The two planes, or two patches of one, that best explain a plane's events; larger first."""
    catalog, rows = _catalog_of(fracture), fracture.members
    if len(rows) < 2 * FEWEST_EVENTS:
        raise InputError(
            f"{fracture.name} has {len(rows)} events, too few to split; two planes need "
            f"{2 * FEWEST_EVENTS}."
        )
    points, rng = catalog.positions[rows], np.random.default_rng(0)
    sample = points[sample_rows(len(points), _SAMPLE, rng)]
    pairs = [pair for start in _first_halves(sample, rng) if (pair := _fit_pair(sample, start))]
    for pair in sorted(pairs, key=lambda pair: -np.logaddexp(*_log_densities(pair, sample)).sum()):
        first, second = _log_densities(pair, points)
        chances, in_first = expit(first - second), first > second
        with suppress(NoPlane):
            parts = [
                build_fracture(catalog, rows, chances, in_first),
                build_fracture(catalog, rows, 1 - chances, ~in_first),
            ]
            parts.sort(key=lambda part: -len(part.members))
            return tuple(
                _styled(part, fracture, f"{fracture.name} {letter}")
                for part, letter in zip(parts, "ab", strict=True)
            )
    raise NoPlane(f"{fracture.name} does not fall into two planes; lasso the part that you want.")


def _first_halves(points: Floats, rng: np.random.Generator) -> Iterator[Mask]:
    """Ways to start: cuts across each axis, and the events along each flat neighbourhood."""
    whole = Slab.through(points)
    yield from whole.axes @ (points - whole.centre).T > 0
    for rows in flat_seeds(points, rng, tried=30, kept=2):
        yield np.abs(Slab.through(points[rows]).offsets(points)) < REACH


def _fit_pair(points: Floats, start: Mask) -> list[tuple[Slab, float]]:
    """Two normal clouds and their sizes, by expectation maximisation; none if one dies out."""
    chances = start.astype(float)
    for _ in range(_STEPS):
        if not FEWEST_EVENTS <= chances.sum() <= len(points) - FEWEST_EVENTS:
            return []
        pair = [(Slab.through(points, each), each.sum()) for each in (chances, 1 - chances)]
        chances = expit(np.subtract(*_log_densities(pair, points)))
    return pair


def _log_densities(pair: list[tuple[Slab, float]], points: Floats) -> list[Floats]:
    return [
        np.log(size / slab.spreads.prod())
        - np.sum((slab.axes / slab.spreads[:, None] @ (points - slab.centre).T) ** 2, axis=0) / 2
        for slab, size in pair
    ]


def _catalog_of(fracture: Fracture) -> Catalog:
    if fracture.catalog is None or not len(fracture.members):
        raise InputError(f"{fracture.name} has no events; select planes that were fitted to some.")
    return fracture.catalog


def _same_events(first: Catalog, second: Catalog) -> bool:
    return first is second or np.array_equal(first.positions, second.positions)


def _styled(fracture: Fracture, like: Fracture, name: str) -> Fracture:
    return fracture.but(
        name=name, colour=like.colour, set_name=like.set_name, proposed=like.proposed
    )
