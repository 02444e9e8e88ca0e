"""Dragging a window on the traces, and zooming them with the wheel."""

from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from fracscope.core._plotting import SERIES
from fracscope.widgets._plots import Plot

Limits = tuple[float, float]
_REACH_PX, _SLIP_PX, _ZOOM = 6, 3, 0.7


class WindowDrag:
    """A drag from an edge moves it, one from inside moves the window, and any other draws one."""

    def __init__(
        self, plot: Plot, moved: Callable[[Limits], None], dropped: Callable[[Limits], None]
    ) -> None:
        self._plot, self._moved, self._dropped = plot, moved, dropped
        self.axes: Axes | None = None
        self._window: Limits | None = None
        self._mark = Rectangle((0, 0), 0, 1)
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

    def use(self, axes: Axes | None, window: Limits | None) -> None:
        self.axes, self._window, self._held = axes, window, None
        if axes is not None:
            style: dict[str, Any] = {"color": SERIES[1], "alpha": 0.3, "animated": True}
            self._mark = Rectangle((0, 0), 0, 1, transform=axes.get_xaxis_transform(), **style)
            self._mark.set_visible(False)
            self._plot.cursors.append(axes.add_artist(self._mark))

    def _press(self, event: Any) -> None:
        if self.axes is None or event.inaxes is not self.axes or event.button != 1:
            return
        if self._plot.toolbar.mode:  # panning or zooming
            return
        at = float(event.xdata)
        limits, moving = (at, at), (False, True)
        if self._window is not None:
            left, right = (self.axes.transData.transform((x, 0))[0] for x in self._window)
            to_left, to_right = abs(event.x - left), abs(event.x - right)
            if min(to_left, to_right) <= _REACH_PX:
                limits, moving = self._window, (to_left < to_right, to_left >= to_right)
            elif left < event.x < right:
                limits, moving = self._window, (True, True)
        self._held = event.x, at, limits, moving

    def _limits(self, event: Any) -> Limits | None:
        if self._held is None or self.axes is None:
            return None
        pixel, at, limits, moving = self._held
        if abs(event.x - pixel) < _SLIP_PX:
            return None
        shift = self.axes.transData.inverted().transform((event.x, 0))[0] - at
        first, last = sorted(
            float(x + shift * moves) for x, moves in zip(limits, moving, strict=True)
        )
        return first, last

    def _move(self, event: Any) -> None:
        if limits := self._limits(event):
            self._mark.set(x=limits[0], width=limits[1] - limits[0], visible=True)
            self._plot.move_cursors()
            self._moved(limits)

    def _release(self, event: Any) -> None:
        limits, self._held = self._limits(event), None
        if limits:
            self._dropped(limits)
        elif self._mark.get_visible():
            self._plot.redraw()

    def _zoom(self, event: Any) -> None:
        if self.axes is not None and event.inaxes is self.axes and not self.is_held:
            factor, at = _ZOOM**event.step, event.xdata
            first, last = (at + factor * (limit - at) for limit in self.axes.get_xlim())
            self.axes.set_xlim(first, last)
            self._plot.canvas.draw_idle()
