"""Ticked axes in the user's coordinates, the north arrow and the scale bar."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from qtpy.QtCore import QPointF, QRectF
from qtpy.QtGui import QColor, QPainter

from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame
from fracscope.widgets.scene._canvas import Canvas
from fracscope.widgets.scene._drawing import (
    draw_label,
    draw_line,
    draw_text,
    polygon,
    round_ticks,
    set_pen,
    text_box,
)

_SHORTEST_EDGE_PX = 24


@dataclass(frozen=True)
class Ruler:
    """What the axes read: titles and values in the order depth, north, east."""

    titles: tuple[str, ...]
    read: Callable[[Floats], Floats]
    in_metres: bool = True

    @classmethod
    def of_frame(cls, frame: Frame) -> "Ruler":
        return cls(frame.labels[::-1], lambda points: np.column_stack(frame.to_user(points)[::-1]))


def paint_axes(
    painter: QPainter,
    canvas: Canvas,
    bounds: Floats,
    ruler: Ruler,
    ticked: tuple[int, ...] = (0, 1, 2),
) -> None:
    """The box with `bounds` as its opposite corners; each axis is ticked on its outer edge."""
    middle = canvas.to_pixels(bounds.mean(axis=0)[None])[0, :2]
    taken: list[QRectF] = []
    for axis in range(3):
        edges = list(_edges(bounds, axis))
        lines = [canvas.to_pixels(edge)[:, :2] for edge in edges]
        set_pen(painter, canvas.ink, 0.16)
        for line in lines:
            draw_line(painter, line)
        along = lines[0][1] - lines[0][0]
        if axis not in ticked or np.linalg.norm(along) < _SHORTEST_EDGE_PX:
            continue
        outward = np.array([-along[1], along[0]]) / np.linalg.norm(along)
        # Labels go below an edge, or to the left of an upright one.
        outward *= np.sign(outward[1] if abs(outward[1]) > 0.05 else -outward[0])
        outer = int(np.argmax([(line.mean(axis=0) - middle) @ outward for line in lines]))
        _paint_ticks(painter, canvas, edges[outer], axis, outward, ruler, taken)


def _edges(bounds: Floats, axis: int) -> list[Floats]:
    others = [other for other in range(3) if other != axis]
    edges = []
    for sides in itertools.product((0, 1), repeat=2):
        edge = bounds.copy()
        edge[:, others] = bounds[sides, others]
        edges.append(edge)
    return edges


def _paint_ticks(
    painter: QPainter,
    canvas: Canvas,
    edge: Floats,
    axis: int,
    outward: Floats,
    ruler: Ruler,
    taken: list[QRectF],
) -> None:
    set_pen(painter, canvas.ink, 0.85)
    line = canvas.to_pixels(edge)[:, :2]
    draw_line(painter, line)
    # Only the stretch of the edge that is in view is ticked.
    steps = np.linspace(0, 1, 200)[:, None]
    points = edge[0] + steps * (edge[1] - edge[0])
    pixels = canvas.to_pixels(points)[:, :2]
    in_view = np.all((pixels >= 0) & (pixels <= canvas.size), axis=1)
    if in_view.sum() < 2:
        return
    values, pixels = ruler.read(points[in_view])[:, axis], pixels[in_view]
    spacing = 26 + 5 * len(f"{values[-1]:.6g}") * outward[1] ** 4
    count = max(int(np.linalg.norm(pixels[-1] - pixels[0]) / spacing), 3)
    reach = 0.0
    ticks = round_ticks(values[0], values[-1], count)
    for value, text in ticks if len(ticks) > 1 else round_ticks(values[0], values[-1], 2 * count):
        foot = np.array([np.interp(value, values, coordinate) for coordinate in pixels.T])
        draw_line(painter, np.array([foot, foot + 4 * outward]))
        box = text_box(painter, text, foot + 6 * outward, outward)
        if not any(box.adjusted(-2, 0, 2, 0).intersects(other) for other in taken):
            draw_text(painter, text, box)
            taken.append(box)
            reach = max(reach, abs(outward[0]) * box.width() + abs(outward[1]) * box.height())
    anchor = (pixels[0] + pixels[-1]) / 2 + (10 + reach) * outward
    draw_text(painter, ruler.titles[axis], text_box(painter, ruler.titles[axis], anchor, outward))


def paint_compass(painter: QPainter, canvas: Canvas, north_kind: str) -> None:
    """North, east and down as the camera sees them, in the lower left corner."""
    right, up, _ = canvas.screen_basis()
    caption = f"{north_kind} north"
    centre = np.array([52.0, canvas.size[1] - 66.0])
    arrows = ((0, "down", canvas.ink), (2, "E", canvas.ink), (1, "N", QColor("#f0605d")))
    for axis, name, colour in arrows:
        along = np.array([right[axis], -up[axis]])
        length = float(np.linalg.norm(along))
        set_pen(painter, colour, width=2.0 if name == "N" else 1.0)
        if length > 0.15:
            unit, tip = along / length, centre + 30 * along
            side = 3 * np.array([-unit[1], unit[0]])
            draw_line(painter, np.array([centre, tip]))
            painter.setBrush(colour)
            painter.drawPolygon(
                polygon(np.array([tip, tip - 7 * unit + side, tip - 7 * unit - side]))
            )
            draw_text(painter, name, text_box(painter, name, tip + 3 * unit, unit))
        elif axis == 1:
            painter.drawEllipse(QPointF(*centre), 2, 2)
            caption = f"looking {north_kind} {'north' if np.cross(up, right)[1] > 0 else 'south'}"
    draw_label(painter, caption, 10, canvas.size[1] - 10)


def paint_scale_bar(painter: QPainter, canvas: Canvas) -> None:
    scale = canvas.screen_basis()[2]
    metres, text = round_ticks(0, 220 / scale, 4)[1]
    right, bottom = canvas.size[0] - 14.0, canvas.size[1] - 14.0
    set_pen(painter, canvas.ink, width=2.0)
    draw_line(painter, np.array([[right - metres * scale, bottom], [right, bottom]]))
    draw_label(painter, f"{text} m", right, bottom - 10, side=-1)
