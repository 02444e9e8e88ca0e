"""Wells and stations as layers."""

from typing import TYPE_CHECKING, Any

import numpy as np
from qtpy.QtGui import QPainter

from fracscope.core.data._arrays import Floats
from fracscope.core.data._report import titled
from fracscope.core.data._stations import Stations
from fracscope.core.data._well import Well, Wells
from fracscope.widgets.scene._drawing import gaps_to_lines, polygon, set_pen
from fracscope.widgets.scene._event_layer import LAYER_AXES
from fracscope.widgets.site._item import Item

if TYPE_CHECKING:
    from fracscope.widgets.scene._state import Scene

_CASED, _OPEN, _STATION = "#9aa7b4", "#ff4b3e", "#3d9bd6"
_REACH_PX = 6


def _box_about(points: Floats) -> Floats:
    return np.array([points.min(axis=0), points.max(axis=0)])


class WellsItem(Item):
    def __init__(self, scene: "Scene", dataset: Wells) -> None:
        super().__init__(scene, dataset)
        self._paths = [self._path(well) for well in dataset.wells]
        pieces, colours = [], []
        for well, (depths, points) in zip(dataset.wells, self._paths, strict=True):
            pieces.append(np.stack([points[:-1], np.diff(points, axis=0)], axis=1))
            colours += [
                _OPEN if any(top <= middle <= end for top, end in well.open_holes) else _CASED
                for middle in (depths[:-1] + depths[1:]) / 2
            ]
        self.bounds = _box_about(np.vstack([points for _, points in self._paths]))
        # napari cannot frame a layer of no width, such as a vertical well; two specks give it some.
        specks = np.stack(
            [self.bounds + np.array([[-0.01], [0.01]]), np.full((2, 3), 1e-3)], axis=1
        )
        self.layer = scene.viewer.add_vectors(
            np.vstack([*pieces, specks]),
            name=titled(dataset.name, dataset.synthetic),
            edge_color=[*colours, _CASED, _CASED],
            vector_style="line",
            opacity=1.0,
            **LAYER_AXES,
        )
        self._width = self.layer.edge_width
        self.layer.events.visible.connect(scene.canvas.repaint)
        scene.canvas.add_painter(self._trace_edge_on, owner=self)

    def _trace_edge_on(self, painter: QPainter) -> None:
        """napari draws a vector in the depth–east plane flat, so it vanishes from the south."""
        viewer, canvas = self._scene.viewer, self._scene.canvas
        if viewer.dims.ndisplay != 3 or abs(viewer.scene.camera.view_direction[1]) < 0.98:
            return
        if not self.layer.visible or self.layer not in viewer.layers:
            return
        for well, (depths, points) in zip(self.dataset.wells, self._paths, strict=True):
            pixels = canvas.to_pixels(points)[:, :2]
            parts = [(_OPEN, (top <= depths) & (depths <= end)) for top, end in well.open_holes]
            for colour, part in [(_CASED, np.isfinite(depths)), *parts]:
                set_pen(painter, colour, width=2)
                painter.drawPolyline(polygon(pixels[part]))

    def _path(self, well: Well) -> tuple[Floats, Floats]:
        depths = np.union1d(well.path()[0], np.ravel(well.open_holes))
        return depths, well.frame.convert(well.at(depths), self._scene.frame)

    def fit_to(self, size_m: float) -> None:
        if self.layer.edge_width == self._width:  # and so is not the user's choice
            self.layer.edge_width = self._width = size_m / 150

    def labels(self) -> list[tuple[str, Floats]]:
        canvas, anchors = self._scene.canvas, []
        for _, points in self._paths:
            # At the well's highest point in view.
            steps = np.linspace(0, len(points) - 1, 300)
            along = [np.interp(steps, np.arange(len(points)), values) for values in points.T]
            pixels = canvas.to_pixels(np.column_stack(along))[:, :2]
            in_view = np.all((pixels > 30) & (pixels < np.subtract(canvas.size, 30)), axis=1)
            anchors.append(pixels[in_view.argmax()])
        return [(well.name, at) for well, at in zip(self.dataset.wells, anchors, strict=True)]

    def describe(self, pixel: Floats) -> str:
        for well, (depths, points) in zip(self.dataset.wells, self._paths, strict=True):
            pixels = self._scene.canvas.to_pixels(points)[:, :2]
            gaps, parts = gaps_to_lines(pixel, pixels[:-1], pixels[1:])
            if gaps[piece := gaps.argmin()] < _REACH_PX:
                depth = depths[piece] + parts[piece] * (depths[piece + 1] - depths[piece])
                place = well.frame.describe(well.at(depth))
                return f"{well.title}\nmeasured depth {depth:.1f} m\n{place}"
        return ""


class MarkersItem(Item):
    """Instruments, as points that cannot be moved. `positions` are in the dataset's frame."""

    def __init__(self, scene: "Scene", dataset: Any, positions: Floats, **style: Any) -> None:
        super().__init__(scene, dataset)
        self.points = dataset.frame.convert(positions, scene.frame)
        self.bounds = _box_about(self.points)
        self.layer = scene.viewer.add_points(
            self.points.copy(), name=dataset.title, **style, **LAYER_AXES
        )
        self.layer.events.editable.connect(self._lock)
        self._lock()

    def nearest(self, pixel: Floats, among: int | None = None) -> int | None:
        """The point in reach of a pixel, of all or of the first few."""
        pixels = self._scene.canvas.to_pixels(self.points[:among])[:, :2]
        gaps = np.linalg.norm(pixels - pixel, axis=1)
        return int(gaps.argmin()) if gaps.min() <= _REACH_PX else None

    def _lock(self) -> None:
        self.layer.editable = False


class StationsItem(MarkersItem):
    def __init__(self, scene: "Scene", dataset: Stations) -> None:
        super().__init__(
            scene,
            dataset,
            dataset.positions,
            symbol="triangle_down",
            face_color=_STATION,
            border_color=_STATION,
            canvas_size_limits=(12, 12),
        )

    def labels(self) -> list[tuple[str, Floats]]:
        pixels = self._scene.canvas.to_pixels(self.points)[:, :2]
        return list(zip(self.dataset.codes, pixels, strict=True))

    def describe(self, pixel: Floats) -> str:
        if (index := self.nearest(pixel)) is None:
            return ""
        place = self.dataset.frame.describe(self.dataset.positions[index])
        return f"{self.dataset.title}\nstation {self.dataset.codes[index]}\n{place}"
