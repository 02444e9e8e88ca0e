"""The log at hand, which the panel, its plots and the scene all show."""

import numpy as np
from qtpy.QtCore import QObject, Signal

from fracscope.core.data._log import DepthArray, Log
from fracscope.core.data._well import Well
from fracscope.core.reflection.logs._zones import Zone
from fracscope.widgets.logs._inputs import logs_in
from fracscope.widgets.scene._state import Scene


class LogDesk(QObject):
    # The log, its well, the chosen curve or the zones.
    changed = Signal()
    # The measured depth that is pointed at.
    moved = Signal()

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self.scene = scene
        self.log: Log | None = None
        self.well: Well | None = None
        self.curve: str | None = None
        self.zones: tuple[Zone, ...] = ()
        self.depth = np.nan

    @property
    def related_logs(self) -> list[Log]:
        """The log, and those that go with it: its well's others, and nameless bare arrays."""
        if (log := self.log) is None:
            return []
        others = [other for other in logs_in(self.scene) if other is not log]
        return [log, *(o for o in others if (o.well == log.well if o.well else not o.curves))]

    def array(self, role: str) -> DepthArray | None:
        arrays = (array for log in self.related_logs for array in log.arrays)
        return next((array for array in arrays if array.role == role), None)

    @property
    def images(self) -> list[DepthArray]:
        return [image for role in ("amplitude", "travel time") if (image := self.array(role))]

    def move_to(self, measured_depth: float) -> None:
        self.depth = float(measured_depth)
        self.moved.emit()
