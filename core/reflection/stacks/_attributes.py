"""Complex-trace attributes (Taner, Koehler and Sheriff, 1979), in two-way time."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._quantities import quantity_of
from fracscope.core.data._seismic import LazyTraces, Seismic, Traces

AMPLITUDE, PHASE, PEAK_FREQUENCY = "amplitude", "phase_deg", "peak_frequency_hz"
ATTRIBUTES = (
    *(AMPLITUDE, "reflection_strength", PHASE, "frequency_hz"),
    *("bandwidth_hz", "sweetness", PEAK_FREQUENCY),
)


class _ComplexTraces:
    """Each attribute is computed when it is first needed, under its name in `ATTRIBUTES`."""

    def __init__(self, amplitude: Floats, interval_s: float) -> None:
        self.amplitude, self._interval_s = amplitude, interval_s

    @cached_property
    def _analytic(self) -> Any:
        from scipy import fft

        count = self.amplitude.shape[1]
        # The Hilbert transform turns every frequency by -90°; irfft drops the mean and Nyquist.
        return self.amplitude + 1j * fft.irfft(-1j * fft.rfft(self.amplitude), count)

    @cached_property
    def reflection_strength(self) -> Floats:
        return np.asarray(np.abs(self._analytic))

    @cached_property
    def phase_deg(self) -> Floats:
        return np.where(self.reflection_strength > 0, np.angle(self._analytic, deg=True), np.nan)

    @cached_property
    def frequency_hz(self) -> Floats:
        """The mean of the phase's turns to a sample and from it, which holds up to Nyquist."""
        turns = np.pad(wrapped(np.diff(self.phase_deg)), ((0, 0), (1, 1)), "edge")
        return (turns[:, 1:] + turns[:, :-1]) / (2 * 360 * self._interval_s)

    @cached_property
    def bandwidth_hz(self) -> Floats:
        """|dA/dt| / (2π A), after Barnes (1993)."""
        strength = self.reflection_strength
        slope = np.gradient(strength, self._interval_s, axis=1)
        return np.abs(slope) / np.where(strength > 0, 2 * np.pi * strength, np.nan)

    @cached_property
    def sweetness(self) -> Floats:
        frequency = np.where(self.frequency_hz > 0, self.frequency_hz, np.nan)
        return self.reflection_strength / np.sqrt(frequency)

    @cached_property
    def peak_frequency_hz(self) -> Floats:
        """The frequency at each peak of the envelope, held between the troughs on either side."""
        count = self.amplitude.shape[1]
        rising = np.diff(self.reflection_strength, append=-1.0) > 0
        peak = ~rising & np.pad(rising[:, :-1], ((0, 0), (1, 0)), constant_values=True)
        before = np.maximum.accumulate(np.where(peak, np.arange(count), 0), axis=1)
        after = np.where(peak, np.arange(count), count - 1)[:, ::-1]
        after = np.minimum.accumulate(after, axis=1)[:, ::-1]
        return np.take_along_axis(self.frequency_hz, np.where(rising, after, before), axis=1)


def wrapped(degrees: Floats) -> Floats:
    return degrees - 360 * np.rint(degrees / 360)


def trace_attributes(
    traces: Floats | Traces, interval_s: float, names: Iterable[str] = ATTRIBUTES
) -> dict[str, Floats]:
    """Attributes of traces (trace, sample), by name. A missing sample stays missing."""
    names = list(names)
    if unknown := set(names) - set(ATTRIBUTES):
        raise InputError(f"There is no attribute {min(unknown)}; choose {', '.join(ATTRIBUTES)}.")
    if traces.shape[1] < 3 and names != [AMPLITUDE]:
        raise InputError("Attributes need traces of at least three samples; open longer ones.")
    known = np.isfinite(traces)
    signal = _ComplexTraces(np.where(known, traces, 0).astype(float), interval_s)
    return {name: np.where(known, getattr(signal, name), np.nan) for name in names}


@dataclass(frozen=True, eq=False)
class _AttributeTraces(LazyTraces):
    seismic: Seismic
    name: str

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.seismic), self.seismic.samples

    def read(self, rows: Indices, first: int, last: int) -> Traces:
        found = np.zeros((len(rows), last - first), np.float32)
        live = np.flatnonzero(self.seismic.live[rows])
        for part, traces in self.seismic.blocks(rows[live]):
            values = trace_attributes(traces, self.seismic.interval_s, [self.name])[self.name]
            found[live[part]] = values[:, first:last]
        return found


def attribute_traces(seismic: Seismic, name: str) -> Seismic:
    """An attribute in place of the amplitudes, computed as it is read. Dead traces are zero."""
    if name == AMPLITUDE:
        return seismic
    trace_attributes(np.zeros((1, seismic.samples)), seismic.interval_s, [name])
    label = quantity_of(name).title
    return dataclasses.replace(
        seismic, name=f"{label} of {seismic.name}", traces=_AttributeTraces(seismic, name)
    )
