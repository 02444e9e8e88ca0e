"""The fractures' tables and plots, kept in step with the picks."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from qtpy.QtCore import QObject
from qtpy.QtWidgets import QTableWidget, QWidget

from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._well import Well
from fracscope.core.fractures._summary import table_columns
from fracscope.core.fractures.network._figures import draw_mohr, draw_well_log
from fracscope.core.fractures.network._stress import StressState, tendencies
from fracscope.core.fractures.network._summary import (
    CROSSING_HEADERS,
    SET_HEADERS,
    crossing_rows,
    set_rows,
)
from fracscope.core.fractures.network._wells import crossings, terzaghi_weights
from fracscope.widgets._controls import fill_table, soon
from fracscope.widgets._plots import Plot, PlotDock
from fracscope.widgets.fractures._stereonet import Content, StereonetPage
from fracscope.widgets.fractures._table import FractureTable
from fracscope.widgets.scene._colouring import Colouring
from fracscope.widgets.scene._state import Scene

OWN, BY_SET, SLIP, DILATION = "Own colour", "Set", "Slip tendency", "Dilation tendency"
_STRESS_COLUMNS = {
    "slip_tendency": ("Slip", 1.0),
    "dilation_tendency": ("Dilation", 1.0),
    "extra_pressure_pa": ("Δp to slip (MPa)", 1e6),
}


class FracturePages(QObject):
    """A page is there for as long as it has something to show."""

    @classmethod
    def of(cls, scene: Scene) -> "FracturePages":
        return scene.findChild(cls) or cls(scene)

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._scene, self._picks = scene, scene.picks
        self.pages: dict[str, Any] = {}
        self.colour_by, self.corrected, self.in_region = OWN, True, False
        self.stress: StressState | None = None
        self.well: Well | None = None
        self._wells: list[Well] = []
        self._picks.changed.connect(self.refresh)
        scene.data_changed.connect(self._follow_wells)
        scene.selection.changed.connect(self._follow_region)

    @property
    def is_visible(self) -> bool:
        return any(PlotDock.holds(self._scene, p) and p.isVisible() for p in self.pages.values())

    @property
    def counted(self) -> list[Fracture]:
        """The fractures that statistics count."""
        accepted, region = self._picks.accepted, self._scene.selection.region
        if not (self.in_region and region and accepted):
            return accepted
        inside = region.covers(np.array([f.centre for f in accepted]), self._scene.frame)
        return [fracture for fracture, kept in zip(accepted, inside, strict=True) if kept]

    def weights(self, fractures: list[Fracture]) -> Floats | None:
        return terzaghi_weights(fractures, self._scene.site.wells) if self.corrected else None

    def extra_columns(self, fractures: Sequence[Fracture]) -> dict[str, Any]:
        found = tendencies(fractures, self.stress) if self.stress else None
        return vars(found).copy() if found else {}

    def open_page(self, title: str) -> None:
        if title in self.pages:
            dock = PlotDock.of(self._scene)
            dock.setCurrentWidget(self.pages[title])
            dock.parent().show()

    def refresh(self) -> None:
        scene, fractures, counted = self._scene, self._picks.fractures, self.counted
        self._wells = scene.site.wells
        self.well = self.well if self.well in self._wells else None
        extra = self.extra_columns(fractures) if fractures else {}
        self._recolour(extra)
        sized = [
            fracture for fracture in fractures if fracture.visible and fracture.origin != "log"
        ]
        cuts = crossings(sized, self._wells) if sized and self._wells else []
        scene.fracture_layer.crossings = np.reshape([cut.position for cut in cuts], (-1, 3))
        makers = {
            "Fractures": fractures and partial(FractureTable, self._picks),
            "Stereonet": fractures and partial(StereonetPage, scene, self._content),
            "Sets": any(fracture.set_name for fracture in counted) and QTableWidget,
            "Crossings": cuts and QTableWidget,
            "Well log": counted and self.well and partial(Plot, scene, self._draw_log),
            "Mohr": counted and self.stress and partial(Plot, scene, self._draw_mohr),
        }
        self._provide({title: make for title, make in makers.items() if make})
        for title, page in self.pages.items():
            if title == "Fractures":
                columns = table_columns(fractures, scene.frame)
                for name, (heading, unit) in _STRESS_COLUMNS.items() if extra else ():
                    columns[heading] = (extra[name] / unit).tolist(), ".2f"
                page.fill(columns, scene.fracture_layer.colours())
            elif title == "Sets":
                fill_table(page, SET_HEADERS, set_rows(counted, self.weights(counted)))
            elif title == "Crossings":
                fill_table(page, CROSSING_HEADERS, crossing_rows(sized, cuts))
            else:
                page.redraw()

    def _provide(self, makers: dict[str, Any]) -> None:
        held = {t: page for t, page in self.pages.items() if PlotDock.holds(self._scene, page)}
        new: dict[str, QWidget] = {t: make() for t, make in makers.items() if t not in held}
        self.pages = {title: page for title, page in (held | new).items() if title in makers}
        if new:
            soon(self, partial(self._keep_in_view, self._scene.canvas.size[1]))
            PlotDock.of(self._scene).show_pages(new, choose=not held)
        if gone := [page for title, page in held.items() if title not in makers]:
            PlotDock.discard_pages(self._scene, gone)

    def _keep_in_view(self, height_before: int) -> None:
        """The plot dock may have taken some of the canvas."""
        if 0 < (height := self._scene.canvas.size[1]) < height_before:
            self._scene.viewer.scene.camera.zoom *= height / height_before

    def _recolour(self, extra: dict[str, Any]) -> None:
        layer, colouring = self._scene.fracture_layer, None
        if extra and self.stress and self.colour_by == SLIP:
            colouring = Colouring(
                (SLIP,), extra["slip_tendency"], (0.0, self.stress.friction), "plasma"
            )
        elif extra and self.colour_by == DILATION:
            colouring = Colouring((DILATION,), extra["dilation_tendency"], (0.0, 1.0), "plasma")
        if colouring or layer.colouring or layer.by_set != (self.colour_by == BY_SET):
            layer.colouring, layer.by_set = colouring, self.colour_by == BY_SET
            layer.refresh()

    def _colours(self, fractures: list[Fracture]) -> list[str]:
        of = dict(zip(self._picks.fractures, self._scene.fracture_layer.colours(), strict=True))
        return [of[fracture] for fracture in fractures]

    def _content(self) -> Content:
        shown = self.counted or [f for f in self._picks.fractures if f.visible and f.proposed]
        return shown, self._colours(shown), self.weights(shown)

    def _draw_log(self, figure: Figure) -> None:
        if self.well:
            draw_well_log(
                figure, self._picks.accepted, self._colours(self._picks.accepted), self.well
            )

    def _draw_mohr(self, figure: Figure) -> None:
        if self.stress:
            draw_mohr(figure, self.counted, self._colours(self.counted), self.stress)

    def _follow_wells(self) -> None:
        if self._picks.fractures and self._wells != self._scene.site.wells:
            self.refresh()

    def _follow_region(self) -> None:
        if self.in_region:
            self.refresh()
