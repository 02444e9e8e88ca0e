"""dv/v of a series: against a condition, beside its traces, and channel by channel."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fracscope.core._plotting import MUTED, SERIES, plain_text
from fracscope.core.coda._figures_axes import (
    DV_LABEL,
    PERCENT,
    RECORD,
    Against,
    against_of,
    label_rows,
    with_error,
)
from fracscope.core.coda._result import DOUBT, CodaResult
from fracscope.core.coda._trends import Leg
from fracscope.core.data._arrays import Floats

# Slower rock is red, as in tomography.
DV_COLOURS = "coolwarm_r"
DOUBT_COLOUR = "#f0605d"
_MOST_NAMED_LEGS, _MOST_BARS = 6, 300


def reach_of(result: CodaResult) -> float:
    """The dv/v at which a colour scale about zero ends, for all records alike."""
    own = result.channels
    sound = np.abs(own.dv_over_v[(own.flags & DOUBT == 0) & np.isfinite(own.dv_over_v)])
    return (float(np.quantile(sound, 0.995)) if sound.size else 0.0) or 1e-6


def draw_trend(figure: Figure, result: CodaResult, against: str | None = None) -> Axes:
    """Bars are one standard deviation. Lines are fitted to each rise and fall of the condition."""
    along, axes = against_of(result.series, against), figure.add_subplot()
    x, values, doubtful = along.values, PERCENT * result.dv_over_v, result.flags & DOUBT > 0
    size = 4.0 if len(x) <= 100 else 2.0
    if result.series.traces.shape[1] > 1:
        spread = PERCENT * np.array([-result.spread, result.spread]) + values
        width = float(np.clip(200 / len(x), 1, 6))
        axes.vlines(x, *spread, color=MUTED, alpha=0.4, lw=width, label="spread of channels")
    if np.isfinite(result.delay_dv_over_v[1:]).any():
        delays = PERCENT * result.delay_dv_over_v
        square: dict[str, Any] = {
            "ms": 1.5 * size + 0.5,
            "mew": size / 5,
            "mfc": "none",
            "color": MUTED,
        }
        axes.plot(x, delays, "s", **square, label="moving windows")
    errors = PERCENT * result.error
    thickness = 1.0 if len(x) <= _MOST_BARS else 0.4
    axes.vlines(x, values - errors, values + errors, color=SERIES[0], lw=thickness)
    axes.plot(x[~doubtful], values[~doubtful], "o", ms=size, color=SERIES[0], label="stretching")
    if (apart := ~doubtful & (result.flags > 0)).any():
        ring: dict[str, Any] = {"ms": size + 3, "mfc": "none", "mew": 0.8, "color": DOUBT_COLOUR}
        axes.plot(x[apart], values[apart], "o", **ring, label="methods disagree")
    if doubtful.any():
        _mark_doubts(axes, x[doubtful], values[doubtful])
    if along.name != RECORD:
        _draw_legs(axes, result.legs(along.name), along)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel=along.title + along.since, ylabel=DV_LABEL)
    axes.set_title(plain_text(result.series.title[-60:]), size=8, pad=3)
    axes.grid(color=MUTED, alpha=0.2)
    is_tall = figure.get_figheight() > 0.6 * figure.get_figwidth()
    place: Any = "outside lower center" if is_tall else "outside right upper"
    figure.legend(loc=place, ncols=3 if is_tall else 1, frameon=False, labelspacing=0.3)
    return axes


def _mark_doubts(axes: Axes, x: Floats, values: Floats) -> None:
    if not (lost := np.isnan(values)).all():
        axes.plot(x, values, "x", ms=5, color=DOUBT_COLOUR, label="in doubt")
    if lost.any():
        foot = axes.get_xaxis_transform()
        axes.plot(x[lost], [0.03] * lost.sum(), "|", color=DOUBT_COLOUR, transform=foot)
        axes.lines[-1].set_label("no value")


def _draw_legs(axes: Axes, legs: list[Leg], along: Against) -> None:
    for number, leg in enumerate(legs):
        own = along.values[leg.first : leg.last + 1]
        ends = np.array([np.nanmin(own), np.nanmax(own)])
        slope, error = (PERCENT * along.size * value for value in (leg.slope, leg.slope_error))
        name = f"{leg.name} {leg.cycle}" if legs[-1].cycle > 1 else leg.name
        label = f"{name}: {with_error(slope, error)} %/{along.unit}"
        axes.plot(
            ends,
            PERCENT * leg.intercept + slope * ends,
            color=SERIES[1 + (leg.cycle - 1) % 3],
            ls="--" if own[-1] < own[0] else "-",
            lw=1.2,
            label=label if number < _MOST_NAMED_LEGS else "_",
        )


def draw_beside(axes: Axes, result: CodaResult) -> None:
    """dv/v across, on axes whose rows are those of the stacked traces."""
    rows, doubtful = np.arange(len(result.flags)), result.flags & DOUBT
    values, errors = PERCENT * result.dv_over_v, PERCENT * result.error
    axes.hlines(rows, values - errors, values + errors, color=SERIES[0], lw=0.8)
    axes.plot(np.where(doubtful, np.nan, values), rows, ".-", ms=4, lw=0.6, color=SERIES[0])
    axes.plot(np.where(doubtful, values, np.nan), rows, "x", ms=4, color=DOUBT_COLOUR)
    axes.set_xlabel(DV_LABEL, labelpad=1)
    axes.xaxis.set_major_locator(MaxNLocator(2))
    axes.tick_params(labelleft=False)
    axes.grid(color=MUTED, alpha=0.2)


def draw_channels(figure: Figure, result: CodaResult, against: str | None = None) -> Axes:
    """Channels across and records up. Values in doubt are grey."""
    series, own, axes = result.series, result.channels, figure.add_subplot()
    reach, count = PERCENT * reach_of(result), own.flags.shape[1]
    image = axes.imshow(
        np.where(own.flags & DOUBT, np.nan, PERCENT * own.dv_over_v),
        cmap=colormaps[DV_COLOURS].with_extremes(bad="#606060"),
        vmin=-reach,
        vmax=reach,
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    label_rows(axes, against_of(series, against))

    def name(at: float, _: object) -> str:
        return plain_text(series.channel_name(round(at))[-14:]) if 0 <= round(at) < count else ""

    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
    axes.xaxis.set_major_formatter(FuncFormatter(name))
    axes.set_xlabel("Channel", labelpad=1)
    title = series.title[-60:] + "; dark grey is in doubt" * bool(np.any(own.flags & DOUBT))
    axes.set_title(plain_text(title), size=8, pad=3)
    figure.colorbar(image, ax=axes, label=DV_LABEL, pad=0.01)
    return axes
