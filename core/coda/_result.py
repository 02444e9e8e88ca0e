"""What a dv/v measurement returns."""

from dataclasses import dataclass, field
from enum import IntFlag
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core._json import plain_json
from fracscope.core._parameters import parameters_to_json
from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.coda._trends import Leg, legs_of
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._series import TraceSeries


class Flag(IntFlag):
    """Why a value is in doubt. The numbers are part of the project format."""

    DEAD = 1
    SEARCH_LIMIT = 2
    CYCLE_SKIP = 4
    LOW_CORRELATION = 8
    METHODS_DISAGREE = 16
    OUTSIDE_REGION = 32


# The flags that keep a value out of means and slopes.
DOUBT = np.uint8(~Flag.METHODS_DISAGREE)


def flag_names(flags: int) -> list[str]:
    return [str(flag.name).lower().replace("_", " ") for flag in Flag if flags & flag]


@dataclass(frozen=True, eq=False)
class Readings:
    """One value a trace: each array is (records, channels). Errors are one standard deviation."""

    dv_over_v: Floats
    error: Floats
    correlation: Floats
    flags: NDArray[np.uint8]
    # The record that each trace was compared with, or -1 for the mean; and the dv/v against that.
    reference: Indices
    own_dv_over_v: Floats
    # By moving windows.
    delay_dv_over_v: Floats
    delay_error: Floats


@dataclass(frozen=True, eq=False)
class CodaResult:
    """One value a record: the mean of its channels, without those in doubt unless all are.

    dv/v is a fraction against the first record, and negative for later arrivals. `error` is one
    standard deviation of that mean, and `spread` that of the channels about it.
    """

    series: TraceSeries = field(repr=False)
    parameters: CodaParameters
    dv_over_v: Floats = field(repr=False)
    error: Floats = field(repr=False)
    spread: Floats = field(repr=False)
    correlation: Floats = field(repr=False)
    flags: NDArray[np.uint8] = field(repr=False)
    delay_dv_over_v: Floats = field(repr=False)
    delay_error: Floats = field(repr=False)
    channels: Readings = field(repr=False)
    frequency_hz: float
    warnings: tuple[str, ...] = ()

    @property
    def synthetic(self) -> bool:
        return self.series.synthetic

    @property
    def sound_dv_over_v(self) -> Floats:
        """NaN where the value is in doubt."""
        return np.where(self.flags & DOUBT, np.nan, self.dv_over_v)

    def legs(self, condition: str) -> list[Leg]:
        """The slope of dv/v over each rise and fall of a condition, such as `temperature_c`."""
        return legs_of(self.series, condition, self.sound_dv_over_v, self.error)

    def columns(self) -> dict[str, Any]:
        """A table with a row for each record."""
        series = self.series
        names = ("dv_over_v", "error", "spread", "correlation", "delay_dv_over_v", "delay_error")
        return {
            "record": [series.record_name(index) for index in range(len(self.flags))],
            **({} if series.times is None else {"time": series.times}),
            **series.known,
            **{name: getattr(self, name) for name in names},
            "flags": ["; ".join(flag_names(flags)) for flags in self.flags],
        }

    def to_json(self) -> dict[str, Any]:
        """What `fracscope coda --json` prints."""
        series, own = self.series, self.channels
        document = {name: values for name, values in self.columns().items() if name != "time"}
        document["flags"] = [flag_names(flags) for flags in self.flags]
        document["slopes"] = {name: self.legs(name) for name in series.known}
        if series.traces.shape[1] > 1:
            document["channels"] = {
                "name": [series.channel_name(index) for index in range(own.flags.shape[1])],
                **{name: getattr(own, name) for name in ("dv_over_v", "error", "correlation")},
                "flags": [[flag_names(flags) for flags in row] for row in own.flags],
            }
        return plain_json(document) | {
            "frequency_hz": self.frequency_hz,
            "synthetic": self.synthetic,
            "parameters": parameters_to_json(self.parameters),
            "warnings": list(self.warnings),
        }
