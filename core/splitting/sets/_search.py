"""Finds the best strike, dip and density, and resamples the rays. Angles are in radians."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.splitting.sets._forward import GREATEST_DENSITY, CrackedRock, normal_of
from fracscope.core.splitting.sets._misfit import TAILS, Rays, misfits, penalty, residuals
from fracscope.core.splitting.sets._parameters import SetParameters

# A resample whose best node lies farther than this from the answer has found another trough.
_SAME_TROUGH = np.radians(15)
_REWEIGHTINGS = 12
_PLANES_AT_ONCE = 45


@dataclass(frozen=True, eq=False)
class Nodes:
    """Trial planes, as rows of strike and dip, and trial densities."""

    planes: Floats
    densities: Floats


def trial_nodes(rays: Rays, parameters: SetParameters) -> Nodes:
    if parameters.free_dip:
        strikes, dips = np.arange(0, 180, 5), np.arange(2.5, 180, 7)
    else:
        strikes, dips = (
            np.arange(0, 180 if parameters.dip == 90 else 360, 2),
            np.array([parameters.dip]),
        )
    planes = np.radians(np.stack(np.meshgrid(strikes, dips), axis=-1).reshape(-1, 2))
    # Along the cracks the relative delay is about the density; other rays split less.
    typical = np.clip(np.median(rays.delays), 1e-6, GREATEST_DENSITY)
    return Nodes(planes, np.geomspace(typical / 2, min(20 * typical, GREATEST_DENSITY), 32))


def best_nodes(
    rays: Rays, rock: CrackedRock, nodes: Nodes, counts: Floats, progress: Progress
) -> Floats:
    """The best model on the grid for each row of `counts`, which weights the rays."""
    least, winners = np.full(len(counts), np.inf), np.zeros(len(counts), np.intp)
    for done in range(0, len(nodes.planes), _PLANES_AT_ONCE):
        progress(done / len(nodes.planes), "Searching strikes and densities")
        planes = nodes.planes[done : done + _PLANES_AT_ONCE]
        own = np.vstack(
            [misfits(rays, rock, strike, dip, nodes.densities) for strike, dip in planes]
        )
        totals = counts @ own.T
        better = totals.min(axis=1) < least
        least[better] = totals[better].min(axis=1)
        winners[better] = done * len(nodes.densities) + totals[better].argmin(axis=1)
    rows, columns = np.divmod(winners, len(nodes.densities))
    return np.column_stack([nodes.planes[rows], nodes.densities[columns]])


def refine(rays: Rays, rock: CrackedRock, start: Floats, free: Indices) -> Floats:
    scales = np.array([0.03, 0.05, 0.08 * start[2]])

    def model_at(steps: Floats) -> Floats:
        model = start.copy()
        model[free] += steps * scales[free]
        model[2] = np.clip(model[2], 1e-9, GREATEST_DENSITY)
        return model

    simplex = np.vstack([np.zeros(len(free)), np.eye(len(free))])
    found = minimize(
        lambda steps: penalty(residuals(rays, rock, model_at(steps))).sum(),
        simplex[0],
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "xatol": 1e-3, "fatol": 1e-3},
    )
    return model_at(found.x)


def nearby_offsets(
    rays: Rays, rock: CrackedRock, best: Floats, free: Indices, draws: Floats
) -> Floats:
    """For each row of `draws`, the refit's offset from `best`, with the residuals linearised."""
    base, steps = residuals(rays, rock, best).ravel(), np.array([1e-7, 1e-7, 1e-7 * best[2]])
    moved = [residuals(rays, rock, best + steps * np.eye(3)[axis]).ravel() for axis in free]
    slopes = (np.array(moved) - base) / steps[free, None]
    products = (slopes[:, None] * slopes[None]).reshape(-1, len(base))
    # Keeps what the rays cannot resolve finite: a radian, or the density itself, costs little.
    damping = np.diag((1e-7 / steps[free]) ** 2)
    offsets, counts = np.zeros((len(draws), 3)), np.tile(draws, 2)
    for _ in range(_REWEIGHTINGS):
        weights = counts / (1 + (base + offsets[:, free] @ slopes) ** 2 / TAILS)
        normal = (weights @ products.T).reshape(-1, len(free), len(free)) + damping
        offsets[:, free] = -np.linalg.solve(normal, ((weights * base) @ slopes.T)[..., None])[
            ..., 0
        ]
    return offsets


def distant_offsets(models: Floats, best: Floats, either_side: bool) -> Floats:
    """The offsets from `best` of the models in other troughs; NaN for those in its own."""
    normals = normal_of(models[:, 0], models[:, 1]).T
    near = np.abs(normals @ normal_of(best[0], best[1])) > np.cos(_SAME_TROUGH)
    offsets = models - best
    offsets[:, 0] = (offsets[:, 0] + np.pi) % (2 * np.pi) - np.pi
    if either_side:
        # The opposite strike, with the dip taken past the vertical, is the same plane.
        turned = np.abs(offsets[:, 0]) > np.pi / 2
        offsets[turned, 0] -= np.copysign(np.pi, offsets[turned, 0])
        offsets[turned, 1] = np.pi - models[turned, 1] - best[1]
    return np.where(near[:, None], np.nan, offsets)
