"""A measurement's plots, each of which marks the chosen record and lets a click choose another."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fracscope.core._plotting import plain_text
from fracscope.core.coda._figures import draw_channels, draw_trend
from fracscope.core.coda._figures_axes import PERCENT
from fracscope.core.coda._figures_trace import TraceLook
from fracscope.core.coda._result import CodaResult
from fracscope.widgets._plots import Plot
from fracscope.widgets._tasks import Latest
from fracscope.widgets._window_drag import zoom_with_wheel
from fracscope.widgets.coda._focus import Focus
from fracscope.widgets.scene._drawing import ACCENT
from fracscope.widgets.scene._state import Scene

_REACH_PX = 30


def write_across(figure: Figure, text: str) -> None:
    figure.text(0.5, 0.5, plain_text(text), ha="center", va="center", wrap=True)


class _PointsPage(Plot):
    """A ring marks the chosen value."""

    def __init__(self, scene: Scene, result: CodaResult) -> None:
        super().__init__(scene, self._draw_all)
        self._result, self._focus = result, Focus.of(scene, result.series)
        self.axes: Axes | None = None
        self._ring = Line2D([], [])
        self.canvas.mpl_connect("button_press_event", self._press)
        self._focus.record_changed.connect(self._move_ring)
        self._focus.channel_changed.connect(self._move_ring)
        self._focus.against_changed.connect(self.redraw)

    def _draw_values(self, figure: Figure) -> Axes:
        raise NotImplementedError

    def _chosen_place(self) -> tuple[float, float]:
        raise NotImplementedError

    def _choose(self, axes: Axes, event: Any) -> None:
        raise NotImplementedError

    def _draw_all(self, figure: Figure) -> None:
        self.axes = self._draw_values(figure)
        self._ring = Line2D([], [], marker="o", ms=10, mfc="none", mew=1.5, color=ACCENT)
        self._ring.set(animated=True, in_layout=False)
        self.cursors.append(self.axes.add_artist(self._ring))
        self._move_ring()

    def _move_ring(self) -> None:
        self._ring.set_data(*np.transpose([self._chosen_place()]))
        self.move_cursors()

    def _press(self, event: Any) -> None:
        if self.axes and event.inaxes is self.axes and event.button == 1 and not self.toolbar.mode:
            self._choose(self.axes, event)


class TrendPage(_PointsPage):
    def _draw_values(self, figure: Figure) -> Axes:
        return draw_trend(figure, self._result, self._focus.against.name)

    def _chosen_place(self) -> tuple[float, float]:
        record = self._focus.record
        return self._focus.against.values[record], PERCENT * self._result.dv_over_v[record]

    def _choose(self, axes: Axes, event: Any) -> None:
        places = np.column_stack([self._focus.against.values, PERCENT * self._result.dv_over_v])
        gaps = np.linalg.norm(axes.transData.transform(places) - (event.x, event.y), axis=1)
        if np.any(gaps < _REACH_PX):
            self._focus.choose_record(int(np.nanargmin(gaps)))


class ChannelsPage(_PointsPage):
    def _draw_values(self, figure: Figure) -> Axes:
        return draw_channels(figure, self._result, self._focus.against.name)

    def _chosen_place(self) -> tuple[float, float]:
        return self._focus.channel, self._focus.record

    def _choose(self, axes: Axes, event: Any) -> None:
        self._focus.choose_channel(event.xdata)
        self._focus.choose_record(event.ydata)


class TracePage(Plot):
    """A figure of the chosen trace, whose curves are computed only while it is seen.

    If `draw` returns axes, their zoom outlasts a change of trace.
    """

    def __init__(
        self, scene: Scene, result: CodaResult, draw: Callable[[Figure, TraceLook, str], Any]
    ) -> None:
        super().__init__(scene, self._draw_look)
        self._result, self._focus, self._drawer = result, Focus.of(scene, result.series), draw
        self.look: TraceLook | None = None
        self.axes: Axes | None = None
        self._failure = ""
        self._work = work = Latest(scene.drawing, self._show, self._fail)
        self.destroyed.connect(lambda: work.stop())
        self.canvas.mpl_connect("scroll_event", self._zoom)
        self._focus.record_changed.connect(self._ask)
        self._focus.channel_changed.connect(self._ask)
        self._focus.against_changed.connect(self.redraw)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._ask()

    def _ask(self) -> None:
        result, trace = self._result, (self._focus.record, self._focus.channel)
        if self.isVisible():
            self._work.ask("Stretching", lambda: lambda _: TraceLook.at(result, *trace))

    def _show(self, look: TraceLook) -> None:
        self.look = look
        self.redraw()

    def _fail(self, message: str) -> None:
        self.look, self._failure = None, message
        self.redraw()

    def _draw_look(self, figure: Figure) -> None:
        if self.look is None:
            write_across(figure, self._failure)
            return
        last, self.axes = self.axes, self._drawer(figure, self.look, self._focus.against.name)
        if last and self.axes:
            self.axes.set_xlim(self._limits)
        if self.axes:
            self._limits: Any = self.axes.get_xlim()
            for axes in figure.axes:
                axes.callbacks.connect("xlim_changed", self._keep_limits)

    def _keep_limits(self, axes: Axes) -> None:
        self._limits = axes.get_xlim()

    def _zoom(self, event: Any) -> None:
        if self.axes and event.inaxes:
            zoom_with_wheel(event)
