"""A ring about each repeater in the scene, in its family's colour."""

import numpy as np
from matplotlib.colors import to_rgba_array
from qtpy.QtCore import QObject, QPointF, Signal
from qtpy.QtGui import QPainter

from fracscope.core._plotting import thinned
from fracscope.core.coda.repeaters._figures import family_colour
from fracscope.core.coda.repeaters._result import RepeaterSearch
from fracscope.core.data._arrays import Floats
from fracscope.core.data._report import titled
from fracscope.widgets.scene._drawing import ACCENT, draw_names, set_pen
from fracscope.widgets.scene._event_layer import LAYER_AXES, bounds_of
from fracscope.widgets.scene._state import Scene

_RADIUS_PX, _MOST_MARKS = 9, 500


class FamilyRings(QObject):
    """The chosen family is marked and named. Events after the scene's time have no ring."""

    picked = Signal(int)

    def __init__(self, scene: Scene, search: RepeaterSearch, owner: QObject) -> None:
        super().__init__(owner)
        self._scene, self._family, self._families = scene, 0, search.member_families
        catalog, members = search.catalog, search.members
        self._positions = catalog.frame.convert(catalog.positions[members], scene.frame)
        self._times, self._due = catalog.times[members], np.ones(len(members), bool)
        self._colours = to_rgba_array([family_colour(family) for family in self._families])
        active = scene.viewer.layers.selection.active
        self.layer = scene.viewer.add_points(
            self._positions.copy(),
            name=titled("Repeaters", search.synthetic),
            symbol="ring",
            size=float(np.ptp(bounds_of(catalog.positions), axis=0).max()) / 15,
            face_color=self._colours,
            border_color=self._colours,
            border_width=0,
            canvas_size_limits=(4, 2 * _RADIUS_PX),
            blending="translucent_no_depth",
            **LAYER_AXES,
        )
        scene.viewer.layers.selection.active = active
        self.layer.editable = False
        self.layer.events.visible.connect(scene.canvas.repaint)
        scene.canvas.add_painter(self._paint, owner=self)
        scene.pointer.clicked.connect(self._click)
        scene.time_changed.connect(self._follow_time)
        self._follow_time()

    def mark(self, family: int) -> None:
        self._family = family
        self._scene.canvas.repaint()

    @property
    def _is_shown(self) -> bool:
        scene = self._scene
        is_there = self.layer in scene.viewer.layers and self.layer.visible
        return is_there and scene.canvas.has_scene_axes and bool(self._due.any())

    def _follow_time(self) -> None:
        time = self._scene.time
        due = self._times <= (self._times.max() if time is None else time)
        if not np.array_equal(due, self._due):
            self._due = due
            # The smallest points are drawn in their border's colour.
            self.layer.face_color = self.layer.border_color = np.column_stack(
                [self._colours[:, :3], due]
            )

    def _click(self, pixel: Floats) -> None:
        if self._is_shown:
            pixels = self._scene.canvas.to_pixels(self._positions[self._due])
            gaps = np.linalg.norm(pixels[:, :2] - pixel, axis=1)
            if gaps.min() <= _RADIUS_PX:
                self.picked.emit(int(self._families[self._due][gaps.argmin()]))

    def _paint(self, painter: QPainter) -> None:
        own = self._positions[self._due & (self._families == self._family)]
        if self._is_shown and len(own):
            canvas, radius = self._scene.canvas, _RADIUS_PX + 2
            pixels = canvas.to_pixels(own[thinned(len(own), _MOST_MARKS)])[:, :2]
            set_pen(painter, ACCENT, width=1.5)
            for x, y in pixels:
                painter.drawEllipse(QPointF(x, y), radius, radius)
            beside = pixels[pixels[:, 0].argmax()] + [_RADIUS_PX, 0]
            draw_names(painter, canvas.ink, [(f"Family {self._family + 1}", beside)])
