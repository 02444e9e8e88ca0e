"""Columns of values as a table that can be sorted, with a colour for each row."""

import math
from typing import Any

from qtpy.QtCore import QAbstractTableModel, QModelIndex, Qt
from qtpy.QtGui import QColor
from qtpy.QtWidgets import QTableView

# By title: the values, and their format.
Columns = dict[str, tuple[list[Any], str]]


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self._columns: Columns = {}
        self._colours: list[str] = []
        self._sorting = "", False
        # The item in each row.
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


class RowTable(QTableView):
    """A `TableModel`, of which one row is chosen at a time."""

    def __init__(self) -> None:
        super().__init__()
        self._rows = TableModel(self)
        self.setModel(self._rows)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(20)
        self.horizontalHeader().setResizeContentsPrecision(60)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
