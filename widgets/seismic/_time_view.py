"""The time view: a page of the plot dock that follows a cursor, and moves it on a click."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from qtpy.QtCore import QObject, Qt, Signal

from fracscope.core.data._seismic import Seismic
from fracscope.core.reflection.stacks._areas import area_within
from fracscope.core.reflection.stacks._conversion import Conversion
from fracscope.core.reflection.stacks._figures import draw_time_view, fill_time_view
from fracscope.core.reflection.stacks._view import Cursor, TimeView, is_mapped, read_view
from fracscope.widgets._controls import soon
from fracscope.widgets._plots import Plot, PlotDock
from fracscope.widgets._tasks import Latest
from fracscope.widgets.scene._drawing import ACCENT
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.seismic._picture import Picture, make_picture

_TITLE = "Time view"
_LEAST_DRAG_PX = 12


class TimeViewPage(QObject):
    """`moved` gives the cursor that a click asks for; `outlined`, an area drawn on the map."""

    moved = Signal(object)
    outlined = Signal(object)
    shown = Signal()
    failed = Signal(str)

    def __init__(self, scene: Scene, parent: QObject) -> None:
        super().__init__(parent)
        self._scene = scene
        self.plot: Plot | None = None
        self.picture: Picture | None = None
        self.axes: list[Any] = []
        self._reading = Latest(scene.drawing, self._show, self._fail)
        self._stroke: list[tuple[float, float]] = []
        self._pressed: Any = None
        # The view that the axes were made for.
        self._drawn: TimeView | None = None
        self._is_tall = False
        scene.data_changed.connect(self._give_way)

    @property
    def is_open(self) -> bool:
        return self.plot is not None and PlotDock.holds(self._scene, self.plot)

    def open(self) -> None:
        dock = PlotDock.of(self._scene)
        if self.plot is None or not self.is_open:
            self.plot = Plot(self._scene, self._draw)
            self.plot.canvas.mpl_connect("button_press_event", self._press)
            self.plot.canvas.mpl_connect("motion_notify_event", self._drag)
            self.plot.canvas.mpl_connect("button_release_event", self._release)
            self._drawn = None
            dock.show_pages({_TITLE: self.plot})
            if self._scene.is_empty:
                self._resize(tall=True)
        dock.setCurrentWidget(self.plot)
        dock.parent().show()

    def close(self) -> None:
        self._reading.stop()
        self._reading = Latest(self._scene.drawing, self._show, self._fail)
        if self.plot is not None:
            PlotDock.discard_pages(self._scene, [self.plot])
        self.plot = self.picture = self._drawn = None
        self._is_tall = False

    def ask(
        self, seismic: Seismic, attribute: str, cursor: Cursor, conversion: Conversion | None
    ) -> None:
        def prepare() -> Any:
            last = self.picture.view if self.picture else None
            read = partial(read_view, seismic, attribute, cursor, last)
            return partial(make_picture, read, site.wells, conversion, selection.region)

        site, selection = self._scene.site, self._scene.selection
        self._reading.ask("Slicing", prepare)

    def _fail(self, message: str) -> None:
        self.failed.emit(message)

    def _show(self, picture: Picture) -> None:
        self.picture, view, drawn = picture, picture.view, self._drawn
        if self.plot is not None and self.is_open:
            same = drawn is not None and drawn.seismic is view.seismic and not view.gathers
            zoom = [(axes.get_xlim(), axes.get_ylim()) for axes in self.axes] if same else []
            in_place = drawn is not None and same and drawn.attribute == view.attribute
            if in_place:
                self.plot.cursors = []
                fill_time_view(self.axes, view, picture.wells, picture.area)
            else:
                self.plot.redraw()
                self.plot.toolbar.push_current()  # so that Home still shows the whole
            for axes, (across, up) in zip(self.axes, zoom, strict=False):
                axes.set(xlim=across, ylim=up)
            if in_place:
                _draw_as_laid_out(self.plot)
        self.shown.emit()

    def _give_way(self) -> None:
        if self._is_tall and not self._scene.is_empty:
            self._resize(tall=False)

    def _resize(self, tall: bool) -> None:
        """While the scene has nothing to show, the time view takes most of its room."""
        self._is_tall, window = tall, self._scene.canvas.window
        height = window.height() * (6 if tall else 3) // 10
        window.resizeDocks([PlotDock.of(self._scene).parent()], [height], Qt.Orientation.Vertical)
        soon(self, self._scene.fit_view)

    def _draw(self, figure: Figure) -> None:
        found = self.picture
        self._drawn = found.view if found else None
        self.axes = draw_time_view(figure, found.view, found.wells, found.area) if found else []

    def _press(self, event: Any) -> None:
        usable = self.plot is not None and not self.plot.toolbar.mode and event.button == 1
        self._pressed = event if usable and event.inaxes in self.axes else None
        self._stroke = []

    def _drag(self, event: Any) -> None:
        if not (self._pressed and self.picture and self.plot):
            return
        view, axes = self.picture.view, self._pressed.inaxes
        if axes not in self.axes[len(view.sections) :] or not is_mapped(view.seismic):
            return
        far = np.hypot(event.x - self._pressed.x, event.y - self._pressed.y) > _LEAST_DRAG_PX
        if far and not self._stroke:
            self._stroke = [(self._pressed.xdata, self._pressed.ydata)]
            self.plot.cursors = axes.plot([], [], color=ACCENT, animated=True)
        if self._stroke:
            self._stroke.append(tuple(axes.transData.inverted().transform((event.x, event.y))))
            self.plot.cursors[0].set_data(*np.transpose(self._stroke))  # type: ignore[attr-defined]
            self.plot.move_cursors()

    def _release(self, _: Any) -> None:
        pressed, self._pressed = self._pressed, None
        if not (pressed and self.picture and self.plot and pressed.inaxes in self.axes):
            return
        view = self.picture.view
        if len(self._stroke) > 2:
            self.plot.cursors = []
            self.outlined.emit(area_within(view.seismic, np.array(self._stroke)[:, ::-1]))
        elif not self._stroke:
            panel = self.axes.index(pressed.inaxes)
            self.moved.emit(view.cursor_at(panel, pressed.xdata, pressed.ydata))


def _draw_as_laid_out(plot: Plot) -> None:
    """Laying the figure out again would take most of the time."""
    if plot.isVisible():
        plot.figure.set_layout_engine("none")
        plot.canvas.draw()
        plot.figure.set_layout_engine("constrained")
    else:
        plot.redraw()
