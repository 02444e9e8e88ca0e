"""A survey's sources and sensors as a layer."""

from typing import TYPE_CHECKING

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.data._shots import Shots
from fracscope.widgets.site._wells import MarkersItem

if TYPE_CHECKING:
    from fracscope.widgets.scene._state import Scene

# Symbol, its likeness in text, and colour.
MARKS = {
    "source": ("star", "★", "#00b8c8"),
    "hydrophone": ("disc", "●", "#e8604c"),
    "accelerometer": ("triangle_up", "▲", "#5b8def"),
    "geophone": ("diamond", "◆", "#2fb56b"),
}
_MOST_NAMES = 6


class SurveyItem(MarkersItem):
    """The layer holds the sources, and then every channel."""

    def __init__(self, scene: "Scene", dataset: Shots) -> None:
        self._kinds = ["source"] * len(dataset.sources) + list(dataset.sensors)
        self._places = np.vstack([dataset.sources, dataset.receivers])
        symbols, _, colours = zip(*(MARKS[kind] for kind in self._kinds), strict=True)
        # In a view of the survey, sources reach the upper limit in pixels, and sensors the lower.
        span = float(np.ptp(self._places, axis=0).max()) or 1.0
        sizes = [span / (20 if kind == "source" else 200) for kind in self._kinds]
        super().__init__(
            scene,
            dataset,
            self._places,
            symbol=list(symbols),
            face_color=list(colours),
            border_color=list(colours),
            border_width=0,
            size=sizes,
            canvas_size_limits=(4, 9),
            blending="translucent_no_depth",  # or a section's own plane would half bury them
        )

    def key(self) -> list[tuple[str, str]]:
        marks = [(kind, mark) for kind, mark in MARKS.items() if kind in self._kinds]
        return [(f"{sign} {kind}s", colour) for kind, (_, sign, colour) in marks]

    def source_at(self, pixel: Floats) -> int | None:
        return self.nearest(pixel, len(self.dataset.sources))

    def describe(self, pixel: Floats) -> str:
        shots, count = self.dataset, len(self.dataset.sources)
        if (index := self.source_at(pixel)) is not None:
            what = (
                f"source {shots.source_name(index)}" + "; click for its gather" * shots.is_recorded
            )
        elif (index := self.nearest(pixel)) is not None:
            kind = self._kinds[index]
            together = np.flatnonzero((shots.receivers == self._places[index]).all(axis=1))
            names = [shots.receiver_name(i) for i in together if self._kinds[count + i] == kind]
            what = f"{kind} {', '.join(names[:_MOST_NAMES])}"
        else:
            return ""
        return f"{shots.title}\n{what}\n{shots.frame.describe(self._places[index])}"
