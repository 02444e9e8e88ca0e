"""The Diffusivity map panel."""

from typing import Any

from fracscope.core.data._mesh import Mesh
from fracscope.core.diffusivity.mapping._parameters import MapParameters
from fracscope.core.diffusivity.mapping._result import volume_for
from fracscope.core.io.volumes._writer import write_volume
from fracscope.core.project._project import Step
from fracscope.widgets._controls import button, row
from fracscope.widgets._exports import VOLUME_KINDS, export
from fracscope.widgets._results import StepDisplay
from fracscope.widgets.diffusivity._source_panel import SourcePanel
from fracscope.widgets.importing._opening import MissingEvents


class MapPanel(SourcePanel):
    key, methods = "diffusivity-map", ("diffusivity-map",)

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__(napari_viewer, MapParameters, "Map")
        self.export_button = button(
            "Export map…",
            self._export,
            "All its fields, as netCDF, VTK or CSV",
        )
        exports = row(self.export_button, self.front_button)
        self.lay_out(MissingEvents(self.scene), self.well_source, self.form, exports, self.notes)
        self._begin()

    def _make_display(self, step: Step, previous: StepDisplay | None) -> StepDisplay:
        from fracscope.widgets.diffusivity._map_display import MapDisplay

        return MapDisplay(self.scene, step, previous)

    def _export(self) -> None:
        result = self.result
        export(
            self.scene,
            self,
            "map.nc",
            VOLUME_KINDS,
            lambda path, progress: write_volume(volume_for(path, result), path, progress),
        )

    def _front(self) -> Mesh | None:
        return self.display.mesh if self.display else None

    def _follow_data(self) -> None:
        super()._follow_data()
        self.export_button.setEnabled(self.display is not None)
