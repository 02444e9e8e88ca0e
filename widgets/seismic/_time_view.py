"""The time view: a page of the plot dock that follows a cursor, and moves it on a click."""

import dataclasses
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from qtpy.QtCore import QObject, Signal

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Mask
from fracscope.core.data._region import Region
from fracscope.core.data._seismic import Seismic
from fracscope.core.data._well import Well
from fracscope.core.reflection.stacks._areas import area_within, bins_in
from fracscope.core.reflection.stacks._conversion import Conversion
from fracscope.core.reflection.stacks._figures import draw_time_view
from fracscope.core.reflection.stacks._view import Cursor, TimeView, is_mapped, read_view
from fracscope.core.reflection.stacks._wells import WellInTime, well_in_time
from fracscope.widgets._plots import Plot, PlotDock
from fracscope.widgets._tasks import Latest
from fracscope.widgets.scene._state import Scene

_TITLE = "Time view"
_LEAST_DRAG_PX = 12


@dataclasses.dataclass(frozen=True, eq=False)
class _Picture:
    view: TimeView
    wells: list[WellInTime]
    area: Mask | None
    cautions: list[str]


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
        self.picture: _Picture | None = None
        self.axes: list[Any] = []
        self._reading = Latest(scene.drawing, self._show, self._fail)
        self._stroke: list[tuple[float, float]] = []
        self._pressed: Any = None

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
            dock.show_pages({_TITLE: self.plot})
        dock.setCurrentWidget(self.plot)
        dock.parent().show()

    def close(self) -> None:
        self._reading.stop()
        self._reading = Latest(self._scene.drawing, self._show, self._fail)
        if self.plot is not None:
            PlotDock.discard_pages(self._scene, [self.plot])
        self.plot = self.picture = None

    def ask(
        self, seismic: Seismic, attribute: str, cursor: Cursor, conversion: Conversion | None
    ) -> None:
        def prepare() -> Any:
            read = partial(
                read_view, seismic, attribute, cursor, self.picture and self.picture.view
            )
            return partial(_picture, read, site.wells, conversion, selection.region)

        site, selection = self._scene.site, self._scene.selection
        self._reading.ask("Slicing", prepare)

    def _fail(self, message: str) -> None:
        self.failed.emit(message)

    def _show(self, picture: _Picture) -> None:
        same = self.picture is not None and self.picture.view.seismic is picture.view.seismic
        zoom = [(axes.get_xlim(), axes.get_ylim()) for axes in self.axes]
        self.picture = picture
        if self.plot is not None and self.is_open:
            self.plot.redraw()
            if same and not picture.view.gathers and len(zoom) == len(self.axes):
                self.plot.toolbar.push_current()  # so that Home still shows the whole
                for axes, (across, up) in zip(self.axes, zoom, strict=True):
                    axes.set(xlim=across, ylim=up)
        self.shown.emit()

    def _draw(self, figure: Figure) -> None:
        found = self.picture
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
            self.plot.cursors = axes.plot([], [], color="#ff5fa2", animated=True)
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


def _picture(
    read: Any,
    wells: list[Well],
    conversion: Conversion | None,
    region: Region | None,
    progress: Progress,
) -> _Picture:
    view: TimeView = read(progress)
    converted, area, cautions = [], None, []
    if wells and conversion is None and view.seismic.is_located:
        cautions.append("Wells are drawn in time once check shots or a velocity are given.")
    try:
        if conversion and is_mapped(view.seismic):
            converted = [well_in_time(well, conversion) for well in wells]
        if region and view.slab and is_mapped(view.seismic):
            area = bins_in(region, view.seismic, view.time_s, conversion)
    except InputError as error:
        cautions.append(str(error))
    return _Picture(view, converted, area, cautions)
