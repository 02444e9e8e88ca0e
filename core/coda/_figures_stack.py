"""One channel's records, stacked as a grey image (Figs 7–9 of Azzola and others, 2018)."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from numpy.typing import NDArray

from fracscope.core._plotting import SERIES, plain_text
from fracscope.core._progress import Progress, no_progress
from fracscope.core.coda._figures_axes import against_of, label_lapse, label_rows
from fracscope.core.coda._traces import band_passed
from fracscope.core.data._series import TraceSeries

# Where averaging down to the screen's pixels leaves less of the power than this, a period spans
# under three pixels, and what is left of the waves would be moiré.
_LEAST_KEPT = 0.6
# Amplitudes are raised to this power, so that the late coda shows beside the first arrival.
_COMPRESSION = 0.6
_ROWS_AT_ONCE = 64
_ON_IMAGE: dict[str, Any] = {
    "ha": "right",
    "va": "bottom",
    "color": "black",
    "bbox": {"fc": "white", "alpha": 0.7, "lw": 0, "pad": 1},
    "clip_on": True,
    "in_layout": False,
}


@dataclass(frozen=True, eq=False)
class Stack:
    """`rows` are filtered, and each scaled to one rms. What is missing is 0."""

    series: TraceSeries
    channel: int
    rows: NDArray[np.float32] = field(repr=False)
    dead: NDArray[np.bool_] = field(repr=False)


def stack_of(
    series: TraceSeries,
    channel: int = 0,
    low: float | None = None,
    high: float | None = None,
    progress: Progress = no_progress,
) -> Stack:
    """The slow part of the image, which does not depend on the view."""
    traces = series.traces[:, channel]
    rows, dead = np.empty(traces.shape, np.float32), np.empty(len(traces), bool)
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        progress(first / len(rows), "Stacking")
        part = slice(first, first + _ROWS_AT_ONCE)
        filtered = band_passed(traces[part], series.interval_s, low, high).astype(float)
        own = np.ma.anom(np.ma.masked_invalid(filtered), axis=1)
        dead[part] = ~np.ma.filled(own.ptp(axis=1) > 0, False)
        rows[part] = (own / own.std(axis=1, keepdims=True)).filled(0)
    return Stack(series, channel, rows, dead)


def on_pixels(rows: Any, columns: int) -> tuple[Any, Any, bool]:
    """Rows with at most `columns` values, those values' places in samples, and whether they are
    the waves themselves or, where those are too fine, their rms."""
    step = -(-rows.shape[1] // columns)
    count = rows.shape[1] // step
    places = step * np.arange(count) + (step - 1) / 2
    if step == 1:
        return rows, places, True
    bins = rows[:, : count * step].reshape(len(rows), count, step)
    means, powers = np.einsum("ijk->ij", bins) / step, np.einsum("ijk,ijk->ij", bins, bins) / step
    if np.sum(means**2) >= _LEAST_KEPT * np.sum(powers):
        return means, places, True
    # Bins near half a period long beat with the waves; their neighbours even that out.
    padded = np.pad(powers, ((0, 0), (1, 1)), "edge")
    return np.sqrt((padded[:, :-2] + 2 * powers + padded[:, 2:]) / 4), places, False


class StackImage(AxesImage):
    """Made anew for each view, from the samples in it, at the screen's own resolution."""

    def __init__(self, axes: Axes, stack: Stack, zero_s: float | None) -> None:
        super().__init__(axes, cmap="gray_r", interpolation="nearest", origin="lower")
        self._own_axes, self._stack, self._start_s = axes, stack, stack.series.times_s(zero_s)[0]
        self._view: object = None
        self.shows_waves = True
        self.set_data(np.zeros((1, 1)))
        self.set_clim(-1, 1)
        self.set_in_layout(False)
        note = "rms amplitude; zoom in to see the waves"
        self._note = axes.text(0.99, 0.02, note, transform=axes.transAxes, **_ON_IMAGE)

    def draw(self, renderer: Any, *others: Any, **named: Any) -> None:
        axes = self._own_axes
        size = max(int(axes.bbox.width), 2), max(int(axes.bbox.height), 1)
        if (view := (axes.get_xlim(), axes.get_ylim(), size)) != self._view:
            self._view = view
            self._fit_to_view(*size)
        super().draw(renderer, *others, **named)

    def _fit_to_view(self, width: int, height: int) -> None:
        axes, stack, interval = self._own_axes, self._stack, self._stack.series.interval_s
        records, samples = stack.rows.shape
        left, right = np.clip((np.sort(axes.get_xlim()) - self._start_s) / interval, 0, samples - 1)
        low, high = np.clip(np.round(np.sort(axes.get_ylim())), 0, records - 1).astype(int)
        if right <= left:
            self.set_data(np.full((1, 1), np.nan))
            return
        columns = max(round(width * (right - left) * interval / np.ptp(axes.get_xlim())), 2)
        part = stack.rows[low : high + 1, int(left) : int(np.ceil(right)) + 1]
        values, places, self.shows_waves = on_pixels(part, columns)
        starts = np.unique(np.linspace(0, len(part), height, endpoint=False).astype(int))
        alive = np.add.reduceat(~stack.dead[low : high + 1], starts, dtype=int)[:, None]
        values = np.add.reduceat(values, starts) / np.where(alive, alive, np.nan)
        at = left - int(left) + (np.arange(columns) + 0.5) * (right - left) / columns
        values = np.array([np.interp(at, places, row) for row in values])
        reach = np.quantile(np.abs(np.nan_to_num(values)), 0.99) or 1.0
        greys = np.sign(values) * np.abs(values / reach) ** _COMPRESSION
        self.set_data(greys if self.shows_waves else 2 * greys - 1)
        across = self._start_s + interval * np.array([left, right])
        self.set_extent((across[0], across[1], low - 0.5, high + 0.5))
        self._note.set_visible(not self.shows_waves)


def draw_stack(
    figure: Figure,
    stack: Stack,
    against: str | None = None,
    zero_s: float | None = None,
    place: Any = 111,
) -> Axes:
    """Black is positive. `place` is the image's subplot. Its axes are seconds and records."""
    series, axes = stack.series, figure.add_subplot(place)
    times = series.times_s(zero_s)
    axes.set_xlim(times[0], max(times[-1], times[0] + series.interval_s))
    label_rows(axes, against_of(series, against))
    label_lapse(axes, series)
    axes.set_autoscale_on(False)
    axes.add_image(StackImage(axes, stack, zero_s))
    channel = f", {series.channel_name(stack.channel)}" * (series.traces.shape[1] > 1)
    axes.set_title(plain_text(series.title[-45:] + channel[:25]), loc="left", size=8, pad=3)
    return axes


def mark_zero(axes: Axes, is_guess: bool) -> None:
    axes.axvline(0.0, color=SERIES[2], lw=1.2, ls="--")
    if is_guess:
        foot = axes.get_xaxis_transform()
        axes.text(0.0, 0.02, "time zero: a guess", transform=foot, rotation=90, **_ON_IMAGE)


def mark_window(
    axes: Axes, window: tuple[float, float], two_sided: bool, shade: float = 0.08
) -> None:
    for side in (1, -1)[: 1 + two_sided]:
        first, last = side * window[0], side * window[1]
        axes.axvspan(first, last, color=SERIES[1], alpha=shade, lw=0)
        for edge in (first, last):
            axes.axvline(edge, color=SERIES[1], lw=1.5)
