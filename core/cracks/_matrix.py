"""The uncracked rock of each cell."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core._unknown import Unknown
from fracscope.core.cracks._fitting import fit
from fracscope.core.cracks._model import medium_of, problem_of
from fracscope.core.cracks._parameters import ROCK_DENSITY, CrackParameters
from fracscope.core.cracks._selection import (
    RATIO,
    VP,
    VS,
    Selection,
    plausible,
    require_velocities,
    velocities_of,
)
from fracscope.core.cracks._solver import COST
from fracscope.core.data._arrays import Floats
from fracscope.core.data._volume import Volume, survey_count
from fracscope.core.elasticity._stiffness import moduli_of

_FASTEST = 0.95
# How far the uncracked moduli may lie above those of a cracked baseline.
_MULTIPLE = Unknown(1.0, 0.5, 10.0)


def rock_of(
    volume: Volume,
    selection: Selection,
    parameters: CrackParameters,
    baseline: Volume | None,
    progress: Progress,
) -> Floats:
    """(3, *grid): density, and what the two moduli are multiples of. NaN where unknown."""
    if baseline is not None and parameters.matrix != "baseline":
        raise InputError("A baseline was given; take the matrix from it (--matrix baseline).")
    rock = np.ones((3, *selection.grid.shape))
    rock[0] = parameters.density or ROCK_DENSITY
    if parameters.density is None and "density_kg_m3" in volume.fields:
        rock[0] = volume.values("density_kg_m3")[selection.part]
    if parameters.matrix == "moduli":
        return rock
    if parameters.profile:
        vp, vs = parameters.profile.at(selection.grid.depth[:, None, None])
    elif parameters.matrix == "fastest":
        vp, vs = _fastest(volume, selection, progress)
    else:
        vp, vs = _baseline(volume, selection, baseline)
    known = selection.inside & plausible(vp, vs)
    rock[1:] = np.where(known, moduli_of(vp, vs, rock[0]), np.nan)
    if parameters.baseline_length:
        known &= np.isfinite(rock[0])
        speeds = [np.broadcast_to(own, known.shape)[known] for own in (vp, vs)]
        cells = np.column_stack([*speeds, *rock[:, known]])
        rock[1:, known] *= _stiffening(cells, parameters, progress)
    return rock


def _stiffening(cells: Floats, parameters: CrackParameters, progress: Progress) -> Floats:
    """How much stiffer the matrix is than a baseline that has cracks of a known size."""
    cracks = [Unknown(parameters.baseline_length), Unknown(parameters.aperture.value)]
    problem = problem_of([*cracks, _MULTIPLE, _MULTIPLE], (1.0, 1.0), True)
    unknowns, found = fit(medium_of(parameters), problem, cells, progress=progress)
    return np.where(found[:, COST] < 1, unknowns[:, 2:].T, np.nan)


def _baseline(
    volume: Volume, selection: Selection, baseline: Volume | None
) -> tuple[Floats, Floats]:
    if baseline is None:
        if volume.times is None or len(volume.times) < 2:
            raise InputError(
                f"{volume.name} is one survey, so it cannot be its own baseline; give another "
                "volume (--baseline)."
            )
        baseline = volume
    require_velocities(baseline)
    if baseline.grid.matches(volume.grid):
        return velocities_of(baseline, 0, selection.part)
    positions, second = selection.grid.positions(), VS if VS in baseline.fields else RATIO
    vp, vs = (baseline.sample(name, positions, volume.frame) for name in (VP, second))
    return vp, (vs if second == VS else vp / vs)


def _fastest(volume: Volume, selection: Selection, progress: Progress) -> tuple[Floats, Floats]:
    """From whole depth levels of every survey: the soundest rock may lie outside the region."""
    levels = range(volume.grid.shape[0])[selection.part[0]]
    surveys = range(survey_count(volume))
    found = np.full((2, len(levels), 1, 1), np.nan)
    for row, level in enumerate(levels):
        progress(row / len(levels), "Calibrating")
        sheet = (slice(level, level + 1),)
        pairs = np.hstack([velocities_of(volume, step, sheet) for step in surveys])
        if (usable := plausible(*pairs)).any():
            found[:, row, 0, 0] = np.quantile(pairs[:, usable], _FASTEST, axis=1)
    return found[0], found[1]
