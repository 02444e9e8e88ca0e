"""The one relation between time and depth that a scene's panels share."""

from typing import TYPE_CHECKING

from qtpy.QtCore import QObject, Signal

from fracscope.core.data._time_depth import TimeDepth

if TYPE_CHECKING:
    from fracscope.widgets.scene._state import Scene


class SharedTimeDepth(QObject):
    changed = Signal()

    @classmethod
    def of(cls, scene: "Scene") -> "SharedTimeDepth":
        return scene.findChild(cls) or cls(scene)

    def __init__(self, scene: "Scene") -> None:
        super().__init__(scene)
        self.current: TimeDepth | None = None
        scene.cleared.connect(self.set)

    def set(self, value: TimeDepth | None = None) -> None:
        if value != self.current:
            self.current = value
            self.changed.emit()
