"""How one trace's dv/v came about: its fit to the reference, and the two searches."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fracscope.core._plotting import MUTED, SERIES, plain_text, time_unit
from fracscope.core.coda._figures import DOUBT_COLOUR
from fracscope.core.coda._figures_axes import (
    DV_LABEL,
    PERCENT,
    against_of,
    label_lapse,
    record_title,
)
from fracscope.core.coda._figures_stack import mark_window
from fracscope.core.coda._result import CodaResult, flag_names
from fracscope.core.coda._views import stretch_curve, trace_pair, window_delays
from fracscope.core.data._arrays import Floats

# How much of a long window the close-up shows, as in the paper's Fig. 13.
_CLOSE_PERIODS = 16


@dataclass(frozen=True, eq=False)
class TraceLook:
    """The curves of one trace, which take a moment to compute."""

    result: CodaResult
    record: int
    channel: int
    pair: tuple[Floats, ...]
    curve: tuple[Floats, ...]
    delays: tuple[Floats, ...]

    @classmethod
    def at(cls, result: CodaResult, record: int, channel: int = 0) -> "TraceLook":
        views = (trace_pair, stretch_curve, window_delays)
        return cls(result, record, channel, *(view(result, record, channel) for view in views))

    def reading(self, name: str) -> Any:
        return getattr(self.result.channels, name)[self.record, self.channel]


def _caption(figure: Figure, look: TraceLook, against: str | None) -> None:
    series, other = look.result.series, look.reading("reference")
    what = record_title(series, look.record, against_of(series, against))
    what += f", {series.channel_name(look.channel)[-20:]}" * (series.traces.shape[1] > 1)
    what += " against " + ("the mean" if other < 0 else f"record {series.record_name(other)[-20:]}")
    what += " (synthetic)" * series.synthetic
    found = flag_names(look.reading("flags"))
    if np.isfinite(value := look.reading("own_dv_over_v")):
        fit = f"dv/v {PERCENT * value:.3g} %, correlation {look.reading('correlation'):.3f}"
        found.insert(0, fit.replace(" -", " −"))
    colour = {"color": DOUBT_COLOUR} if look.reading("flags") else {}
    figure.suptitle(plain_text(f"{what}: {', '.join(found)}"), size=8, **colour)


def draw_pair(figure: Figure, look: TraceLook, against: str | None = None) -> Axes:
    """The reference under the trace as it was recorded, and under it once stretched back.

    The view starts on the window's last periods, where the delay is greatest.
    """
    result, (times, reference, trace, corrected) = look.result, look.pair
    settings, panels = result.parameters, figure.subplots(2, sharex=True, sharey=True)
    end = settings.window_end
    start = max(settings.window_start, end - _CLOSE_PERIODS / result.frequency_hz)
    lapse = np.abs(times) if settings.two_sided else times
    inside = (lapse >= settings.window_start) & (lapse <= end)
    ink = panels[0].xaxis.label.get_color()
    for axes, other, name, colour in (
        (panels[0], trace, "as recorded", DOUBT_COLOUR),
        (panels[1], corrected, "stretched back", SERIES[0]),
    ):
        axes.plot(times, _scaled(reference, inside), color=ink, lw=0.8)
        axes.plot(times, _scaled(other, inside), color=colour, lw=0.9, label=name)
        axes.set_yticks([])
        mark_window(axes, (settings.window_start, end), settings.two_sided, shade=0.0)
    panels[0].lines[0].set_label("reference")
    label_lapse(panels[1], result.series)
    curves = [line.get_ydata() for axes in panels for line in axes.lines[:2]]

    def fit_height(axes: Axes) -> None:
        first, last = axes.get_xlim()
        seen = np.nan_to_num(np.array(curves)[:, (times >= first) & (times <= last)])
        reach = 1.1 * np.abs(seen).max(initial=0.0) or 1.0
        axes.set_ylim(-reach, reach)

    for axes in panels:
        axes.callbacks.connect("xlim_changed", fit_height)
    panels[1].set_xlim(start - 0.02 * (end - start), end + 0.02 * (end - start))
    _caption(figure, look, against)
    figure.legend(loc="outside right center", frameon=False, handlelength=1.2)
    return panels[1]


def _scaled(trace: Floats, inside: Any) -> Floats:
    """Correlation takes no notice of a trace's size, so neither does the picture."""
    return trace / (np.linalg.norm(np.nan_to_num(trace[inside])) or 1.0)


def draw_search(figure: Figure, look: TraceLook, against: str | None = None) -> None:
    """Correlation against trial stretch; and the moving windows' delays, with the line that the
    stretch implies."""
    stretching, windows = figure.subplots(1, 2)
    trials, correlations = look.curve
    value, settings = look.reading("own_dv_over_v"), look.result.parameters
    stretching.plot(PERCENT * trials, correlations, color=SERIES[0], lw=1)
    stretching.plot(PERCENT * value, look.reading("correlation"), "o", ms=4, color=SERIES[1])
    stretching.axhline(settings.least_correlation, color=MUTED, lw=0.8, ls=":")
    stretching.set(xlabel=f"Trial {DV_LABEL}", ylabel="Correlation", ylim=(None, 1.08))

    times, delays, likeness = look.delays
    ends = settings.window_end * np.array([-float(settings.two_sided), 1.0])
    line = ends * (1 / (1 + value) - 1)
    unit, size = time_unit(10 * np.abs(np.nan_to_num([*delays, *line])).max())
    sound = likeness >= settings.least_correlation
    windows.plot(ends, line / size, color=SERIES[1], lw=1, label="stretching")
    windows.plot(times[sound], delays[sound] / size, "o", ms=3, color=SERIES[0], label="windows")
    if not sound.all():
        unlike = times[~sound], delays[~sound] / size
        windows.plot(*unlike, "x", ms=4, color=DOUBT_COLOUR, label="low correlation")
    label_lapse(windows, look.result.series)
    windows.set_ylabel(f"Delay ({unit})")
    windows.legend(frameon=False, labelspacing=0.2)
    _caption(figure, look, against)
