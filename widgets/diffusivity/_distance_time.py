"""The r–t plot, linked to the scene's time, region and pointer."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from qtpy.QtCore import QPoint
from qtpy.QtGui import QCursor

from fracscope.core.data import _shapes as shapes
from fracscope.core.data._arrays import Floats
from fracscope.core.data._region import Region
from fracscope.core.data._times import after_seconds, seconds_since
from fracscope.core.diffusivity._figures import DistanceTimePlot
from fracscope.core.diffusivity._result import DiffusivityResult
from fracscope.widgets._plots import Plot
from fracscope.widgets.scene._drawing import ACCENT
from fracscope.widgets.scene._state import Scene

_REACH_PX = 6


class DistanceTimePage(Plot):
    """A click sets the scene's time, a drag lassoes events, and hovering marks one in both."""

    def __init__(self, scene: Scene, result: DiffusivityResult, region: Region | None) -> None:
        super().__init__(scene, self._fill)
        self._result, self._fitted_region = result, region
        self.plot: DistanceTimePlot | None = None
        self._injection = scene.injection
        self._trail: list[tuple[float, float]] = []
        self.canvas.mpl_connect("button_press_event", self._press)
        self.canvas.mpl_connect("motion_notify_event", self._move)
        self.canvas.mpl_connect("button_release_event", self._release)
        self.canvas.mpl_connect("figure_leave_event", self._leave)
        scene.time_changed.connect(self._follow_scene)
        scene.pointer.hover_changed.connect(self._follow_scene)
        scene.selection.changed.connect(self._follow_region)
        scene.data_changed.connect(self._follow_injection)

    def _fill(self, figure: Figure) -> None:
        self._injection = self._scene.injection
        self.plot = DistanceTimePlot(figure, self._result, self._injection)
        axes = self.plot.axes
        axes.set_title("Click to set the time; drag around events to select", size=7, loc="left")
        (self.selected,) = axes.plot([], [], ".", ms=2.5, mew=0, color=ACCENT)
        self.time_line = axes.axvline(0, color=ACCENT, lw=1, animated=True)
        (self.ring,) = axes.plot([], [], "o", ms=9, mfc="none", color=ACCENT, animated=True)
        (self._lasso,) = axes.plot([], [], color=ACCENT, lw=1, animated=True)
        self.cursors = [self.time_line, self.ring, self._lasso]
        self._follow_region()
        self._follow_scene()

    def _follow_injection(self) -> None:
        if self._scene.injection is not self._injection and self._scene.event_layers:
            self.redraw()

    def _follow_region(self) -> None:
        if self.plot is None:
            return
        region, rows = self._scene.selection.region, self.plot.drawn
        # The fitted region already stands out, as the events used.
        fitted = region and self._fitted_region and region.shape == self._fitted_region.shape
        rows = (
            rows[region.contains(self._result.catalog.take(rows))]
            if region and not fitted
            else rows[:0]
        )
        self.selected.set_data(*self.plot.points[rows].T)
        self.canvas.draw_idle()

    def _follow_scene(self) -> None:
        if self.plot is None:
            return
        time, hovered = self._scene.time, self._scene.pointer.hovered
        self.time_line.set_visible(time is not None)
        if time is not None:
            elapsed = float(seconds_since(time, self._result.parameters.start))
            self.time_line.set_xdata([elapsed / self.plot.seconds_per_unit] * 2)
        rows = [hovered[1]] if hovered and hovered[0] is self._result.catalog else []
        self.ring.set_data(*self.plot.points[rows].T)
        self.move_cursors()

    def _in_plot_units(self, pixels: list[tuple[float, float]]) -> Floats:
        assert self.plot is not None
        return self.plot.axes.transData.inverted().transform(np.reshape(pixels, (-1, 2)))

    def _press(self, event: Any) -> None:
        if event.inaxes and event.button == 1 and not self.toolbar.mode:
            self._trail = [(event.x, event.y)]

    def _move(self, event: Any) -> None:
        if self._trail:
            self._trail.append((event.x, event.y))
            self._lasso.set_data(*self._in_plot_units(self._trail + self._trail[:1]).T)
            self.move_cursors()
        elif self.plot is not None and event.inaxes and not event.button:
            pixels = self.plot.axes.transData.transform(self.plot.points[self.plot.drawn])
            distances = np.hypot(*(pixels - (event.x, event.y)).T)
            found = self._result.catalog, int(self.plot.drawn[distances.argmin()])
            self._scene.pointer.point_at(
                found if distances.min() < _REACH_PX else None, QCursor.pos()
            )

    def _leave(self, event: Any) -> None:
        self._scene.pointer.point_at(None, QPoint())

    def _release(self, event: Any) -> None:
        trail, self._trail = self._trail, []
        if not trail or self.plot is None:
            return
        self._lasso.set_data([], [])
        outline = self._in_plot_units(trail) * (self.plot.seconds_per_unit, 1)
        start = self._result.parameters.start
        if len(trail) < 3 or np.ptp(trail, axis=0).min() < _REACH_PX:
            self._scene.set_time(after_seconds(start, float(outline[-1, 0])))
        else:
            source = shapes.as_point(self.plot.source)
            lasso = shapes.DistanceTimeLasso(source, start, shapes.as_outline(outline))
            self._scene.selection.apply(Region(self._result.catalog.frame, lasso))
