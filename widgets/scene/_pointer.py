"""The mouse over the canvas: hovering, and lending it to one tool at a time."""

import html
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from qtpy.QtCore import QEvent, QObject, QPoint, QPointF, Qt, QTimer, Signal
from qtpy.QtGui import QPainter
from qtpy.QtWidgets import QToolTip

from fracscope.core.data._arrays import Floats
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._times import format_time
from fracscope.widgets._controls import soon
from fracscope.widgets.scene._drawing import ACCENT, draw_text, set_pen, text_box
from fracscope.widgets.scene._views import enter_3d

if TYPE_CHECKING:
    from fracscope.widgets.scene._state import Scene

_REACH_PX, _SLIP_PX = 8, 3
_EXTENDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_MOST_COLUMNS = 8


class Tool:
    """Takes the left button from the camera until it is done. Points are canvas pixels."""

    hint = ""
    done = False
    # Whether drags stay the camera's, so that the user can turn the scene between clicks.
    clicks_only = False

    def click(self, pixel: Floats) -> None: ...
    def end(self) -> None: ...
    def press(self, pixel: Floats) -> None: ...
    def move(self, pixel: Floats) -> None: ...
    def release(self, pixel: Floats) -> None: ...
    def double_click(self, pixel: Floats) -> None: ...
    def paint(self, painter: QPainter) -> None: ...


Grabber = Callable[[Floats], Tool | None]
_ACTIONS = {
    QEvent.Type.MouseButtonPress: "press",
    QEvent.Type.MouseMove: "move",
    QEvent.Type.MouseButtonRelease: "release",
    QEvent.Type.MouseButtonDblClick: "double_click",
}


