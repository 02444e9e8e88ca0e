"""The part of the Data panel that lists all data but events and injection."""

import dataclasses
from functools import partial
from pathlib import Path
from typing import Any

from qtpy.QtWidgets import QLineEdit, QWidget

from fracscope.core.data._log import Log
from fracscope.core.data._seismic import Seismic
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._shots import Shots
from fracscope.core.data._stations import Stations
from fracscope.core.data._volume import Volume
from fracscope.core.data._waveforms import Waveforms
from fracscope.core.data._well import Wells
from fracscope.core.io._read import Recording, Unplaced
from fracscope.core.io._site_writers import write_stations, write_well
from fracscope.core.io.seismic._writer import write_seismic
from fracscope.core.io.series._writer import SERIES_KINDS, write_series
from fracscope.widgets._controls import Notes, button, row, stack
from fracscope.widgets._exports import CSV, export, export_shots, export_volume
from fracscope.widgets._forms import read_number
from fracscope.widgets.importing._dialog import ImportDialog
from fracscope.widgets.importing._overview import overview
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.site._choosers import Chooser


class _SiteChooser(Chooser):
    def _options(self) -> list[tuple[str, Any]]:
        options = [(part.title, part) for part in reversed(self._scene.layerless)]
        for item in reversed(self._scene.site.items):
            parts = item.dataset.wells if isinstance(item.dataset, Wells) else [item.dataset]
            options += [(part.title, part) for part in parts]
        return options


def _paths_of(dataset: Any) -> list[Path]:
    own = [dataset.report.path] if dataset.report.path else []
    if isinstance(dataset, Shots) and own and dataset.is_recorded:
        return list(dataset.files[: -1 if dataset.report.options.geometry else None])
    if isinstance(dataset, TraceSeries) and not own and (options := dataset.report.options):
        tables = (options.conditions, options.geometry)
        return [path for path in dataset.files if str(path) not in tables]
    return list(dataset.sources) if isinstance(dataset, Waveforms) else own


class SitePart(QWidget):
    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self._scene, self.chooser, self.notes = scene, _SiteChooser(scene), Notes()
        self._known: list[Any] = []
        self.review_button = button("Review import…", self._review, "Correct its place or units")
        self.export_button = button("Export…", self._export)
        self.open_hole = [QLineEdit(placeholderText=text) for text in ("top MD (m)", "bottom")]
        self.hole_button = button("Set", self._set_open_hole, "Empty entries remove the open hole")
        self._hole_row = row("Open hole", *self.open_hole, self.hole_button)
        self.close_button = button("Close", lambda: scene.close(self._dataset))
        buttons = row(self.review_button, self.export_button, self.close_button)
        stack(self, row("Site", self.chooser), self._hole_row, buttons, self.notes)
        self.chooser.chosen.connect(self._refresh)
        scene.data_changed.connect(self._show_newest)
        self._refresh()

    @property
    def _dataset(self) -> Any:
        """What the chosen part was opened with: for a well, all the wells of its file."""
        part, datasets = self.chooser.current, [item.dataset for item in self._scene.site.items]
        return next((d for d in datasets if isinstance(d, Wells) and part in d.wells), part)

    def _show_newest(self) -> None:
        known, self._known = self._known, self._scene.datasets
        for dataset in self._known:
            if not any(dataset is other for other in known):
                self.chooser.choose(dataset.wells[0] if isinstance(dataset, Wells) else dataset)

    def _refresh(self) -> None:
        part, dataset = self.chooser.current, self._dataset
        if part is None or self.parent():
            self.setVisible(part is not None)
        if part is None:
            return
        self._hole_row.setVisible(isinstance(dataset, Wells))
        if isinstance(dataset, Wells):
            for entry, depth in zip(self.open_hole, [*part.open_holes, ("", "")][0], strict=True):
                entry.setText(depth if depth == "" else f"{depth:g}")
        report = dataset.report
        self.review_button.setEnabled(bool(_paths_of(dataset)))
        # Other data are closed with their layers.
        self.close_button.setVisible(isinstance(dataset, Recording | Unplaced))
        self.export_button.setVisible(not isinstance(dataset, Recording | Log))
        self.notes.say(*report.assumptions, headline=overview(dataset), warnings=report.cautions)

    def _review(self) -> None:
        dataset = self._dataset
        path, *further = _paths_of(dataset)
        dialog = ImportDialog(self._scene, path, dataset, further)
        if isinstance(dataset, Wells):
            holes = [
                f"{well.name}:" * (len(dataset.wells) > 1) + f"{top:.10g}-{bottom:.10g}"
                for well in dataset.wells
                for top, bottom in well.open_holes
            ]
            dialog.form.fill({"open_hole": ",".join(holes) or None})
        dialog.show()

    def _export(self) -> None:
        part = self.chooser.current
        if isinstance(part, Volume):
            export_volume(self._scene, self, part)
        elif isinstance(part, Shots):
            export_shots(self._scene, self, part)
        elif isinstance(part, Seismic):
            export(self._scene, self, "seismic.sgy", "SEG-Y (*.sgy)", partial(write_seismic, part))
        elif isinstance(part, TraceSeries):
            export(self._scene, self, "series.npz", SERIES_KINDS, partial(write_series, part))
        elif isinstance(part, Stations):
            export(self._scene, self, "stations.csv", CSV, lambda to, _: write_stations(part, to))
        else:
            export(self._scene, self, "well.csv", CSV, lambda to, _: write_well(part, to))

    def _set_open_hole(self) -> None:
        well, group = self.chooser.current, self._dataset
        with self.notes.showing_errors():
            holes = well.open_holes[1:]
            if any(entry.text().strip() for entry in self.open_hole):
                top, bottom = (
                    read_number(e.text(), "The open hole's depth") for e in self.open_hole
                )
                holes = ((top, bottom), *holes)
            changed = dataclasses.replace(well, open_holes=holes)
            wells = tuple(changed if other is well else other for other in group.wells)
            name = self._scene.site.item_of(group).layer.name
            self._scene.show(dataclasses.replace(group, wells=wells))
            self._scene.close(group)
            self._scene.site.items[-1].layer.name = name
            self.chooser.choose(changed)
