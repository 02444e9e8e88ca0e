"""A batch's accepted rays, as the fracture-set inversion takes them."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._angles import TO_NORTH_EAST_DOWN
from fracscope.core.data._arrays import Floats
from fracscope.core.splitting.catalogs._result import SplittingSurvey
from fracscope.core.splitting.sets._inversion import fit_fracture_set
from fracscope.core.splitting.sets._parameters import SetParameters
from fracscope.core.splitting.sets._result import FractureSetFit


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _dot(first: Floats, second: Floats) -> Floats:
    return np.sum(first * second, axis=1, keepdims=True)


def accepted_rays(survey: SplittingSurvey) -> tuple[Floats, Floats]:
    """Each ray's mean direction, and its fast polarisation, as north, east, down."""
    found, rows = survey.answers, survey.rows_of()
    fast = found.fast_vectors[rows]
    chords = _unit((found.paths[rows, -1] - found.paths[rows, 0])[:, TO_NORTH_EAST_DOWN])
    if survey.parameters.measurement.frame == "horizontal":
        return chords, fast
    azimuth, incidence = np.radians([found.azimuth_deg[rows], found.incidence_deg[rows]])
    across, down = np.sin(incidence), -np.cos(incidence)
    arriving = np.column_stack([across * np.cos(azimuth), across * np.sin(azimuth), down])
    # A bending ray carries its polarisation along, without turning it about itself.
    carried = fast - _dot(fast, chords) / (1 + _dot(arriving, chords)) * (arriving + chords)
    return chords, carried


def fit_accepted(
    survey: SplittingSurvey, parameters: SetParameters, progress: Progress
) -> FractureSetFit:
    if survey.pairs.model is None:
        raise InputError("It needs rays; open the events and the stations.")
    rows = survey.rows_of()
    errors = survey.answers.fast_error_deg[rows], survey.index_errors[rows]
    rays = accepted_rays(survey)
    return fit_fracture_set(*rays, survey.indices[rows], *errors, parameters, progress=progress)
