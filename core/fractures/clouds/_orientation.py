"""The normal of weighted events, its confidence cone, and whether they have one at all."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtri

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.fractures.clouds._location_errors import LocationErrors
from fracscope.core.fractures.clouds._slab import Slab, moments

# A plane is less than this share as thick as it is wide, and a line as wide as it is long.
_FLATTEST_BLOB = 0.55
# How often a round cluster may pass for a plane.
_FALSE_ALARMS = 0.002


class NoPlane(InputError):
    """The events are too few, or form a line or a round cluster."""


@dataclass(frozen=True, eq=False)
class Orientation:
    centre: Floats
    normal: Floats
    cone_deg: float


def orient(points: Floats, weights: Floats, errors: LocationErrors | None) -> Orientation:
    """Total least squares, on the covariance of the events less that of their errors.

    `weights` are the chances of membership. Raises `NoPlane` unless the events are flat.
    """
    slab, total = Slab.through(points, weights), float(weights.sum())
    centre, covariance = moments(points, weights)
    covariance += 1e-12 * slab.spreads[2] ** 2 * np.eye(3)
    # The derivative of weight × distance by distance: how hard an event holds the plane.
    grips = weights * (1 - (1 - weights) * slab.offsets(points) ** 2)
    blur = np.zeros((3, 3))
    if errors is not None:
        blur = errors.summed(grips) / total
        # Errors cannot explain more scatter than there is.
        blur /= max(np.linalg.eigvals(np.linalg.solve(covariance, blur)).real.max(), 1.0)
    variances, vectors = np.linalg.eigh(covariance - blur)
    _require_flat(covariance, blur + max(variances[0], 0) * np.eye(3), total)

    normal, spokes = vectors[:, 0], points - centre
    distances, along = spokes @ normal, spokes @ vectors[:, 1:]
    # The sandwich estimate of the normal's covariance, which assumes nothing of the scatter.
    bread = (along.T * grips) @ along - total * (
        vectors[:, 1:].T @ blur @ vectors[:, 1:] + variances[0] * np.eye(2)
    )
    if np.linalg.eigvalsh(bread)[0] <= 0:
        return Orientation(centre, normal, 90.0)
    pulls = along @ np.linalg.inv(bread)
    leverages = np.minimum(weights * (np.einsum("ni,ni->n", pulls, along) + 1 / total), 0.9)
    squares = [distances**2 / (1 - leverages)]
    if errors is not None:
        # What moving each event by its error does, to first order.
        squares.append(errors.variances_along(normal))
    # The sandwich takes the background and other planes as known, but they too come from the
    # doubtful events. This allowance is checked by benchmarks/planes_accuracy.py.
    allowance = total / max(grips.sum(), 0.1 * total)
    meats = [allowance * weights**2 * each for each in squares]
    cones = [_cone_deg((pulls.T * meat) @ pulls, total) for meat in meats]
    return Orientation(centre, normal, max(cones))


def _cone_deg(tilt_covariance: Floats, count: float) -> float:
    """The 95 % radius of a two-dimensional normal tilt, by Satterthwaite's approximation."""
    variance = np.trace(tilt_covariance)
    if variance < 1e-30:
        return 0.0
    freedom = variance**2 / np.sum(tilt_covariance**2)
    radius = np.sqrt(variance * fdtri(freedom, max((count - 3) / 2, 1), 0.95))
    return float(min(np.degrees(radius), 90.0))


def _require_flat(covariance: Floats, noise: Floats, count: float) -> None:
    """Judge the shape in units of the noise, in which a blurred point or blob is round."""
    sizes, axes = np.linalg.eigh(noise)
    whiten = axes / np.sqrt(np.maximum(sizes, 1e-12 * np.trace(covariance)))
    thin, middle, long = np.linalg.eigvalsh(whiten.T @ covariance @ whiten)
    if _is_smaller(thin, middle, count):
        return
    events, plain = f"The {count:,.0f} events", np.linalg.eigvalsh(covariance)
    if _is_smaller(plain[0], plain[1], count):
        raise NoPlane(f"{events} are flat only through their location errors; select a wider area.")
    if _is_smaller(middle, long, count):
        raise NoPlane(f"{events} lie along a line, which fixes no plane; select a wider area.")
    if thin < _FLATTEST_BLOB**2 * middle:
        raise NoPlane(f"{events} are too few to tell a plane from a round cluster; select more.")
    raise NoPlane(f"{events} form a round cluster, not a plane; select a flatter part.")


def _is_smaller(variance: float, other: float, count: float) -> bool:
    """Clearly, and beyond chance by Mauchly's test, which is exact for two normal axes."""
    sphericity = 4 * abs(variance) * other / (variance + other) ** 2
    chance = sphericity ** (max(count - 3, 0) / 2)
    return bool(variance < _FLATTEST_BLOB**2 * other and chance < _FALSE_ALARMS)
