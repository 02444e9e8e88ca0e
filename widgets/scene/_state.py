"""What one window shows: its catalogs, injection, region and time. Panels share it."""

from typing import Any

import numpy as np
from qtpy.QtCore import QObject, QTimer, Signal
from qtpy.QtGui import QPainter

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._frame import Frame
from fracscope.core.data._injection import Injection
from fracscope.widgets._tasks import TaskRunner
from fracscope.widgets.regions._selection import Selection
from fracscope.widgets.scene._axes import Ruler, paint_axes, paint_compass, paint_scale_bar
from fracscope.widgets.scene._canvas import Canvas, main_window, unwrapped
from fracscope.widgets.scene._colouring import paint_colour_bar
from fracscope.widgets.scene._drawing import draw_label, set_pen
from fracscope.widgets.scene._event_layer import METADATA_KEY, EventLayer, layer_data
from fracscope.widgets.scene._pointer import Pointer
from fracscope.widgets.scene._views import VIEWS, frame_box, keep_upright, look

# Beyond this, one flat frame no longer serves two catalogs.
_SITE_RADIUS_M = 300e3


class Scene(QObject):
    data_changed = Signal()
    time_changed = Signal()
    theme_changed = Signal()
    layer_removed = Signal(object)

    @classmethod
    def of(cls, viewer: Any) -> "Scene":
        """The scene of a viewer's window, made on first use."""
        return main_window(viewer).findChild(cls) or cls(unwrapped(viewer))

    def __init__(self, viewer: Any) -> None:
        super().__init__(main_window(viewer))
        self.viewer, self.frame = viewer, Frame()
        self.event_layers: list[EventLayer] = []
        self.active: EventLayer | None = None
        self.injection: Injection | None = None
        # As entered for an analysis; a file of elapsed times counts from it.
        self.injection_start: np.datetime64 | None = None
        # Later events are hidden; None shows all.
        self.time: np.datetime64 | None = None
        # A view in other coordinates, which stands in for the events while it is shown.
        self.stand_in: tuple[EventLayer, Ruler] | None = None
        self.tasks, self.canvas = TaskRunner(self), Canvas(viewer)
        self.canvas.add_painter(self._paint, owner=self)
        self.pointer, self.selection = Pointer(self), Selection(self)
        self._moving = False
        self._stillness = QTimer(self, interval=300, singleShot=True)
        self._stillness.timeout.connect(self._rest)

        viewer.layers.events.inserted.connect(self._adopt_layers)
        viewer.layers.events.removed.connect(self._forget_layer)
        viewer.events.theme.connect(self._announce_theme)
        for moved in ("angles", "zoom", "center"):
            getattr(viewer.scene.camera.events, moved).connect(self._move)
        for turned in (viewer.dims.events.ndisplay, viewer.dims.events.order):
            turned.connect(self._keep_upright)
        self._adopt_layers()

    @property
    def catalog(self) -> Catalog | None:
        """The catalog that analyses use."""
        return self.active.catalog if self.active else None

    @property
    def drawn_events(self) -> list[EventLayer]:
        return [*self.event_layers, *(self.stand_in[:1] if self.stand_in else ())]

    @property
    def bounds(self) -> Floats | None:
        """Opposite corners of the box about the visible events."""
        layers = [events for events in self.drawn_events if events.layer.visible]
        corners = np.reshape([events.bounds for events in layers or self.event_layers], (-1, 3))
        return np.array([corners.min(axis=0), corners.max(axis=0)]) if len(corners) else None

    @property
    def holds_own_data(self) -> bool:
        """Whether any catalog is the user's, and not a sample that may simply give way."""
        catalogs = [events.catalog for events in self.event_layers]
        return any(catalog.report.path or not catalog.synthetic for catalog in catalogs)

    def in_scene_frame(self, catalog: Catalog) -> Catalog:
        """The catalog as it would lie beside the user's others; an error if it cannot."""
        if not self.holds_own_data:
            return catalog
        placed = catalog.in_frame(self.frame)
        distance = np.linalg.norm(np.median(placed.positions[:, 1:], axis=0))
        if distance > _SITE_RADIUS_M and catalog.frame != self.frame:
            raise InputError(
                f"{catalog.name} lies {distance / 1000:,.0f} km from the open events; remove "
                "their layers first, or check its coordinates."
            )
        return placed

    def make_room_for(self, catalog: Catalog) -> Catalog:
        """Close any sample, and return the catalog in the frame that it will be shown in."""
        if not self.holds_own_data:
            self.clear(keep_injection=bool(self.injection and self.injection.report.path))
        return self.in_scene_frame(catalog)

    def add(self, dataset: Catalog | Injection) -> None:
        if isinstance(dataset, Injection):
            self.set_injection(dataset)
        else:
            positions, settings, _ = layer_data(self.make_room_for(dataset))
            self.viewer.add_points(positions, **settings)

    def clear(self, keep_injection: bool = False) -> None:
        for events in list(self.event_layers):
            self.viewer.layers.remove(events.layer)
        if not keep_injection:
            self.set_injection(None)

    def activate(self, events: EventLayer | None) -> None:
        self.active = events
        self.data_changed.emit()
        self.canvas.repaint()

    def set_injection(self, injection: Injection | None) -> None:
        self.injection = injection
        self.data_changed.emit()

    def set_time(self, time: np.datetime64 | None, moving: bool = False) -> None:
        self.time = time
        if moving:
            self._moving = True
            self._stillness.start()
        self._show_events()
        self.time_changed.emit()

    def show_view(self, name: str) -> None:
        look(self.viewer, *VIEWS[name][:2])
        self.fit_view()

    def fit_view(self) -> None:
        if (bounds := self.bounds) is not None and self.viewer.dims.ndisplay == 3:
            frame_box(self.viewer, bounds, self.canvas.size)
            self._rest()

    def _adopt_layers(self) -> None:
        known = [events.layer for events in self.event_layers]
        for layer in list(self.viewer.layers):
            catalog = layer.metadata.get(METADATA_KEY)
            if not isinstance(catalog, Catalog) or any(layer is other for other in known):
                continue
            first = not self.event_layers
            if first:
                self.frame = catalog.frame
            elif catalog.frame != self.frame:
                catalog = catalog.in_frame(self.frame)
            events = EventLayer(layer, catalog)
            self.event_layers.append(events)
            layer.events.visible.connect(self.canvas.repaint)
            events.select(self.selection.mask_of(catalog))
            self.activate(events)
            self.set_time(None)
            if first:
                self.show_view("3D")

    def _forget_layer(self, event: Any) -> None:
        self.event_layers = [item for item in self.event_layers if item.layer is not event.value]
        if not self.event_layers:
            self.pointer.use(None)
            self.selection.reset()
        if self.active and self.active.layer is event.value:
            self.activate(self.event_layers[-1] if self.event_layers else None)
        else:
            self.data_changed.emit()
        self.layer_removed.emit(event.value)
        self.canvas.repaint()

    def _announce_theme(self) -> None:
        self.theme_changed.emit()

    def _keep_upright(self) -> None:
        if self.event_layers:
            keep_upright(self.viewer)

    def _move(self) -> None:
        self._stillness.start()
        if not self._moving:
            self._moving = True
            self._show_events()

    def _rest(self) -> None:
        self._stillness.stop()
        self._moving = False
        self._show_events()

    def _show_events(self) -> None:
        for events in self.drawn_events:
            events.show(self.time, self._moving)
        self.canvas.repaint()

    def _paint(self, painter: QPainter) -> None:
        bounds, canvas = self.bounds, self.canvas
        if bounds is None or self.active is None:
            return
        events, ruler = self.stand_in or (self.active, Ruler.of_frame(self.frame))
        paint_axes(painter, canvas, bounds, ruler)
        paint_compass(painter, canvas, self.frame.north)
        if ruler.in_metres:
            paint_scale_bar(painter, canvas)
        if events.layer.visible:
            paint_colour_bar(painter, canvas, events.colouring)
        caption = events.catalog.title
        if len(events.rows) < events.due:
            caption += f": {len(events.rows):,} of {events.due:,} events drawn, all analysed"
        set_pen(painter, canvas.ink)
        draw_label(painter, caption, 10, 14)
