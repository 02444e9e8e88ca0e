"""The stereonet and the rose, linked both ways with the scene."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.path import Path
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QApplication

from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture
from fracscope.core.fractures.network._figures import OrientationPlot
from fracscope.widgets._plots import Plot
from fracscope.widgets.scene._drawing import ACCENT
from fracscope.widgets.scene._state import Scene

_REACH_PX = 7
# The fractures to plot, their colours and their weights.
Content = tuple[list[Fracture], list[str], Floats | None]


class StereonetPage(Plot):
    """Click a pole or a petal, or drag around poles, to select their fractures."""

    def __init__(self, scene: Scene, content: Callable[[], Content]) -> None:
        super().__init__(scene, self._fill)
        self._content = content
        self.plot: OrientationPlot | None = None
        self._plotted: list[Fracture] = []
        self._trail: list[tuple[float, float]] = []
        self.canvas.mpl_connect("button_press_event", self._press)
        self.canvas.mpl_connect("motion_notify_event", self._move)
        self.canvas.mpl_connect("button_release_event", self._release)
        scene.picks.selection_changed.connect(self._follow)

    def _fill(self, figure: Figure) -> None:
        self._plotted, colours, weights = self._content()
        self.plot = OrientationPlot(figure, self._plotted, colours, weights)
        (self._lasso,) = self.plot.net_axes.plot([], [], color=ACCENT, lw=1, animated=True)
        self.cursors = [*self.plot.cursors, self._lasso]
        for artist in self.cursors:
            artist.set_animated(True)
        self._follow()

    def _follow(self) -> None:
        if self.plot is not None:
            chosen = set(self._scene.picks.selected)
            self.plot.highlight([i for i, f in enumerate(self._plotted) if f in chosen])
            self.move_cursors()

    def _press(self, event: Any) -> None:
        if self.plot is None or event.button != 1 or self.toolbar.mode:
            return
        if event.inaxes is self.plot.rose_axes:
            self._select(self.plot.in_petal(event.xdata, event.ydata))
        else:
            self._trail = [(event.x, event.y)]

    def _move(self, event: Any) -> None:
        if self._trail and self.plot is not None:
            self._trail.append((event.x, event.y))
            to_data = self.plot.net_axes.transData.inverted()
            self._lasso.set_data(*to_data.transform(self._trail + self._trail[:1]).T)
            self.move_cursors()

    def _release(self, event: Any) -> None:
        trail, self._trail = self._trail, []
        if not (trail and self.plot is not None and self._plotted):
            return
        self._lasso.set_data([], [])
        self.move_cursors()
        pixels = self.plot.net_axes.transData.transform(self.plot.points)
        if len(trail) > 3 and np.ptp(trail, axis=0).min() > _REACH_PX:
            self._select(np.flatnonzero(Path(trail).contains_points(pixels)))
        else:
            gaps = np.hypot(*(pixels - trail[-1]).T)
            self._select([gaps.argmin()] * int(gaps.min() < _REACH_PX))

    def _select(self, indices: Any) -> None:
        picks = self._scene.picks
        extend = bool(QApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier)
        picks.select([*(picks.selected if extend else ()), *(self._plotted[i] for i in indices)])
