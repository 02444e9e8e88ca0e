"""A measured series beside simulated ones: how much of its dv/v does expansion explain?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._json import plain_json
from fracscope.core.coda._result import CodaResult
from fracscope.core.coda._trends import Leg
from fracscope.core.coda.heating._result import HeatingSimulation
from fracscope.core.data._arrays import Floats


@dataclass(frozen=True)
class LegShare:
    """`share` is expansion's slope over the leg's `slope`, as a fraction.

    That slope is dv/v per kelvin against the leg's own coldest record, where `measured` is against
    the series' first: cracks may have slowed the rock for good in between. Errors are one standard
    deviation, and the interval 95 %. The share is NaN where the slope cannot be told from zero.
    `simulated_slopes` has each simulation's slope over the leg's temperatures that it covers.
    """

    measured: Leg
    slope: float
    slope_error: float
    share: float
    share_error: float
    share_interval: tuple[float, float]
    simulated_slopes: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class HeatingComparison:
    """`expansion` is the linear coefficient, and `expansion_slope` its longer paths' dv/v per K."""

    measured: CodaResult = field(repr=False)
    simulations: tuple[HeatingSimulation, ...] = field(repr=False)
    legs: tuple[LegShare, ...]
    expansion: float
    expansion_slope: float
    warnings: tuple[str, ...] = ()

    @property
    def start_c(self) -> float:
        """The temperature of the first record that has one, from which strain is counted."""
        known = self.measured.series.known["temperature_c"]
        return float(known[np.isfinite(known)][0])

    def strain_at(self, temperature_c: Floats, dimensions: int = 3) -> Floats:
        """Eq. 13: volumetric strain, of a real sample (3) or in a simulation's plane (2)."""
        return dimensions * self.expansion * (temperature_c - self.start_c)

    def density_slope(self, dimensions: int = 3) -> float:
        """Eq. 12, per kelvin: lighter rock of the same moduli is faster, so this is positive."""
        return dimensions * self.expansion / 2

    def to_json(self) -> dict[str, Any]:
        document = {
            "expansion_slope_per_k": self.expansion_slope,
            "density_slope_2d_per_k": self.density_slope(2),
            "density_slope_3d_per_k": self.density_slope(3),
            "simulations": [own.series.name for own in self.simulations],
            "legs": self.legs,
            "measured_is_synthetic": self.measured.synthetic,
            "warnings": self.warnings,
        }
        return plain_json(document)


def compare_with_heating(
    measured: CodaResult, simulations: Sequence[HeatingSimulation]
) -> HeatingComparison:
    """The last simulation at constant velocities gives the effect of expansion alone."""
    if not simulations:
        raise InputError("There is no simulation to compare with; simulate a heating first.")
    expansion, slope, error, warnings = _expansion_alone(simulations)
    shares = []
    for leg in temperature_legs(measured):
        rows = slice(leg.first, leg.last + 1)
        heats, values = measured.series.known["temperature_c"][rows], measured.sound_dv_over_v[rows]
        sound = np.isfinite(heats + values)
        cold = 1 + float(values[sound][heats[sound].argmin()])
        slopes = tuple(_slope_at(own, heats[sound]) for own in simulations)
        share = _share(leg, slope * cold, error * cold)
        shares.append(LegShare(leg, leg.slope / cold, leg.slope_error / cold, *share, slopes))
    if any(math.isnan(own.share) for own in shares):
        warnings.append("A leg whose slope cannot be told from zero is given no share.")
    return HeatingComparison(
        measured, tuple(simulations), tuple(shares), expansion, slope, tuple(warnings)
    )


def temperature_legs(measured: CodaResult) -> list[Leg]:
    if not (legs := measured.legs("temperature_c")):
        raise InputError(
            f"{measured.series.name} has no two sound records at different temperatures; check "
            "its conditions and its flags."
        )
    return legs


def _expansion_alone(
    simulations: Sequence[HeatingSimulation],
) -> tuple[float, float, float, list[str]]:
    """The coefficient, the slope that it gives, that slope's error, and warnings."""
    constant = [own for own in simulations if own.parameters.velocities == "constant" and own.trend]
    last, warnings = (constant or simulations)[-1], []
    if last.parameters.plane == "strain":
        warnings.append(
            "Plane strain overstates the share of a sample that is free to swell, by 1 + ν; "
            "simulate such a sample in plane stress."
        )
    if constant and (trend := last.trend):
        return last.parameters.expansion, trend.slope, trend.slope_error, warnings
    warnings.append(
        "No simulation has constant velocities, so expansion's slope is that of free expansion in "
        "theory; simulate one to include the base."
    )
    return last.parameters.expansion, last.free_slope, 0.0, warnings


def _share(leg: Leg, slope: float, error: float) -> tuple[float, float, tuple[float, float]]:
    low, high = leg.slope_interval
    if low <= 0 <= high:
        return math.nan, math.nan, (math.nan, math.nan)
    # Fieller's interval for a ratio: lopsided where the measured slope is poorly known.
    share, above, below = slope / leg.slope, 1.96 * error, (high - low) / 2
    scale = leg.slope**2 - below**2
    reach = math.sqrt((slope * below) ** 2 + above**2 * scale)
    interval = (slope * leg.slope - reach) / scale, (slope * leg.slope + reach) / scale
    return share, math.hypot(error, share * leg.slope_error) / abs(leg.slope), interval


def first_heating(simulation: HeatingSimulation) -> tuple[Floats, Floats, Floats]:
    """The temperature, strain since the start, and dv/v of its first heating's sound records."""
    known, values = simulation.series.known, simulation.coda.sound_dv_over_v
    last = simulation.trend.last if simulation.trend else 0
    rows = np.flatnonzero(np.isfinite(values[: last + 1]))
    return known["temperature_c"][rows], known["strain"][rows] - known["strain"][0], values[rows]


def _slope_at(simulation: HeatingSimulation, heats: Floats) -> float:
    known, _, values = first_heating(simulation)
    if len(known) < 2:
        return math.nan
    # The centre lags a little behind the highest temperature, which is covered all the same.
    slack = 0.01 * np.ptp(known)
    heats = heats[(known[0] - slack <= heats) & (heats <= known[-1] + slack)]
    heats = heats.clip(known[0], known[-1])
    if len(np.unique(heats)) < 2:
        return math.nan
    speeds = 1 + np.interp(heats, known, values)
    return float(np.polyfit(heats, speeds / speeds[heats.argmin()], 1)[0])
