"""A curve coloured along its well in the scene, with the zones and the depth pointed at."""

import numpy as np
from qtpy.QtCore import QLineF, QObject, QPointF, Qt
from qtpy.QtGui import QColor, QPainter, QPen

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.widgets.logs._desk import LogDesk
from fracscope.widgets.scene._colouring import Colouring, paint_colour_bar
from fracscope.widgets.scene._drawing import ACCENT, set_pen

_PIECES, _WIDTH_PX, _REACH_PX = 400, 9, 9
# The right edge is taken by the colour bars of events and volumes.
_BAR_RIGHT_PX, _BAR_TOP_PX = 100, 76.0


class WellOverlay(QObject):
    """Painted over the canvas, so that it is as wide at any zoom, and no slice hides it."""

    def __init__(self, desk: LogDesk, parent: QObject) -> None:
        super().__init__(parent)
        self._desk, self._scene, self.shown = desk, desk.scene, True
        self.edges = np.empty(0)
        self.colouring: Colouring | None = None
        self._scene.canvas.add_painter(self._paint, owner=self)
        self._scene.pointer.clicked.connect(self._click)
        desk.changed.connect(self._sample)
        desk.moved.connect(self._repaint)

    def show(self, shown: bool) -> None:
        self.shown = shown
        self._repaint()

    def _repaint(self) -> None:
        self._scene.canvas.repaint()

    def _sample(self) -> None:
        log, well, name = self._desk.log, self._desk.well, self._desk.curve
        self.edges, self.colouring = np.empty(0), None
        if log and well:
            depths = log.measured_depths
            top, bottom = np.clip(depths[[0, -1]], *well.measured_depths[[0, -1]])
            count = min(_PIECES, np.sum((depths >= top) & (depths <= bottom)) // 2 + 1)
            self.edges = np.linspace(top, bottom, count + 1) if top < bottom else self.edges
        if log and name and len(self.edges):
            values = log.curves[name].values
            known = np.isfinite(values)
            sums = np.histogram(depths[known], self.edges, weights=values[known])[0]
            counts = np.histogram(depths[known], self.edges)[0]
            means = np.where(counts, sums / np.maximum(counts, 1), np.nan)
            low, high = np.nanquantile(means, [0.01, 0.99]) if counts.any() else (0, 1)
            title = (
                *log.label(name).replace(" (", "\n(").split("\n"),
                *["synthetic"] * log.synthetic,
            )
            self.colouring = Colouring(title, means, (low, high if high > low else low + 1))
        self._repaint()

    def pixels(self, measured_depths: Floats) -> Floats | None:
        well, scene = self._desk.well, self._scene
        if well is None or well not in scene.site.wells or scene.stand_in or not len(self.edges):
            return None
        on_well = np.clip(measured_depths, *well.measured_depths[[0, -1]])
        try:
            return scene.canvas.to_pixels(well.frame.convert(well.at(on_well), scene.frame))[:, :2]
        except InputError:
            return None

    def _click(self, pixel: Floats) -> None:
        if self._scene.canvas.has_scene_axes and (pixels := self.pixels(self.edges)) is not None:
            steps = np.linspace(0, len(pixels) - 1, 4 * _PIECES)
            x, y, depths = (
                np.interp(steps, np.arange(len(pixels)), v) for v in (*pixels.T, self.edges)
            )
            gaps = np.hypot(x - pixel[0], y - pixel[1])
            if gaps.min() < _REACH_PX:
                self._desk.move_to(depths[gaps.argmin()])

    def _paint(self, painter: QPainter) -> None:
        if not self.shown or (pixels := self.pixels(self.edges)) is None:
            return
        spans = [(zone.top_m, zone.bottom_m) for zone in self._desk.zones]
        limits = np.ravel([(a, b) for a, b in spans if a < self.edges[-1] and b > self.edges[0]])
        if (ends := self.pixels(limits)) is not None:
            _stroke(
                painter, ends[::2], ends[1::2], [self._scene.canvas.ink] * len(ends), 2 * _WIDTH_PX
            )
        if colouring := self.colouring:
            colours = [
                QColor.fromRgbF(*rgba) for rgba in colouring.colours(colouring.values).tolist()
            ]
            _stroke(painter, pixels[:-1], pixels[1:], colours, _WIDTH_PX)
            painter.save()
            painter.translate(_BAR_RIGHT_PX - self._scene.canvas.size[0], 0)
            paint_colour_bar(painter, self._scene.canvas, colouring, _BAR_TOP_PX)
            painter.restore()
        on_log = self.edges[0] <= self._desk.depth <= self.edges[-1]
        if on_log and (spot := self.pixels(np.array([self._desk.depth]))) is not None:
            set_pen(painter, ACCENT, width=1.5)
            painter.drawEllipse(QPointF(*spot[0].tolist()), _WIDTH_PX + 3, _WIDTH_PX + 3)


def _stroke(
    painter: QPainter, starts: Floats, ends: Floats, colours: list[QColor], width: int
) -> None:
    steps = ends - starts
    lengths = np.linalg.norm(steps, axis=1, keepdims=True)
    # A piece under a pixel long would be too faint to see.
    ends = starts + np.where(lengths > 1e-9, steps / np.maximum(lengths, 1e-9), [0, 1]) * (
        lengths + 1
    )
    for line, colour in zip(
        np.clip(np.hstack([starts, ends]), -1e6, 1e6).tolist(), colours, strict=False
    ):
        painter.setPen(QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap))
        painter.drawLine(QLineF(*line))
