"""Crack length and aperture from Vp and Vs, cell by cell (Adelinet et al., 2016, section 2)."""

from collections import Counter

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.cracks._fields import error_parts, fields_of, on_bounds
from fracscope.core.cracks._fitting import fit, fit_by_bobyqa
from fracscope.core.cracks._matrix import rock_of
from fracscope.core.cracks._model import medium_of, problem_for
from fracscope.core.cracks._parameters import UNKNOWNS, CrackParameters
from fracscope.core.cracks._result import OUT_OF_REACH, CrackResult
from fracscope.core.cracks._selection import plausible, select, velocities_of
from fracscope.core.cracks._warnings import warnings_for
from fracscope.core.data._arrays import Floats
from fracscope.core.data._region import Region
from fracscope.core.data._volume import Volume

_LEFT_OUT = {
    "no_velocities": "lack Vp or Vs",
    "low_vp_vs": "have Vp/Vs under √2",
    "no_matrix": "have no usable matrix or density",
}


def invert_cracks(
    volume: Volume,
    parameters: CrackParameters,
    region: Region | None = None,
    progress: Progress = no_progress,
    *,
    baseline: Volume | None = None,
) -> CrackResult:
    """Invert every survey in the region's cells that hold both Vp and Vs.

    `baseline` serves `matrix="baseline"`, and may lie on another grid.
    """
    medium, problem = medium_of(parameters), problem_for(parameters)
    selection = select(volume, region, progress_between(progress, 0, 0.03))
    rock = rock_of(volume, selection, parameters, baseline, progress_between(progress, 0.03, 0.1))
    has_rock = np.all(rock > 0, axis=0)
    solve = fit_by_bobyqa if parameters.solver == "bobyqa" else fit
    surveys = 1 if volume.times is None else len(volume.times)
    shape = (surveys, *selection.grid.shape)
    fields: dict[str, Floats] = {}
    errors: dict[str, Floats] = {}
    counts: Counter[str] = Counter()
    for step in range(surveys):
        vp, vs = velocities_of(volume, step, selection.part)
        used = selection.inside
        for reason, kept in zip(_LEFT_OUT, (vp > 0, plausible(vp, vs), has_rock), strict=True):
            counts[reason] += int(np.sum(used & ~kept))
            used = used & kept
        cells = np.column_stack([vp[used], vs[used], *rock[:, used]])
        part = progress_between(progress, *(0.1 + 0.9 * np.array([step, step + 1]) / surveys))
        unknowns, found = solve(medium, problem, cells, progress=part)
        values = fields_of(problem, parameters.p32, cells, unknowns, found)
        parts = error_parts(problem, parameters.p32, unknowns, found)
        for kept_in, named in ((fields, values), (errors, parts)):
            for name, own in named.items():
                if name not in kept_in:
                    kept_in[name] = np.full(shape, np.nan, np.float32)
                kept_in[name][step][used] = own
        counts["inverted"] += len(cells)
        counts["out_of_reach"] += int(np.sum(values["fit_status"] == OUT_OF_REACH))
        counts["on_a_bound"] += int(np.sum(values["on_bound"] > 0))
        for name, count in zip(UNKNOWNS, on_bounds(problem, unknowns).sum(axis=0), strict=True):
            counts[f"{name}_on_a_bound"] += int(count)
    if not counts["inverted"]:
        reasons = [f"{counts[key]:,} {text}" for key, text in _LEFT_OUT.items() if counts[key]]
        raise InputError(
            f"No cell can be inverted: {' and '.join(reasons)}; check the region, the columns "
            "and the matrix."
        )
    if volume.times is None:
        fields = {name: values[0] for name, values in fields.items()}
    synthetic = volume.synthetic or bool(baseline and baseline.synthetic)
    made = Volume(f"Cracks of {volume.name}", selection.grid, fields, volume.times, synthetic)
    warnings = warnings_for(made, parameters, counts, problem)
    return CrackResult(made, parameters, dict(counts), dict(volume.masked), rock, errors, warnings)
