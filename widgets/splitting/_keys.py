"""The keys by which records are judged."""

from collections.abc import Callable
from typing import Any

from qtpy.QtCore import QEvent, QObject, Qt
from qtpy.QtWidgets import QWidget

from fracscope.widgets.splitting._desk import Desk

KEYS_HELP = "Keys: A accept, R reject, U undo that, W automatic window, ← → or P N to step."
_ACTIONS: dict[Any, Callable[[Desk], None]] = {
    Qt.Key.Key_A: lambda desk: desk.decide(True),
    Qt.Key.Key_R: lambda desk: desk.decide(False),
    Qt.Key.Key_U: lambda desk: desk.decide(None),
    Qt.Key.Key_W: lambda desk: desk.set_window(None),
    **dict.fromkeys((Qt.Key.Key_Right, Qt.Key.Key_N), lambda desk: desk.step(1)),
    **dict.fromkeys((Qt.Key.Key_Left, Qt.Key.Key_P), lambda desk: desk.step(-1)),
}
_MODIFIERS = (
    Qt.KeyboardModifier.ControlModifier
    | Qt.KeyboardModifier.AltModifier
    | Qt.KeyboardModifier.MetaModifier
)


class Keys(QObject):
    """Gives the keys their meaning while a widget has the focus, ahead of napari's shortcuts."""

    def __init__(self, desk: Desk, widget: QWidget) -> None:
        super().__init__(widget)
        self._desk = desk
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        if event.type() not in (QEvent.Type.KeyPress, QEvent.Type.ShortcutOverride):
            return False
        if event.key() not in _ACTIONS or event.modifiers() & _MODIFIERS:
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            _ACTIONS[event.key()](self._desk)
        return True
