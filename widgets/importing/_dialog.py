"""The import dialog: the rows, what was guessed of them, and the means to correct it."""

import dataclasses
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, cast

from qtpy.QtCore import Qt, QTimer
from qtpy.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QTableWidget,
    QWidget,
)

from fracscope.core._errors import InputError
from fracscope.core.data._injection import Injection
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._volume import Volume
from fracscope.core.io._options import Hints, ReadOptions
from fracscope.core.io._read import (
    Dataset,
    applicable_options,
    kind_and_roles,
    kind_of_format,
)
from fracscope.core.io._roles import ROLES_OF_KIND, rivals_of
from fracscope.core.io._table import Table
from fracscope.core.io.seismic._preview import HeaderPreview
from fracscope.core.io.shots._reader import holds_records
from fracscope.widgets._controls import Notes, button, fill_table, refill, row, stack
from fracscope.widgets._forms import ParameterForm
from fracscope.widgets._tasks import TaskBar, TaskRunner
from fracscope.widgets.importing._loading import Outcome, load_and_interpret, table_options
from fracscope.widgets.importing._overview import overview
from fracscope.widgets.importing._segy_preview import SegyPreview
from fracscope.widgets.project._document import Document
from fracscope.widgets.scene._state import Scene

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 100, 200
_NO_ROLE = "(extra)"
# The table on show is their geometry or their conditions, whatever its name.
_WITH_SIDE_TABLE = ("shots", "series")


