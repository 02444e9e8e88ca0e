"""The fracture table, linked both ways with the scene."""

from qtpy.QtCore import QItemSelection, QItemSelectionModel, Qt
from qtpy.QtWidgets import QTableView

from fracscope.core.data._fracture import Fracture
from fracscope.widgets._table_model import Columns, TableModel
from fracscope.widgets.fractures._picks import Picks


class FractureTable(QTableView):
    def __init__(self, picks: Picks) -> None:
        super().__init__()
        self._picks, self._model, self._following = picks, TableModel(self), False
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
