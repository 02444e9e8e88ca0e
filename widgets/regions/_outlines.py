"""Draws the edges of a region's solid shapes."""

from collections.abc import Iterator

import numpy as np
from qtpy.QtGui import QPainter

from fracscope.core.data import _shapes as shapes
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame
from fracscope.core.data._region import Region
from fracscope.widgets.scene._canvas import Canvas
from fracscope.widgets.scene._drawing import ACCENT, draw_line, set_pen


def paint_outlines(
    painter: QPainter, canvas: Canvas, region: Region, frame: Frame, bounds: Floats
) -> None:
    set_pen(painter, ACCENT, 0.7)
    for own_frame, line in _lines(region.shape, region.frame, bounds[:, 0]):
        draw_line(painter, canvas.to_pixels(own_frame.convert(line, frame)))


def _lines(shape: shapes.Shape, frame: Frame, depths: Floats) -> Iterator[tuple[Frame, Floats]]:
    lines: list[Floats] = []
    match shape:
        case shapes.Combination(_, first, second):
            yield from _lines(first, frame, depths)
            yield from _lines(second, frame, depths)
        case shapes.InFrame(own_frame, inner):
            yield from _lines(inner, own_frame, depths)
        case shapes.Box((top, south, west), (bottom, north, east)):
            corners = [(south, west), (south, east), (north, east), (north, west)]
            lines = _prism(np.array(corners), top, bottom)
        case shapes.Polygon(outline, upper, lower):
            top, bottom = (
                depths[0] if upper is None else upper,
                depths[1] if lower is None else lower,
            )
            lines = _prism(np.array(outline), top, bottom)
        case shapes.Tube(path, _):
            lines = [np.array(path)]
        case shapes.Sphere(centre, radius):
            turn = np.linspace(0, 2 * np.pi, 49)
            circle = radius * np.column_stack([0 * turn, np.cos(turn), np.sin(turn)])
            lines = [centre + np.roll(circle, axis, axis=1) for axis in range(3)]
    yield from ((frame, line) for line in lines)


def _prism(corners: Floats, top: float, bottom: float) -> list[Floats]:
    closed = np.vstack([corners, corners[:1]])
    upper, lower = (np.insert(closed, 0, depth, axis=1) for depth in (top, bottom))
    return [upper, lower, *np.stack([upper, lower], axis=1)[:-1]]
