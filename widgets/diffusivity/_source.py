"""The injection source in the scene: its marker, and the ways to place it."""

from collections.abc import Callable

import numpy as np
from qtpy.QtGui import QColor, QPainter
from qtpy.QtWidgets import QLineEdit, QWidget

from fracscope.core.data._arrays import Floats
from fracscope.widgets._controls import Notes, button, row, stack
from fracscope.widgets._forms import read_number
from fracscope.widgets.regions._tools import clicked_position
from fracscope.widgets.scene._canvas import Canvas
from fracscope.widgets.scene._drawing import polygon, set_pen
from fracscope.widgets.scene._pointer import Tool
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.site._choosers import WellChooser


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


class WellSource(QWidget):
    """Puts the source at a measured depth on a well. Hidden while no well is open."""

    def __init__(self, scene: Scene, finish: Callable[[Floats], None], notes: Notes) -> None:
        super().__init__()
        self._scene, self._finish, self._notes = scene, finish, notes
        self.well, self.depth = WellChooser(scene), QLineEdit(placeholderText="MD (m)")
        self.depth.setToolTip("Measured depth; at first, the middle of the open hole")
        self.depth.setFixedWidth(72)
        self.use_button = button("As source", self._use, "Put the source at this measured depth")
        stack(self, row(self.well, self.depth, self.use_button))
        self.depth.returnPressed.connect(self._use)
        self.well.chosen.connect(self._suggest)
        self._suggest()

    def _suggest(self) -> None:
        well = self.well.current
        if well is None or self.parent():
            self.setVisible(well is not None)
        self.depth.setText(f"{np.mean(well.open_holes[0]):g}" if well and well.open_holes else "")

    def _use(self) -> None:
        with self._notes.showing_errors():
            if well := self.well.current:
                position = well.at(read_number(self.depth.text(), "The measured depth"))
                self._finish(well.frame.convert(position, self._scene.frame))
