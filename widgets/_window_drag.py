"""Dragging a window on the traces, and zooming them with the wheel."""

from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from qtpy.QtCore import Qt

from fracscope.core._plotting import SERIES
from fracscope.widgets._plots import Plot

Limits = tuple[float, float]
_REACH_PX, _SLIP_PX, _ZOOM = 6, 3, 0.7
# By how many edges a drag would move.
_CURSORS = (Qt.CursorShape.ArrowCursor, Qt.CursorShape.SizeHorCursor, Qt.CursorShape.OpenHandCursor)


def zoom_with_wheel(event: Any) -> None:
    """Stretch the horizontal axis about the mouse."""
    factor, at = _ZOOM**event.step, event.xdata
    event.inaxes.set_xlim([at + factor * (limit - at) for limit in event.inaxes.get_xlim()])
    event.canvas.draw_idle()


class WindowDrag:
    """A drag from an edge moves it, one from inside moves the window, and any other draws one.

    `clicked` gets matplotlib's event of a press that drags nothing.
    """

    def __init__(
        self,
        plot: Plot,
        moved: Callable[[Limits], None],
        dropped: Callable[[Limits], None],
        clicked: Callable[[Any], None] = lambda event: None,
    ) -> None:
        self._plot, self._moved, self._dropped, self._clicked = plot, moved, dropped, clicked
        self.axes: Axes | None = None
        self._window: Limits | None = None
        # The window while it is held, and its mirror image if it has one.
        self._marks: list[Rectangle] = []
        # -1 while the mirror image is held.
        self._side = 1
        # Where the press was in pixels and in seconds, the limits then, and which of them move.
        self._held: tuple[float, float, Limits, tuple[bool, bool]] | None = None
        for name, handle in (
            ("button_press_event", self._press),
            ("motion_notify_event", self._move),
            ("button_release_event", self._release),
            ("scroll_event", self._zoom),
        ):
            plot.canvas.mpl_connect(name, handle)

    @property
    def is_held(self) -> bool:
        return self._held is not None

    def use(self, axes: Axes | None, window: Limits | None, mirrored: bool = False) -> None:
        self.axes, self._window, self._held = axes, window, None
        if axes is not None:
            style: dict[str, Any] = {"color": SERIES[1], "alpha": 0.3, "animated": True}
            style |= {"transform": axes.get_xaxis_transform(), "visible": False}
            self._marks = [Rectangle((0, 0), 0, 1, **style) for _ in range(1 + mirrored)]
            self._plot.cursors += [axes.add_artist(mark) for mark in self._marks]

    def _grip(self, event: Any) -> tuple[bool, bool] | None:
        """Which of the window's edges a press here would move."""
        if self.axes is None or event.inaxes is not self.axes:
            return None
        self._side = -1 if self._marks[1:] and event.xdata < 0 else 1
        if self._window is None:
            return None
        first, last = (self.axes.transData.transform((self._side * x, 0))[0] for x in self._window)
        to_first, to_last = abs(event.x - first), abs(event.x - last)
        if min(to_first, to_last) <= _REACH_PX:
            return to_first < to_last, to_first >= to_last
        return (True, True) if min(first, last) < event.x < max(first, last) else None

    def _press(self, event: Any) -> None:
        if self.axes is None or event.inaxes is not self.axes or event.button != 1:
            return
        if self._plot.toolbar.mode:  # panning or zooming
            return
        grip, at = self._grip(event), self._side * float(event.xdata)
        if grip and self._window:
            self._held = event.x, at, self._window, grip
        else:
            self._held = event.x, at, (at, at), (False, True)

    def _limits(self, event: Any) -> Limits | None:
        if self._held is None or self.axes is None:
            return None
        pixel, at, limits, moving = self._held
        if abs(event.x - pixel) < _SLIP_PX:
            return None
        shift = self._side * self.axes.transData.inverted().transform((event.x, 0))[0] - at
        first, last = sorted(
            float(x + shift * moves) for x, moves in zip(limits, moving, strict=True)
        )
        return first, last

    def _move(self, event: Any) -> None:
        if limits := self._limits(event):
            for mark, start in zip(self._marks, (limits[0], -limits[1]), strict=False):
                mark.set(x=start, width=limits[1] - limits[0], visible=True)
            self._plot.move_cursors()
            self._moved(limits)
        elif not (self.is_held or self._plot.toolbar.mode):
            self._plot.canvas.setCursor(_CURSORS[sum(self._grip(event) or ())])

    def _release(self, event: Any) -> None:
        held, limits, self._held = self._held, self._limits(event), None
        if limits:
            self._dropped(limits)
        elif held and self._marks[0].get_visible():  # dragged away and back
            self._plot.redraw()
        elif held:
            self._clicked(event)

    def _zoom(self, event: Any) -> None:
        if self.axes is not None and event.inaxes is self.axes and not self.is_held:
            zoom_with_wheel(event)
