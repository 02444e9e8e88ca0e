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
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._region import Region
from fracscope.core.data._volume import Volume, survey_count

# Few enough cells that their working arrays stay in the processor's cache.
_BLOCK = 48_000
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
    surveys = survey_count(volume)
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
        nodes = np.flatnonzero(used)
        columns = [np.ravel(own) for own in (vp, vs, *rock)]
        for first in range(0, len(nodes), _BLOCK):
            rows = nodes[first : first + _BLOCK]
            done = (step + np.array([first, first + len(rows)]) / len(nodes)) / surveys
            part = progress_between(progress, *(0.1 + 0.9 * done))
            cells = np.column_stack([own[rows] for own in columns])
            unknowns, found = solve(medium, problem, cells, progress=part)
            values = fields_of(problem, parameters.p32, cells, unknowns, found)
            parts = error_parts(problem, parameters.p32, unknowns, found)
            for kept_in, named in ((fields, values), (errors, parts)):
                for name, own in named.items():
                    if name not in kept_in:
                        kept_in[name] = np.full(shape, np.nan, np.float32)
                    kept_in[name][step].reshape(-1)[rows] = own
            counts.update(_counts(values, on_bounds(problem, unknowns)))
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


def _counts(values: dict[str, Floats], bound: Mask) -> dict[str, int]:
    each = zip(UNKNOWNS, bound.sum(axis=0).tolist(), strict=True)
    return {
        "inverted": len(bound),
        "out_of_reach": int(np.sum(values["fit_status"] == OUT_OF_REACH)),
        "on_a_bound": int(bound.any(axis=1).sum()),
        **{f"{name}_on_a_bound": count for name, count in each},
    }
