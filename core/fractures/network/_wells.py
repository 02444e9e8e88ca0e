"""Fractures as wells sample them: crossings, Terzaghi's correction and intensity."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._well import Well
from fracscope.core.fractures.network._crossings import Crossing as Crossing
from fracscope.core.fractures.network._crossings import angles_to_well
from fracscope.core.fractures.network._crossings import crossings as crossings
from fracscope.core.fractures.network._poles import poles_of

BLIND_ANGLE_DEG = 15.0


@dataclass(frozen=True, kw_only=True)
class WellIntensity:
    """Fractures a metre of well (P10), and corrected for their angles to it (P32), with 95 %
    intervals. `blind` counts those within the blind angle, for which the correction falls short.
    """

    well: str
    from_log: bool
    top_m: float
    bottom_m: float
    length_m: float
    count: int
    blind: int
    p10_per_m: float
    p10_interval_per_m: tuple[float, float]
    p32_per_m: float
    p32_interval_per_m: tuple[float, float]
    measured_depths_m: tuple[float, ...]
    warnings: tuple[str, ...]


def log_picks(fractures: Sequence[Fracture], well: Well) -> list[int]:
    """Which fractures were picked in this well's log."""
    first, last = well.measured_depths[[0, -1]]
    return [
        index
        for index, each in enumerate(fractures)
        if each.origin == "log"
        and each.well == well.name
        and first - 1e-6 <= each.measured_depth_m <= last + 1e-6
    ]


def terzaghi_weights(
    fractures: Sequence[Fracture], wells: Sequence[Well], blind_angle_deg: float = BLIND_ANGLE_DEG
) -> Floats:
    """1 / sin of each log pick's angle to its well, taken as no less than the blind angle.

    Other fractures weigh 1, as do the picks of `missing_wells`.
    """
    angles = np.full(len(fractures), 90.0)
    for well in wells:
        picks = log_picks(fractures, well)
        angles[picks] = _logged([fractures[index] for index in picks], well)[1]
    return _weights(angles, blind_angle_deg)


def missing_wells(fractures: Sequence[Fracture], wells: Sequence[Well]) -> list[str]:
    """The names of the wells whose log picks cannot be corrected with these wells."""
    placed = {index for well in wells for index in log_picks(fractures, well)}
    logged = ((index, each) for index, each in enumerate(fractures) if each.origin == "log")
    return sorted({each.well for index, each in logged if index not in placed})


def well_intensity(
    fractures: Sequence[Fracture],
    well: Well,
    top: float | None = None,
    bottom: float | None = None,
    blind_angle_deg: float = BLIND_ANGLE_DEG,
) -> WellIntensity:
    """Of the well's log picks or, if it has none, of the fractures that it crosses.

    Without `top` and `bottom` the whole well counts, but for an end that was plainly not logged.
    """
    picks = [fractures[index] for index in log_picks(fractures, well)]
    first, last = map(float, well.measured_depths[[0, -1]])
    warnings = []
    if picks:
        depths, angles = _logged(picks, well)
        logged = _logged_section(depths, first, last)
        if (top is None and logged[0] > first) or (bottom is None and logged[1] < last):
            warnings.append(
                f"The picks suggest that {well.name} was logged from {logged[0]:.1f} to "
                f"{logged[1]:.1f} m only; if that is wrong, give the top and the bottom."
            )
        first, last = logged
    else:
        met = crossings(fractures, [well])
        depths, angles = np.reshape([(c.measured_depth_m, c.angle_deg) for c in met], (-1, 2)).T
    top, bottom = first if top is None else top, last if bottom is None else bottom
    well.at([top, bottom])  # refuses depths that are off the well
    if top >= bottom:
        raise InputError("The section has no length; give a bottom that lies below its top.")
    inside, length = (depths >= top) & (depths <= bottom), bottom - top
    weights = _weights(angles[inside], blind_angle_deg)
    if blind := int(np.sum(angles[inside] < blind_angle_deg)):
        warnings.append(
            f"{blind} of {len(weights)} fractures lie within {blind_angle_deg:g}° of {well.name}, "
            "where the correction is capped, so P32 may be too low."
        )
    return WellIntensity(
        well=well.name,
        from_log=bool(picks),
        top_m=top,
        bottom_m=bottom,
        length_m=length,
        count=len(weights),
        blind=blind,
        p10_per_m=len(weights) / length,
        p10_interval_per_m=_poisson_interval(np.ones(len(weights)), length),
        p32_per_m=float(weights.sum()) / length,
        p32_interval_per_m=_poisson_interval(weights, length),
        measured_depths_m=tuple(np.sort(depths[inside]).tolist()),
        warnings=tuple(warnings),
    )


def _logged(picks: Sequence[Fracture], well: Well) -> tuple[Floats, Floats]:
    """The picks' measured depths, and their angles to the well."""
    depths = np.array([pick.measured_depth_m for pick in picks])
    frame = picks[0].frame if picks else well.frame
    return depths, angles_to_well(poles_of(picks), well, depths, frame)


def _weights(angles_deg: Floats, blind_angle_deg: float) -> Floats:
    if not 0 < blind_angle_deg <= 90:
        raise InputError(
            f"The blind angle is {blind_angle_deg:g}°; give one above 0 and up to 90°."
        )
    return 1 / np.sin(np.radians(np.maximum(angles_deg, blind_angle_deg)))


def _logged_section(depths: Floats, first: float, last: float) -> tuple[float, float]:
    """Leaves out an end with no picks that is both long and far beyond chance."""
    if len(depths) < 5 or not (spacing := float(np.ptp(depths)) / (len(depths) - 1)):
        return first, last
    blank = max((last - first) / 4, 10 * spacing)
    top, bottom = float(depths.min()), float(depths.max())
    return (
        top - spacing if top - first > blank else first,
        bottom + spacing if last - bottom > blank else last,
    )


def _poisson_interval(weights: Floats, length: float) -> tuple[float, float]:
    """Fay and Feuer's gamma interval for a weighted count; the exact one if all weights are 1."""
    from scipy.special import gammaincinv

    def limit(terms: Floats, chance: float) -> float:
        total, variance = terms.sum(), terms @ terms
        return float(variance / total * gammaincinv(total**2 / variance, chance) / length)

    upper = limit(np.append(weights, weights.max(initial=1.0)), 0.975)
    return limit(weights, 0.025) if len(weights) else 0.0, upper
