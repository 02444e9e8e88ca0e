"""The scene's current region, its history and the named ones."""

from typing import TYPE_CHECKING, Literal

import numpy as np
from qtpy.QtCore import QObject, Signal
from qtpy.QtGui import QPainter

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Mask
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._region import Region, combine
from fracscope.core.data._shapes import EVERYTHING, Operation
from fracscope.widgets.regions._outlines import paint_outlines

if TYPE_CHECKING:
    from fracscope.widgets.scene._state import Scene

Mode = Literal["replace"] | Operation


class Selection(QObject):
    """`region` is None while everything is selected."""

    changed = Signal()

    def __init__(self, scene: "Scene") -> None:
        super().__init__(scene)
        self._scene = scene
        self.region: Region | None = None
        self.mode: Mode = "replace"
        self.named: dict[str, Region] = {}
        self._history: list[Region | None] = []
        scene.canvas.add_painter(self._paint, owner=self)

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    def mask_of(self, catalog: Catalog) -> Mask:
        return self.region.contains(catalog) if self.region else np.ones(len(catalog), dtype=bool)

    def apply(self, region: Region) -> None:
        """Join a region to the current one, in the current mode."""
        mode, current = self.mode, self.region
        if mode == "subtract":
            region = combine(mode, current or Region(region.frame, EVERYTHING), region)
        elif mode != "replace" and current is not None:
            region = combine(mode, current, region)
        self.replace(region)

    def replace(self, region: Region | None) -> None:
        previous = self.region
        self._show(region)
        self._history.append(previous)
        self.changed.emit()

    def undo(self) -> None:
        if self._history:
            self._show(self._history.pop())
            self.changed.emit()

    def keep_as(self, name: str) -> None:
        if self.region is None:
            raise InputError("Nothing is selected; draw a region first.")
        if not name:
            raise InputError("The region has no name; type one.")
        self.region = self.named[name] = self.region.named(name)
        self.changed.emit()

    def reset(self, region: Region | None = None) -> None:
        """Start afresh. Named regions stay, as they may suit the next catalog."""
        self._show(region)
        self._history = []
        self.changed.emit()

    def _show(self, region: Region | None) -> None:
        layers = self._scene.drawn_events
        # First, so that a region which does not fit the frame changes nothing.
        if region and not self._scene.is_empty:
            region.covers(np.zeros((1, 3)), self._scene.frame)
        masks = [region.contains(events.catalog) if region else None for events in layers]
        self.region = region
        for events, mask in zip(layers, masks, strict=True):
            events.select(self.mask_of(events.catalog) if mask is None else mask)
        self._scene.canvas.repaint()

    def _paint(self, painter: QPainter) -> None:
        scene = self._scene
        if self.region and scene.stand_in is None and (bounds := scene.bounds) is not None:
            paint_outlines(painter, scene.canvas, self.region, scene.frame, bounds)
