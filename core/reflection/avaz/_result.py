"""What an AVAZ analysis returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core._json import plain_json
from fracscope.core._parameters import parameters_to_json
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._volume import Volume
from fracscope.core.reflection.avaz._parameters import AvazParameters

SECTOR_DEG = 10.0
SECTORS = round(180 / SECTOR_DEG)
SHOWN_DENSITIES = (0.025, 0.05, 0.075, 0.1)
CURVE_AZIMUTHS = np.linspace(0, 180, 61)


@dataclass(frozen=True, eq=False)
class Amplitudes:
    """Signed amplitudes. `weight` is in proportion to one over each one's variance."""

    azimuth_deg: Floats
    incidence_deg: Floats
    amplitude: Floats
    weight: Floats

    def __len__(self) -> int:
        return len(self.amplitude)

    def take(self, rows: Any) -> "Amplitudes":
        return Amplitudes(*(values[rows] for values in vars(self).values()))


@dataclass(frozen=True, eq=False)
class SectorCurves:
    """At one angle: each sector's amplitude and standard error, and curves on CURVE_AZIMUTHS.

    `models` has a row for each of SHOWN_DENSITIES, as reflection coefficients.
    """

    incidence_deg: float
    amplitude: Floats
    error: Floats
    sinusoid: Floats
    best: Floats
    models: Floats


@dataclass(frozen=True, eq=False)
class GatherReport:
    """How amplitudes were taken from gathers.

    `coverage` counts traces by offset, between `offset_edges_m`, and by sector. `sector_stacks`
    has a trace for each sector near the shown angle, at `lags_s` from the horizon.
    """

    traces: int
    time_s: float
    frequency_hz: float
    moveout: str
    offset_edges_m: Floats = field(repr=False)
    coverage: Indices = field(repr=False)
    used_offsets_m: tuple[float, float]
    lags_s: Floats = field(repr=False)
    sector_stacks: Floats = field(repr=False)
    # Each tracking cell's scene position, its time, and its stack's amplitude there.
    horizon: Floats = field(repr=False)
    horizon_time_s: Floats = field(repr=False)
    horizon_amplitude: Floats = field(repr=False)
    super_bin_m: float


@dataclass(frozen=True, eq=False, kw_only=True)
class AvazResult:
    """Strikes are 0 to 180° from grid north, and NaN where `verdict` is not "anisotropic".

    Errors and intervals are 95 %. `misfit` is χ² over `densities`, for the strike and for its
    alternative, less the least of all.

    From gathers, `volume` is the super-bin map: a sheet at the horizon's mean depth. Its
    `strike_deg` is NaN unless it is covered and significant. `avaz_strength` is the sinusoid's
    swing at the shown angle, over the region's mean amplitude there.
    """

    parameters: AvazParameters = field(repr=False)
    verdict: str
    p_value: float
    strike_deg: float
    strike_error_deg: float
    ambiguous: bool
    chosen_by: str
    crack_density: float
    crack_density_interval: tuple[float, float]
    density_resolved: bool
    amplitudes: Amplitudes = field(repr=False)
    outliers: int
    densities: Floats = field(repr=False)
    misfit: Floats = field(repr=False)
    curves: SectorCurves = field(repr=False)
    gathers: GatherReport | None = field(default=None, repr=False)
    volume: Volume | None = field(default=None, repr=False)
    synthetic: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def alternative_strike_deg(self) -> float:
        return (self.strike_deg + 90) % 180

    def to_json(self) -> dict[str, Any]:
        """What `fracscope avaz --json` prints."""
        names = (
            *("strike_deg", "alternative_strike_deg", "strike_error_deg", "ambiguous", "chosen_by"),
            *("crack_density", "crack_density_interval", "density_resolved", "verdict", "p_value"),
            *("outliers", "warnings", "synthetic"),
        )
        found = {name: getattr(self, name) for name in names}
        found |= {"anisotropic": self.verdict == "anisotropic", "amplitudes": len(self.amplitudes)}
        if self.gathers:
            taken = ("traces", "time_s", "frequency_hz", "moveout", "super_bin_m")
            found |= {name: getattr(self.gathers, name) for name in taken}
        return plain_json(found | {"parameters": parameters_to_json(self.parameters)})


def sector_of(azimuth_deg: Floats) -> Any:
    """Sectors are centred on multiples of their width."""
    return np.floor(azimuth_deg / SECTOR_DEG + 0.5).astype(np.intp) % SECTORS
