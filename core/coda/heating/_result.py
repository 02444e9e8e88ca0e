"""What a simulated heating returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core._json import plain_json
from fracscope.core._parameters import parameters_to_json
from fracscope.core.coda._result import CodaResult
from fracscope.core.coda._trends import Leg
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.core.data._arrays import Floats
from fracscope.core.data._series import TraceSeries

_ROCK = ("vp_m_s", "vs_m_s", "density_kg_m3")


@dataclass(frozen=True, eq=False)
class ImageStack:
    """Pictures of the sample, drawn on its shape before heating.

    `values` is (frames, depth, east), in `unit`. `depth_m` and `east_m` are the evenly spaced
    centres of the pixels: the top is at depth 0, the left edge at east 0, and the sample at north
    0. `frames` says when or at what temperature each picture is taken, in `frame_unit`. A `signed`
    stack swings about zero, and wants a diverging colour map.
    """

    label: str
    unit: str
    values: NDArray[np.float32] = field(repr=False)
    depth_m: Floats = field(repr=False)
    east_m: Floats = field(repr=False)
    frames: Floats = field(repr=False)
    frame_label: str
    frame_unit: str
    signed: bool = False


@dataclass(frozen=True, eq=False)
class HeatingSimulation:
    """Synthetic records of a heated sample, their dv/v, and the fields behind them.

    The series' conditions are the centre's temperature, the mean volumetric strain in the plane,
    and the time. It has a record at the start and one after each step.
    """

    parameters: HeatingParameters
    coda: CodaResult = field(repr=False)
    # The paper's Fig. 2: the temperature of the centre and of the edges, from the first step on.
    time_s: Floats = field(repr=False)
    centre_c: Floats = field(repr=False)
    edge_c: Floats = field(repr=False)
    # The rock at each record, at the centre's temperature (Fig. 12).
    vp_m_s: Floats = field(repr=False)
    vs_m_s: Floats = field(repr=False)
    density_kg_m3: Floats = field(repr=False)
    # Through the first step, as heat soaks in (Fig. 6).
    transient_temperature: ImageStack = field(repr=False)
    transient_strain: ImageStack = field(repr=False)
    # One frame a record.
    temperature: ImageStack = field(repr=False)
    strain: ImageStack = field(repr=False)
    # The axial particle velocity over the first record's first few crossings.
    wavefield: ImageStack = field(repr=False)
    # The wave solver's elements, down and across, and its step in time.
    elements: tuple[int, int]
    time_step_s: float
    warnings: tuple[str, ...] = ()

    @property
    def series(self) -> TraceSeries:
        return self.coda.series

    @property
    def synthetic(self) -> bool:
        return True

    @property
    def stacks(self) -> dict[str, ImageStack]:
        """The pictures for layers, by field name."""
        names = ("temperature", "strain", "transient_temperature", "transient_strain", "wavefield")
        return {name: getattr(self, name) for name in names}

    @property
    def trend(self) -> Leg | None:
        """dv/v per kelvin over the first heating, unless too few of its records are sound."""
        return next(iter(self.coda.legs("temperature_c")), None)

    @property
    def free_slope(self) -> float:
        """dv/v per kelvin from free expansion in theory: −α, or −(1 + ν) α in plane strain."""
        ratio = float(self.vp_m_s[0] / self.vs_m_s[0]) ** 2
        poisson = (ratio - 2) / (2 * ratio - 2)
        return -self.parameters.expansion * (1 + poisson * (self.parameters.plane == "strain"))

    def columns(self) -> dict[str, Any]:
        """A table with a row for each record."""
        return self.coda.columns() | {name: getattr(self, name) for name in _ROCK}

    def to_json(self) -> dict[str, Any]:
        """What `fracscope heating --json` prints."""
        coda, trend = self.coda, self.trend
        document = {
            "slope_per_k": trend and trend.slope,
            "slope_error_per_k": trend and trend.slope_error,
            **self.series.known,
            **{name: getattr(coda, name) for name in ("dv_over_v", "error", "spread")},
            "correlation": coda.correlation,
            **{name: getattr(self, name) for name in _ROCK},
            "slopes": {name: coda.legs(name) for name in ("temperature_c", "strain")},
            "window_s": (coda.parameters.window_start, coda.parameters.window_end),
            "reference": coda.parameters.reference,
            "elements": self.elements,
            "time_step_s": self.time_step_s,
        }
        return plain_json(document) | {
            "synthetic": True,
            "parameters": parameters_to_json(self.parameters),
            "warnings": list(self.warnings),
        }
