"""The Seismic panel: the time view, and attributes in depth."""

from functools import partial
from typing import Any

from qtpy.QtWidgets import QLabel, QWidget

from fracscope.core._errors import InputError
from fracscope.core.data._log import VP
from fracscope.core.data._seismic import Seismic
from fracscope.core.data._volume import Volume
from fracscope.core.project._project import Step
from fracscope.core.reflection.stacks._conversion import Conversion
from fracscope.core.reflection.stacks._parameters import AttributeParameters
from fracscope.widgets._controls import button, row, stack
from fracscope.widgets._exports import export_volume
from fracscope.widgets._forms import ParameterForm
from fracscope.widgets._results import StepDisplay
from fracscope.widgets._step_panel import StepPanel
from fracscope.widgets.importing._opening import choose_files
from fracscope.widgets.seismic._choosers import SeismicChooser
from fracscope.widgets.seismic._display import AttributeDisplay
from fracscope.widgets.seismic._time_depth import TimeDepthChooser
from fracscope.widgets.seismic._view_part import ViewPart
from fracscope.widgets.site._choosers import Chooser


class _VelocityChooser(Chooser):
    def _options(self) -> list[tuple[str, Any]]:
        volumes = [item for item in self._scene.site.volumes if VP in item.dataset.fields]
        return [("none", None), *((item.layer.name, item.dataset) for item in volumes)]


class SeismicPanel(StepPanel):
    key, methods = "seismic", ("attributes",)

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__(napari_viewer)
        scene = self.scene
        self.data, self.velocities = SeismicChooser(scene), _VelocityChooser(scene)
        self.velocities.setToolTip("An open volume of Vp, used in place of the line above")
        self.time_depth = TimeDepthChooser(scene, self.notes)
        self.form = ParameterForm(AttributeParameters)
        self.form.fields["attribute"].widgets[0].native.setMinimumWidth(90)
        self.view = ViewPart(scene, self._conversion)
        self.open_button = button("Open SEG-Y…", partial(choose_files, scene, "seismic"))
        self.run_button = button(
            "Convert to depth", self._run, "Amplitude and attributes as a volume, in the region"
        )
        self.export_button = button("Export…", self._export, "The volume, as netCDF, VTK or CSV")
        self._missing, self._controls = QWidget(), QWidget()
        stack(self._missing, QLabel("This needs seismic data."), self.open_button)
        self._volume_row = row("Vp volume", self.velocities)
        stack(
            self._controls,
            *(row("Data", self.data), self.view, self.time_depth, self._volume_row, self.form),
        )
        self.lay_out(self._missing, self._controls, self.notes)
        self.pin(row(self.export_button, self.run_button))

        self.data.chosen.connect(self._follow_choice)
        self.view.attribute.activated.connect(self._show_field)
        for signal in (self.velocities.chosen, self.time_depth.changed, self.form.changed):
            signal.connect(self._follow_settings)
        self._begin()
        self._follow_choice()

    def recall(self, step: Step) -> None:
        super().recall(step)
        self.data.choose(step.inputs[0])
        self.velocities.choose(step.inputs[1] if len(step.inputs) > 1 else None)
        self.time_depth.set(step.parameters.time_depth or self.time_depth.current)

    def state(self) -> dict[str, Any]:
        chosen = {"data": self.data.current, "velocities": self.velocities.current}
        return {"form": self.form.texts(), **chosen, **self.view.state()}

    def restore(self, state: dict[str, Any]) -> None:
        self.form.set_texts(state["form"])
        self.data.choose(state["data"])
        self.velocities.choose(state["velocities"])
        self.view.restore(state)

    def _values(self) -> AttributeParameters:
        relation = None if self.velocities.current else self.time_depth.current
        return self.form.values(time_depth=relation)

    def _conversion(self) -> Conversion | None:
        try:
            values, frame = self._values(), self.data.current.frame
            return Conversion(frame, values.time_depth, self.velocities.current, values.datum)
        except InputError:
            return None

    def _run(self) -> None:
        with self.notes.showing_errors():
            inputs: list[Seismic | Volume] = [self.data.current]
            inputs += [self.velocities.current] if self.velocities.current else []
            values, region = self._values(), self.scene.selection.region
            self.scene.history.run(
                "attributes", tuple(inputs), values, region, self._finish, self._fail
            )
            self._set_running(True)

    def _finish(self, step: Step) -> None:
        super()._finish(step)
        self._show_field()

    def _make_display(self, step: Step, previous: StepDisplay | None) -> StepDisplay:
        return AttributeDisplay(self.scene, step, previous)

    def _set_running(self, running: bool) -> None:
        super()._set_running(running)
        seismic = self.data.current
        self.run_button.setEnabled(bool(seismic and not seismic.is_prestack and not running))

    def _follow_data(self) -> None:
        super()._follow_data()
        self._volume_row.setVisible(self.velocities.box.count() > 1)
        self.export_button.setEnabled(self.display is not None)

    def _follow_choice(self) -> None:
        seismic = self.data.current
        self.view.follow(seismic)
        self._missing.setVisible(seismic is None)
        self._controls.setVisible(seismic is not None)
        self.form.setVisible(not (seismic and seismic.is_prestack))
        self._follow_settings()

    def _follow_settings(self) -> None:
        self.form.leave_out(() if self.velocities.current else ("datum",))
        self._set_running(self._running)
        self.view.refresh()
        self._describe()

    def _show_field(self) -> None:
        if self.display and self.view.name in self.result.volume.fields:
            self.display.item.restyle(field=self.view.name)

    def _export(self) -> None:
        export_volume(self.scene, self, self.result.volume)
