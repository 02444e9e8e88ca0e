"""A dv/v measurement in words, for the terminal and the panel alike."""

import numpy as np

from fracscope.core.coda._result import CodaResult
from fracscope.core.coda._traces import zero_of
from fracscope.core.coda._trends import Leg
from fracscope.core.data._times import duration_text, frequency_text

# The unit that a slope is given for, and its size.
_PER = {"temperature_c": ("per K", 1.0), "pressure_pa": ("per MPa", 1e6), "strain": ("× strain", 1)}
_PER_TIME = (("a year", 365.25 * 86400), ("a day", 86400.0), ("an hour", 3600.0), ("a second", 1))
_AGAINST = {"first": "the first", "previous": "the one before", "mean": "their mean"}
_MOST_LEGS = 12


def headline(result: CodaResult) -> str:
    sizes = np.nan_to_num(np.abs(result.sound_dv_over_v), nan=-1)
    if np.sum(sizes >= 0) < 2:
        return "No dv/v is free of doubt"
    record = int(np.argmax(sizes))
    value, error = 100 * result.dv_over_v[record], 100 * result.error[record]
    # Both to the error's second digit, but the value to no more than five.
    digits = max(1 - int(np.floor(np.log10(max(error, 1e-3 * abs(value)) or 1))), 0)
    name = result.series.record_name(record)
    return f"dv/v reaches {value:+.{digits}f} ± {error:.{digits}f} % at record {name}"


def details(result: CodaResult) -> list[str]:
    series, how, known = result.series, result.parameters, np.isfinite(result.dv_over_v)
    channels = int(np.isfinite(result.channels.dv_over_v).any(axis=0).sum())
    correlation = result.correlation[known][int(how.reference != "mean") :]
    extremes = dict.fromkeys(f"{own:.3f}" for own in (correlation.min(), correlation.max()))
    lines = [
        f"{known.sum():,} {'synthetic ' * series.synthetic}records"
        + f" of {channels:,} channels" * (channels > 1)
        + f", each against {_AGAINST[how.reference]}, near {frequency_text(result.frequency_hz)}; "
        f"time zero is {duration_text(zero_of(series, how))} after the first sample.",
        f"Correlation {' to '.join(extremes)}. Errors are one standard deviation.",
    ]
    if np.isfinite(gaps := np.abs(result.delay_dv_over_v - result.sound_dv_over_v)).sum() > 1:
        lines.append(f"Moving windows give the same within {100 * np.nanmax(gaps):.2g} % of v.")
    if np.isfinite(result.spread).any():
        lines.append(f"The channels spread by up to {100 * np.nanmax(result.spread):.2g} % of v.")
    # Two dates make no rate worth giving.
    conditions = [name for name in series.known if name != "elapsed_s" or known.sum() > 2]
    for condition in [name for name in conditions if result.legs(name)][:1]:
        legs = result.legs(condition)
        unit = _PER.get(condition) or _time_unit(series.known[condition])
        lines += [_slope(leg, *unit, len(legs) > 2) for leg in legs[:_MOST_LEGS]]
    return lines


def _time_unit(seconds: np.ndarray) -> tuple[str, float]:
    span = np.ptp(seconds[np.isfinite(seconds)]) if np.isfinite(seconds).any() else 0
    return next((unit for unit in _PER_TIME if span >= unit[1]), _PER_TIME[-1])


def _slope(leg: Leg, unit: str, size: float, numbered: bool) -> str:
    name = leg.name.capitalize() + f", cycle {leg.cycle}" * numbered
    return f"{name}: {leg.slope * size:+.3e} ± {leg.slope_error * size:.1e} {unit}."
