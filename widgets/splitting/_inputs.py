"""What splitting works on: what is open, what is missing, and a button to open each."""

from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from qtpy.QtCore import Qt, Signal
from qtpy.QtWidgets import QFileDialog, QGridLayout, QLabel, QSizePolicy, QWidget

from fracscope.core.data._arrivals import Arrivals
from fracscope.core.data._profile import VelocityProfile
from fracscope.core.data._record_inputs import Inputs
from fracscope.core.data._stations import Stations
from fracscope.core.data._waveforms import Waveforms
from fracscope.core.io._companions import companions_of, possible_companions
from fracscope.core.io._profile_reader import read_profile_and_report
from fracscope.widgets._controls import Notes, button, row
from fracscope.widgets.importing._opening import choose_files, choose_folder
from fracscope.widgets.scene._state import Scene

# What each input is called, the kind to read it as, and what stands in for it.
_ROWS = {
    "waveforms": ("Records", "waveforms", "none"),
    "catalog": ("Events", "events", "none: lone records"),
    "stations": ("Stations", "stations", "none: no rays"),
    "picks": ("Picks", "picks", "none: S is predicted"),
}


def open_inputs(scene: Scene) -> Inputs | None:
    """Of several networks, the newest that lists one of the records' stations is taken."""
    if Waveforms not in scene.recordings:
        return None
    common = [scene.catalog, *scene.recordings.values()]
    networks = [item.dataset for item in scene.site.items if isinstance(item.dataset, Stations)]
    choices = [Inputs.of([*common, stations]) for stations in [*reversed(networks), None]]
    return max(choices, key=lambda c: any(c.place_of(n) is not None for n in c.waveforms.stations))


class InputsPart(QWidget):
    model_changed = Signal()

    def __init__(self, scene: Scene, notes: Notes) -> None:
        super().__init__()
        self._scene, self._notes = scene, notes
        self.model: VelocityProfile | None = None
        self.names = {name: QLabel() for name in (*_ROWS, "model")}
        self.buttons: dict[str, Any] = {
            name: button("Open…", partial(choose_files, scene, kind))
            for name, (_, kind, _) in _ROWS.items()
        }
        self.buttons["model"] = button("Open…", self._open_or_close_model, "Depth, Vp and Vs")
        folder = button("Folder…", partial(choose_folder, scene))
        self.companions_button = button("Take picks and stations from the files", self._take)
        self.companions_button.setToolTip("Those in the events' own file, or in SAC headers")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        grid.setColumnStretch(1, 1)
        for line, (name, label) in enumerate(self.names.items()):
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            grid.addWidget(QLabel(f"{_ROWS[name][0] if name in _ROWS else '1D model'}: "), line, 0)
            grid.addWidget(row(label, folder) if name == "waveforms" else label, line, 1)
            grid.addWidget(self.buttons[name], line, 2)
        folder.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        grid.addWidget(self.companions_button, len(self.names), 0, 1, 3)
        scene.data_changed.connect(self._refresh)
        self._refresh()

    def set_model(self, model: VelocityProfile | None) -> None:
        self.model = model
        self._refresh()
        self.model_changed.emit()

    def _refresh(self) -> None:
        scene, inputs = self._scene, open_inputs(self._scene)
        networks = [dataset for dataset in scene.datasets if isinstance(dataset, Stations)]
        opened = {
            "waveforms": inputs and inputs.waveforms,
            "catalog": scene.catalog,
            "stations": inputs.stations if inputs else next(reversed(networks), None),
            "picks": scene.recordings.get(Arrivals),
        }
        for name, dataset in opened.items():
            self.names[name].setText(dataset.title if dataset else _ROWS[name][2])
        if inputs and inputs.picks is None and inputs.waveforms.has_picks:
            self.names["picks"].setText("from SAC headers")
        elif opened["picks"] is None and scene.catalog is None:
            self.names["picks"].setText("none: drag windows")
        self.names["model"].setText(self.model.name if self.model else "none: straight rays")
        for label in self.names.values():  # a narrow dock cuts them short
            label.setToolTip(f"<p>{escape(label.text())}</p>")
        self.buttons["model"].setText("Close" if self.model else "Open…")
        self.companions_button.setVisible(bool(inputs and possible_companions(inputs.datasets)))

    def _open_or_close_model(self) -> None:
        if self.model is not None:
            self.set_model(None)
        elif chosen := QFileDialog.getOpenFileName(self, "Open a 1D model")[0]:
            with self._notes.showing_errors():
                model, report = read_profile_and_report(Path(chosen))
                self.set_model(model)
                self._notes.say(*report.assumptions, warnings=report.cautions)

    def _take(self) -> None:
        if inputs := open_inputs(self._scene):
            work = partial(companions_of, inputs.datasets)
            self._scene.tasks.start("Reading", work, self._add, self._notes.fail)

    def _add(self, datasets: list[Any]) -> None:
        for dataset in datasets:
            self._scene.add(dataset)
        if not datasets:
            self._notes.fail("The files hold no picks or stations; open them from other files.")
