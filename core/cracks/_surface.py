"""The misfit about one cell's answer."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.cracks._fitting import fit
from fracscope.core.cracks._model import APERTURE, medium_of, problem_for
from fracscope.core.cracks._parameters import UNKNOWNS
from fracscope.core.cracks._result import FIELD_OF, CrackResult
from fracscope.core.cracks._solver import COST
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame

_NODES = (49, 31)


@dataclass(frozen=True, eq=False)
class CellMisfit:
    """`surfaces` hold, for each other unknown, its values and χ² over them and `lengths`.

    χ² counts the priors, with the two remaining unknowns at their best where they are free.
    `least` is χ² at the answer.
    """

    position: Floats
    step: int
    values: dict[str, float]
    least: float
    lengths: Floats
    surfaces: dict[str, tuple[Floats, Floats]]


def cell_misfit(result: CrackResult, position: Floats, frame: Frame, step: int) -> CellMisfit:
    """For the cell nearest to a scene position."""
    volume, grid = result.volume, result.volume.grid
    coordinates = grid.coordinates_of(position[None], frame)[0]
    node = tuple(int(np.abs(a - at).argmin()) for a, at in zip(grid.axes, coordinates, strict=True))
    values = {name: float(volume.values(name, step)[node]) for name in volume.fields}
    if np.isnan(values["length_m"]):
        raise InputError("That cell was not inverted; click another.")
    data = [values[f"{w}_predicted_m_s"] + values[f"{w}_residual_m_s"] for w in ("vp", "vs")]
    cell = np.array([*data, *(float(own[node]) for own in result.rock)])
    scales = np.array([1, 1, *cell[3:]])
    best = np.array([values[FIELD_OF[name]] for name in UNKNOWNS]) / scales
    best[APERTURE] = np.log(best[APERTURE])

    medium, problem = medium_of(result.parameters), problem_for(result.parameters)
    problem = problem._replace(paper=False)
    # A fixed unknown is shown over some range too, to see what fixing it hides.
    reach = np.array([best[0] or 1.0, np.log(10), 0.15 * best[2], 0.15 * best[3]])
    free = problem.high > problem.low
    low = np.where(free, problem.low, np.maximum(best - reach, [0, -np.inf, 0, 0]))
    high = np.where(free, problem.high, best + reach)
    lengths, surfaces = np.linspace(low[0], high[0], _NODES[0]), {}
    for column, name in list(enumerate(UNKNOWNS))[1:]:
        others = np.linspace(low[column], high[column], _NODES[1])
        pair = [0, column]
        starts = np.tile(np.clip(best, problem.low, problem.high), (lengths.size * others.size, 1))
        starts[:, pair] = np.stack(np.meshgrid(lengths, others), axis=-1).reshape(-1, 2)
        held = np.isin(np.arange(4), pair)
        pinned = problem._replace(high=np.where(held, problem.low, problem.high))
        found = fit(medium, pinned, np.tile(cell, (len(starts), 1)), starts)[1]
        shown = np.exp(others) if column == APERTURE else others * scales[column]
        surfaces[name] = shown, 2 * found[:, COST].reshape(_NODES[::-1])
    place = grid.place(np.array([axis[index] for axis, index in zip(grid.axes, node, strict=True)]))
    place = grid.frame.convert(place[None], frame)[0]
    least = 2 * float(fit(medium, problem, cell[None], best, steps=0)[1][0, COST])
    return CellMisfit(place, step, values, least, lengths, surfaces)
