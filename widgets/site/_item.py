"""What volumes, wells and stations have in common in the scene."""

from typing import TYPE_CHECKING, Any

from qtpy.QtCore import QObject

from fracscope.core.data._arrays import Floats
from fracscope.widgets.scene._colouring import Colouring

if TYPE_CHECKING:
    from fracscope.widgets.scene._state import Scene


class Item(QObject):
    """A dataset and its layers. Removing `layer` closes the dataset."""

    layer: Any
    bounds: Floats

    def __init__(self, scene: "Scene", dataset: Any) -> None:
        super().__init__(scene)
        self._scene, self.dataset = scene, dataset

    @property
    def layers(self) -> list[Any]:
        return [self.layer]

    def labels(self) -> list[tuple[str, Floats]]:
        """Names to write on the scene, and their pixels."""
        return []

    def key(self) -> list[tuple[str, str]]:
        """What its symbols mean, and their colours."""
        return []

    def colouring(self) -> Colouring | None:
        """Its colour bar, while it is on show."""
        return None

    def describe(self, pixel: Floats) -> str:
        """What lies under the mouse, if anything."""
        return ""

    def fit_to(self, size_m: float) -> None:
        """Suit line widths to a view of this size."""

    def state(self) -> dict[str, Any]:
        """What a project keeps, besides the layers' own styles."""
        return {}

    def restore(self, state: dict[str, Any]) -> None: ...

    def close(self) -> None:
        """Called once the layer is gone."""
        self.deleteLater()
