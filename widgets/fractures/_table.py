"""The fracture table, linked both ways with the scene."""

import math
from typing import Any

from qtpy.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, QModelIndex, Qt
from qtpy.QtGui import QColor
from qtpy.QtWidgets import QTableView

from fracscope.core.data._fracture import Fracture
from fracscope.widgets.fractures._picks import Picks

Columns = dict[str, tuple[list[Any], str]]


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self._columns: Columns = {}
        self._colours: list[str] = []
        self._sorting = "", False
        # The fracture in each row.
        self.order: list[int] = []

    def fill(self, columns: Columns, colours: list[str]) -> None:
        self.beginResetModel()
        self._columns, self._colours = columns, colours
        self.order = list(range(len(colours)))
        title, descending = self._sorting
        if title in columns:
            values = columns[title][0]
            known = [index for index in self.order if values[index] == values[index]]
            unknown = [index for index in self.order if values[index] != values[index]]
            self.order = sorted(known, key=values.__getitem__, reverse=descending) + unknown
        self.endResetModel()

    def sort(self, column: int, order: Any = Qt.SortOrder.AscendingOrder) -> None:
        if column >= 0:
            self._sorting = list(self._columns)[column], order == Qt.SortOrder.DescendingOrder
            self.fill(self._columns, self._colours)

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.order)

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(self._columns)

    def headerData(self, section: int, way: Any, role: Any = Qt.ItemDataRole.DisplayRole) -> Any:
        titled = way == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return list(self._columns)[section] if titled and section < len(self._columns) else None

    def data(self, index: QModelIndex, role: Any = Qt.ItemDataRole.DisplayRole) -> Any:
        number = self.order[index.row()]
        if role == Qt.ItemDataRole.DecorationRole and index.column() == 0:
            return QColor(self._colours[number])
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        values, form = list(self._columns.values())[index.column()]
        return "" if form and math.isnan(values[number]) else format(values[number], form)


class FractureTable(QTableView):
    def __init__(self, picks: Picks) -> None:
        super().__init__()
        self._picks, self._model, self._following = picks, _Model(self), False
        self._listed: list[Fracture] = []
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setResizeContentsPrecision(20)
        self.setSortingEnabled(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(20)
        self.selectionModel().selectionChanged.connect(self._select)
        self._model.modelReset.connect(self._follow)
        picks.selection_changed.connect(self._follow)

    def fill(self, columns: Columns, colours: list[str]) -> None:
        self._listed = self._picks.fractures
        self._model.fill(columns, colours)
        self.resizeColumnsToContents()

    def _select(self) -> None:
        if not self._following:
            rows = [index.row() for index in self.selectionModel().selectedRows()]
            self._following = True
            self._picks.select(self._listed[self._model.order[row]] for row in rows)
            self._following = False

    def _follow(self) -> None:
        if self._following:
            return
        chosen, selection = set(self._picks.selected), QItemSelection()
        rows = [row for row, n in enumerate(self._model.order) if self._listed[n] in chosen]
        for row in rows:
            selection.select(self._model.index(row, 0), self._model.index(row, 0))
        flag, self._following = QItemSelectionModel.SelectionFlag, True
        self.selectionModel().select(selection, flag.ClearAndSelect | flag.Rows)
        self._following = False
        if rows:
            self.scrollTo(self._model.index(rows[0], 0))
