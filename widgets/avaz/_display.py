"""One AVAZ analysis as a strength map, strike bars and plots."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fracscope.core.data._report import titled
from fracscope.core.project._project import Step
from fracscope.core.reflection.avaz import _figures as figures
from fracscope.core.reflection.avaz._summary import details, headline
from fracscope.widgets._plots import Plot, PlotDock
from fracscope.widgets._results import StepDisplay, VolumeDisplay
from fracscope.widgets.scene._event_layer import LAYER_AXES
from fracscope.widgets.scene._state import Scene


class AvazDisplay(VolumeDisplay):
    def __init__(self, scene: Scene, step: Step, previous: StepDisplay | None) -> None:
        super().__init__(scene, step)
        result, volume = self.result, self.result.volume
        self._map = Plot(scene, self._draw_map)
        pages: dict[str, Any] = {
            "AVAZ": Plot(scene, partial(figures.draw_amplitudes, result=result)),
            "Crack density": Plot(scene, partial(figures.draw_density, result=result)),
            "Coverage": Plot(scene, partial(figures.draw_coverage, result=result)),
            "Strike map": self._map,
        }
        self._show_pages(pages, previous)
        self._show_volume(previous)
        middles, spans = figures.strike_bars(result)
        self._layers = []
        if len(middles):
            starts, ends = (
                volume.frame.convert(middles + s * spans, scene.frame) for s in (-0.5, 0.5)
            )
            bars = scene.viewer.add_vectors(
                np.stack([starts, ends - starts], axis=1),
                name=titled("AVAZ strikes", volume.synthetic),
                edge_color=figures.BAR_COLOUR,
                edge_width=float(np.linalg.norm(spans[0])) / 8,
                vector_style="line",
                opacity=1.0,
                blending="translucent_no_depth",
                **LAYER_AXES,
            )
            self._layers.append(bars)
        scene.picks.changed.connect(self._follow_picks)

    @property
    def own_layers(self) -> list[Any]:
        return self._layers

    def words(self) -> tuple[str, Sequence[str]]:
        return headline(self.result), details(self.result)

    def _draw_map(self, figure: Figure) -> None:
        picks = [own.strike_deg for own in self._scene.picks.accepted if own.origin == "log"]
        figures.draw_map(figure, self.result, picks)

    def _follow_picks(self) -> None:
        if not self.removed and PlotDock.holds(self._scene, self._map):
            self._map.redraw()
