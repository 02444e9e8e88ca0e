"""A search's families as a table."""

from qtpy.QtCore import QModelIndex, Signal

from fracscope.core.coda.repeaters._figures import family_colour
from fracscope.core.coda.repeaters._result import RepeaterSearch
from fracscope.core.coda.repeaters._summary import family_columns
from fracscope.widgets._table_model import RowTable


class FamilyTable(RowTable):
    picked = Signal(int)

    def __init__(self, search: RepeaterSearch) -> None:
        super().__init__()
        self._family = 0
        colours = [family_colour(family) for family in range(len(search.families))]
        self._rows.fill(family_columns(search), colours)
        self.resizeColumnsToContents()
        self._select()
        self.selectionModel().currentRowChanged.connect(self._pick)
        self._rows.modelReset.connect(self._select)

    def mark(self, family: int) -> None:
        self._family = family
        self._select()

    def _select(self) -> None:
        self.selectRow(self._rows.order.index(self._family))

    def _pick(self, index: QModelIndex) -> None:
        if index.isValid():
            self.picked.emit(self._rows.order[index.row()])
