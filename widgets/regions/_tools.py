"""Drawing shapes in the scene with the mouse."""

from collections.abc import Callable

import numpy as np
from qtpy.QtCore import QPointF, QRectF
from qtpy.QtGui import QPainter

from fracscope.core.data import _shapes as shapes
from fracscope.core.data._arrays import Floats
from fracscope.widgets.scene._drawing import draw_line, polygon
from fracscope.widgets.scene._pointer import Tool
from fracscope.widgets.scene._state import Scene

_SMALLEST_PX = 4


def viewed_axis(scene: Scene) -> int | None:
    """The scene axis along which a map or section looks; None in an oblique view."""
    right, up, _ = scene.canvas.screen_basis()
    aligned = np.abs(right).max() > 0.9999 and np.abs(up).max() > 0.9999
    return int(np.abs(np.cross(right, up)).argmax()) if aligned else None


def clicked_position(scene: Scene, pixel: Floats, through: Floats) -> Floats:
    """A click in 3D means the event under it. Elsewhere it keeps the distance of `through`."""
    found = scene.pointer.event_at(pixel) if viewed_axis(scene) is None else None
    return found[0].positions[found[1]] if found else scene.canvas.to_scene(pixel[None], through)[0]


class ShapeTool(Tool):
    def __init__(
        self, scene: Scene, bounds: Floats, finish: Callable[[shapes.Shape], None]
    ) -> None:
        self._scene, self._canvas, self._bounds, self._finish = scene, scene.canvas, bounds, finish
        self._trail: list[Floats] = []

    def prepare(self) -> None:
        """Turn the camera to a view in which the shape can be drawn."""

    def _under(self, pixels: list[Floats]) -> Floats:
        return self._canvas.to_scene(np.array(pixels), self._bounds.mean(axis=0))


class _DragTool(ShapeTool):
    def press(self, pixel: Floats) -> None:
        self._trail = [pixel]

    def move(self, pixel: Floats) -> None:
        if self._trail and np.linalg.norm(pixel - self._trail[-1]) >= 2:
            self._trail.append(pixel)

    def release(self, pixel: Floats) -> None:
        trail, self._trail = [*self._trail, pixel], []
        if len(trail) > 1 and (shape := self._shape(trail)):
            self.done = True
            self._finish(shape)

    def _shape(self, trail: list[Floats]) -> shapes.Shape | None:
        """What a drag drew; None if it was only a slip of the mouse."""
        raise NotImplementedError


class LassoTool(_DragTool):
    hint = "Drag around the events."

    def _shape(self, trail: list[Floats]) -> shapes.Shape | None:
        if len(trail) < 4 or np.ptp(trail, axis=0).min() < _SMALLEST_PX:
            return None
        right, up, _ = self._canvas.screen_basis()
        outline = self._under(trail) @ np.array([right, up]).T
        return shapes.Lasso(shapes.as_point(right), shapes.as_point(up), shapes.as_outline(outline))

    def paint(self, painter: QPainter) -> None:
        if self._trail:
            painter.drawPolygon(polygon(np.array(self._trail)))


class BoxTool(_DragTool):
    hint = "Drag from corner to corner."

    def prepare(self) -> None:
        if viewed_axis(self._scene) is None:
            self._scene.show_view("Map")

    def _shape(self, trail: list[Floats]) -> shapes.Shape | None:
        if np.abs(trail[-1] - trail[0]).min() < _SMALLEST_PX:
            return None
        corners = np.sort(self._under([trail[0], trail[-1]]), axis=0)
        unseen = np.ptp(corners, axis=0).argmin()
        corners[:, unseen] = self._bounds[:, unseen]
        return shapes.Box(*map(shapes.as_point, corners))

    def paint(self, painter: QPainter) -> None:
        if self._trail:
            painter.drawRect(QRectF(QPointF(*self._trail[0]), QPointF(*self._trail[-1])))


class SphereTool(_DragTool):
    hint = "Press at the centre and drag out the radius."

    def _shape(self, trail: list[Floats]) -> shapes.Shape | None:
        reach = float(np.linalg.norm(trail[-1] - trail[0]))
        if reach < _SMALLEST_PX:
            return None
        centre = clicked_position(self._scene, trail[0], self._bounds.mean(axis=0))
        return shapes.Sphere(shapes.as_point(centre), reach / self._canvas.screen_basis()[2])

    def paint(self, painter: QPainter) -> None:
        if self._trail:
            reach = float(np.linalg.norm(self._trail[-1] - self._trail[0]))
            painter.drawEllipse(QPointF(*self._trail[0]), reach, reach)


class PolygonTool(ShapeTool):
    """Its trail holds scene positions, so that the user may zoom between clicks."""

    hint = "Click the corners; double-click the last."
    _cursor = np.zeros(2)

    def prepare(self) -> None:
        if viewed_axis(self._scene) != 0:
            self._scene.show_view("Map")

    def press(self, pixel: Floats) -> None:
        self._cursor = pixel
        self._trail.append(self._under([pixel])[0])

    def move(self, pixel: Floats) -> None:
        self._cursor = pixel

    def double_click(self, pixel: Floats) -> None:
        if len(self._trail) >= 3:
            self.done = True
            self._finish(shapes.Polygon(shapes.as_outline(np.array(self._trail)[:, 1:])))

    def paint(self, painter: QPainter) -> None:
        if self._trail:
            corners = self._canvas.to_pixels(np.array(self._trail))[:, :2]
            draw_line(painter, np.vstack([corners, self._cursor, corners[0]]))
