"""A search's figures: the similarity matrix, a family's aligned traces, and families in time."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fracscope.core._plotting import MUTED, SERIES, evenly_picked, plain_text
from fracscope.core.coda.repeaters._result import RepeaterSearch
from fracscope.core.data._report import titled
from fracscope.core.data._times import display_time, readable_unit, seconds_since

_MOST_CELLS, _MOST_TRACES, _MOST_TICKS = 600, 30, 8
_COLOURS = (*SERIES, "#d55e00", "#d9ca2b", "#8f7be8", "#7fcfc0", "#a6761d", "#f2a6a0")


def family_colour(family: int) -> str:
    return _COLOURS[family % len(_COLOURS)]


def _title(axes: Axes, search: RepeaterSearch) -> None:
    name = titled(search.catalog.name, search.synthetic)
    axes.set_title(plain_text(name), fontsize=8, loc="left")


def draw_similarity(figure: Figure, search: RepeaterSearch) -> None:
    """Families first, then the other events in time. Pairs that were not compared are blank."""
    matrix_axes, count_axes = figure.subplots(1, 2, width_ratios=(1, 1.3))
    others = search.searched[np.isin(search.searched, search.pairs)]
    others = others[~np.isin(others, search.members)]
    order = np.append(search.members, others[: max(_MOST_CELLS - len(search.members), 0)])
    # With more events than cells, a cell shows the highest of its pairs.
    size, cells = min(len(order), _MOST_CELLS), np.full(len(search.catalog), -1)
    cells[order] = np.arange(len(order)) * size // len(order)
    shown = (cells[search.pairs] >= 0).all(axis=1)
    matrix = np.where(np.eye(size), 1.0, np.nan)
    for rows, columns in (cells[search.pairs[shown]].T, cells[search.pairs[shown]].T[::-1]):
        np.fmax.at(matrix, (rows, columns), search.similarity[shown])
    ends = (0.5, len(order) + 0.5)
    style: Any = {"extent": (*ends, *ends[::-1]), "interpolation": "nearest", "aspect": "auto"}
    image = matrix_axes.imshow(matrix, colormaps["viridis"], vmin=0, vmax=1, **style)
    figure.colorbar(image, ax=matrix_axes, label="Similarity")
    matrix_axes.set(xlabel="Events, family by family", ylabel="Events")
    for axis in (matrix_axes.xaxis, matrix_axes.yaxis):
        axis.set_major_locator(MaxNLocator(5, integer=True))
    _title(matrix_axes, search)
    count_axes.hist(np.clip(search.similarity, 0, 1), 50, range=(0, 1), color=SERIES[0], log=True)
    count_axes.axvline(search.parameters.similarity, color=SERIES[1], linestyle="--", linewidth=1)
    count_axes.set(xlabel="Similarity, and its threshold", ylabel="Pairs", xlim=(0, 1))


def draw_family(
    figure: Figure, search: RepeaterSearch, family: int = 0, channel: int | None = None
) -> None:
    """One channel, by default the fullest: the direct waves on each other, then every record."""
    series = search.families[family].series
    if channel is None:
        channel = int(np.isfinite(series.traces).sum(axis=(0, 2)).argmax())
    records = np.flatnonzero(np.isfinite(series.traces[:, channel]).any(axis=1))
    count = len(records)
    records = records[evenly_picked(count, _MOST_TRACES)]
    times, traces = series.times_s(), series.traces[records, channel]
    direct_axes, axes = figure.subplots(1, 2, width_ratios=(1, 4))
    near = np.abs(times) <= 3 * search.settings.period_s
    sizes = np.nanmax(np.abs(traces[:, near]), axis=1, keepdims=True)
    colour = family_colour(family)
    direct_axes.plot(times[near], (traces[:, near] / sizes).T, color=colour, linewidth=0.6)
    direct_axes.set(xlabel="Time (s)", yticks=[])
    direct_axes.set_title("Direct wave", fontsize=8, loc="left")
    rows = np.arange(len(records))
    wiggles = rows[:, None] - 0.9 * traces / np.nanmax(np.abs(traces), axis=1, keepdims=True)
    lines = [np.column_stack([times, wiggle]) for wiggle in wiggles]
    axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.6))
    ticks = rows[:: -(-len(rows) // _MOST_TICKS)]
    axes.set_yticks(ticks, [plain_text(series.record_name(own)) for own in records[ticks]])
    axes.set(xlabel="Time from the direct wave (s)", xlim=times[[0, -1]], ylim=(len(rows), -1))
    for own in (direct_axes, axes):
        own.axvline(0, color=MUTED, linewidth=0.6)
    some = f"; {len(records)} of {count} records" * (len(records) < count)
    title = f"{series.title}, {series.channel_name(channel)}{some}"
    axes.set_title(plain_text(title), fontsize=8, loc="left")


def draw_timeline(figure: Figure, search: RepeaterSearch, chosen: int | None = None) -> None:
    """A line for each family."""
    axes, times = figure.subplots(), search.catalog.times
    start, end = times[search.searched[[0, -1]]]
    unit, size = readable_unit(float(seconds_since(end, start)))
    numbers, days = search.member_families, seconds_since(times, start) / size
    colours = [family_colour(number) for number in range(len(search.families))]
    firsts, lasts = ([days[own.events[at]] for own in search.families] for at in (0, -1))
    axes.hlines(np.arange(len(colours)) + 1, firsts, lasts, colors=colours, linewidths=0.7)
    dots = [colours[number] for number in numbers]
    axes.scatter(days[search.members], numbers + 1, s=14, c=dots, linewidths=0)
    if chosen is not None:
        axes.axhspan(chosen + 0.6, chosen + 1.4, color=MUTED, alpha=0.25, linewidth=0)
    axes.set(xlabel=f"Time since {display_time(start)} ({unit})", ylabel="Family")
    axes.set_ylim(len(colours) + 0.7, 0.3)
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    _title(axes, search)
