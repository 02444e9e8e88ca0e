"""Picking with clicks: on an event, on a sheet, or point by point on slices."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from qtpy.QtCore import QPointF
from qtpy.QtGui import QColor, QPainter

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._shapes import as_point
from fracscope.widgets.fractures._handles import picking_error
from fracscope.widgets.scene._drawing import ACCENT, draw_line, set_pen
from fracscope.widgets.scene._pointer import Tool
from fracscope.widgets.scene._state import Scene

_SNAP_PX, _SNAP_CELLS = 12, 2.5


class ClickTool(Tool):
    """`act` takes a click's pixel, and says whether it hit anything."""

    clicks_only = True

    def __init__(self, hint: str, act: Callable[[Floats], bool]) -> None:
        self.hint, self._act = hint, act

    def click(self, pixel: Floats) -> None:
        self.done = self._act(pixel)


class PointsTool(Tool):
    """With `as_sticks`, the points clicked on one slice in a row form a stick."""

    clicks_only = True

    def __init__(
        self,
        scene: Scene,
        as_sticks: bool,
        settings: Callable[[], tuple[Any, bool]],
        finish: Callable[[], None],
    ) -> None:
        self._scene, self._as_sticks, self._finish = scene, as_sticks, finish
        # What to snap to, and whether the surface may be curved.
        self._settings = settings
        self.hint = "Click on the slices; [ and ] move a slice, Enter finishes."
        self.points: list[Floats] = []
        self._normals: list[Floats] = []
        self._preview: Floats = np.empty((0, 3))

    @property
    def sticks(self) -> list[int]:
        numbers = [0]
        for index in range(1, len(self.points)):
            normal, step = self._normals[index], self.points[index] - self.points[index - 1]
            same_slice = (
                abs(normal @ self._normals[index - 1]) > 0.9999 and abs(step @ normal) < 1e-4
            )
            numbers.append(numbers[-1] + (not (self._as_sticks and same_slice)))
        return numbers[: len(self.points)]

    @property
    def slice_normal(self) -> Floats | None:
        return self._normals[-1] if self._normals else None

    def click(self, pixel: Floats) -> None:
        scene, item = self._scene, self._scene.site.volume
        if item is None or (hit := item.hit(pixel)) is None:
            scene.viewer.status = "That click met no unmasked slice of the chosen volume."
            return
        (plane, position, _), to = hit, self._settings()[0]
        if to:
            from fracscope.core.fractures.images._snapping import snap

            view, cell = item.view, float(np.nanmax(item.dataset.grid.spacing))
            reach = max(_SNAP_PX / scene.canvas.screen_basis()[2], _SNAP_CELLS * cell)
            position = snap(
                view.volume, view.field, view.step, view.frame, position, plane.normal, to, reach
            )
        self.points.append(position)
        self._normals.append(plane.normal)
        self._update_preview()

    def double_click(self, pixel: Floats) -> None:
        self._finish()

    def take_back(self) -> None:
        del self.points[-1:], self._normals[-1:]
        self._update_preview()
        self._scene.canvas.repaint()

    def fracture(self) -> Fracture:
        from fracscope.core.fractures.images._points import fracture_through

        item, normals = self._scene.site.volume, np.reshape(self._normals, (-1, 3))
        if item and len(normals) and 1 in item.dataset.grid.shape[1:]:
            return self._across_section(item, normals[0])
        offsets = np.reshape(self.points, (-1, 3)) @ normals[:1].T
        if (
            len(normals) > 2
            and np.abs(normals @ normals[0]).min() > 0.9999
            and np.ptp(offsets) < 1e-4
        ):
            raise InputError("All the points lie on one slice; move it, and click some more.")
        return fracture_through(
            self._scene.frame,
            np.reshape(self.points, (-1, 3)),
            np.array(self.sticks, dtype=np.intp),
            curved=self._settings()[1],
            error_m=picking_error(item.dataset) if item else 0.0,
            synthetic=bool(item and item.dataset.synthetic),
        )

    def _across_section(self, item: Any, normal: Floats) -> Fracture:
        """A section shows only a trace. The fracture reaches as far out of it as along it."""
        from fracscope.core.fractures.images._points import fracture_through

        trace = np.array(self.points)
        if not (length := float(np.linalg.norm(np.ptp(trace, axis=0)))):
            raise InputError("A fracture on a section needs two points; click its other end.")
        return fracture_through(
            self._scene.frame,
            np.vstack([trace + side * length * normal for side in (-0.5, 0.5)]),
            np.repeat([0, 1], len(trace)),
            curved=self._settings()[1],
            synthetic=item.dataset.synthetic,
        ).but(cone_deg=np.nan, note="Picked on a section, and assumed to strike across it.")

    def paint(self, painter: QPainter) -> None:
        if not self.points:
            return
        canvas, sticks = self._scene.canvas, np.array(self.sticks)
        set_pen(painter, ACCENT, 0.5)
        for edge in canvas.to_pixels(self._preview).reshape(-1, 2, 3):
            draw_line(painter, edge)
        pixels = canvas.to_pixels(np.array(self.points))
        set_pen(painter, ACCENT, width=2.0)
        painter.setBrush(QColor("white"))
        for stick in np.unique(sticks):
            draw_line(painter, pixels[sticks == stick])
        for x, y, _ in pixels.tolist():
            painter.drawEllipse(QPointF(x, y), 3, 3)

    def _update_preview(self) -> None:
        self._preview = np.empty((0, 3))
        with suppress(InputError):
            fracture = self.fracture()
            self._preview = fracture.vertices[fracture.border.ravel()]


def step_slice(scene: Scene, normal: Floats | None, cells: int) -> None:
    """Move a slice by whole cells: the one with this normal, or else the one that faces the eye."""
    item = scene.site.volume
    if item is None or not item.style.planes:
        return
    if normal is None:
        ray = np.cross(*scene.canvas.screen_basis()[:2])
        normal = max((plane.normal for plane in item.style.planes), key=lambda n: abs(n @ ray))
    normal = normal * np.sign(normal[np.abs(normal).argmax()])
    cell = float(np.linalg.norm(normal * np.nan_to_num(item.dataset.grid.spacing)))
    item.restyle(point=as_point(np.clip(item.style.point + cells * cell * normal, *item.bounds)))
