"""The time view's figure: sections in two-way time, and a map beside them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fracscope.core._plotting import plain_text
from fracscope.core.data._arrays import Mask
from fracscope.core.data._report import titled
from fracscope.core.data._seismic import Seismic
from fracscope.core.reflection.stacks._map_figure import CURSOR_LINE, WELL_LINE, draw_map
from fracscope.core.reflection.stacks._sections import Section
from fracscope.core.reflection.stacks._view import TimeView
from fracscope.core.reflection.stacks._wells import WellInTime

_COLOURS = {"signed": "RdBu_r", "cyclic": "twilight", "linear": "plasma"}
# A well is drawn solid this near to a section, in trace spacings.
_NEAR_TRACES = 2.0


def draw_time_view(
    figure: Figure, view: TimeView, wells: Sequence[WellInTime] = (), area: Mask | None = None
) -> list[Any]:
    """Returns the axes: the sections, whose x counts their traces from 0, and any map.

    `area` marks bins of the time slice. The map's x and y are scene east and north.
    """
    seismic = view.seismic
    has_map = view.slab is not None or (seismic.is_located and len(seismic) > 1)
    widths = [1.0 if view.slab else 2.5] * len(view.sections) + [1.0] * has_map
    every = list(figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0])
    if view.slab:
        every[1].sharey(every[0])
        every[1].tick_params(labelleft=False)
    fill_time_view(every, view, wells, area)
    every[0].set_ylabel("Two-way time (ms)")
    label = titled(view.quantity.title, seismic.synthetic)
    figure.colorbar(every[0].images[0], ax=every[-1], label=label, pad=0.03)
    return every


def fill_time_view(
    every: Sequence[Any], view: TimeView, wells: Sequence[WellInTime], area: Mask | None
) -> None:
    """Replace what the axes show, which is much quicker than making them again."""
    seismic, scale = view.seismic, view.quantity.scale
    for axes in every:
        for artist in (*axes.images, *axes.lines, *axes.collections, *axes.texts):
            artist.remove()
    style = {"cmap": _COLOURS[scale], "vmin": view.limits[0], "vmax": view.limits[1]}
    # Averages of phase across its wrap would be false.
    style |= {"interpolation": "nearest" if scale == "cyclic" else "auto"}
    wells = [well for well in wells if _is_near(well, seismic)]
    crossed = (view.cursor.crossline, view.cursor.inline)
    for axes, section, at in zip(every, view.sections, crossed, strict=False):
        _draw_section(axes, seismic, section, style)
        for well in () if seismic.is_prestack else wells:
            _draw_well_on_section(axes, seismic, section, well)
        if view.slab:
            axes.axvline(at / section.stride, **CURSOR_LINE)
            axes.axhline(1e3 * view.time_s, **CURSOR_LINE)
    if len(every) > len(view.sections):
        draw_map(every[-1], view, wells, area, style)


def _is_near(well: WellInTime, seismic: Seismic) -> bool:
    """Within the survey's own size of it."""
    low, high = np.nanmin(seismic.midpoints, axis=0), np.nanmax(seismic.midpoints, axis=0)
    gaps = np.hypot(*(well.places - np.clip(well.places, low, high)).T)
    return bool(gaps.min() <= np.hypot(*(high - low)))


def _draw_section(axes: Any, seismic: Seismic, section: Section, style: dict[str, Any]) -> None:
    count, half = len(section.rows), seismic.interval_s / 2
    first, last = 1e3 * (seismic.times_s[[0, -1]] + [-half, half])
    axes.imshow(section.values.T, extent=(-0.5, count - 0.5, last, first), aspect="auto", **style)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda x, _: f"{section.ticks[round(x)]:.0f}" if 0 <= x < count else "")
    )
    axes.set_title(plain_text(section.title), fontsize=8)
    axes.set(xlabel=section.label, autoscale_on=False)


def _draw_well_on_section(axes: Any, seismic: Seismic, section: Section, well: WellInTime) -> None:
    """Projected onto the nearest trace: solid where it is near, and dotted elsewhere."""
    columns = np.flatnonzero((section.rows >= 0) & np.isfinite(seismic.midpoints[section.rows, 0]))
    if len(columns) < 2:
        return
    places = seismic.midpoints[section.rows[columns]]
    nearest = np.linalg.norm(well.places[:, None] - places, axis=-1).argmin(axis=1)
    step = (np.gradient(places, axis=0) / np.gradient(columns)[:, None])[nearest]
    away, spacing = well.places - places[nearest], np.maximum(np.hypot(*step.T), 1e-9)
    across, gap = columns[nearest] + (away * step).sum(axis=1) / spacing**2, np.hypot(*away.T)
    near, times = gap <= _NEAR_TRACES * spacing, 1e3 * well.times_s
    axes.plot(across, times, ls=":", lw=1.4, color=WELL_LINE["color"])
    axes.plot(np.where(near, across, np.nan), times, lw=1.2, label=well.title, **WELL_LINE)
