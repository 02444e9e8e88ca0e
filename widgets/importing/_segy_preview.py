"""The import dialog's view of a SEG-Y file's headers."""

from qtpy.QtWidgets import QPlainTextEdit, QTableWidget, QTabWidget

from fracscope.core.io.seismic._preview import HeaderPreview
from fracscope.widgets._controls import fill_table


class SegyPreview(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table, self.text = QTableWidget(), QPlainTextEdit(readOnly=True)
        self.text.setStyleSheet("font-family: monospace")
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.addTab(self.table, "Trace headers, by byte")
        self.addTab(self.text, "Text header")
        self._shown: HeaderPreview | None = None
        self.hide()

    def fill(self, preview: HeaderPreview | None) -> None:
        self.setVisible(preview is not None)
        if preview is not None and preview != self._shown:
            self._shown = preview
            self.text.setPlainText(preview.text)
            rows = zip(*preview.columns.values(), strict=True)
            fill_table(self.table, list(preview.columns), [list(map(str, row)) for row in rows])
