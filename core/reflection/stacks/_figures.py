"""The time view's figure: sections in two-way time, and a map beside them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import Affine2D

from fracscope.core._plotting import MUTED, SERIES, plain_text, thinned
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._bins import Bins
from fracscope.core.data._report import titled
from fracscope.core.data._seismic import Seismic
from fracscope.core.reflection.stacks._sections import Section
from fracscope.core.reflection.stacks._view import TimeView, is_mapped
from fracscope.core.reflection.stacks._wells import WellInTime

_COLOURS = {"signed": "RdBu_r", "cyclic": "twilight", "linear": "plasma"}
_WELL = {"color": "#2ee6a6", "path_effects": [withStroke(linewidth=2.6, foreground="black")]}
_CURSOR = {"color": "black", "lw": 0.7, "ls": (0, (3, 3)), "gapcolor": "white"}
# A well is drawn solid this near to a section, in trace spacings.
_NEAR_TRACES = 2.0


def draw_time_view(
    figure: Figure, view: TimeView, wells: Sequence[WellInTime] = (), area: Mask | None = None
) -> list[Any]:
    """Returns the axes: the sections, whose x counts their traces from 0, and any map.

    `area` marks bins of the time slice. The map's x and y are `map_points`.
    """
    seismic, quantity = view.seismic, view.quantity
    has_map = view.slab is not None or (seismic.is_located and len(seismic) > 1)
    widths = [1.0 if view.slab else 2.5] * len(view.sections) + [1.0] * has_map
    every = list(figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0])
    # Averages of phase across its wrap would be false.
    smoothing = "nearest" if quantity.scale == "cyclic" else "auto"
    style = {"cmap": _COLOURS[quantity.scale], "vmin": view.limits[0], "vmax": view.limits[1]}
    style |= {"interpolation": smoothing}
    for axes, section in zip(every, view.sections, strict=False):
        image = _draw_section(axes, seismic, section, style)
        for well in () if seismic.is_prestack else wells:
            _draw_well_on_section(axes, seismic, section, well)
    every[0].set_ylabel("Two-way time (ms)")
    if view.slab and seismic.bins:
        every[1].sharey(every[0])
        every[1].tick_params(labelleft=False)
        crossed = (view.cursor.crossline, view.cursor.inline)
        for axes, section, at in zip(every, view.sections, crossed, strict=False):
            axes.axvline(at / section.stride, **_CURSOR)
            axes.axhline(1e3 * view.time_s, **_CURSOR)
        _draw_slice(every[-1], view, seismic.bins, area, style)
    elif has_map:
        _draw_midpoints(every[-1], view)
    if has_map:
        _finish_map(every[-1], view, wells)
    label = titled(quantity.title, seismic.synthetic)
    figure.colorbar(image, ax=every[-1], label=label, pad=0.03)
    return every


def map_points(seismic: Seismic, indices: Floats) -> Floats:
    """The map's x and y of bins: scene east and north, or else crossline and inline index."""
    mapped = seismic.bins is not None and is_mapped(seismic)
    return (seismic.bins.place(indices) if seismic.bins and mapped else indices)[..., ::-1]


def _draw_section(axes: Any, seismic: Seismic, section: Section, style: dict[str, Any]) -> Any:
    count, half = len(section.rows), seismic.interval_s / 2
    first, last = 1e3 * (seismic.times_s[[0, -1]] + [-half, half])
    image = axes.imshow(
        section.values.T, extent=(-0.5, count - 0.5, last, first), aspect="auto", **style
    )
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda x, _: f"{section.ticks[round(x)]:.0f}" if 0 <= x < count else "")
    )
    axes.set_title(plain_text(section.title), fontsize=8)
    axes.set(xlabel=section.label, autoscale_on=False)
    return image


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
    in_reach = gap <= np.hypot(*np.ptp(seismic.midpoints[section.rows[columns]], axis=0))
    near, times = gap <= _NEAR_TRACES * spacing, 1e3 * well.times_s
    axes.plot(np.where(in_reach, across, np.nan), times, ls=":", lw=1, color=_WELL["color"])
    axes.plot(np.where(near, across, np.nan), times, lw=1.2, label=well.title, **_WELL)


def _draw_slice(
    axes: Any, view: TimeView, bins: Bins, area: Mask | None, style: dict[str, Any]
) -> None:
    seismic, (inlines, crosslines) = view.seismic, bins.rows.shape
    origin, down, right = map_points(seismic, np.array([[0.0, 0], [1, 0], [0, 1]]))
    to_map = Affine2D.from_values(*(right - origin), *(down - origin), *origin) + axes.transData
    axes.imshow(view.time_slice, origin="lower", transform=to_map, **style)
    if area is not None and area.any():
        # Padded, so that the outline closes along the survey's edge.
        x, y = np.arange(-1, crosslines + 1), np.arange(-1, inlines + 1)
        for colour, width in (("black", 2.2), ("white", 1.0)):
            axes.contour(
                x, y, np.pad(area, 1), [0.5], colors=colour, linewidths=width, transform=to_map
            )
    inline, crossline = view.cursor.inline, view.cursor.crossline
    axes.plot([-0.5, crosslines - 0.5], [inline] * 2, transform=to_map, **_CURSOR)
    axes.plot([crossline] * 2, [-0.5, inlines - 0.5], transform=to_map, **_CURSOR)
    corners = map_points(
        seismic, np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) * bins.rows.shape - 0.5
    )
    low, high = corners.min(axis=0), corners.max(axis=0)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), autoscale_on=False)
    axes.set_title(f"Time slice at {1e3 * view.time_s:g} ms", fontsize=8)


def _draw_midpoints(axes: Any, view: TimeView) -> None:
    midpoints = view.seismic.midpoints
    places = view.gathers.places if view.gathers else midpoints
    north, east = places[thinned(len(places), 5000)].T
    axes.plot(east, north, ".", ms=2, color=MUTED)
    north, east = midpoints[view.sections[0].rows].T
    axes.plot(east, north, ".", ms=3, color=SERIES[1])
    axes.set_title("Midpoints", fontsize=8)
    axes.set_adjustable("datalim")


def _finish_map(axes: Any, view: TimeView, wells: Sequence[WellInTime]) -> None:
    seismic = view.seismic
    axes.set_aspect("equal")
    if not is_mapped(seismic):
        axes.set(xlabel="Crosslines", ylabel="Inlines", xticks=[], yticks=[])
        return
    for well in wells:
        north, east = well.places.T
        axes.plot(east, north, lw=1.2, scalex=False, scaley=False, **_WELL)
        marks = well.crossings(view.time_s) if view.slab else well.places[:1]
        axes.plot(*marks.T[::-1], "o", ms=4, scalex=False, scaley=False, **_WELL)
        at = marks[0] if len(marks) else well.places[0]
        name = plain_text(well.title)
        axes.annotate(name, at[::-1], (4, 4), textcoords="offset points", in_layout=False, **_WELL)
    origin = (0.0, 0.0) if seismic.frame.geographic else seismic.frame.origin
    for axis, name, zero in zip((axes.xaxis, axes.yaxis), ("East", "North"), origin, strict=True):
        axis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda x, _, at=zero: f"{(x + at) / 1e3:.8g}"))
        axis.set_label_text(f"{name} (km{' from the origin' * seismic.frame.geographic})")
