"""Shows a catalog in a Points layer. The layer is only a picture: analyses read the catalog."""

from typing import Any

import numpy as np

from fracscope.core._plotting import thinned
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.data._catalog import Catalog, wild_locations
from fracscope.widgets.scene._colouring import TIME, colouring_of

METADATA_KEY = "fracscope_catalog"
LAYER_AXES: dict[str, Any] = {"axis_labels": ("depth", "north", "east"), "units": ("m", "m", "m")}
# How many events are drawn at rest, and while the camera or the time moves.
MOST_AT_REST, MOST_IN_MOTION = 100_000, 12_000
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


class EventLayer:
    """Keeps a layer's points, colours and sizes in step with the scene's region and time."""

    def __init__(
        self,
        layer: Any,
        catalog: Catalog,
        positions: Floats | None = None,
        present: Mask | None = None,
    ) -> None:
        """A view in other coordinates gives its own `positions`, and says which are `present`."""
        self.layer, self.catalog = layer, catalog
        self._present = np.ones(len(catalog), dtype=bool) if present is None else present
        self.positions = catalog.positions if positions is None else positions
        self.bounds = bounds_of(self.positions)
        self.colour_by, self.size_by_magnitude = TIME, True
        self.colouring = colouring_of(catalog, TIME)
        self.selected: Mask = np.ones(len(catalog), dtype=bool)
        # The event behind each of the layer's points.
        self.rows: Indices = np.empty(0, dtype=np.intp)
        self._until: np.datetime64 | None = None
        self._moving = False
        # Thinning keeps the largest events and a fixed random sample of the rest.
        self._priority = np.random.default_rng(0).random(len(catalog))
        if len(catalog) > MOST_IN_MOTION:
            largest = np.argpartition(-np.nan_to_num(catalog.magnitudes, nan=-99), 200)[:200]
            self._priority[largest[np.isfinite(catalog.magnitudes[largest])]] = 0
        self._rank = self._priority
        layer.events.editable.connect(self._lock)
        self._lock()

    @property
    def drawn(self) -> Indices:
        return self.rows[self.layer.shown] if self.layer.visible else self.rows[:0]

    def select(self, selected: Mask) -> None:
        """Dim the events outside the region; when thinning, prefer those inside."""
        self.selected, self._rank = selected, self._priority * np.where(selected, 0.1, 1.0)
        rows = np.sort(_lowest(self._rank, MOST_AT_REST))
        if not np.array_equal(rows, self.rows):
            self.rows = rows
            self.layer.data = self.positions[rows]
        self._paint()
        self.show(self._until, self._moving)

    def restyle(self, colour_by: str, size_by_magnitude: bool) -> None:
        self.colour_by, self.size_by_magnitude = colour_by, size_by_magnitude
        self.colouring = colouring_of(self.catalog, colour_by)
        self._paint()

    def show(self, until: np.datetime64 | None, moving: bool) -> None:
        self._until, self._moving = until, moving
        shown = self._present[self.rows]
        if until is not None:
            shown &= self.catalog.times[self.rows] <= until
        if moving and shown.sum() > MOST_IN_MOTION:
            kept = _lowest(np.where(shown, self._rank[self.rows], np.inf), MOST_IN_MOTION)
            shown = np.zeros_like(shown)
            shown[kept] = True
        if not np.array_equal(shown, self.layer.shown):
            self.layer.shown = shown

    def _paint(self) -> None:
        inside = self.selected[self.rows]
        colours = self.colouring.colours(self.colouring.values[self.rows])
        sizes = _base_size(self.bounds, len(self.rows)) * np.where(inside, 1.0, _OUTSIDE_SIZE)
        magnitudes = self.catalog.magnitudes[self.rows]
        if self.size_by_magnitude and np.isfinite(magnitudes).any():
            excess = np.nan_to_num(magnitudes - np.nanmedian(magnitudes))
            sizes *= np.clip(1.9**excess, 0.4, 6)
        colours = np.where(inside[:, None], colours, _OUTSIDE_COLOUR)
        # napari draws the smallest points in their border's colour, even with no border.
        self.layer.face_color = self.layer.border_color = colours
        self.layer.size = sizes

    def _lock(self) -> None:
        # napari unlocks a layer whenever its data or the view changes.
        self.layer.editable = False


def _lowest(values: Floats, count: int) -> Indices:
    return (
        np.arange(len(values)) if len(values) <= count else np.argpartition(values, count)[:count]
    )
