"""The figures by which a map is judged."""

from collections.abc import Callable

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from fracscope.core._plotting import MUTED, SERIES, thinned
from fracscope.core.data._times import readable_unit
from fracscope.core.diffusivity.mapping._result import OUTSIDE_LIMIT, VALID, DiffusivityMap

_TITLE = "D (m²/s)"


def draw_depth_profile(figure: Figure, result: DiffusivityMap) -> None:
    """The median and the spread of each depth's cells."""
    values = np.asarray(result.volume.fields["diffusivity_m2_s"])
    levels = np.isfinite(values).any(axis=(1, 2))
    depths = result.volume.grid.depth[levels]
    spread = np.nanquantile(values[levels], [0.05, 0.25, 0.5, 0.75, 0.95], axis=(1, 2))
    axes = figure.add_subplot()
    axes.plot(depths, spread[2], ".-", color=SERIES[0], label="median")
    for row, alpha, label in ((1, 0.4, "half of the cells"), (0, 0.25, "nine in ten")):
        limits = spread[row], spread[-1 - row]
        axes.fill_between(depths, *limits, color=SERIES[0], alpha=alpha, lw=0, label=label)
    axes.axhline(result.uniform_m2_s, color=SERIES[1], ls="--", label="whole cloud")
    axes.axvline(result.parameters.source.depth, color=MUTED, ls=":", label="source")
    low, high = min(spread.min(), result.uniform_m2_s), max(spread.max(), result.uniform_m2_s)
    axes.set(xlabel="Depth (m)", ylabel=_TITLE, yscale="log", ylim=(low / 2, high * 2))
    _plain_ticks(axes.yaxis, high / low)
    _legend(figure, result)


def draw_distribution(figure: Figure, result: DiffusivityMap) -> None:
    """How many cells have each value, beside a typical cell's interval."""
    fields = result.volume.fields
    values, status = np.asarray(fields["diffusivity_m2_s"]), np.asarray(fields["status"])
    low, median, high = np.nanquantile(values, [0.002, 0.5, 0.998])
    axes = figure.add_subplot()
    heights, _, _ = axes.hist(
        [values[status == VALID], values[status == OUTSIDE_LIMIT]],
        np.geomspace(low / 2, high * 2, 60).tolist(),
        stacked=True,
        color=[SERIES[0], SERIES[3]],
        label=["valid", "outside the limit"],
    )
    factor, top = np.nanmedian(fields["uncertainty_factor"]), 1.1 * np.max(heights)
    interval = median * factor ** np.array([-1.0, 0.0, 1.0])
    axes.plot(interval, [top] * 3, "|-", color=SERIES[2], label="a cell's 95 %")
    axes.axvline(result.uniform_m2_s, color=SERIES[1], ls="--", label="whole cloud")
    axes.set(xlabel=_TITLE, ylabel="Cells", xscale="log")
    _plain_ticks(axes.xaxis, high / low)
    _legend(figure, result)


def draw_arrivals(figure: Figure, result: DiffusivityMap) -> None:
    """Each cell's first event against the smoothed front, which should be their lower edge."""
    fields = result.volume.fields
    unit, seconds = readable_unit(result.duration_s)
    front, first = (np.ravel(fields[name]) / seconds for name in ("arrival_s", "first_event_s"))
    cells = np.flatnonzero(np.isfinite(front + first))
    cells = cells[thinned(len(cells), 5000)]
    axes = figure.add_subplot()
    dots = front[cells], first[cells]
    axes.plot(*dots, ".", ms=2.5, mew=0, color=SERIES[0], label="cells", rasterized=True)
    span = (0, result.duration_s / seconds)
    axes.plot(span, span, color=SERIES[1], label="no delay")
    axes.set(xlabel=f"Arrival of the smoothed front ({unit})", ylabel=f"First event ({unit})")
    _legend(figure, result)


def _plain_ticks(axis: Axis, ratio: float) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if ratio < 30 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _legend(figure: Figure, result: DiffusivityMap) -> None:
    title = "synthetic" if result.volume.synthetic else None
    figure.legend(loc="outside right upper", frameon=False, title=title)


FIGURES: dict[str, Callable[[Figure, DiffusivityMap], None]] = {
    "Depth profile": draw_depth_profile,
    "Distribution": draw_distribution,
    "Arrivals": draw_arrivals,
}
