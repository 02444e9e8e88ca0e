"""What records are plotted against, and how a series' axes read."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fracscope.core._plotting import time_unit
from fracscope.core.coda._trends import legs_of
from fracscope.core.data._arrays import Floats
from fracscope.core.data._series import CONDITIONS, TraceSeries
from fracscope.core.data._times import display_time, readable_unit

RECORD = "record"
PERCENT, DV_LABEL = 100.0, "dv/v (%)"
_SHOWN_AS = {"pressure_pa": ("MPa", 1e6), "strain": ("%", 0.01)}


@dataclass(frozen=True, eq=False)
class Against:
    """A value for each record, in `unit`, whose size in SI is `size`."""

    name: str
    label: str
    values: Floats
    unit: str = ""
    size: float = 1.0
    since: str = ""
    # The records at which it starts, turns back and ends.
    turns: tuple[int, ...] = ()

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


def choices_of(series: TraceSeries) -> list[str]:
    """The conditions that are known of any record, and then the record's number."""
    return [*(name for name, own in series.known.items() if np.isfinite(own).any()), RECORD]


def against_of(series: TraceSeries, name: str | None = None) -> Against:
    """By default, or if the series lacks the condition, against the first that changes."""
    known, choices = series.known, choices_of(series)
    if name not in choices:
        name = next(n for n in choices if n == RECORD or np.nanmax(known[n]) > np.nanmin(known[n]))
    if name == RECORD:
        return Against(RECORD, "Record", np.arange(1.0, len(series.traces) + 1))
    (label, unit), since = CONDITIONS[name], ""
    unit, size = _SHOWN_AS.get(name, (unit, 1.0))
    if name == "elapsed_s":
        unit, size = readable_unit(float(np.nanmax(known[name]) - np.nanmin(known[name])))
        if series.times is not None and name not in series.conditions:
            since = f" since {display_time(series.times[0])} UTC"
    legs = legs_of(series, name, *np.zeros((2, len(series.traces))))
    turns = tuple(sorted({end for leg in legs for end in (leg.first, leg.last)}))
    return Against(name, label, known[name] / size, unit, size, since, turns)


def with_error(value: float, error: float) -> str:
    """Both to the error's first digit, but the value to no more than five."""
    if not np.isfinite(error) or not (value or error):
        return f"{value:.3g}".replace("-", "−")
    error = max(error, 1e-4 * abs(value))
    power = int(np.floor(np.log10(max(abs(value), error))))
    power *= not -3 < power < 4
    digits = max(power - int(np.floor(np.log10(error))), 0)
    text = f"{value / 10.0**power:.{digits}f} ± {error / 10.0**power:.{digits}f}"
    return (f"({text})e{power}" if power else text).replace("-", "−")


def lapse_unit(series: TraceSeries) -> tuple[str, float]:
    """The unit of time along a trace, and its size in seconds."""
    span = series.interval_s * series.traces.shape[2]
    # A laboratory's records last a few milliseconds, and are read in microseconds.
    return time_unit(span if span >= 1 else span / 5)


def label_lapse(axes: Axes, series: TraceSeries) -> None:
    """Data stay in seconds, so that a dragged window needs no conversion."""
    unit, size = lapse_unit(series)
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda at, _: f"{round(at / size, 9) + 0.0:.7g}".replace("-", "−"))
    )
    axes.set_xlabel(f"Time from time zero ({unit})", labelpad=1)


class _RowLocator(MaxNLocator):
    """Through cycles, evenly spaced ticks would read as a jumble; those at the turns do not."""

    def __init__(self, turns: tuple[int, ...]) -> None:
        super().__init__("auto", integer=True, min_n_ticks=1)
        self._turns = turns

    def tick_values(self, vmin: float, vmax: float) -> Any:
        seen = [row for row in self._turns if vmin <= row <= vmax]
        return seen if 3 < len(seen) <= 11 else super().tick_values(vmin, vmax)


def label_rows(axes: Axes, against: Against) -> None:
    """Rows stay in order of recording, or a cycle would fold onto itself; ticks give the values."""
    count = len(against.values)

    def text(row: float, _: object) -> str:
        value = against.values[round(row)] if 0 <= round(row) < count else np.nan
        return f"{value:.{7 if against.name == RECORD else 4}g}" if np.isfinite(value) else ""

    axes.yaxis.set_major_locator(_RowLocator(against.turns))
    axes.yaxis.set_major_formatter(FuncFormatter(text))
    axes.set(ylabel=against.title, ylim=(-0.5, count - 0.5))


def record_title(series: TraceSeries, record: int, against: Against) -> str:
    title, value = f"Record {series.record_name(record)[-40:]}", against.values[record]
    if against.name == RECORD or not np.isfinite(value):
        return title
    return f"{title} at {value:.4g} {against.unit}"
