"""The Diffusivity panel."""

from functools import partial
from typing import TYPE_CHECKING, Any

from qtpy.QtGui import QPainter
from qtpy.QtWidgets import QCheckBox

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._region import Region
from fracscope.core.diffusivity._defaults import guess_parameters
from fracscope.core.diffusivity._parameters import DiffusivityParameters
from fracscope.widgets._controls import Notes, button, row, soon
from fracscope.widgets._dock import Panel
from fracscope.widgets._forms import ParameterForm
from fracscope.widgets.diffusivity._source import SourceTool, paint_source
from fracscope.widgets.importing._opening import MissingEvents

if TYPE_CHECKING:
    from fracscope.core.diffusivity._result import DiffusivityResult
    from fracscope.widgets.diffusivity._display import Display


def _fit(
    catalog: Catalog, parameters: DiffusivityParameters, region: Region | None, progress: Progress
) -> "DiffusivityResult":
    # numba and VTK load here, off the GUI thread and only once they are needed.
    progress(0.0, "Preparing")
    import pyvista  # noqa: F401

    from fracscope.core.diffusivity._analysis import fit_diffusivity

    return fit_diffusivity(catalog, parameters, region, progress)


class DiffusivityPanel(Panel):
    def __init__(self, napari_viewer: Any) -> None:
        super().__init__(napari_viewer)
        scene = self.scene
        self.display: Display | None = None
        self._catalog: Catalog | None = None
        self._injection: object = None
        self._guessed: dict[str, Any] = {}
        self._running = False
        self.form, self.notes = ParameterForm(DiffusivityParameters), Notes()
        self.source_button = button("Click the source", self._click_source)
        self.source_button.setCheckable(True)
        self.fit_button = button("Fit", self.fit, "Fit the front to the current region")
        self.scaled_view = QCheckBox("Show the scaled cloud")
        self.scaled_view.setToolTip("Distances divided by √(4πt): the front then stands still")
        self.lay_out(MissingEvents(scene), self.form, self.scaled_view, self.notes)
        self.pin(row(self.source_button, self.fit_button))

        self.form.changed.connect(self._follow_form)
        self.scaled_view.toggled.connect(self._show_scaled)
        scene.data_changed.connect(self._follow_data)
        scene.selection.changed.connect(self._describe)
        scene.pointer.tool_changed.connect(self._follow_tool)
        scene.layer_removed.connect(self._follow_removal)
        scene.canvas.add_painter(self._paint, owner=self)
        self._follow_data()

    @property
    def result(self) -> "DiffusivityResult | None":
        return self.display.result if self.display else None

    def fit(self) -> None:
        catalog, region = self.scene.catalog, self.scene.selection.region
        if catalog is None:
            return
        with self.notes.showing_errors():
            work = partial(_fit, catalog, self.form.values(), region)
            self.scene.tasks.start("Fitting", work, partial(self.show_result, region), self._fail)
            self._set_running(True)

    def show_result(self, region: Region | None, result: "DiffusivityResult") -> None:
        from fracscope.widgets.diffusivity._display import Display

        self._set_running(False)
        if all(events.catalog is not result.catalog for events in self.scene.event_layers):
            raise InputError("The events were closed while they were being fitted.")
        scaled, previous = self.scaled_view.isChecked(), self.display
        self.scaled_view.setChecked(False)
        self.display = Display(self.scene, result, region, previous)
        self.scaled_view.setEnabled(True)
        self.scaled_view.setChecked(scaled)
        self._describe()

    def _fail(self, message: str) -> None:
        self._set_running(False)
        self.notes.fail(message)

    def _set_running(self, running: bool) -> None:
        self._running = running
        self.fit_button.setEnabled(self.scene.catalog is not None and not running)

    def _describe(self) -> None:
        if self.display is None or self.display.result.catalog is not self.scene.catalog:
            return
        try:
            same_settings = self.form.values() == self.display.result.parameters
        except InputError:
            same_settings = False
        self.display.describe(self.notes, same_settings)

    def _follow_data(self) -> None:
        scene, catalog = self.scene, self.scene.catalog
        for control in (self.form, self.source_button):
            control.setEnabled(catalog is not None)
        self._set_running(self._running)
        # Layers are removed afterwards, as napari may be in the middle of changing its list.
        if catalog is not self._catalog and self.scaled_view.isChecked():
            soon(self, partial(self.scaled_view.setChecked, False))
        if self.display and not self.display.has_events:
            soon(self.display, self.display.remove)
            self.display = None
        self.scaled_view.setEnabled(self.display is not None)
        if catalog is None:
            self.notes.say()
        elif catalog is not self._catalog or scene.injection is not self._injection:
            self._guess(catalog)
        self._catalog, self._injection = catalog, scene.injection

    def _guess(self, catalog: Catalog) -> None:
        """Fill the form from the data, but leave what the user typed for this site."""
        guesses, origin = guess_parameters(catalog, self.scene.injection)
        file = catalog.report.path or catalog.name
        new_site = self._catalog is None and file != self._guessed.get("file")
        new_site |= self.scene.frame.geographic != self._guessed.get("geographic")
        self.form.set_frame(self.scene.frame)
        for name, value in guesses.items():
            if new_site or self._entered(name) == self._guessed.get(name):
                self.form.fill({name: value})
                self._guessed[name] = self._entered(name)
        self._guessed |= {"file": file, "geographic": self.scene.frame.geographic}
        self.notes.say(f"{origin} Check them: D depends on both.")
        self._describe()

    def _entered(self, name: str) -> Any:
        try:
            return self.form.fields[name].read()
        except InputError:
            return None

    def _source_position(self) -> Floats | None:
        source = self._entered("source")
        usable = source is not None and source.geographic == self.scene.frame.geographic
        return self.scene.frame.locate(source) if usable and self.scene.catalog else None

    def _follow_form(self) -> None:
        self.scene.injection_start = self._entered("start")
        self.scene.canvas.repaint()
        self._describe()

    def _follow_tool(self) -> None:
        tool = self.scene.pointer.tool
        self.source_button.setChecked(isinstance(tool, SourceTool))
        if tool is not None:
            self.scaled_view.setChecked(False)  # tools work in metres

    def _follow_removal(self, layer: Any) -> None:
        if (
            self.display
            and self.display.layers.scaled
            and self.display.layers.scaled.layer is layer
        ):
            self.scaled_view.setChecked(False)

    def _click_source(self) -> None:
        scene, current = self.scene, self._source_position()
        if isinstance(scene.pointer.tool, SourceTool) or scene.active is None:
            scene.pointer.use(None)
            return
        start = scene.active.bounds.mean(axis=0) if current is None else current
        scene.pointer.use(SourceTool(scene, start, self._move_source))

    def _move_source(self, position: Floats) -> None:
        self.form.fill({"source": self.scene.frame.location_of(position)})

    def _show_scaled(self, shown: bool) -> None:
        if self.display:
            self.display.layers.show_scaled(shown)
            self.scene.fit_view()

    def _paint(self, painter: QPainter) -> None:
        if (position := self._source_position()) is not None:
            paint_source(painter, self.scene.canvas, position)
