"""The panels that invert and migrate, and show each iteration as it comes."""

import dataclasses
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import state_folder
from fracscope.core.project._project import Step
from fracscope.core.waves._execution import Execution
from fracscope.core.waves._results import WaveFit
from fracscope.widgets._controls import Notes, button, combo, row
from fracscope.widgets._exports import export_volume
from fracscope.widgets._results import StepDisplay
from fracscope.widgets.waves._cutting import cut_in_scene, fade_fractures, fracture_to_cut, is_cut
from fracscope.widgets.waves._gathers import Processing
from fracscope.widgets.waves._panel import WavePanel

_UNFINISHED = "The run stopped here, and is not in the history. Run it again to resume."


class FitPanel(WavePanel):
    """While a job runs, its latest state is on show as a draft: a step with no parameters."""

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__(napari_viewer)
        # The job's thread leaves its latest state here, and so touches nothing of Qt.
        self.mailbox: deque[WaveFit] = deque(maxlen=1)
        self._draft: Step | None = None
        self.scope = Notes()
        self.fields = combo(tip="What the slices show. Unlit rock is hidden.")
        self._shown_row = row("Show", self.fields)
        self.fields.activated.connect(self._show_field)
        self.scene.site.volume_changed.connect(self._follow_field)
        self.scene.tasks.changed.connect(self._look_for_news)
        self.scene.selection.changed.connect(self._describe_scope)
        self._describe_scope()

    @property
    def _folder(self) -> Path:
        return state_folder() / "waves" / self.key

    @property
    def _is_draft(self) -> bool:
        return self.display is not None and self.display.step.parameters is None

    @property
    def _is_live(self) -> bool:
        return bool(self.display and self.display.is_open and self.display.item.provisional)

    def expect(self, inputs: tuple[Any, ...] = ()) -> None:
        """A job is starting, whose states will come to the `mailbox`."""
        self.mailbox.clear()
        self._draft = Step(self.key, inputs, None, None, None, "", np.datetime64("NaT"))
        self._set_running(True)

    def conclude(self, failure: str = "") -> None:
        """That job has ended, one way or another."""
        self.mailbox.clear()
        self._set_running(False)
        if self.display and (item := self.display.item):
            item.provisional = False
            self.scene.data_changed.emit()
        if failure:
            self.notes.say(error=failure, warnings=[_UNFINISHED] * self._is_draft)
            self.notes.reveal()

    def show_step(self, step: Step) -> None:
        if self._is_live and self.result.volume.grid.matches(step.result.volume.grid):
            self.display.advance(step)
        else:
            super().show_step(step)
        self.display.item.provisional = self._is_draft
        self.scene.data_changed.emit()
        self._describe()

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._offer_gathers()

    def _execution(self) -> Execution:
        self.expect(self.inputs.datasets)
        return dataclasses.replace(
            super()._execution(), folder=self._folder, watch=self.mailbox.append
        )

    def _look_for_news(self) -> None:
        task = self.scene.tasks.current
        if not (self.mailbox and self._draft and task and not task.cancelled):
            return
        self._set_running(True)
        self.show_step(dataclasses.replace(self._draft, result=self.mailbox.pop()))

    def _finish(self, step: Step) -> None:
        from fracscope.core.waves._journal import discard

        super()._finish(step)
        self.conclude()
        with suppress(OSError):
            discard(self._folder)

    def _fail(self, message: str) -> None:
        self.conclude(message)

    def _make_display(self, step: Step, previous: StepDisplay | None) -> StepDisplay:
        from fracscope.widgets.waves._fit_display import FitDisplay

        return FitDisplay(self.scene, step, previous)

    def _describe(self) -> None:
        if not self._is_draft:
            super()._describe()
        else:
            warnings = [_UNFINISHED] * (not self._running) + list(self.result.warnings)
            self.notes.say(headline=self.display.words()[0], warnings=warnings)

    def _describe_scope(self) -> None:
        region = self.scene.selection.region
        self.scope.say(
            f"Only the region ({region.name}) is updated."
            if region
            else "All rock is updated; a region limits that."
        )

    def _follow_history(self) -> None:
        if not self._is_draft:
            super()._follow_history()

    def _follow_form(self) -> None:
        super()._follow_form()
        if self.isVisible():
            self._offer_gathers()

    def _offer_gathers(self) -> None:
        with suppress(InputError):
            values = self._values()
            how = Processing(values.low, values.high, getattr(values, "normalise", True))
            self.gathers.follow(
                self.inputs.records.current, self.inputs.optional.get("baseline"), how
            )

    def _follow_data(self) -> None:
        super()._follow_data()
        self._follow_field()

    def _follow_field(self) -> None:
        item = self.display and self.display.item
        self._shown_row.setVisible(bool(item))
        if item:
            self.display.list_fields(self.fields)

    def _show_field(self, index: int) -> None:
        self.display.show_field(index)

    def _export(self) -> None:
        export_volume(self.scene, self, self.result.volume)


class InversionPanel(FitPanel):
    key, methods = "fwi", ("fwi",)
    planner = "waves.inversion._analysis:plan_inversion"

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__(napari_viewer)
        self._arrange("Invert", [self.scope], [self._shown_row])


class MigrationPanel(FitPanel):
    key, methods = "migrate", ("migrate",)
    planner = "waves.migration._analysis:plan_migration"

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__(napari_viewer)
        self._inversion: Step | None = None
        self.cut_button = button("Cut", self._cut, "Along the fracture selected in the Pick tab")
        self.cut_button.setCheckable(True)
        self._shown_row.layout().addWidget(self.cut_button)
        self._arrange("Migrate", [self.scope], [self._shown_row])
        self.scene.picks.selection_changed.connect(self._follow_picks)
        self.scene.data_changed.connect(self._take_last_model)
        self._take_last_model()

    def _take_last_model(self) -> None:
        """Each new inversion's model becomes the choice, once it is on offer."""
        last = next((s for s in reversed(self.scene.history.steps) if s.method == "fwi"), None)
        if last and last is not self._inversion:
            self.inputs.model.choose(last.result.volume)
            if self.inputs.model.current is last.result.volume:
                self._inversion = last

    def _follow_field(self) -> None:
        super()._follow_field()
        item = self.display and self.display.item
        was_cut, cut = self.cut_button.isChecked(), bool(item) and is_cut(item)
        self.cut_button.setChecked(cut)
        if was_cut and not cut:
            fade_fractures(self.scene, False)

    def _follow_picks(self) -> None:
        if self.cut_button.isChecked():
            cut_in_scene(self.scene, self.display.item, fracture_to_cut(self.scene))

    def _cut(self) -> None:
        item, fracture = self.display.item, fracture_to_cut(self.scene)
        if is_cut(item):
            cut_in_scene(self.scene, item, None)
        elif fracture is None:
            self.cut_button.setChecked(False)
            self.notes.fail("There is no fracture to cut along; pick one in the Pick tab.")
        else:
            cut_in_scene(self.scene, item, fracture)
            self.display.bring_forward("Fracture cut")
