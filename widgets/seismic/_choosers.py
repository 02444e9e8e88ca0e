"""A box in which to choose one of the scene's seismic datasets."""

from typing import Any

from fracscope.core.data._seismic import Seismic
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.site._choosers import Chooser


class SeismicChooser(Chooser):
    """`prestack` limits the choice to gathers, or to stacks."""

    def __init__(self, scene: Scene, prestack: bool | None = None) -> None:
        self._prestack = prestack
        super().__init__(scene)

    def _options(self) -> list[tuple[str, Any]]:
        datasets: list[Any] = self._scene.datasets
        return [
            (dataset.title, dataset)
            for dataset in datasets
            if isinstance(dataset, Seismic) and self._prestack in (None, dataset.is_prestack)
        ]
