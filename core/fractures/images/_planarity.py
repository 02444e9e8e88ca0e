"""Searching a volume for sheets: track from the most planar places that no sheet explains."""

import math

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._region import Region
from fracscope.core.data._volume import Volume, survey_count
from fracscope.core.fractures.images._attribute import planarity_of
from fracscope.core.fractures.images._growing import Sheet, grow
from fracscope.core.fractures.images._image import Image
from fracscope.core.fractures.images._lattice import Lattice, Singles
from fracscope.core.fractures.images._parameters import SheetParameters
from fracscope.core.fractures.images._result import SheetSearch
from fracscope.core.fractures.images._seeding import Seed, find_seed
from fracscope.core.fractures.images._surfaces import fracture_of

_BYTES_A_NODE = 64
# Nodes read beyond a region, for the filters.
_MARGIN = 6
# The search ends after this many seeds in a row that give no new sheet.
_MOST_FAILURES = 12
# A wavelet's side lobes lie within this many scales of its main lobe.
_LOBES = 4.0


def find_sheets(
    volume: Volume,
    parameters: SheetParameters,
    region: Region | None = None,
    progress: Progress = no_progress,
) -> SheetSearch:
    """The planarity of one field, on even nodes about the region, and the sheets in it."""
    surveys = survey_count(volume)
    if parameters.survey > surveys:
        raise InputError(f"{volume.name} has no survey {parameters.survey}; choose 1 to {surveys}.")
    field = volume.values(parameters.field, parameters.survey - 1)
    lattice = Lattice(volume.grid)
    lattice.require_depth()
    low, high = _extent(lattice, region, progress_between(progress, 0, 0.05))
    needed = _BYTES_A_NODE * math.prod((high - low).tolist())
    require_memory(needed, "The search for sheets", "search one smaller region at a time")
    progress(0.05, "Reading the volume")
    values, grid = lattice.read(field, [(low, high)])[0], lattice.part(low, high)
    if np.isnan(values).all():
        raise InputError(f"{volume.name} is all masked there; choose another region or field.")
    planarity, score = planarity_of(
        values, grid.spacing, parameters, progress_between(progress, 0.1, 0.4)
    )
    del values
    if region is not None:
        for level in range(len(planarity)):
            progress(0.4, "Cutting to the region")
            positions = grid.positions(slice(level, level + 1)).reshape(-1, 3)
            planarity[level][~region.covers(positions, grid.frame).reshape(grid.shape[1:])] = np.nan
    seeds = _seeds(score, np.isfinite(planarity)) + low
    image = Image(lattice, field, region)
    nodes = int(np.isfinite(planarity).sum())
    found = _sheets(image, seeds, nodes, parameters, progress_between(progress, 0.4, 1))
    fractures = tuple(
        fracture.but(name=f"Sheet {number}", proposed=True, synthetic=volume.synthetic)
        for number, fracture in enumerate(found, 1)
    )
    name, fields = f"{volume.name}, planarity", {"planarity": planarity}
    attribute = Volume(name, grid, fields, synthetic=volume.synthetic)
    return SheetSearch(attribute, fractures, parameters, _warnings(len(fractures), parameters))


def _extent(lattice: Lattice, region: Region | None, progress: Progress) -> tuple[Indices, Indices]:
    """The box of nodes about a region, which is looked for at ever more of them."""
    if region is None:
        return np.zeros(3, np.intp), lattice.shape
    frame = lattice.grid.frame
    for count in (64, 256):
        strides = -(-lattice.shape // count)
        levels, *others = (np.arange(0, *pair) for pair in zip(lattice.shape, strides, strict=True))
        ends = []
        for level in levels:
            progress(level / lattice.shape[0], "Finding the region")
            nodes = np.stack(np.meshgrid(level, *others), axis=-1).reshape(-1, 3)
            nodes = nodes[region.covers(lattice.positions(nodes, frame), frame)]
            ends += [nodes.min(axis=0), nodes.max(axis=0)] if len(nodes) else []
        if ends:
            low, high = np.min(ends, axis=0) - strides, np.max(ends, axis=0) + strides
            return np.maximum(low - _MARGIN, 0), np.minimum(high + _MARGIN + 1, lattice.shape)
    raise InputError("The region holds none of the volume's nodes; move or enlarge it.")


def _seeds(score: Singles, allowed: Mask) -> Floats:
    tops = allowed & (score > 0) & (score == ndimage.maximum_filter(score * allowed, 5))
    return np.argwhere(tops)[np.argsort(-score[tops], kind="stable")].astype(float)


def _sheets(
    image: Image, seeds: Floats, nodes: int, parameters: SheetParameters, progress: Progress
) -> list[Fracture]:
    found: list[tuple[Sheet, Fracture]] = []
    failures, done = 0, 0.0

    def report(fraction: float, stage: str) -> None:
        progress(done, f"Following sheet {len(found) + 1}")

    while len(seeds) and failures < _MOST_FAILURES and len(found) < parameters.most_sheets:
        done += (1 - done) / _MOST_FAILURES
        place, failures = seeds[0], failures + 1
        seeds = seeds[np.linalg.norm(seeds - place, axis=1) > 5]
        seed = find_seed(image, place, parameters, report)
        if seed is None or seed.significance < _needed(seed, nodes, parameters.significance):
            continue
        sheet = grow(seed, parameters.threshold, report)
        if sheet is None:
            continue
        seeds = seeds[~_beside(sheet, seeds)]
        if _is_explained(sheet, found):
            continue
        fracture = fracture_of(sheet, image.lattice.grid.frame, parameters.curved, False)
        if fracture is not None:
            found.append((sheet, fracture))
            failures = 0
            # Where two sheets cross at a low angle, their overlap was the strongest of all.
            for pair in found[:-1]:
                if _is_explained(pair[0], [other for other in found if other is not pair]):
                    found.remove(pair)
    found.sort(key=lambda pair: -pair[0].strength)
    return [fracture for _, fracture in found]


def _needed(seed: Seed, nodes: int, significance: float) -> float:
    """The best of many patches of noise stands out more than a clicked one, so ask for more."""
    # Each patch is tried at several scales and radii too.
    trials = 10 * max(nodes / seed.probe.bulk, 1)
    return math.sqrt(significance**2 + 2 * math.log(trials))


def _is_explained(sheet: Sheet, found: list[tuple[Sheet, Fracture]]) -> bool:
    beside = np.any([_beside(other, sheet.places) for other, _ in found], axis=0)
    return bool(np.mean(beside) > 0.7)


def _beside(sheet: Sheet, places: Floats) -> Mask:
    """Which places lie on a sheet or its side lobes."""
    reach = math.hypot(_LOBES * sheet.seed.probe.scale, sheet.spacing)
    return np.isfinite(KDTree(sheet.places).query(places, distance_upper_bound=reach)[0])


def _warnings(count: int, parameters: SheetParameters) -> tuple[str, ...]:
    if not count:
        return ("No sheet stands out from the noise; try another field, polarity or scale.",)
    if count == parameters.most_sheets:
        return (f"The search stopped at its limit of {count}; raise Most sheets to look for more.",)
    return ()