class ImportDialog(QDialog):
    """Reads the file again after each correction. `replacing` is the dataset under review.

    `further` are more files of the same waveforms, shots or series.
    """

    def __init__(
        self,
        scene: Scene,
        path: Path,
        replacing: Dataset | None = None,
        further: Sequence[Path] = (),
    ) -> None:
        super().__init__(scene.canvas.window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Open {path.name}" + f" and {len(further):,} more" * bool(further))
        self.resize(980, 640)
        self._scene, self._paths, self._replacing = scene, [path, *further], replacing
        self._tasks = TaskRunner(self)
        self._table: Table | None = None
        self._loaded_with: object = None
        self._attempt = 0
        # Named only where its columns are guessed otherwise than those of any other table.
        self._kind: Any = None
        self.dataset: Dataset | None = None
        self.role_boxes: dict[str, QComboBox] = {}

        self.preview, self.headers, self.notes = QTableWidget(), SegyPreview(), Notes()
        self.form = ParameterForm(ReadOptions, without=["columns"])
        self.replace_scene = QCheckBox("Close the open data")
        self.join = QCheckBox(checked=True)
        self.join.hide()
        self.replace_scene.setVisible(scene.holds_own_data and replacing is None)
        self.geometry_button = button(
            "Geometry table…", self._choose_geometry, "Open the records as shots, placed by a table"
        )
        self.conditions_button = button(
            "Conditions table…", self._choose_conditions, "Each record's time, temperature or load"
        )
        self.conditions_button.hide()
        for chooser in (self.geometry_button, self.conditions_button):
            chooser.setAutoDefault(False)
        self.traces: Any = None
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Open | standard.Cancel)
        self.open_button = buttons.button(standard.Open)
        buttons.button(standard.Cancel).setAutoDefault(False)
        lower = QWidget()
        columns = QHBoxLayout(lower)
        columns.addWidget(_scrolled(self.form), 2)
        columns.addWidget(_scrolled(self.notes), 3)
        self._heading = QLabel("Check the role above each column.")
        layout = stack(self, self._heading, margin=8)
        self._previews = QHBoxLayout()
        self._previews.addWidget(self.preview, 2)
        layout.addLayout(self._previews, 2)
        layout.addWidget(self.headers, 2)
        layout.addWidget(lower, 3)
        choices = self.geometry_button, self.conditions_button, self.join, self.replace_scene
        layout.addWidget(row(TaskBar(self._tasks), *choices, buttons))
        self.geometry_button.setVisible(path.is_dir() or holds_records(path))

        earlier = replacing.report.options if replacing is not None else None
        self._columns = dict(earlier.columns or {}) if earlier else {}
        self.form.fill(vars(earlier) if earlier else {})
        self._pause = QTimer(self, interval=250, singleShot=True)
        self._pause.timeout.connect(self._read)
        self.form.changed.connect(self._read_soon)
        self.replace_scene.toggled.connect(self._show_fit)
        buttons.accepted.connect(self._open)
        buttons.rejected.connect(self.reject)
        self._read_soon()
        self._pause.start(0)

    def _choose_geometry(self) -> None:
        folder = str(self._paths[0].parent)
        if chosen := QFileDialog.getOpenFileName(self, "Open a geometry table", folder)[0]:
            self._columns = self._columns if self._kind == "series" else {}
            self.form.fill({"kind": self._kind or "shots", "geometry": chosen})

    def _choose_conditions(self) -> None:
        folder = str(self._paths[0].parent)
        if chosen := QFileDialog.getOpenFileName(self, "Open a table of conditions", folder)[0]:
            self._columns = {}
            self.form.fill({"conditions": chosen})

    def _read_soon(self) -> None:
        self._attempt += 1
        self._tasks.cancel_all()
        self.dataset = None
        self.open_button.setEnabled(False)
        self._pause.start(250)

    def _read(self) -> None:
        with self.notes.showing_errors():
            options = self.form.values(columns=self._columns or None)
            table = self._table if self._loaded_with == table_options(options) else None
            work = partial(load_and_interpret, self._paths, table, options, hints_of(self._scene))
            self._tasks.start(
                "Reading", work, partial(self._show, options), partial(self._fail, self._attempt)
            )

    def _fail(self, attempt: int, message: str) -> None:
        if attempt == self._attempt:  # and not one that a correction cut short
            self.notes.fail(message)

    def _show(self, options: ReadOptions, outcome: Outcome) -> None:
        seen, dataset = outcome
        table = seen if isinstance(seen, Table) else None
        self.headers.fill(seen if isinstance(seen, HeaderPreview) else None)
        for widget in (self._heading, self.preview):
            widget.setVisible(table is not None)
        if table is not None and table is not self._table:
            self._table, self._loaded_with = table, table_options(options)
            self._show_rows(table)
        untabled = kind_of_format(self._paths[0], options) or "volume"
        self._show_traces(dataset if isinstance(dataset, TraceSeries) else None)
        self.conditions_button.setVisible(untabled == "series")
        if untabled in _WITH_SIDE_TABLE:
            options = dataclasses.replace(options, kind=cast(Any, untabled))
        kind, roles = (untabled, {}) if table is None else kind_and_roles(table, options)
        self._kind = kind if kind in _WITH_SIDE_TABLE else None
        settled = {} if table is None else table.report.settled
        if isinstance(dataset, InputError):
            self.notes.fail(str(dataset))
        else:
            self.dataset, roles, settled = dataset, dataset.report.columns, dataset.report.settled
            self._show_fit()
        role_of = {header: role for role, header in roles.items()}
        for header, box in self.role_boxes.items():
            role = role_of.get(header, _NO_ROLE)
            choices = list(dict.fromkeys([_NO_ROLE, *ROLES_OF_KIND[kind], role]))
            refill(box, choices, choices.index(role))
        applicable = applicable_options(self._paths[0], kind, options)
        if kind == "series":
            cause = str(dataset) if isinstance(dataset, InputError) else ""
            named = [
                name for name, field in self.form.fields.items() if field.declared.flag in cause
            ]
            given = [name for name, value in vars(options).items() if value is not None]
            applicable = (*applicable, *settled, *named, *given)
        for name, field in self.form.fields.items():
            field.suggest(settled.get(name, ""))
            for widget in field.widgets:
                widget.visible = name in applicable

    def _show_traces(self, series: TraceSeries | None) -> None:
        if series and self.traces is None:
            from fracscope.widgets.importing._series_preview import SeriesPreview

            self.traces = SeriesPreview(self._scene)
            self._previews.addWidget(self.traces, 3)
        if self.traces is not None:
            self.traces.setVisible(series is not None)
        if series:
            self.traces.fill(series)

    def _show_rows(self, table: Table) -> None:
        head = table.data.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
        cells = head.astype(object).where(head.notna(), "").map(str).to_numpy().tolist()
        fill_table(self.preview, list(head.columns), [[""] * head.shape[1], *cells])
        self.role_boxes = {header: QComboBox() for header in head.columns}
        for column, (header, box) in enumerate(self.role_boxes.items()):
            box.textActivated.connect(partial(self.set_role, header))
            self.preview.setCellWidget(0, column, box)
            self.preview.setColumnWidth(
                column, min(max(self.preview.columnWidth(column), 125), 220)
            )
        self.preview.setRowHeight(0, 28)

    def set_role(self, header: str, role: str) -> None:
        assert self._table is not None
        guessed = kind_and_roles(self._table, ReadOptions(kind=self._kind, columns=self._columns))[
            1
        ]
        # The column gives up its old role, and the new role's rivals are forgotten.
        self._columns = {
            other: column
            for other, column in self._columns.items()
            if column != header and other not in rivals_of(role)
        }
        if role == _NO_ROLE:
            self._columns |= {
                other: "none" for other, column in guessed.items() if column == header
            }
        else:
            self._columns[role] = header
        self._read_soon()

    def _show_fit(self) -> None:
        """Say what was read, and whether it can join the scene."""
        dataset, obstacles = self.dataset, []
        if dataset is None:
            return
        alone = self.replace_scene.isChecked() or self._replaces_all()
        partner = None if alone or self._replacing is not None else self._partner(dataset)
        self.join.setVisible(partner is not None)
        self.join.setText(f"Join with {partner.name[:30].replace('&', '&&')}" if partner else "")
        if not (alone or isinstance(dataset, Injection)):
            try:
                self._scene.in_scene_frame(dataset)
            except InputError as error:
                obstacles = [f"{error} Or tick '{self.replace_scene.text()}'."]
        report, rival = dataset.report, self._scene.recordings.get(type(dataset))
        warnings = list(report.cautions)
        if rival and not (alone or partner or rival is self._replacing):
            warnings.append(f"It takes the place of {rival.title}.")
        self.notes.say(
            *report.assumptions,
            headline=overview(dataset),
            warnings=warnings,
            error="".join(obstacles),
        )
        self.open_button.setEnabled(not obstacles)
        self.open_button.setDefault(True)

    def _partner(self, dataset: Dataset) -> Dataset | None:
        pair = self._scene.site.joined(dataset) if isinstance(dataset, Volume) else None
        return pair[0].dataset if pair else self._scene.waveforms_to_join(dataset)

    def _replaces_all(self) -> bool:
        scene = self._scene
        alone = all(other in (self._replacing, scene.injection) for other in scene.datasets)
        return alone and not scene.picks.fractures

    def _open(self) -> None:
        scene, dataset = self._scene, self.dataset
        if dataset is None:
            return
        if self.replace_scene.isChecked():
            if not Document.of(scene).may_close():
                return
            scene.clear()
        if self._replacing is not None:
            scene.close(self._replacing)
        with self.notes.showing_errors():
            scene.add(dataset, join=self.join.isVisible() and self.join.isChecked())
            self.accept()


def hints_of(scene: Scene) -> Hints:
    return Hints(start=scene.injection_start)


def _scrolled(content: QWidget) -> QScrollArea:
    page, area = QWidget(), QScrollArea()
    stack(page, content).addStretch()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(page)
    return area
