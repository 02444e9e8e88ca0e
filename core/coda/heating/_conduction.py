"""Heat soaks in from the edges, whose temperature is stepped and held (eq. 1)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import splu
from skfem.models import laplace, mass

from fracscope.core._progress import Progress
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.core.coda.heating._rock import decay_time, diffusivity_of
from fracscope.core.coda.heating._sample import Sample
from fracscope.core.data._arrays import Floats

# Steps in time between one doubling of their length and the next.
_STEPS = 20
# Of the two-stage implicit Runge–Kutta scheme that is second order and does not ring at a jump.
_GAMMA = 1 - math.sqrt(0.5)


@dataclass(frozen=True, eq=False)
class Conduction:
    # (records, nodes): at the start, and at the end of each hold.
    held: Floats
    # Each time from the start of a hold; the first hold's fields then; and every hold's centre.
    times_s: Floats
    first: Floats
    centre: Floats


def conduct(
    sample: Sample, parameters: HeatingParameters, edges_c: Floats, progress: Progress
) -> Conduction:
    """The sample starts at the first of `edges_c` throughout."""
    inside = sample.lattice[1:-1, 1:-1].ravel()
    storage = mass.assemble(sample.basis)[inside][:, inside].tocsc()
    flow = diffusivity_of(parameters) * laplace.assemble(sample.basis)[inside][:, inside].tocsc()
    steps = _time_steps(parameters.hold, decay_time(parameters))
    solvers = {step: splu(storage + _GAMMA * step * flow).solve for step in set(steps)}
    # A jump is projected, not set node by node, so that it adds exactly the right heat.
    jump = splu(storage).solve(sample.areas[inside])
    excess, fields = np.zeros(len(inside)), np.empty((len(steps), sample.basis.N))
    held, centre, first = [np.full(sample.basis.N, edges_c[0], float)], [], fields
    for number, rise in enumerate(np.diff(edges_c)):
        progress(number / len(edges_c), "Conducting heat")
        excess -= rise * jump
        fields[:] = edges_c[number + 1]
        for field, step in zip(fields, steps, strict=True):
            stage = solvers[step](storage @ excess)
            excess = solvers[step](storage @ (excess + (stage - excess) * (1 / _GAMMA - 1)))
            field[inside] += excess
        first = first if number else fields.copy()
        held.append(fields[-1].copy())
        centre.append(fields[:, sample.centre].copy())
    return Conduction(np.array(held), np.cumsum(steps), first, np.array(centre))


def _time_steps(hold_s: float, decay_s: float) -> list[float]:
    """Short just after the jump, and doubling from there."""
    doublings = max(math.ceil(math.log2(hold_s / decay_s)), 0)
    shortest = hold_s / 2**doublings / _STEPS
    return [shortest * 2 ** max(level, 0) for level in range(-1, doublings) for _ in range(_STEPS)]
