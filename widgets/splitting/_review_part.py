"""The controls by which a record is chosen and judged, in the panel and in the scene."""

from functools import partial
from typing import Any

import numpy as np
from qtpy.QtCore import QPointF, Qt
from qtpy.QtGui import QPainter
from qtpy.QtWidgets import QLabel, QWidget

from fracscope.core.data._arrays import Floats
from fracscope.widgets._controls import button, combo, refill, row, stack
from fracscope.widgets.scene._drawing import ACCENT, draw_line, set_pen
from fracscope.widgets.splitting._desk import Desk
from fracscope.widgets.splitting._keys import KEYS_HELP
from fracscope.widgets.splitting._qc_page import QcPage

_REACH_PX, _MOST_RINGS = 12, 500


class ReviewPart(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, scene = desk, desk.scene
        self.stations = combo(tip="The station. Click one, or an event, in the scene.")
        self.buttons = {
            text: button(text, partial(self._act, action), tip)
            for text, action, tip in (
                ("‹", partial(desk.step, -1), "The previous record (← or P)"),
                ("›", partial(desk.step, 1), "The next record (→ or N)"),
                ("Accept", partial(desk.decide, True), "Whatever the limits say (A)"),
                ("Reject", partial(desk.decide, False), "Whatever the limits say (R)"),
                (
                    "Auto window",
                    partial(desk.set_window, None),
                    "Forget the window set by hand (W)",
                ),
            )
        }
        self.buttons["Enlarge"] = button("Enlarge", partial(QcPage.in_window, desk), "In a window")
        for text in "‹›":
            self.buttons[text].setFixedWidth(30)
        keys = QLabel(KEYS_HELP, wordWrap=True)
        keys.setStyleSheet("font-size: 8pt")
        first, second = (
            [self.buttons[text] for text in texts]
            for texts in (("‹", "›", "Enlarge"), ("Accept", "Reject", "Auto window"))
        )
        stack(self, row(self.stations, *first), row(*second), keys)
        self.stations.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.stations.activated.connect(self._choose_station)
        desk.changed.connect(self._refresh)
        scene.pointer.clicked.connect(self._click)
        scene.canvas.add_painter(self._paint, owner=self)
        self.hide()

    def showEvent(self, event: Any) -> None:
        self._refresh()

    def _act(self, action: Any) -> None:
        action()
        QcPage.bring_up(self._desk)

    def _choose_station(self, number: int) -> None:
        self._act(partial(self._desk.choose, station=number))

    def _refresh(self) -> None:
        desk, pairs = self._desk, self._desk.pairs
        self.setVisible(pairs is not None)
        if pairs is not None:
            refill(self.stations, pairs.stations, int(pairs.station_of[desk.row]))
            self.buttons["Auto window"].setEnabled(desk.review.window is not None)

    def _pixels(self, positions: Floats) -> Floats:
        assert self._desk.pairs is not None
        scene = self._desk.scene
        return scene.canvas.to_pixels(self._desk.pairs.frame.convert(positions, scene.frame))[:, :2]

    @property
    def _in_scene(self) -> bool:
        scene, inputs = self._desk.scene, self._desk.inputs
        placed = inputs is not None and inputs.stations in scene.datasets and not scene.stand_in
        return placed and self.isVisible() and scene.canvas.has_scene_axes

    def _click(self, pixel: Floats, extend: bool) -> None:
        """Choose the nearest station, or the nearest of the events that have a record."""
        if (pairs := self._desk.pairs) is None or not self._in_scene:
            return
        places = np.vstack([pairs.receivers, pairs.sources])
        known = np.flatnonzero(np.isfinite(places[:, 0]))
        gaps = np.linalg.norm(self._pixels(places[known]) - pixel, axis=1)
        if gaps.min(initial=np.inf) > _REACH_PX:
            return
        if (number := int(known[gaps.argmin()])) < len(pairs.stations):
            self._choose_station(number)
        else:
            event = int(pairs.events[number - len(pairs.stations)])
            self._act(partial(self._desk.choose, event=event))

    def _paint(self, painter: QPainter) -> None:
        """Ring the events that have a record, and draw the present ray."""
        look, pairs = self._desk.look, self._desk.pairs
        if pairs is None or pairs.model is None or not self._in_scene:
            return
        rows = np.unique(pairs.events, return_index=True)[1]
        set_pen(painter, self._desk.scene.canvas.ink, alpha=0.8)
        for x, y in self._pixels(pairs.sources[rows]) if len(rows) <= _MOST_RINGS else ():
            painter.drawEllipse(QPointF(x, y), 4, 4)
        if look and look.case and look.case.ray:
            pixels = self._pixels(look.case.ray.path)
            set_pen(painter, ACCENT, width=2)
            draw_line(painter, pixels)
            for x, y in pixels[[0, -1]]:
                painter.drawEllipse(QPointF(x, y), 8, 8)
