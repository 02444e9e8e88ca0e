"""Well logs: curves and depth arrays against measured depth."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._report import ReadReport, titled
from fracscope.core.data._well import Well

VP, VS, DENSITY = "vp_m_s", "vs_m_s", "density_kg_m3"
VS_FAST, VS_SLOW, CALIPER = "vs_fast_m_s", "vs_slow_m_s", "caliper_m"
LABELS = {
    VP: "Vp",
    VS: "Vs",
    VS_FAST: "Fast Vs",
    VS_SLOW: "Slow Vs",
    DENSITY: "Density",
    CALIPER: "Caliper",
}
ArrayRole = Literal["waveforms", "amplitude", "travel time", "other"]


@dataclass(frozen=True, eq=False)
class Curve:
    """One value a depth. `source` is the file's name for it. A `modelled` one is not measured."""

    values: Floats = field(repr=False)
    unit: str = ""
    source: str = ""
    modelled: bool = False


@dataclass(frozen=True, eq=False)
class DepthArray:
    """One row a depth: a sonic waveform, or one turn of a borehole image.

    An image's columns run clockwise as seen down the hole, from `first_deg`. A waveform's columns
    are `interval_s` apart, which is NaN if the file does not say.
    """

    name: str
    role: ArrayRole
    measured_depths: Floats = field(repr=False)
    values: NDArray[np.floating[Any]] = field(repr=False)
    unit: str = ""
    interval_s: float = np.nan
    first_deg: float = 0.0

    def __post_init__(self) -> None:
        _require_ascending(self.measured_depths)
        if self.values.ndim != 2 or len(self.values) != len(self.measured_depths):
            raise InputError(f"The array {self.name} needs one row for each depth.")


@dataclass(frozen=True, eq=False)
class Log:
    """Vp, Vs, density and caliper are SI, under fixed names. Other curves keep the file's."""

    name: str
    measured_depths: Floats = field(repr=False)
    curves: Mapping[str, Curve] = field(default_factory=dict, repr=False)
    arrays: tuple[DepthArray, ...] = ()
    well: str = ""
    bit_size_m: float = np.nan
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)

    def __post_init__(self) -> None:
        _require_ascending(self.measured_depths)
        for name, curve in self.curves.items():
            if curve.values.shape != self.measured_depths.shape:
                raise InputError(f"The curve {name} needs one value for each depth.")

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    def has(self, name: str) -> bool:
        return name in self.curves and bool(np.isfinite(self.curves[name].values).any())

    def values(self, name: str) -> Floats:
        if not self.has(name):
            raise InputError(
                f"{self.name} has no values of {LABELS.get(name, name)}; choose another log, or "
                "name the curve when opening it (--columns)."
            )
        return self.curves[name].values

    def label(self, name: str) -> str:
        """A curve's name to show, with its unit. A modelled curve always says that it is."""
        curve = self.curves[name]
        text = LABELS.get(name, name) + ", modelled" * curve.modelled
        return f"{text} ({curve.unit})" if curve.unit else text

    def modelled_warnings(self, *names: str) -> list[str]:
        return [
            f"{LABELS.get(name, name)} is the modelled curve {curve.source}, not a measurement."
            for name in names
            if (curve := self.curves.get(name)) and curve.modelled
        ]

    def is_of(self, well: Well) -> bool:
        return _letters(well.name) == _letters(self.well)

    def own_well(self, wells: Sequence[Well]) -> Well | None:
        """The well of the log's name, or else the only one."""
        named = [well for well in wells if self.is_of(well)]
        return named[0] if named else wells[0] if len(wells) == 1 else None

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints."""
        return {
            "kind": "log",
            "count": len(self.measured_depths),
            "name": self.name,
            "well": self.well,
            "measured_depth_range_m": self.measured_depths[[0, -1]].tolist(),
            "curves": {name: _curve_summary(curve) for name, curve in self.curves.items()},
            "arrays": {
                array.name: {"role": array.role, "shape": list(array.values.shape)}
                for array in self.arrays
            },
            "synthetic": self.synthetic,
            **self.report.to_json(),
        }


def _curve_summary(curve: Curve) -> dict[str, Any]:
    known = curve.values[np.isfinite(curve.values)]
    return {
        "median": float(np.median(known)) if len(known) else None,
        "valid": len(known),
        "unit": curve.unit,
        "source": curve.source,
        "modelled": curve.modelled,
    }


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def _require_ascending(depths: Floats) -> None:
    usable = depths.ndim == 1 and len(depths) and np.isfinite(depths).all()
    if not (usable and np.all(np.diff(depths) > 0)):
        raise InputError("A log's measured depths must be known, and ascend.")
