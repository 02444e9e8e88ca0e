"""Where a profile runs: down through the slices, along a drawn or typed line, or along a well."""

from collections.abc import Callable

import numpy as np
from qtpy.QtCore import Signal
from qtpy.QtGui import QPainter
from qtpy.QtWidgets import QLineEdit, QWidget

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._well import Well
from fracscope.widgets._controls import button, combo, row, stack
from fracscope.widgets._forms import coordinate_text, read_number
from fracscope.widgets.scene._drawing import ACCENT, draw_line, set_pen
from fracscope.widgets.scene._pointer import Tool
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.site._choosers import WellChooser

VERTICAL, LINE, WELL = "Down the slices' crossing", "Along a line", "Along a well"


class _LineTool(Tool):
    hint = "Drag from one end of the profile to the other, on the slices."

    def __init__(self, scene: Scene, finish: Callable[[Floats], None]) -> None:
        self._scene, self._finish = scene, finish
        self._ends: list[Floats] = []

    def press(self, pixel: Floats) -> None:
        self._ends = [pixel, pixel]

    def move(self, pixel: Floats) -> None:
        self._ends[1:] = [pixel] * bool(self._ends)

    def release(self, pixel: Floats) -> None:
        ends, self._ends, item = self._ends, [], self._scene.site.volume
        if item and ends and np.linalg.norm(pixel - ends[0]) > 4:
            self.done, pixels = True, np.array([ends[0], pixel])
            places = self._scene.canvas.to_scene(pixels, np.array(item.style.point))
            for index, hit in enumerate(map(item.hit, pixels)):
                places[index] = hit[1] if hit else places[index]
            self._finish(places)

    def paint(self, painter: QPainter) -> None:
        if self._ends:
            draw_line(painter, np.array(self._ends))


class ProfilePath(QWidget):
    changed = Signal()

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self._scene, self.kind, self.well = scene, combo([VERTICAL, LINE, WELL]), WellChooser(scene)
        self.entries = [[QLineEdit() for _ in range(3)] for _ in range(2)]
        self.draw_button = button("Draw the line", self._draw)
        self._line = QWidget()
        ends = (row(name, *own) for name, own in zip("AB", self.entries, strict=True))
        stack(self._line, *ends, self.draw_button)
        stack(self, row("Profile", self.kind), self._line, self.well)
        for entry in (*self.entries[0], *self.entries[1]):
            entry.editingFinished.connect(self._refresh)
        self.kind.currentIndexChanged.connect(self._refresh)
        self.well.chosen.connect(self._refresh)
        scene.canvas.add_painter(self._paint, owner=self)
        self._refresh()

    def path(self, crossing: Floats, bounds: Floats) -> Well | Floats:
        """A well, or a line's two ends."""
        if self.kind.currentText() == VERTICAL:
            return np.array([(depth, *crossing[1:]) for depth in bounds[:, 0] + (0, 1e-6)])
        if self.kind.currentText() == LINE:
            return self._ends()
        if self.well.current is None:
            raise InputError("No well is open; open one, or choose another profile.")
        return self.well.current

    def _ends(self) -> Floats:
        frame = self._scene.frame
        ends = [
            [
                read_number(e.text(), f"The line's {n}")
                for e, n in zip(end, frame.labels, strict=True)
            ]
            for end in self.entries
        ]
        return frame.to_scene(*np.transpose(ends))

    def _draw(self) -> None:
        self._scene.pointer.use(_LineTool(self._scene, self._take))

    def _take(self, ends: Floats) -> None:
        frame = self._scene.frame
        for entries, end in zip(self.entries, ends, strict=True):
            for axis, (entry, value) in enumerate(zip(entries, frame.to_user(end), strict=True)):
                entry.setText(coordinate_text(float(value), frame.geographic and axis < 2))
        self._refresh()

    def _refresh(self) -> None:
        self._line.setVisible(self.kind.currentText() == LINE)
        self.well.setVisible(self.kind.currentText() == WELL)
        for entries in self.entries:
            for entry, label in zip(entries, self._scene.frame.labels, strict=True):
                entry.setPlaceholderText(label)
        self._scene.canvas.repaint()
        self.changed.emit()

    def _paint(self, painter: QPainter) -> None:
        if self._line.isVisible():
            try:
                ends = self._ends()
            except InputError:
                return
            set_pen(painter, ACCENT, width=2.0)
            draw_line(painter, self._scene.canvas.to_pixels(ends))
