"""The chosen shot, which the scene and the plots share, and a plot with controls beside it."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure
from qtpy.QtCore import QObject, QPointF, Signal
from qtpy.QtGui import QPainter
from qtpy.QtWidgets import QWidget

from fracscope.core.data._arrays import Floats
from fracscope.core.data._shots import SENSORS, Shots
from fracscope.widgets._controls import combo, refill, stack
from fracscope.widgets._plots import Plot
from fracscope.widgets.scene._drawing import ACCENT, set_pen
from fracscope.widgets.scene._state import Scene

_SAME_PLACE_M = 1e-3


class ChosenShot(QObject):
    """It is known by its place, so that it is the same source in every survey."""

    changed = Signal()
    # A source of these records was clicked in the scene.
    clicked = Signal(object)

    @classmethod
    def of(cls, scene: Scene) -> "ChosenShot":
        return scene.findChild(cls) or cls(scene)

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._scene, self._source = scene, 0
        self.position: Floats | None = None
        scene.pointer.clicked.connect(self._click)
        scene.cleared.connect(self._forget)
        scene.canvas.add_painter(self._paint, owner=self)

    def among(self, shots: Shots) -> int | None:
        """Its number in a survey. Of several sources at one place, the one that was chosen."""
        if self.position is None:
            return None
        places = shots.frame.convert(shots.sources, self._scene.frame)
        found = np.flatnonzero(np.linalg.norm(places - self.position, axis=1) < _SAME_PLACE_M)
        return None if not len(found) else int(found[np.abs(found - self._source).argmin()])

    def choose(self, shots: Shots, source: int) -> None:
        self._source = source
        self.position = shots.frame.convert(shots.sources[source], self._scene.frame)
        self._scene.canvas.repaint()
        self.changed.emit()

    def _forget(self) -> None:
        self.position = None

    def _click(self, pixel: Floats, extending: bool) -> None:
        for item in sorted(self._scene.site.surveys, key=lambda i: not i.dataset.is_recorded):
            if item.layer.visible and (source := item.source_at(pixel)) is not None:
                self.choose(item.dataset, source)
                self.clicked.emit(item.dataset)
                return

    def _paint(self, painter: QPainter) -> None:
        if self.position is not None and any(i.layer.visible for i in self._scene.site.surveys):
            x, y, _ = self._scene.canvas.to_pixels(self.position[None])[0]
            set_pen(painter, ACCENT, width=2)
            painter.drawEllipse(QPointF(x, y), 10, 10)


class ShotPlot(Plot):
    """Its controls stand at the left, since the plot dock has no height to spare."""

    def __init__(self, scene: Scene, draw: Callable[[Figure], object]) -> None:
        super().__init__(scene, draw)
        self._chosen = ChosenShot.of(scene)
        self._shots: Shots | None = None
        self._kinds: list[str | None] = [None]
        self.sources = combo(tip="Or click a source in the scene")
        self.sensors = combo(tip="The kind of sensor to show")
        self.sources.activated.connect(self._choose)
        self.sensors.activated.connect(self._follow_shot)
        self._chosen.changed.connect(self._follow_shot)

    @property
    def source(self) -> int:
        return max(self.sources.currentIndex(), 0)

    @property
    def sensor(self) -> str | None:
        return self._kinds[self.sensors.currentIndex()]

    @property
    def shows_chosen_shot(self) -> bool:
        has_it = self._shots is not None and self._chosen.among(self._shots) is not None
        return has_it and self.isVisible() and self.sources.isEnabled()

    def add_controls(self, *controls: QWidget) -> None:
        column = QWidget()
        column.setFixedWidth(135)
        layout = stack(column, *controls, margin=2)
        layout.setSpacing(2)
        layout.addStretch()
        self.layout().insertWidget(0, column)

    def offer(self, shots: Shots | None) -> None:
        """List the sources and sensors of these records, and draw again."""
        self._shots, kept = shots, self.sensor
        self._kinds = [None, *(kind for kind in SENSORS if shots and kind in shots.sensors)]
        names = [f"{kind}s".capitalize() if kind else "All sensors" for kind in self._kinds]
        refill(self.sensors, names, self._kinds.index(kept) if kept in self._kinds else 0)
        self._follow_shot()

    def _choose(self, source: int) -> None:
        if self._shots:
            self._chosen.choose(self._shots, source)

    def _follow_shot(self) -> None:
        if shots := self._shots:
            names = [f"Source {shots.source_name(i)}" for i in range(len(shots.sources))]
            found = self._chosen.among(shots)
            refill(
                self.sources, names, min(self.source, len(names) - 1) if found is None else found
            )
        self.redraw()
