"""Shows a catalog in a Points layer. The layer is only a picture: analyses read the catalog."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fracscope.core._plotting import thinned
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.data._catalog import Catalog, wild_locations
from fracscope.widgets.scene._colouring import TIME, colouring_of

METADATA_KEY = "fracscope_catalog"
# Marks a layer that is hidden only while a view in other coordinates is shown.
SET_ASIDE = "fracscope_set_aside"
LAYER_AXES: dict[str, Any] = {"axis_labels": ("depth", "north", "east"), "units": ("m", "m", "m")}
# How many events are drawn at rest, and while the camera or the time moves.
MOST_AT_REST, MOST_IN_MOTION = 100_000, 12_000
_LARGEST_KEPT = 200
_OUTSIDE_COLOUR, _OUTSIDE_SIZE = (0.45, 0.45, 0.45, 1.0), 0.5


def layer_data(catalog: Catalog) -> tuple[Floats, dict[str, Any], str]:
    """A catalog as napari's readers return it."""
    rows = thinned(len(catalog), MOST_AT_REST)
    colouring = colouring_of(catalog, TIME)
    settings = {
        "name": catalog.title,
        "metadata": {METADATA_KEY: catalog},
        "face_color": colouring.colours(colouring.values[rows]),
        "size": _base_size(bounds_of(catalog.positions[rows]), len(rows)),
        "border_width": 0,
        "canvas_size_limits": (2, 18),
        **LAYER_AXES,
    }
    return catalog.positions[rows], settings, "points"


def bounds_of(positions: Floats) -> Floats:
    """Opposite corners of a box about the cloud, wild locations aside."""
    sample = positions[thinned(len(positions), MOST_AT_REST)]
    sample = sample[~wild_locations(sample)]
    low, high = sample.min(axis=0), sample.max(axis=0)
    margin = 0.02 * (high - low).max() or 50.0
    return np.array([low - margin, high + margin])


def _base_size(bounds: Floats, count: int) -> float:
    return float(np.ptp(bounds, axis=0).max() / np.clip(9 * count ** (1 / 3), 50, 400))


@dataclass(frozen=True)
class Style:
    colour_by: str = TIME
    size_by_magnitude: bool = True
    size: float = 1.0


class EventLayer:
    """Keeps a layer's points, colours and sizes in step with the scene's region and time.

    The layer holds only the events that are drawn, since napari ignores `shown` in a 3D view.
    """

    def __init__(
        self,
        layer: Any,
        catalog: Catalog,
        positions: Floats | None = None,
        present: Mask | None = None,
    ) -> None:
        """A view in other coordinates gives its own `positions`, and says which are `present`."""
        self.layer, self.catalog = layer, catalog
        self.positions = catalog.positions if positions is None else positions
        self.bounds = bounds_of(self.positions)
        self.style, self.colouring = Style(), colouring_of(catalog, TIME)
        self.selected: Mask = np.ones(len(catalog), dtype=bool)
        # The event behind each of the layer's points, and how many there would be unthinned.
        self.rows: Indices = np.empty(0, dtype=np.intp)
        self.due = len(catalog)
        self._until: np.datetime64 | None = None
        self._moving = self._outdated = False
        sizes = catalog.magnitudes[np.isfinite(catalog.magnitudes)]
        self._usual_magnitude = np.median(sizes) if len(sizes) else np.nan
        # Thinning keeps the largest events and a fixed random sample of the rest.
        self._priority = np.random.default_rng(0).random(len(catalog))
        if len(sizes) > _LARGEST_KEPT:
            self._priority[catalog.magnitudes > np.sort(sizes)[-_LARGEST_KEPT]] = 0
        self._present = np.arange(len(catalog)) if present is None else np.flatnonzero(present)
        self._queue, self._queue_times = self.rows, catalog.times[:0]
        layer.events.editable.connect(self._lock)
        layer.events.visible.connect(self._catch_up)
        self._lock()

    def select(self, selected: Mask) -> None:
        """Dim the events outside the region; when thinning, prefer those inside."""
        self.selected = selected
        rank = self._priority * np.where(selected, 0.1, 1.0)
        self._queue = self._present[np.argsort(rank[self._present])]
        self._queue_times = self.catalog.times[self._queue]
        self._draw(self._rows_to_draw())

    def restyle(self, style: Style) -> None:
        if style.colour_by != self.style.colour_by:
            self.colouring = colouring_of(self.catalog, style.colour_by)
        self.style = style
        self._draw(self.rows)

    def show(self, until: np.datetime64 | None, moving: bool) -> None:
        self._until, self._moving = until, moving
        if not np.array_equal(rows := self._rows_to_draw(), self.rows):
            self._draw(rows)

    def _rows_to_draw(self) -> Indices:
        due = self._queue if self._until is None else self._queue[self._queue_times <= self._until]
        self.due = len(due)
        return np.sort(due[: MOST_IN_MOTION if self._moving else MOST_AT_REST])

    def _draw(self, rows: Indices) -> None:
        # napari does not slice a hidden layer, and fails on one whose points have changed.
        self._outdated = not self.layer.visible
        if self._outdated:
            return
        self.rows, inside = rows, self.selected[rows]
        colours = self.colouring.colours(self.colouring.values[rows])
        sizes = np.where(inside, self.style.size, _OUTSIDE_SIZE * self.style.size)
        sizes *= _base_size(self.bounds, min(len(self.catalog), MOST_AT_REST))
        if self.style.size_by_magnitude:
            excess = np.nan_to_num(self.catalog.magnitudes[rows] - self._usual_magnitude)
            sizes *= np.clip(1.9**excess, 0.4, 6)
        # Each assignment would otherwise send all the points to the graphics card.
        events = self.layer.events
        with events.set_data.blocker():
            self.layer.data = self.positions[rows]
            if len(rows):
                colours = np.where(inside[:, None], colours, _OUTSIDE_COLOUR)
                with events.face_color.blocker(), events.border_color.blocker():
                    # The smallest points are drawn in their border's colour, even with no border.
                    self.layer.face_color = self.layer.border_color = colours
                self.layer.size = sizes
        events.set_data()

    def _catch_up(self) -> None:
        if self._outdated:
            self._draw(self._rows_to_draw())

    def _lock(self) -> None:
        # napari unlocks a layer whenever its data or the view changes.
        self.layer.editable = False
