"""The injection source in the scene: its marker, and clicking to move it."""

from collections.abc import Callable

import numpy as np
from qtpy.QtGui import QColor, QPainter

from fracscope.core.data._arrays import Floats
from fracscope.widgets.regions._tools import clicked_position
from fracscope.widgets.scene._canvas import Canvas
from fracscope.widgets.scene._drawing import polygon, set_pen
from fracscope.widgets.scene._pointer import Tool
from fracscope.widgets.scene._state import Scene


class SourceTool(Tool):
    hint = "Click an event; on the map or a section, click anywhere."

    def __init__(self, scene: Scene, current: Floats, finish: Callable[[Floats], None]) -> None:
        self._scene, self._current, self._finish = scene, current, finish

    def release(self, pixel: Floats) -> None:
        self.done = True
        self._finish(clicked_position(self._scene, pixel, self._current))


def paint_source(painter: QPainter, canvas: Canvas, position: Floats) -> None:
    """A star, drawn over the cloud in which it usually lies."""
    turns = np.pi * np.arange(10) / 5
    star = np.column_stack([np.sin(turns), -np.cos(turns)]) * np.tile([9, 4], 5)[:, None]
    set_pen(painter, "black")
    painter.setBrush(QColor("white"))
    painter.drawPolygon(polygon(canvas.to_pixels(position[None])[0, :2] + star))
