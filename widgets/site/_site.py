"""The scene's volumes, wells, stations and surveys."""

from functools import partial
from typing import TYPE_CHECKING, Any

from qtpy.QtCore import QObject, Signal
from qtpy.QtGui import QPainter

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._merging import merge_volumes
from fracscope.core.data._shots import Shots
from fracscope.core.data._stations import Stations
from fracscope.core.data._volume import Volume
from fracscope.core.data._well import Well, Wells
from fracscope.widgets._controls import soon
from fracscope.widgets.scene._drawing import draw_names
from fracscope.widgets.site._item import Item
from fracscope.widgets.site._survey import SurveyItem
from fracscope.widgets.site._volume import VolumeItem
from fracscope.widgets.site._wells import StationsItem, WellsItem

if TYPE_CHECKING:
    from fracscope.widgets.scene._state import Scene

_ITEMS: dict[type, Any] = {
    Volume: VolumeItem,
    Wells: WellsItem,
    Stations: StationsItem,
    Shots: SurveyItem,
}


class Site(QObject):
    # The chosen volume is another, or is shown otherwise.
    volume_changed = Signal()
    failed = Signal(str)

    def __init__(self, scene: "Scene") -> None:
        super().__init__(scene)
        self._scene = scene
        self.items: list[Item] = []
        # What is on show and is no dataset, such as a movie's frame.
        self.guests: list[Item] = []
        # A laboratory sample, which has the view to itself while any of its layers is visible.
        self.specimen: Item | None = None
        self.volume: VolumeItem | None = None
        # Whether the axes and the views take in everything, or only the events.
        self.whole = False
        self.linked = False
        scene.canvas.add_painter(self._paint, owner=self)
        scene.viewer.layers.selection.events.active.connect(self._follow_choice)

    @property
    def volumes(self) -> list[VolumeItem]:
        return [item for item in self.items if isinstance(item, VolumeItem)]

    @property
    def wells(self) -> list[Well]:
        groups = [item.dataset for item in self.items if isinstance(item, WellsItem)]
        return [well for group in groups for well in group.wells]

    @property
    def surveys(self) -> list[SurveyItem]:
        return [item for item in self.items if isinstance(item, SurveyItem)]

    @property
    def shown_specimen(self) -> Item | None:
        layers = self.specimen.layers if self.specimen else []
        shown = any(layer.visible and layer in self._scene.viewer.layers for layer in layers)
        return self.specimen if shown else None

    def item_of(self, dataset: object) -> Any:
        return next((item for item in self.items if item.dataset is dataset), None)

    def add(self, dataset: Volume | Wells | Stations | Shots) -> Item:
        item: Item = _ITEMS[type(dataset)](self._scene, dataset)
        self.items.append(item)
        item.layer.events.visible.connect(self._scene.canvas.repaint)
        if isinstance(item, VolumeItem):
            item.changed.connect(self._follow_volume)
            item.failed.connect(self.failed)
            self.choose(item)
        return item

    def joined(self, volume: Volume) -> tuple[VolumeItem, Volume] | None:
        """An open volume that this one completes, as Vs does Vp, and the two as one."""
        for item in self.volumes:
            if not self._scene.history.made(item.dataset):
                try:
                    return item, merge_volumes([item.dataset, volume])
                except InputError:
                    continue
        return None

    def choose(self, item: VolumeItem | None) -> None:
        self.volume = item
        self.volume_changed.emit()
        self._scene.canvas.repaint()

    def show_only(self, volume: Volume) -> None:
        """Hide the others: slices of two volumes in one plane would flicker through each other."""
        for item in [*self.items, *self.guests]:
            if isinstance(item, VolumeItem):
                item.layer.visible = item.dataset is volume

    def link(self, linked: bool) -> None:
        """Have all volumes' slices follow those of the chosen one."""
        self.linked = linked
        self._follow_volume()

    def forget(self, layer: Any) -> None:
        for item in [item for item in self.items if item.layer is layer]:
            self.items.remove(item)
            # Later, as napari is in the middle of changing its list.
            for other in item.layers[1:]:
                soon(self, partial(self._scene.remove_layer, other))
            item.close()
            if item is self.volume:
                self.choose(self.volumes[-1] if self.volumes else None)

    def describe(self, pixel: Floats) -> str:
        """What lies under the mouse: lines before slices, and the chosen volume first."""
        if specimen := self.shown_specimen:
            return specimen.describe(pixel)
        items = [*self.surveys, *(i for i in self.items if i not in self.surveys), *self.guests]
        order = sorted(items, key=lambda i: (isinstance(i, VolumeItem), i is not self.volume))
        return next(filter(None, (i.describe(pixel) for i in order if i.layer.visible)), "")

    def _follow_choice(self) -> None:
        layer = self._scene.viewer.layers.selection.active
        for item in self.volumes:
            if item is not self.volume and any(layer is own for own in item.layers):
                self.choose(item)

    def _follow_volume(self) -> None:
        if self.linked and self.volume:
            names = ("point", "across", "oblique", "strike_deg", "dip_deg")
            shared = {name: getattr(self.volume.style, name) for name in names}
            for item in self.volumes:
                if any(getattr(item.style, name) != value for name, value in shared.items()):
                    item.restyle(**shared)
        self.volume_changed.emit()

    def _paint(self, painter: QPainter) -> None:
        labels = [label for item in self.items if item.layer.visible for label in item.labels()]
        draw_names(painter, self._scene.canvas.ink, labels)
