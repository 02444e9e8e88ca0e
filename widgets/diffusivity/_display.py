"""One result as layers, plots and a table."""

import json
from functools import partial

from qtpy.QtCore import QObject
from qtpy.QtWidgets import QHBoxLayout, QHeaderView, QTableWidget, QWidget

from fracscope.core._files import atomic_write
from fracscope.core.data._region import Region
from fracscope.core.diffusivity._figures import draw_scaled_cloud, draw_sensitivity
from fracscope.core.diffusivity._result import DiffusivityResult
from fracscope.core.diffusivity._summary import TABLE_HEADERS, details, headline, table_rows
from fracscope.widgets._controls import Notes, ask_where_to_save, button, fill_table, soon, stack
from fracscope.widgets._plots import Plot, PlotDock
from fracscope.widgets.diffusivity._distance_time import DistanceTimePage
from fracscope.widgets.diffusivity._layers import FrontLayers
from fracscope.widgets.scene._state import Scene

_STALE = "The region or the settings have changed since this fit; fit again."


class Display(QObject):
    """Takes the place of the `previous` result's display."""

    def __init__(
        self,
        scene: Scene,
        result: DiffusivityResult,
        region: Region | None,
        previous: "Display | None",
    ) -> None:
        super().__init__(scene)
        self._scene, self.result, self._region = scene, result, region
        self.pages: dict[str, QWidget] = {
            "r–t": DistanceTimePage(scene, result, region),
            "Tensor": TensorPage(result),
            "Scaled cloud": Plot(scene, partial(draw_scaled_cloud, result=result)),
        }
        if result.sensitivity:
            self.pages["Sensitivity"] = Plot(scene, partial(draw_sensitivity, result=result))
        size = scene.canvas.size
        PlotDock.of(scene).show_pages(self.pages)
        if previous:
            previous.remove()
        self.layers = FrontLayers(scene, result)
        scene.time_changed.connect(self._follow_time)
        soon(self, partial(self._refit_view, size))

    @property
    def has_events(self) -> bool:
        return any(events.catalog is self.result.catalog for events in self._scene.event_layers)

    def describe(self, notes: Notes, same_settings: bool) -> None:
        shapes = [item and item.shape for item in (self._region, self._scene.selection.region)]
        stale = [] if same_settings and shapes[0] is shapes[1] else [_STALE]
        notes.say(
            *details(self.result),
            headline=headline(self.result),
            warnings=[*stale, *self.result.warnings],
        )

    def remove(self) -> None:
        self.layers.remove()
        PlotDock.discard_pages(self._scene, self.pages.values())
        self.deleteLater()

    def _follow_time(self) -> None:
        self.layers.follow_time()

    def _refit_view(self, size_before: tuple[int, int]) -> None:
        if self._scene.canvas.size != size_before:  # the plot dock has taken some of the canvas
            self._scene.fit_view()


class TensorPage(QWidget):
    def __init__(self, result: DiffusivityResult) -> None:
        super().__init__()
        self._result, self.table, self._notes = result, QTableWidget(), Notes()
        fill_table(self.table, TABLE_HEADERS, table_rows(result))
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._notes.say(f"{result.catalog.title}. The three intervals hold together at 95 %.")
        self.save_button = button("Save as JSON…", self._save, "All values, with the tensors")
        foot = QHBoxLayout()
        foot.addWidget(self._notes, 1)
        foot.addWidget(self.save_button)
        stack(self, self.table, margin=4).addLayout(foot)

    def _save(self) -> None:
        path = ask_where_to_save(self, "Save the result", "diffusivity.json", "JSON (*.json)")
        if path:
            inputs = [self._result.catalog.report.path]
            with self._notes.showing_errors(), atomic_write(path, inputs) as scratch:
                scratch.write_text(json.dumps(self._result.to_json(), indent=1), encoding="utf-8")
