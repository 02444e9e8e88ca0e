"""What the panels that work on one chosen series share."""

from functools import partial
from typing import Any

from qtpy.QtWidgets import QLabel, QPushButton, QWidget

from fracscope.core.project._project import Step
from fracscope.widgets._controls import button, row, stack
from fracscope.widgets._step_panel import StepPanel
from fracscope.widgets.coda._choosers import SeriesChooser
from fracscope.widgets.importing._opening import open_series


class SeriesPanel(StepPanel):
    """`needs` and `opens` are the label and the button that stand in while no series is open."""

    run_button: QPushButton
    export_button: QPushButton

    def __init__(self, napari_viewer: Any, needs: str, opens: str) -> None:
        super().__init__(napari_viewer)
        self.series = SeriesChooser(self.scene)
        self._missing, opening = QWidget(), partial(open_series, self.scene)
        stack(self._missing, QLabel(needs), button(opens, opening))
        self._chosen = row(self.series, button("Open…", opening, "Another series"))
        self._chosen.layout().setStretch(0, 1)
        self.suggest_button = button(
            "Suggest", self._suggest, "A window and a band from the traces, for this time zero"
        )

    def recall(self, step: Step) -> None:
        self.series.choose(step.inputs[0])
        super().recall(step)

    def _suggest(self) -> None:
        raise NotImplementedError

    def _set_running(self, running: bool) -> None:
        super()._set_running(running)
        self.run_button.setEnabled(self.series.current is not None and not running)

    def _show_controls(self) -> None:
        has_series = self.series.current is not None
        self._missing.setVisible(not has_series)
        self._chosen.setVisible(has_series)
        self.form.setVisible(has_series)
        self.suggest_button.setEnabled(has_series)
        self.export_button.setEnabled(self.display is not None)
