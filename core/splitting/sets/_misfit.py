"""Measured rays, and their robust misfit to a set of cracks."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.splitting.sets._forward import CrackedRock, normal_of

LEAST_RAYS = 5
# Residuals follow Student's t with this many degrees of freedom, whose tails forgive outliers.
TAILS = 4.0
_MEDIAN_OF_NORMAL = 0.6745
_LEAST_ANGLE_ERROR, _LEAST_DELAY_SHARE = np.radians(0.5), 0.01


@dataclass(frozen=True, eq=False)
class Rays:
    """`errors` is (2, rays): standard errors of the angle in radians, and of the delay."""

    directions: Floats
    fast: Floats
    slow: Floats
    delays: Floats
    errors: Floats

    def subset(self, rows: Indices) -> "Rays":
        vectors = self.directions[rows], self.fast[rows], self.slow[rows]
        return Rays(*vectors, self.delays[rows], self.errors[:, rows])


def usable_rays(directions: Floats, fast: Floats, *columns: Floats) -> tuple[Rays, Mask]:
    """The rays with every value known. `columns` are the delay and the two 95 % errors."""
    directions, fast = np.array(directions, float), np.array(fast, float)
    count = len(directions)
    shapes = [own.shape for own in (directions, fast)] + [np.shape(own) for own in columns]
    if count and shapes != [(count, 3)] * 2 + [(count,)] * 3:
        raise InputError("Each ray needs a direction, a fast vector, a delay and two errors.")
    directions, fast = directions.reshape(-1, 3), fast.reshape(-1, 3)
    values = np.array(columns, float)
    with np.errstate(invalid="ignore", divide="ignore"):
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        # A direction measured in the horizontal frame is the shadow of one across the ray.
        shadow = (fast[:, 2] == 0) & (np.abs(directions[:, 2]) > 0.2)
        fast[shadow, 2] = -(np.sum(fast * directions, axis=1) / directions[:, 2])[shadow]
        slow = np.cross(directions, fast)
        slow /= np.linalg.norm(slow, axis=1, keepdims=True)
    used = np.isfinite(slow).all(axis=1) & np.all(np.isfinite(values) & (values >= 0), axis=0)
    if used.sum() < LEAST_RAYS or not values[0, used].any():
        raise InputError(
            f"A fracture set needs at least {LEAST_RAYS} split rays, and there are "
            f"{np.sum(used & (values[0] > 0))}; measure more events or ease the quality limits."
        )
    delays, angle_errors, delay_errors = values[:, used]
    errors = np.hypot(
        np.array([np.radians(angle_errors), delay_errors]) / 1.96,
        [[_LEAST_ANGLE_ERROR], [_LEAST_DELAY_SHARE * delays.mean()]],
    )
    directions, slow = directions[used], slow[used]
    return Rays(directions, np.cross(slow, directions), slow, delays, errors), used


def penalty(residuals: Floats) -> Floats:
    """Minus the log-likelihood."""
    return (TAILS + 1) / 2 * np.log1p(residuals**2 / TAILS)


def _geometry(rays: Rays, strike: float, dip: float) -> tuple[Floats, Floats]:
    """The cosines to the normal, and each fast direction's angle to the two shear waves."""
    normal = normal_of(strike, dip)
    turn = np.arctan2(rays.fast @ normal, rays.slow @ normal)
    return rays.directions @ normal, np.array([turn + np.pi / 2, turn]) % np.pi - np.pi / 2


def misfits(rays: Rays, rock: CrackedRock, strike: float, dip: float, densities: Floats) -> Floats:
    """(densities, rays). Each ray is matched to the shear wave that explains it better.

    Where the waves swap places, the delay passes through zero and the misfit stays continuous.
    """
    cosines, turns = _geometry(rays, strike, dip)
    predicted, angles = rock.delays(densities, cosines), penalty(turns / rays.errors[0])
    return np.minimum(
        angles[0] + penalty((rays.delays - predicted) / rays.errors[1]),
        angles[1] + penalty((rays.delays + predicted) / rays.errors[1]),
    )


def residuals(rays: Rays, rock: CrackedRock, model: Floats) -> Floats:
    """(2, rays) in standard errors, for a model of strike, dip and density."""
    cosines, turns = _geometry(rays, model[0], model[1])
    predicted = rock.delays(model[2], cosines)
    along = np.array([turns[0], rays.delays - predicted]) / rays.errors
    across = np.array([turns[1], rays.delays + predicted]) / rays.errors
    return np.where(penalty(along).sum(axis=0) <= penalty(across).sum(axis=0), along, across)


def with_scatter(rays: Rays, offsets: Floats) -> Rays:
    """Widen the errors until they explain the median offset, so that no sharp ray rules alone."""

    def excess(scatter: float, offset: Floats, error: Floats) -> float:
        return float(np.median(offset / np.hypot(error, scatter))) - _MEDIAN_OF_NORMAL

    scatters = [
        brentq(excess, 0, 2 * offset.max(), (offset, error)) if excess(0, offset, error) > 0 else 0
        for offset, error in zip(np.abs(offsets), rays.errors, strict=True)
    ]
    return replace(rays, errors=np.hypot(rays.errors, np.array(scatters)[:, None]))
