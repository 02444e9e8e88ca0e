"""The handles of the selected fracture, and dragging them."""

from collections.abc import Callable

import numpy as np
from qtpy.QtCore import QPointF, QRectF
from qtpy.QtGui import QColor, QPainter

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._volume import Volume
from fracscope.core.fractures._editing import labelled_like, moved, turned, with_corner
from fracscope.widgets.scene._drawing import ACCENT, draw_line, set_pen
from fracscope.widgets.scene._pointer import Tool
from fracscope.widgets.scene._state import Scene

CENTRE, POLE, FIRST_CORNER = range(3)
_POLE_PX, _REACH_PX, _MOST_CORNERS = 70, 7, 64


def _editable(scene: Scene) -> Fracture | None:
    """A log's pick is a measurement, and has no handles."""
    fracture, layer = scene.picks.dragged or scene.picks.single, scene.fracture_layer.layer
    shown = layer is not None and layer.visible and scene.viewer.dims.ndisplay == 3
    return (
        fracture if shown and fracture and fracture.visible and fracture.origin != "log" else None
    )


def _corners(fracture: Fracture) -> Floats:
    if len(fracture.points):
        return fracture.points
    many = fracture.curved or len(fracture.vertices) > _MOST_CORNERS
    return fracture.vertices[:0] if many else fracture.vertices


def handle_pixels(scene: Scene, fracture: Fracture) -> Floats:
    """The centre, the tip of the pole, and then the corners or the clicked points."""
    right, up, scale = scene.canvas.screen_basis()
    facing = np.sign(fracture.normal @ np.cross(right, up) + 1e-9 * fracture.normal @ up) or 1.0
    tip = fracture.centre + facing * fracture.normal * _POLE_PX / scale
    return scene.canvas.to_pixels(np.vstack([fracture.centre, tip, _corners(fracture)]))[:, :2]


def paint_handles(scene: Scene, painter: QPainter) -> None:
    if (fracture := _editable(scene)) is None:
        return
    pixels = handle_pixels(scene, fracture)
    set_pen(painter, ACCENT, width=1.5)
    draw_line(painter, pixels[:2])
    painter.setBrush(QColor("white"))
    for x, y in pixels[FIRST_CORNER:].tolist():
        painter.drawRect(QRectF(x - 3, y - 3, 6, 6))
    painter.drawEllipse(QPointF(*pixels[CENTRE]), 6, 6)
    painter.setBrush(QColor(ACCENT))
    painter.drawEllipse(QPointF(*pixels[POLE]), 4, 4)


def grab_handle(scene: Scene, pixel: Floats) -> Tool | None:
    if (fracture := _editable(scene)) is None:
        return None
    gaps = np.linalg.norm(handle_pixels(scene, fracture) - pixel, axis=1)
    gaps[POLE] -= 1  # face-on it hides the centre, and is then the only way to turn
    return _HandleDrag(scene, fracture, int(gaps.argmin())) if gaps.min() < _REACH_PX else None


class _HandleDrag(Tool):
    def __init__(self, scene: Scene, fracture: Fracture, handle: int) -> None:
        self._scene, self._fracture, self._handle = scene, fracture, handle
        self._action = {CENTRE: "Move", POLE: "Turn"}.get(handle, "Reshape")
        self.hint = f"{self._action} {fracture.name}."
        self._pixel, self._began = handle_pixels(scene, fracture)[handle], np.zeros(2)

    def press(self, pixel: Floats) -> None:
        self._began = pixel

    def move(self, pixel: Floats) -> None:
        edits: dict[int, Callable[[Floats], Fracture]] = {CENTRE: self._move, POLE: self._turn}
        try:
            self._scene.picks.drag(edits.get(self._handle, self._reshape)(pixel - self._began))
        except InputError as error:  # the last shape that was possible stays
            self._scene.viewer.status = str(error)

    def release(self, pixel: Floats) -> None:
        self.done, picks = True, self._scene.picks
        if picks.dragged and np.any(pixel != self._began):
            picks.commit(self._action, [self._fracture], [picks.dragged])

    def end(self) -> None:
        if self._scene.picks.dragged:
            self._scene.picks.drag(None)

    def _offset(self, shift: Floats) -> Floats:
        right, up, scale = self._scene.canvas.screen_basis()
        return (shift[0] * right - shift[1] * up) / scale

    def _move(self, shift: Floats) -> Fracture:
        return moved(self._fracture, self._offset(shift))

    def _turn(self, shift: Floats) -> Fracture:
        """The pole's tip moves on the near half of a ball about the centre."""
        right, up, _ = self._scene.canvas.screen_basis()
        centre = handle_pixels(self._scene, self._fracture)[CENTRE]
        x, y = (self._pixel + shift - centre) / _POLE_PX
        normal = x * right - y * up + np.sqrt(max(1 - x**2 - y**2, 0)) * np.cross(right, up)
        return turned(self._fracture, normal / np.linalg.norm(normal))

    def _reshape(self, shift: Floats) -> Fracture:
        fracture, index, offset = self._fracture, self._handle - FIRST_CORNER, self._offset(shift)
        if len(fracture.points):
            from fracscope.core.fractures.images._points import fracture_through

            points = fracture.points.copy()
            points[index] += offset
            volume = self._scene.site.volume
            shaped = fracture_through(
                fracture.frame,
                points,
                fracture.sticks,
                curved=fracture.curved,
                error_m=picking_error(volume.dataset) if volume else 0.0,
                synthetic=fracture.synthetic,
            )
            return labelled_like(shaped, fracture)
        ray = np.cross(*self._scene.canvas.screen_basis()[:2])
        # Along the line of sight onto the plane, so that the corner stays under the mouse.
        if abs(facing := ray @ fracture.normal) > 0.15:
            offset = offset - ray * (offset @ fracture.normal) / facing
        return with_corner(fracture, index, fracture.vertices[index] + offset)


def picking_error(volume: Volume) -> float:
    """A click is taken to be good to half a cell."""
    return float(np.nanmean(volume.grid.spacing)) / 2
