"""A slider through frames, with a button that plays them."""

from collections.abc import Callable

from qtpy.QtCore import Qt, QTimer, Signal
from qtpy.QtWidgets import QLabel, QSlider, QWidget

from fracscope.widgets._controls import button, row, stack


class Player(QWidget):
    """While `is_busy`, it waits: on a slow machine it slows, and skips no frame."""

    moved = Signal(int)
    started = Signal()

    def __init__(
        self, tip: str, frame_ms: int = 80, is_busy: Callable[[], object] = lambda: False
    ) -> None:
        super().__init__()
        self._is_busy = is_busy
        self.play_button = button("Play", self._toggle, tip)
        self.play_button.setFixedWidth(52)
        self.slider, self.label = QSlider(Qt.Orientation.Horizontal), QLabel()
        self.label.setFixedWidth(62)
        self.label.setTextFormat(Qt.TextFormat.PlainText)
        stack(self, row(self.play_button, self.slider, self.label))
        self._timer = QTimer(self, interval=frame_ms)
        self._timer.timeout.connect(self._advance)
        self.slider.valueChanged.connect(self.moved)

    def stand_at(self, frame: int, count: int, text: str) -> None:
        """Follow a frame that was chosen elsewhere."""
        self.slider.blockSignals(True)
        self.slider.setMaximum(count - 1)
        self.slider.setValue(frame)
        self.slider.blockSignals(False)
        self.label.setText(text)

    def stop(self) -> None:
        self._timer.stop()
        self.play_button.setText("Play")

    def _toggle(self) -> None:
        if self._timer.isActive():
            self.stop()
            return
        self.started.emit()
        self.play_button.setText("Pause")
        self._timer.start()

    def _advance(self) -> None:
        if not self._is_busy():
            self.slider.setValue((self.slider.value() + 1) % (self.slider.maximum() + 1))
