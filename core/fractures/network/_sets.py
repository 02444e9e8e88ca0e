"""Sets of fractures, and their mean orientations. Poles are averaged as axes."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fracscope.core._errors import InputError
from fracscope.core.data._angles import angle_between_axes
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture, pole_of, strike_and_dip
from fracscope.core.fractures.network._mixture import label_poles
from fracscope.core.fractures.network._poles import effective_count, poles_of, shares_of


@dataclass(frozen=True, eq=False, kw_only=True)
class SetStatistics:
    """The mean plane of some fractures. What one fracture cannot tell is NaN.

    `normal` points down, as depth, north, east. `cone_deg` is its 95 % cone, and 90 where the
    poles have no clear mean. `spread_deg` is the root mean square angle of the poles from it, and
    `concentration` is Fisher's k. The shares are of all fractures, by count and by weight.
    """

    count: int
    strike_deg: float
    dip_deg: float
    dip_direction_deg: float
    normal: Floats
    cone_deg: float
    spread_deg: float
    concentration: float
    share: float = 1.0
    weighted_share: float = 1.0


def mean_orientation(
    fractures: Sequence[Fracture], weights: ArrayLike | None = None
) -> SetStatistics:
    """The main axis of the poles' orientation tensor, with its uncertainty."""
    if not len(fractures):
        raise InputError("There are no fractures to average; pick or import some first.")
    poles, shares = poles_of(fractures), shares_of(weights, len(fractures))
    values, axes = np.linalg.eigh((poles.T * shares) @ poles)
    strike, dip = strike_and_dip(axes[:, 2])
    cone = spread = concentration = np.nan
    if (count := effective_count(shares)) > 1 + 1e-9:
        unbiased = count / (count - 1)
        angles = np.radians(angle_between_axes(poles, axes[:, 2]))
        spread = min(float(np.degrees(np.sqrt(unbiased * shares @ angles**2))), 90.0)
        shortfall = float(unbiased * shares @ (1 - np.cos(angles)))
        concentration = 1 / shortfall if shortfall > 1e-12 else np.inf
        cone = _cone_deg(poles @ axes, values, shares)
    return SetStatistics(
        count=len(fractures),
        strike_deg=strike,
        dip_deg=dip,
        dip_direction_deg=(strike + 90) % 360,
        normal=pole_of(strike, dip),
        cone_deg=cone,
        spread_deg=spread,
        concentration=concentration,
    )


def _cone_deg(along_axes: Floats, values: Floats, shares: Floats) -> float:
    """From each pole's pull on the mean, so that a set need not be round nor of any one law."""
    from scipy.special import fdtri

    gaps, count = values[2] - values[:2], effective_count(shares)
    if gaps.min() < 1e-9:
        return 90.0
    pulls = (shares / np.sqrt(1 - shares))[:, None] * along_axes[:, :2] * along_axes[:, 2:] / gaps
    covariance = pulls.T @ pulls
    if (variance := np.trace(covariance)) < 1e-24:
        return 0.0
    # Satterthwaite's degrees of freedom: 2 for a round set and 1 for one drawn out in a line.
    freedom = variance**2 / np.sum(covariance**2)
    radius = np.sqrt(variance * fdtri(freedom, freedom * (count - 1), 0.95))
    return float(np.degrees(np.arcsin(radius))) if radius < 1 else 90.0


def group_into_sets(
    fractures: Sequence[Fracture],
    count: int | None = None,
    weights: ArrayLike | None = None,
    seed: int = 0,
) -> list[str]:
    """A set's name for each fracture; "Set 1" has the most members, and "" is no set.

    Without a `count`, there are as many sets as the poles have distinct peaks.
    """
    if not len(fractures):
        return []
    if count is not None and not 1 <= count <= len(fractures):
        raise InputError(
            f"{count} sets cannot be made of {len(fractures)} fractures; ask for between 1 and "
            f"{len(fractures)}."
        )
    shares = shares_of(weights, len(fractures))
    labels = label_poles(poles_of(fractures), shares, count, np.random.default_rng(seed))
    found, sizes = np.unique(labels[labels >= 0], return_counts=True)
    by_size = found[np.argsort(-sizes, kind="stable")]
    names = {label: f"Set {rank}" for rank, label in enumerate(by_size, start=1)}
    return [names.get(label, "") for label in labels]


def set_statistics(
    fractures: Sequence[Fracture], weights: ArrayLike | None = None
) -> dict[str, SetStatistics]:
    """Each `set_name`'s statistics, the largest first. Those in no set come last, under ""."""
    shares = shares_of(weights, len(fractures))
    members: dict[str, list[int]] = {}
    for index, fracture in enumerate(fractures):
        members.setdefault(fracture.set_name, []).append(index)
    found = {}
    for name in sorted(members, key=lambda name: (not name, -len(members[name]), name)):
        own = shares[members[name]]
        found[name] = dataclasses.replace(
            mean_orientation([fractures[index] for index in members[name]], own),
            share=len(own) / len(fractures),
            weighted_share=float(own.sum()),
        )
    return found
