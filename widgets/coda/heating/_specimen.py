"""The heated sample in the scene: temperature, strain and wavefield, side by side."""

from functools import partial
from typing import Any

import numpy as np
from qtpy.QtCore import QRectF, Signal
from qtpy.QtGui import QPainter

from fracscope.core.coda.heating._result import HeatingSimulation
from fracscope.core.data._arrays import Floats
from fracscope.core.data._report import titled
from fracscope.widgets._controls import soon
from fracscope.widgets.coda._focus import Focus
from fracscope.widgets.coda.heating._sheet import Sheet
from fracscope.widgets.scene._axes import Ruler, paint_axes
from fracscope.widgets.scene._colouring import paint_ramp
from fracscope.widgets.scene._drawing import draw_label, set_pen
from fracscope.widgets.scene._event_layer import LAYER_AXES
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.site._item import Item
from fracscope.widgets.site._survey import MARKS

# The room between two sheets for a colour bar, as a share of the sample's longer side.
_GAP = 0.45
_SENSORS = {"source": MARKS["source"], "receivers": MARKS["accelerometer"]}


class Specimen(Item):
    """It is far too small to be seen beside a site, so it steps aside for any that is opened."""

    # A record was chosen in a plot or in the Coda panel, and the heat now shows that record.
    followed = Signal()
    _focus: Focus

    def __init__(self, scene: Scene, result: HeatingSimulation) -> None:
        super().__init__(scene, result.series)
        self._result, how = result, result.parameters
        pitch = how.width + _GAP * max(how.width, how.height)
        size = np.array([how.height, 0.0, how.width])
        self.sheets = self.temperature, self.strain, self.wavefield = [
            Sheet(scene, name, colours, size, east)
            for name, colours, east in (
                ("Temperature", "inferno", 0.0),
                ("Strain", "viridis", pitch),
                ("Wavefield", "coolwarm", 2 * pitch),
            )
        ]
        self.show_heat(transient=True)
        self.wavefield.use(result.wavefield)
        self.layer, self.marks = self.wavefield.layer, self._add_marks()
        self.bounds = np.array([self.temperature.bounds[0], self.wavefield.bounds[1]])
        self._company = self._others
        for layer in self.layers:
            layer.events.visible.connect(scene.canvas.repaint)
        scene.site.specimen = self
        scene.canvas.add_painter(self._paint, owner=self)
        scene.data_changed.connect(self._follow_data)

    @property
    def layers(self) -> list[Any]:
        return [*(sheet.layer for sheet in self.sheets), self.marks]

    def link(self, focus: Focus) -> None:
        self._focus = focus
        focus.record_changed.connect(self._follow_record)

    def show_heat(self, transient: bool) -> None:
        """Through the first step as heat soaks in, or at each record."""
        self.is_transient, stacks = transient, self._result.stacks
        self.temperature.use(stacks["transient_" * transient + "temperature"])
        self.strain.use(stacks["transient_" * transient + "strain"])
        if not transient:
            self.show_heat_frame(self._focus.record)

    def show_heat_frame(self, frame: int) -> None:
        for sheet in (self.temperature, self.strain):
            sheet.show_frame(frame)
        if not self.is_transient:
            self._focus.choose_record(frame)

    def take_the_view(self) -> None:
        if self._scene.site.shown_specimen is None:
            for layer in self.layers:
                layer.visible = True
        self._scene.show_view("W–E")

    def describe(self, pixel: Floats) -> str:
        place = self._scene.canvas.to_scene(pixel[None], self.bounds[0])[0]
        facing = abs(np.cross(*self._scene.canvas.screen_basis()[:2])[1]) > 0.999
        found = (sheet.describe(place) for sheet in self.sheets if facing and sheet.is_shown)
        return next(filter(None, found), "")

    def close(self) -> None:
        if self._scene.site.specimen is self:
            self._scene.site.specimen = None
        super().close()

    @property
    def _others(self) -> int:
        site = self._scene.site
        return len(site.items) + len(site.guests) + len(self._scene.event_layers)

    def _follow_record(self) -> None:
        if self.is_transient:
            self.show_heat(transient=False)
        elif self.strain.frame != self._focus.record:
            self.show_heat_frame(self._focus.record)
        self.followed.emit()

    def _follow_data(self) -> None:
        before, self._company = self._company, self._others
        if self._company > before and self._scene.site.shown_specimen is self:
            for layer in self.layers:
                layer.visible = False
            soon(self, partial(self._scene.show_view, "3D"))

    def _add_marks(self) -> Any:
        rays = self.dataset.rays
        places = np.vstack([rays[:1, 0], np.unique(rays[:, 1], axis=0)]) + self.wavefield.bounds[0]
        kinds = ["source", *["receivers"] * (len(places) - 1)]
        symbols, _, colours = zip(*(_SENSORS[kind] for kind in kinds), strict=True)
        width = self._result.parameters.width
        layer = self._scene.viewer.add_points(
            places,
            name=titled("Source and receivers", True),
            symbol=list(symbols),
            face_color=list(colours),
            border_width=0,
            border_color=list(colours),
            size=[width / 6, *[width / max(len(places), 16)] * (len(places) - 1)],
            canvas_size_limits=(4, 16),
            blending="translucent_no_depth",
            **LAYER_AXES,
        )
        layer.editable = False
        return layer

    def _paint(self, painter: QPainter) -> None:
        canvas = self._scene.canvas
        if self._scene.site.shown_specimen is not self:
            return
        shown = [sheet for sheet in self.sheets if sheet.is_shown]
        for sheet in shown:
            ruler = Ruler(("Depth (mm)", "", "Across (mm)"), sheet.in_millimetres)
            paint_axes(painter, canvas, sheet.bounds, ruler, (0, 2) if sheet is shown[0] else (2,))
            corners = canvas.to_pixels(sheet.bounds)[:, :2]
            (left, top), (right, foot) = corners.min(axis=0), corners.max(axis=0)
            set_pen(painter, canvas.ink)
            for line, text in enumerate(reversed(sheet.title)):
                draw_label(painter, text, left, top - 14 - 13 * line)
            bar = QRectF(right + 46, top + 6, 9, np.clip(foot - top - 12, 50, 160))
            paint_ramp(painter, sheet.colouring, bar)
        set_pen(painter, canvas.ink)
        draw_label(painter, "Simulated sample (synthetic)", 10, canvas.size[1] - 10)
        if self.marks.visible:
            for line, (kind, (_, sign, colour)) in enumerate(_SENSORS.items()):
                set_pen(painter, colour)
                draw_label(
                    painter, f"{sign} {kind}", canvas.size[0] - 140 + 62 * line, canvas.size[1] - 10
                )
