"""A batch's records as a table, linked both ways with the desk."""

from typing import Any

import numpy as np
from qtpy.QtCore import QModelIndex

from fracscope.core._plotting import MUTED, SERIES
from fracscope.core.splitting._summary import delay_unit
from fracscope.core.splitting.catalogs._result import FAILED, NULL, SplittingSurvey
from fracscope.core.splitting.catalogs._table import record_columns
from fracscope.widgets._table_model import Columns, RowTable
from fracscope.widgets.splitting._desk import Desk
from fracscope.widgets.splitting._keys import Keys
from fracscope.widgets.splitting._qc_page import QcPage


def _columns(survey: SplittingSurvey) -> Columns:
    own, (unit, size) = record_columns(survey), delay_unit(survey.parameters.measurement.max_delay)
    columns: dict[str, tuple[Any, str]] = {
        "Time (UTC)": ([time[:21].replace("T", " ") for time in own["time"]], ""),
        "Station": (own["station"], ""),
        "Status": (own["status"], ""),
        "Fast (°)": (own["fast_deg"] % 180, ".0f"),
        "± (°)": (own["fast_error_deg"], ".1f"),
        f"Delay ({unit})": (own["delay_s"] / size, ".3g"),
        f"± ({unit})": (own["delay_error_s"] / size, ".2g"),
        "Index (%)": (100 * own["anisotropy_index"], ".2f"),
        "Grade": (own["grade"], ""),
        "S/N": (own["snr"], ".1f"),
        "Magnitude": (own["magnitude"], ".1f"),
        "Incidence (°)": (own["incidence_deg"], ".0f"),
        "S time": (
            np.where(own["s_predicted"], "predicted", np.where(own["s_time"] == "", "", "picked")),
            "",
        ),
        "Window": (np.where(own["window_by_hand"], "by hand", "automatic"), ""),
        "Note": (own["note"], ""),
    }
    return {title: (list(values), form) for title, (values, form) in columns.items()}


class RecordTable(RowTable):
    """The desk steps through the records in the order in which they are sorted here."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._quiet = desk, False
        self._waiting: SplittingSurvey | None = None
        self.setToolTip("Double-click a row to see its record.")
        Keys(desk, self)
        self.selectionModel().currentRowChanged.connect(self._choose)
        self.activated.connect(self._inspect)
        self._rows.modelReset.connect(self._follow_order)
        desk.changed.connect(self._follow_desk)

    def fill(self, survey: SplittingSurvey) -> None:
        """A hidden table waits, so that a large one does not slow the keys."""
        self._waiting = None if self.isVisible() else survey
        if self._waiting is None:
            states = [survey.accepted, survey.status == NULL, survey.status == FAILED]
            colours = np.select(states, [SERIES[2], SERIES[0], SERIES[3]], MUTED)
            self._rows.fill(_columns(survey), colours.tolist())
            self.resizeColumnsToContents()

    def showEvent(self, event: Any) -> None:
        if self._waiting is not None:
            self.fill(self._waiting)
        self._follow_desk()

    @property
    def _is_current(self) -> bool:
        return self._desk.display is not None and len(self._rows.order) == len(self._desk.order)

    def _follow_order(self) -> None:
        if self._is_current:
            self._desk.order = self._rows.order
            self._follow_desk()

    def _follow_desk(self) -> None:
        if self._is_current and self.isVisible():
            self._quiet = True
            self.selectRow(self._rows.order.index(self._desk.row))
            self._quiet = False

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid() and self._is_current and not self._quiet:
            self._desk.go_to(self._rows.order[index.row()])

    def _inspect(self) -> None:
        QcPage.bring_up(self._desk)
