"""A box in which to choose one of the scene's series."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from fracscope.core.data._series import TraceSeries
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.site._choosers import Chooser


def series_in(scene: Scene) -> list[TraceSeries]:
    return [own for own in scene.unplaced if isinstance(own, TraceSeries)]


def simulated_in(scene: Scene) -> list[TraceSeries]:
    return [step.result.series for step in scene.history.steps if step.method == "heating"]


def distinct_titles(series: Iterable[TraceSeries]) -> list[str]:
    """Simulations share their names, so those after the first are numbered."""
    seen: Counter[str] = Counter()
    titles = []
    for own in series:
        seen[own.title] += 1
        titles.append(f"[{seen[own.title]}] " * (seen[own.title] > 1) + own.title)
    return titles


class SeriesChooser(Chooser):
    def _options(self) -> list[tuple[str, Any]]:
        series = series_in(self._scene)
        return list(zip(distinct_titles(series), series, strict=True))
