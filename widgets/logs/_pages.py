"""The plot dock's pages of tracks, waveforms and images."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseButton
from matplotlib.figure import Figure

from fracscope.core.reflection.logs._log_figures import (
    draw_images,
    draw_picks,
    draw_tracks,
    draw_waveforms,
)
from fracscope.widgets._plots import Plot
from fracscope.widgets.logs._desk import LogDesk
from fracscope.widgets.logs._picker import Picker
from fracscope.widgets.scene._drawing import ACCENT

_WHEEL_SHARE = 0.2


class _DepthPage(Plot):
    """Depth runs to the right. A click points at a depth, and the wheel zooms."""

    def __init__(self, desk: LogDesk) -> None:
        super().__init__(desk.scene, self._fill)
        self._desk, self.panels = desk, list[Axes]()
        desk.moved.connect(self._follow_depth)
        self.canvas.mpl_connect("button_press_event", self._click)
        self.canvas.mpl_connect("scroll_event", self._wheel)

    def _panels(self, figure: Figure) -> list[Axes]:
        raise NotImplementedError

    def _fill(self, figure: Figure) -> None:
        self.panels = self._panels(figure)
        for axes in self.panels:
            limits = axes.get_xlim()
            self.cursors.append(axes.axvline(self._desk.depth, color=ACCENT, lw=1, animated=True))
            axes.set_xlim(limits)

    def _follow_depth(self) -> None:
        cursors: list[Any] = self.cursors
        for cursor in cursors:
            cursor.set_xdata([self._desk.depth] * 2)
        self.move_cursors()

    def _click(self, event: Any) -> None:
        if event.inaxes in self.panels and not self.toolbar.mode:
            self._desk.move_to(event.xdata)

    def _wheel(self, event: Any) -> None:
        if event.inaxes in self.panels:
            self.toolbar.push_current()
            reach = np.subtract(event.inaxes.get_xlim(), event.xdata)
            event.inaxes.set_xlim(event.xdata + reach * (1 - _WHEEL_SHARE) ** event.step)
            self.canvas.draw_idle()


class TracksPage(_DepthPage):
    def __init__(self, desk: LogDesk) -> None:
        super().__init__(desk)
        desk.changed.connect(self.redraw)

    def _panels(self, figure: Figure) -> list[Axes]:
        desk = self._desk
        return draw_tracks(figure, desk.log, desk.zones, desk.curve) if desk.log else []


class WaveformsPage(_DepthPage):
    _drawn = (np.inf, -np.inf)

    def _panels(self, figure: Figure) -> list[Axes]:
        log, array = self._desk.log, self._desk.array("waveforms")
        if log is None or array is None:
            return []
        panels = draw_waveforms(figure, array, self._desk.depth, log.synthetic)
        self._drawn = panels[0].get_xlim()
        return panels

    def _follow_depth(self) -> None:
        super()._follow_depth()
        if array := self._desk.array("waveforms"):
            nearest = np.clip(self._desk.depth, *array.measured_depths[[0, -1]])
            if not self._drawn[0] <= nearest <= self._drawn[1]:
                self.redraw()


class ImagesPage(Plot):
    """A click adds a point, a right click takes one back, and the wheel runs along the hole."""

    def __init__(self, desk: LogDesk, picker: Picker) -> None:
        super().__init__(desk.scene, self._fill)
        self._desk, self._picker, self.panels = desk, picker, list[Axes]()
        for changed in (desk.moved, picker.changed, desk.scene.picks.changed):
            changed.connect(self.redraw)
        self.canvas.mpl_connect("button_press_event", self._click)
        self.canvas.mpl_connect("scroll_event", self._wheel)

    def _fill(self, figure: Figure) -> None:
        desk, picker = self._desk, self._picker
        self.panels = []
        if desk.log and desk.images:
            top, bottom = picker.window
            reference = picker.parameters.reference
            self.panels = draw_images(
                figure, desk.images, top, bottom, reference, desk.log.synthetic
            )
            picked = picker.traces_between(top, bottom)
            for axes in self.panels:
                draw_picks(axes, picked, picker.sinusoid, picker.clicks[:, :2])

    def _click(self, event: Any) -> None:
        if (axes := event.inaxes) not in self.panels or self.toolbar.mode:
            return
        if event.button == MouseButton.RIGHT:
            self._picker.take_back()
        elif event.button == MouseButton.LEFT and not event.dblclick:
            pixel = np.abs(axes.viewLim.size / axes.bbox.size) * self.canvas.device_pixel_ratio
            self._picker.click(event.xdata, event.ydata, pixel)

    def _wheel(self, event: Any) -> None:
        top, bottom = self._picker.window
        self._desk.move_to((top + bottom) / 2 - event.step * _WHEEL_SHARE * (bottom - top))
