"""A batch's accepted rays and fast directions in the scene."""

from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array

from fracscope.core._plotting import SERIES, thinned
from fracscope.core.data._angles import TO_DEPTH_NORTH_EAST, direction
from fracscope.core.data._arrays import Floats
from fracscope.core.data._report import titled
from fracscope.core.splitting.catalogs._figures import colour_of
from fracscope.core.splitting.catalogs._result import SplittingSurvey
from fracscope.widgets.scene._event_layer import LAYER_AXES
from fracscope.widgets.scene._state import Scene

_MOST_RAYS, _MOST_BARS = 300, 5000
# Lengths, and the three layers' widths, as shares of the view.
_BAR, _MEAN_BAR, _WIDTHS = 1 / 10, 1 / 7, (1 / 450, 1 / 130, 1 / 110)


class SplittingLayers:
    """Each record has a bar at its event, as long as its index, and each station one for its mean.

    Colours tell the stations apart, as in the plots. Only events up to the scene's time are drawn.
    """

    def __init__(self, scene: Scene, survey: SplittingSurvey) -> None:
        self._scene, pairs, viewer = scene, survey.pairs, scene.viewer
        self._size_m = 0.0
        anchor = pairs.receivers[np.isfinite(pairs.receivers[:, 0])][:1]
        # A layer of vectors cannot be empty.
        self._speck = np.stack([pairs.frame.convert(anchor, scene.frame), np.full((1, 3), 1e-3)], 1)
        chosen = viewer.layers.selection.active
        self.rays, self.bars, self.means = self.all = [
            viewer.add_vectors(
                self._speck,
                name=titled(name, survey.synthetic),
                opacity=opacity,
                vector_style="line",
                blending=blending,
                **LAYER_AXES,
            )
            for name, opacity, blending in (
                ("S rays", 0.35, "translucent"),
                ("Fast directions", 1.0, "translucent_no_depth"),
                ("Mean fast directions", 1.0, "translucent"),
            )
        ]
        self._widths = [layer.edge_width for layer in self.all]
        viewer.layers.selection.active = chosen
        self.fit_to_view(survey)

    def fit_to_view(self, survey: SplittingSurvey) -> None:
        bounds = self._scene.bounds
        size = 1000.0 if bounds is None else float(np.ptp(bounds, axis=0).max())
        if size != self._size_m:
            self._size_m = size
            for number, layer in enumerate(self.all):
                if layer.edge_width == self._widths[number]:  # and so is not the user's choice
                    layer.edge_width = self._widths[number] = size * _WIDTHS[number]
            self.show(survey)

    def show(self, survey: SplittingSurvey) -> None:
        pairs, found, time = survey.pairs, survey.answers, self._scene.time
        rows = survey.rows_of()
        rows = rows[(pairs.events[rows] >= 0) & (time is None or pairs.times[rows] <= time)]
        colours = to_rgba_array([colour_of(survey, name) for name in pairs.stations])
        of_row = colours[pairs.station_of]

        drawn = rows[thinned(len(rows), _MOST_RAYS)]
        paths = found.paths[drawn]
        pieces = np.repeat(of_row[drawn], paths.shape[1] - 1, axis=0)
        self._fill(self.rays, survey, paths[:, :-1], np.diff(paths, axis=1), pieces)

        drawn = rows[thinned(len(rows), _MOST_BARS)]
        sizes = np.minimum(survey.indices[drawn] / (survey.average().index or 1.0), 3)
        bars = (
            found.fast_vectors[drawn][:, TO_DEPTH_NORTH_EAST] * _BAR * self._size_m * sizes[:, None]
        )
        self._fill(self.bars, survey, pairs.sources[drawn] - bars / 2, bars, of_row[drawn])

        placed = np.isfinite(pairs.receivers[:, 0])
        numbers = [n for n in map(pairs.stations.index, survey.stations) if placed[n]]
        means = [direction(survey.average(pairs.stations[n]).fast_deg, 0) for n in numbers]
        bars = _MEAN_BAR * self._size_m * np.reshape(means, (-1, 3))[:, TO_DEPTH_NORTH_EAST]
        self._fill(self.means, survey, pairs.receivers[numbers] - bars / 2, bars, colours[numbers])

    def _fill(
        self, layer: Any, survey: SplittingSurvey, starts: Floats, steps: Floats, colours: Floats
    ) -> None:
        starts = survey.pairs.frame.convert(starts.reshape(-1, 3), self._scene.frame)
        layer.data = (
            np.stack([starts, steps.reshape(-1, 3)], axis=1) if len(starts) else self._speck
        )
        layer.edge_color = colours if len(starts) else SERIES[0]
