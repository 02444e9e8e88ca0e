"""What a diffusion fit returns."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core._json import plain_json
from fracscope.core._parameters import parameters_to_json
from fracscope.core.coda.scattering._parameters import ScatteringParameters
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._series import TraceSeries


@dataclass(frozen=True)
class Estimate:
    """A value and its 95 % interval. If it is not resolved, the value is NaN and `why` says why.

    The interval may then still hold a lower limit.
    """

    value: float
    low: float
    high: float
    why: str = ""

    @property
    def resolved(self) -> bool:
        return math.isfinite(self.value)

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.low * factor, self.high * factor, self.why)


@dataclass(frozen=True, eq=False)
class ScatteringResult:
    """`energy`, `model` and `used` are (sensors, times). The model includes each sensor's noise."""

    series: TraceSeries = field(repr=False)
    parameters: ScatteringParameters
    mean_free_path_m: Estimate
    absorption_length_m: Estimate
    frequency_hz: float
    records: int
    sensors: tuple[str, ...] = field(repr=False)
    distances_m: Floats = field(repr=False)
    times_s: Floats = field(repr=False)
    energy: Floats = field(repr=False)
    model: Floats = field(repr=False)
    used: Mask = field(repr=False)
    noise: Floats = field(repr=False)
    warnings: tuple[str, ...] = ()

    @property
    def synthetic(self) -> bool:
        return self.series.synthetic

    @property
    def wavelength_m(self) -> float:
        return self.parameters.speed / self.frequency_hz

    @property
    def intrinsic_q(self) -> Estimate:
        return self.absorption_length_m.times(2 * np.pi / self.wavelength_m)

    @property
    def scattering_q(self) -> Estimate:
        return self.mean_free_path_m.times(2 * np.pi / self.wavelength_m)

    @property
    def diffusivity_m2_s(self) -> Estimate:
        return self.mean_free_path_m.times(self.parameters.speed / self.parameters.dimensions)

    @property
    def scales_m(self) -> dict[str, float]:
        """Those that are known of the lengths that ascend where scattering is strong."""
        lengths = {
            "wavelength": self.wavelength_m,
            "defect size": self.parameters.defect_size,
            "mean free path": self.mean_free_path_m.value,
            "sample size": self.parameters.sample_size,
        }
        return {name: size for name, size in lengths.items() if size and math.isfinite(size)}

    @property
    def strong_scattering(self) -> bool | None:
        """None if nothing speaks against it, but a length is unknown or too close to call."""
        path = self.mean_free_path_m
        spans = [
            (path.low, path.high) if name == "mean free path" else (size, size)
            for name, size in self.scales_m.items()
        ]
        pairs = [(small, large) for at, small in enumerate(spans) for large in spans[at + 1 :]]
        if any(small[0] >= large[1] for small, large in pairs):
            return False
        return (len(spans) == 4 and all(small[1] < large[0] for small, large in pairs)) or None

    @property
    def fitted_s(self) -> tuple[float, float]:
        """The times of the first and the last energy that was fitted."""
        times = self.times_s[self.used.any(axis=0)]
        return float(times[0]), float(times[-1])

    def columns(self) -> dict[str, Any]:
        """A table with a row for each sensor and time. Energy is in the traces' unit, squared."""
        count = len(self.times_s)
        return {
            "sensor": np.repeat(self.sensors, count).tolist(),
            "distance_m": np.repeat(self.distances_m, count),
            "time_s": np.tile(self.times_s, len(self.sensors)),
            "energy": self.energy.ravel(),
            "model": self.model.ravel(),
            "noise": np.repeat(self.noise, count),
            "fitted": self.used.ravel(),
        }

    def to_json(self) -> dict[str, Any]:
        """What `fracscope scattering --json` prints. An interval with no upper end has null."""
        document: dict[str, Any] = {"not_resolved": {}}
        for name, unit in (
            ("mean_free_path", "_m"),
            ("absorption_length", "_m"),
            ("diffusivity", "_m2_s"),
            ("intrinsic_q", ""),
            ("scattering_q", ""),
        ):
            found: Estimate = getattr(self, name + unit)
            document[name + unit] = found.value
            document[f"{name}_interval{unit}"] = [found.low, found.high]
            if found.why and unit == "_m":
                document["not_resolved"][name] = found.why
        for name in (
            *("frequency_hz", "wavelength_m", "strong_scattering", "sensors", "distances_m"),
            *("records", "fitted_s", "synthetic", "warnings"),
        ):
            document[name] = getattr(self, name)
        return plain_json(document) | {"parameters": parameters_to_json(self.parameters)}
