"""What the panels of the tie and of the simulation share."""

from typing import Any

from qtpy.QtWidgets import QWidget

from fracscope.core.project._project import Step
from fracscope.widgets._controls import button, row
from fracscope.widgets._exports import export_table
from fracscope.widgets._results import StepDisplay
from fracscope.widgets._step_panel import StepPanel


class LogStepPanel(StepPanel):
    def _inputs(self) -> tuple[Any, ...]:
        """The chosen datasets; None for one that is missing."""
        raise NotImplementedError

    def _arrange(self, verb: str, *parts: QWidget) -> None:
        self.run_button = button(verb, self._run)
        self.export_button = button("Export…", self._export, "As CSV")
        self.lay_out(*parts, self.form, self.notes)
        self.pin(row(self.export_button, self.run_button))
        self.form.changed.connect(self._follow_form)
        self._begin()

    def _follow_form(self) -> None:
        self._set_running(self._running)
        self._describe()

    def _describe(self) -> None:
        if self.display and self.display.step.inputs != self._inputs():
            self.display.describe(self.notes, False)
        else:
            super()._describe()

    def _run(self) -> None:
        with self.notes.showing_errors():
            inputs, values = self._inputs(), self._values()
            self.scene.history.run(self.methods[0], inputs, values, None, self._finish, self._fail)
            self._set_running(True)

    def _make_display(self, step: Step, previous: StepDisplay | None) -> StepDisplay:
        from fracscope.widgets.logs._displays import LogDisplay

        return LogDisplay(self.scene, step, previous)

    def _set_running(self, running: bool) -> None:
        super()._set_running(running)
        self.run_button.setEnabled(not running and all(d is not None for d in self._inputs()))
        self.export_button.setEnabled(self.display is not None)

    def _export(self) -> None:
        if result := self.result:
            export_table(self.scene, self, f"{self.key}.csv", result.table(), result.synthetic)
