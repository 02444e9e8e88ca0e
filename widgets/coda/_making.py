"""Making a series of surveys or seismograms that are already open."""

from typing import Any

from qtpy.QtCore import Qt, Signal
from qtpy.QtWidgets import QListWidget, QListWidgetItem, QWidget

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._stations import Stations
from fracscope.core.data._waveforms import Waveforms
from fracscope.widgets._controls import Notes, button, row, stack
from fracscope.widgets.scene._state import Scene

_NUMBER = Qt.ItemDataRole.UserRole


class SeriesMaker(QWidget):
    made = Signal(object)

    def __init__(self, scene: Scene, notes: Notes) -> None:
        super().__init__()
        self._scene, self._notes = scene, notes
        self._surveys: list[Any] = []
        self.surveys = QListWidget()
        self.surveys.setToolTip("Tick the repeats of one survey, and drag them into order of time")
        self.surveys.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.surveys.setFixedHeight(72)
        self.shots_button = button("From surveys", self._from_shots, "A series of those ticked")
        self.waveforms_button = button(
            "From seismograms", self._from_waveforms, "A series of the open ones, in order of time"
        )
        stack(self, self.surveys, row(self.shots_button, self.waveforms_button))
        scene.data_changed.connect(self._refresh)
        self._refresh()

    @property
    def has_sources(self) -> bool:
        recorded = any(item.dataset.is_recorded for item in self._scene.site.surveys)
        return recorded or Waveforms in self._scene.recordings

    def _refresh(self) -> None:
        items = [item for item in self._scene.site.surveys if item.dataset.is_recorded]
        if [item.dataset for item in items] != self._surveys:
            self._surveys = [item.dataset for item in items]
            self.surveys.clear()
            for number, item in enumerate(items):
                entry = QListWidgetItem(item.layer.name, self.surveys)
                entry.setData(_NUMBER, number)
                entry.setCheckState(Qt.CheckState.Checked)
        for control in (self.surveys, self.shots_button):
            control.setVisible(bool(items))
        self.waveforms_button.setVisible(Waveforms in self._scene.recordings)

    def _from_shots(self) -> None:
        entries = map(self.surveys.item, range(self.surveys.count()))
        ticked = [own for own in entries if own.checkState() == Qt.CheckState.Checked]
        with self._notes.showing_errors():
            if not ticked:
                raise InputError("No survey is ticked; tick those that repeat each other.")
            self._make("series_from_shots", [self._surveys[own.data(_NUMBER)] for own in ticked])

    def _from_waveforms(self) -> None:
        stations = [own for own in self._scene.datasets if isinstance(own, Stations)]
        self._make("series_from_waveforms", self._scene.recordings[Waveforms], *stations[-1:])

    def _make(self, function: str, *sources: Any) -> None:
        def work(progress: Progress) -> TraceSeries:
            from fracscope.core.data import _series_from

            return getattr(_series_from, function)(*sources)

        self._scene.tasks.start("Making a series", work, self._show, self._notes.fail)

    def _show(self, series: TraceSeries) -> None:
        self._scene.show(series)
        self.made.emit(series)
