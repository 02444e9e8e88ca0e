"""One fit as layers, plots and a table."""

import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from qtpy.QtWidgets import QHBoxLayout, QHeaderView, QTableWidget, QWidget

from fracscope.core._files import atomic_write
from fracscope.core._progress import Progress
from fracscope.core.diffusivity._figures import draw_scaled_cloud, draw_sensitivity
from fracscope.core.diffusivity._result import DiffusivityResult
from fracscope.core.diffusivity._summary import TABLE_HEADERS, details, headline, table_rows
from fracscope.core.io._table_writer import write_table
from fracscope.core.project._project import Step
from fracscope.widgets._controls import Notes, button, fill_table, stack
from fracscope.widgets._exports import CSV, export
from fracscope.widgets._plots import Plot
from fracscope.widgets._results import StepDisplay
from fracscope.widgets.diffusivity._distance_time import DistanceTimePage
from fracscope.widgets.diffusivity._layers import FrontLayers
from fracscope.widgets.scene._state import Scene


class Display(StepDisplay):
    def __init__(self, scene: Scene, step: Step, previous: StepDisplay | None) -> None:
        super().__init__(scene, step)
        result = step.result
        pages: dict[str, QWidget] = {
            "r–t": DistanceTimePage(scene, result, step.region),
            "Tensor": TensorPage(scene, result),
            "Scaled cloud": Plot(scene, partial(draw_scaled_cloud, result=result)),
        }
        if result.sensitivity:
            pages["Sensitivity"] = Plot(scene, partial(draw_sensitivity, result=result))
        self._show_pages(pages, previous)
        self.layers = FrontLayers(scene, result)
        scene.time_changed.connect(self._follow_time)

    @property
    def is_open(self) -> bool:
        return any(events.catalog is self.result.catalog for events in self._scene.event_layers)

    @property
    def own_layers(self) -> list[Any]:
        return [self.layers.surface, self.layers.axes]

    def words(self) -> tuple[str, Sequence[str]]:
        return headline(self.result), details(self.result)

    def remove(self) -> None:
        self.layers.show_scaled(False)
        super().remove()

    def _follow_time(self) -> None:
        self.layers.follow_time()


class TensorPage(QWidget):
    def __init__(self, scene: Scene, result: DiffusivityResult) -> None:
        super().__init__()
        self.table, notes = QTableWidget(), Notes()
        fill_table(self.table, TABLE_HEADERS, table_rows(result))
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        notes.say(f"{result.catalog.title}. The three intervals hold together at 95 %.")
        kinds, write = f"{CSV};;JSON, with all values (*.json)", partial(_write, result)
        self.save_button = button(
            "Export…", partial(export, scene, self, "diffusivity.csv", kinds, write)
        )
        foot = QHBoxLayout()
        foot.addWidget(notes, 1)
        foot.addWidget(self.save_button)
        stack(self, self.table, margin=4).addLayout(foot)


def _write(result: DiffusivityResult, path: Path, progress: Progress) -> None:
    if path.suffix.lower() == ".json":
        with atomic_write(path) as scratch:
            scratch.write_text(json.dumps(result.to_json(), indent=1), encoding="utf-8")
        return
    low, high = result.principal_interval_m2_s.T
    columns: dict[str, Any] = {
        "axis": ["smallest", "middle", "largest"],
        "diffusivity_m2_s": result.principal_m2_s,
        "low_m2_s": low,
        "high_m2_s": high,
        "permeability_m2": result.parameters.rock.permeability(result.principal_m2_s),
    }
    for name in ("azimuth_deg", "plunge_deg", "cone_deg"):
        columns[name] = [getattr(axis, name) for axis in result.axes]
    write_table(columns, path, result.catalog.synthetic)