class Pointer(QObject):
    tool_changed = Signal()
    hover_changed = Signal()
    # A click with no tool in use: its pixel, and whether Shift or Ctrl was held.
    clicked = Signal(object, bool)

    def __init__(self, scene: "Scene") -> None:
        super().__init__(scene)
        self._scene, self._canvas = scene, scene.canvas
        self.tool: Tool | None = None
        # The catalog and the index of the event that is pointed at, here or in a plot.
        self.hovered: tuple[Catalog, int] | None = None
        self.read_out = ""
        self._pressed_at: Floats | None = None
        self._grabbers: list[Grabber] = []
        self._pixel, self._holding = np.zeros(2), False
        self._rest = QTimer(self, interval=80, singleShot=True)
        self._rest.timeout.connect(self._hover)
        self._canvas.widget.installEventFilter(self)
        self._canvas.add_painter(self._paint, owner=self)

    def add_grabber(self, grab: Grabber, owner: QObject) -> None:
        """Offer each press to `grab`, which may return a tool for that drag."""
        grabbers = self._grabbers
        grabbers.append(grab)
        owner.destroyed.connect(lambda: grabbers.remove(grab))

    def use(self, tool: Tool | None) -> None:
        previous, self.tool, widget = self.tool, tool, self._canvas.widget
        if previous:
            previous.end()
        if tool is None:
            widget.unsetCursor()
        else:
            enter_3d(self._scene.viewer)
            self._scene.viewer.scene.camera.perspective = 0  # outlines are extruded in parallel
            widget.setCursor(Qt.CursorShape.CrossCursor)
            widget.setFocus()
        self.tool_changed.emit()
        self._canvas.repaint()

    def event_at(self, pixel: Floats) -> tuple[Catalog, int] | None:
        """The drawn event nearest to a pixel, if one is in reach."""
        best, nearest = None, float(_REACH_PX)
        for events in self._scene.drawn_events if self._canvas.has_scene_axes else ():
            if events.layer.visible and len(rows := events.rows):
                pixels = self._canvas.to_pixels(events.positions[rows])
                distances = np.linalg.norm(pixels[:, :2] - pixel, axis=1)
                if distances.min() < nearest:
                    best, nearest = (events.catalog, int(rows[distances.argmin()])), distances.min()
        return best

    def point_at(self, found: tuple[Catalog, int] | None, where: QPoint, other: str = "") -> None:
        """Mark an event in the scene and the plots, and describe it at a place on the screen."""
        if found != self.hovered:
            self.hovered = found
            self.hover_changed.emit()
            self._canvas.repaint()
        self.read_out = text = "\n\n".join(filter(None, [found and describe(*found), other]))
        QToolTip.showText(where, text and f"<p style='white-space:pre'>{html.escape(text)}</p>")

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        kind, tool = event.type(), self.tool
        if kind == QEvent.Type.KeyPress and tool and event.key() == Qt.Key.Key_Escape:
            self.use(None)
            return True
        if kind == QEvent.Type.Leave:
            self._rest.stop()
            if self.read_out:
                self.point_at(None, QPoint())
        if kind not in _ACTIONS:
            return False
        self._pixel = np.array([event.position().x(), event.position().y()])
        if kind == QEvent.Type.MouseMove and not event.buttons():
            self._rest.start()
        is_left = event.button() == Qt.MouseButton.LeftButton
        offers = kind == QEvent.Type.MouseButtonPress and is_left and tool is None
        if offers and (tool := next(filter(None, (g(self._pixel) for g in self._grabbers)), None)):
            self.use(tool)
        if not self._holding and (tool is None or tool.clicks_only):
            return self._watch_for_click(event, is_left)
        # The release that ends a tool's last click is not napari's either.
        held, self._holding = self._holding, bool(event.buttons()) and (self._holding or bool(tool))
        if tool is None:
            return held
        if event.button() == Qt.MouseButton.RightButton:
            self.use(None)
            return True
        getattr(tool, _ACTIONS[kind])(self._pixel)
        if tool.done and tool is self.tool:
            self.use(None)
        self._canvas.repaint()
        return True

    def _watch_for_click(self, event: Any, is_left: bool) -> bool:
        """napari keeps the mouse, except for the double click that ends a tool."""
        kind, tool, began = event.type(), self.tool, self._pressed_at
        if kind == QEvent.Type.MouseButtonPress:
            self._pressed_at = self._pixel if is_left else None
            if tool and event.button() == Qt.MouseButton.RightButton:
                soon(self, partial(self.use, None))
        elif began is not None and np.linalg.norm(self._pixel - began) > _SLIP_PX:
            self._pressed_at = None
        elif kind == QEvent.Type.MouseButtonRelease and began is not None:
            self._pressed_at = None
            if tool is None:
                self.clicked.emit(self._pixel, bool(event.modifiers() & _EXTENDING))
            else:
                tool.click(self._pixel)
                if tool.done:
                    self.use(None)
                self._canvas.repaint()
        elif kind == QEvent.Type.MouseButtonDblClick and tool:
            self._holding = True
            tool.double_click(self._pixel)
            return True
        return False

    def _hover(self) -> None:
        where = self._canvas.widget.mapToGlobal(QPoint(*map(int, self._pixel)))
        on_site = self._canvas.has_scene_axes and self._scene.stand_in is None
        owners = (self._scene.fracture_layer, self._scene.site) if on_site else ()
        other = "\n\n".join(filter(None, (owner.describe(self._pixel) for owner in owners)))
        self.point_at(self.event_at(self._pixel), where, other)

    def _paint(self, painter: QPainter) -> None:
        set_pen(painter, ACCENT, width=1.5)
        for events in self._scene.drawn_events:
            if self.hovered and events.catalog is self.hovered[0] and events.layer.visible:
                x, y, _ = self._canvas.to_pixels(events.positions[[self.hovered[1]]])[0]
                painter.drawEllipse(QPointF(x, y), 7, 7)
        if self.tool:
            self.tool.paint(painter)
            hint = f"{self.tool.hint} Esc cancels."
            box = text_box(painter, hint, np.array([10.0, 58.0]), np.array([1.0, 0.0]))
            painter.fillRect(box, self._canvas.ground)
            draw_text(painter, hint, box)


def describe(catalog: Catalog, index: int) -> str:
    time = format_time(catalog.times[index]).replace("T", " ").replace("Z", " UTC")
    lines = [catalog.title, time, catalog.frame.describe(catalog.positions[index])]
    if np.isfinite(catalog.magnitudes[index]):
        lines.append(f"magnitude {catalog.magnitudes[index]:.2f}")
    for name, values in list(catalog.columns.items())[:_MOST_COLUMNS]:
        lines.append(f"{name}: {str(values[index])[-40:]}")
    return "\n".join(lines)
