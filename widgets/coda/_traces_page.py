"""The stacked traces, with the window to drag and dv/v beside them."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from qtpy.QtCore import Signal
from qtpy.QtGui import QCursor
from qtpy.QtWidgets import QMenu

from fracscope.core.coda._figures import draw_beside
from fracscope.core.coda._figures_stack import Stack, draw_stack, mark_window, mark_zero, stack_of
from fracscope.core.coda._result import CodaResult
from fracscope.widgets._plots import Plot
from fracscope.widgets._tasks import Latest
from fracscope.widgets._window_drag import Limits, WindowDrag
from fracscope.widgets.coda._focus import Focus
from fracscope.widgets.coda._pages import write_across
from fracscope.widgets.scene._drawing import ACCENT
from fracscope.widgets.scene._state import Scene


@dataclass(frozen=True)
class Draft:
    """As much of a form as the image shows. What is not entered, or cannot be used, is None."""

    window: Limits | None = None
    time_zero: float | None = None
    zero_is_guess: bool = False
    band: tuple[float | None, float | None] = (None, None)
    two_sided: bool = False
    result: CodaResult | None = None


class TracesPage(Plot):
    # The window that was dragged, from time zero.
    dropped = Signal(object)
    # A new time zero, from the first sample and from the last time zero.
    zero_moved = Signal(float, float)

    def __init__(self, scene: Scene, focus: Focus) -> None:
        super().__init__(scene, self._draw_traces)
        self.focus, self.draft = focus, Draft()
        self.stack: Stack | None = None
        self._asked: object = None
        self._failure = ""
        # The times in view, from the first sample, so that a new time zero moves nothing.
        self._view: Limits | None = None
        self._lines: list[Line2D] = []
        self.drag = WindowDrag(self, lambda _: None, self._drop, self._click)
        self._work = work = Latest(scene.drawing, self._show, self._fail)
        self.destroyed.connect(lambda: work.stop())
        self.menu = QMenu(self)
        self.canvas.mpl_connect("button_press_event", self._press_beside)
        self.canvas.mpl_connect("button_release_event", self._offer_zero)
        self.toolbar.went_home.connect(self.show_all)
        focus.record_changed.connect(self._move_lines)
        focus.channel_changed.connect(self._ask)
        focus.against_changed.connect(self.redraw)

    def follow(self, draft: Draft) -> None:
        changed, self.draft = draft != self.draft, draft
        if not self._ask() and changed and not self.drag.is_held:
            self.redraw()

    def show_all(self) -> None:
        self._view = None
        self.redraw()

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._ask()

    @property
    def _start_s(self) -> float:
        return float(self.focus.series.times_s(self.draft.time_zero)[0])

    def _ask(self) -> bool:
        """Have the rows filtered, if they are seen and are not yet those that are wanted."""
        wanted = (self.focus.channel, *self.draft.band)
        if wanted == self._asked or not self.isVisible():
            return False
        self._asked, series = wanted, self.focus.series
        self._work.ask("Stacking", lambda: partial(stack_of, series, *wanted))
        return True

    def _show(self, stack: Stack) -> None:
        self.stack = stack
        self.redraw()

    def _fail(self, message: str) -> None:
        self.stack, self._failure = None, message
        self.redraw()

    def _draw_traces(self, figure: Figure) -> None:
        draft, self._lines = self.draft, []
        if self.stack is None:
            self.drag.use(None, None)
            write_across(figure, self._failure or "Stacking the traces…")
            return
        places = figure.add_gridspec(1, 2, width_ratios=(6, 1), wspace=0)
        place = places[0] if draft.result else places[:]
        axes = draw_stack(figure, self.stack, self.focus.against.name, draft.time_zero, place)
        if draft.result:
            draw_beside(figure.add_subplot(places[1], sharey=axes), draft.result)
        mark_zero(axes, draft.zero_is_guess)
        if draft.window:
            mark_window(axes, draft.window, draft.two_sided)
        start = self._start_s
        if self._view:
            axes.set_xlim(self._view[0] + start, self._view[1] + start)
        axes.callbacks.connect("xlim_changed", partial(self._keep_view, start))
        self.drag.use(axes, draft.window, draft.two_sided)
        self._lines = [own.axhline(0, color=ACCENT, lw=1, animated=True) for own in figure.axes]
        self.cursors += self._lines
        self._move_lines()

    def _keep_view(self, start: float, axes: Axes) -> None:
        first, last = axes.get_xlim()
        self._view = first - start, last - start

    def _move_lines(self) -> None:
        for line in self._lines:
            line.set_ydata([self.focus.record] * 2)
        self.move_cursors()

    def _drop(self, window: Limits) -> None:
        """A window keeps to the record, and to one side of time zero."""
        first, last = self.focus.series.times_s(self.draft.time_zero)[[0, -1]].tolist()
        if self.draft.two_sided:
            first, last = 0.0, min(last, -first) if first < 0 else last
        elif window[1] > 0:
            first = max(first, 0.0)
        start, end = max(window[0], first), min(window[1], last)
        if start < end:
            self.dropped.emit((start, end))
        self.redraw()

    def _click(self, event: Any) -> None:
        if event.ydata is not None:
            self.focus.choose_record(event.ydata)

    def _offer_zero(self, event: Any) -> None:
        on_traces = event.inaxes is not None and event.inaxes is self.drag.axes
        if on_traces and event.button == 3 and not self.toolbar.mode:
            step, start = self.focus.series.interval_s, self._start_s
            zero = step * round((event.xdata - start) / step)
            move = partial(self.zero_moved.emit, zero, zero + start)
            self.menu.clear()
            self.menu.addAction("Put time zero here", move)
            self.menu.popup(QCursor.pos())

    def _press_beside(self, event: Any) -> None:
        if event.inaxes is not self.drag.axes and event.button == 1 and not self.toolbar.mode:
            self._click(event)
