"""One batch as layers, plots and a table."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from qtpy.QtWidgets import QWidget

from fracscope.core.project._project import Step
from fracscope.core.splitting.catalogs._figures import draw_roses, draw_trends
from fracscope.core.splitting.catalogs._result import SplittingSurvey
from fracscope.core.splitting.catalogs._summary import details, headline
from fracscope.core.splitting.sets import _summary as set_summary
from fracscope.core.splitting.sets._figures import draw_fit
from fracscope.widgets._controls import soon
from fracscope.widgets._plots import Plot, PlotDock
from fracscope.widgets._results import StepDisplay
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.splitting._desk import Desk
from fracscope.widgets.splitting._layers import SplittingLayers
from fracscope.widgets.splitting._qc_page import QcPage
from fracscope.widgets.splitting._table import RecordTable

_NO_FIT = "Press 'Fit a set' to fit a fracture set to the accepted rays."


class SurveyDisplay(StepDisplay):
    def __init__(self, scene: Scene, step: Step, previous: StepDisplay | None) -> None:
        super().__init__(scene, step)
        self._desk = desk = Desk.of(scene)
        # The one station that the plots show; None for all.
        self.station: str | None = None
        self._dots: dict[Any, Any] = {}
        self.table = RecordTable(desk)
        self.plots = {
            "Anisotropy": Plot(scene, self._draw_trends),
            "Fast roses": Plot(scene, self._draw_roses),
            "Fracture set": Plot(scene, self._draw_fit),
        }
        self.plots["Anisotropy"].canvas.mpl_connect("pick_event", self._pick)
        desk.attach(self)
        self.table.fill(self.result)
        QcPage.in_dock(desk, choose=False)
        pages: dict[str, QWidget] = {**self.plots, "Records": self.table}
        self._show_pages(pages, previous)
        placed = np.isfinite(self.result.pairs.receivers).any()
        self.layers = SplittingLayers(scene, self.result) if placed else None
        scene.time_changed.connect(self._follow_time)
        scene.data_changed.connect(self._follow_view)

    @property
    def is_open(self) -> bool:
        return all(dataset in self._scene.datasets for dataset in self.step.inputs)

    @property
    def own_layers(self) -> list[Any]:
        return self.layers.all if self.layers else []

    def words(self) -> tuple[str, Sequence[str]]:
        fit = self.result.fracture_set
        fitted = (
            [f"{set_summary.headline(fit)}.", *fit.warnings, *set_summary.details(fit)]
            if fit
            else []
        )
        return headline(self.result), [*details(self.result), *fitted]

    def revise(self, survey: SplittingSurvey) -> None:
        """Put a revised result in the place of the step's own, in the history too."""
        old, history = self.step, self._scene.history
        self.step = dataclasses.replace(old, parameters=survey.parameters, result=survey)
        self.result = survey
        history.replace([self.step if step is old else step for step in history.steps])
        self.table.fill(survey)
        self.show_station(self.station)
        self._follow_time()

    def show_station(self, station: str | None) -> None:
        self.station = station
        for plot in self.plots.values():
            plot.redraw()

    def show_fit(self) -> None:
        PlotDock.of(self._scene).setCurrentWidget(self.plots["Fracture set"])

    def remove(self) -> None:
        if self._desk.display is self:
            self._desk.attach(None)
        super().remove()

    def _follow_time(self) -> None:
        if self.layers and not self.removed:
            self.layers.show(self.result)

    def _follow_view(self) -> None:
        # Later, as napari may be in the middle of changing its list.
        soon(self, self._fit_layers)

    def _fit_layers(self) -> None:
        if self.layers and not self.removed:
            self.layers.fit_to_view(self.result)

    def _draw_trends(self, figure: Figure) -> None:
        self._dots = draw_trends(figure, self.result, self.station)

    def _draw_roses(self, figure: Figure) -> None:
        draw_roses(figure, self.result, self.station)

    def _draw_fit(self, figure: Figure) -> None:
        if self.result.fracture_set is None:
            figure.text(0.5, 0.5, _NO_FIT, ha="center", va="center")
        else:
            draw_fit(figure, self.result.fracture_set)

    def _pick(self, event: Any) -> None:
        if event.artist in self._dots and event.mouseevent.button == 1:
            self._desk.go_to(int(self._dots[event.artist][event.ind[0]]))
            if event.mouseevent.dblclick:
                QcPage.bring_up(self._desk)
