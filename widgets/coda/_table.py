"""A measurement's records as a table, whose chosen row is the chosen record."""

import numpy as np
from qtpy.QtCore import QModelIndex

from fracscope.core._plotting import SERIES
from fracscope.core.coda._figures import DOUBT_COLOUR
from fracscope.core.coda._figures_axes import DV_LABEL, PERCENT, against_of, choices_of
from fracscope.core.coda._result import DOUBT, CodaResult, flag_names
from fracscope.core.data._times import display_time
from fracscope.widgets._table_model import Columns, RowTable
from fracscope.widgets.coda._focus import Focus


def _columns(result: CodaResult) -> Columns:
    series = result.series
    columns: Columns = {"Record": (list(range(1, len(result.flags) + 1)), "d")}
    if series.record_names:
        columns["Name"] = list(series.record_names), ""
    if series.times is not None:
        columns["Time (UTC)"] = [display_time(time) for time in series.times], ""
    for along in (against_of(series, name) for name in choices_of(series)[:-1]):
        columns[along.title] = along.values.tolist(), ".5g"
    for title, values, form in (
        (DV_LABEL, PERCENT * result.dv_over_v, ".4g"),
        ("± (%)", PERCENT * result.error, ".2g"),
        ("Correlation", result.correlation, ".3f"),
        ("Spread (%)", PERCENT * result.spread, ".2g"),
        ("By windows (%)", PERCENT * result.delay_dv_over_v, ".4g"),
    ):
        if np.any(np.nan_to_num(values)) or title == DV_LABEL:
            columns[title] = values.tolist(), form
    return columns | {"Flags": ([", ".join(flag_names(flags)) for flags in result.flags], "")}


class CodaTable(RowTable):
    def __init__(self, result: CodaResult, focus: Focus) -> None:
        super().__init__()
        self._focus = focus
        colours = np.where(result.flags & DOUBT, DOUBT_COLOUR, SERIES[0])
        self._rows.fill(_columns(result), colours.tolist())
        self.resizeColumnsToContents()
        self._follow()
        self.selectionModel().currentRowChanged.connect(self._choose)
        self._rows.modelReset.connect(self._follow)
        focus.record_changed.connect(self._follow)

    def _follow(self) -> None:
        self.selectRow(self._rows.order.index(self._focus.record))

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            self._focus.choose_record(self._rows.order[index.row()])
