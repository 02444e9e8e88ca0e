"""Lines and text on the canvas's sheet."""

from collections.abc import Sequence

import numpy as np
from qtpy.QtCore import QPointF, QRectF, Qt
from qtpy.QtGui import QColor, QPainter, QPen, QPolygonF

from fracscope.core.data._arrays import Floats

ACCENT = "#ff5fa2"


def set_pen(
    painter: QPainter, colour: QColor | str, alpha: float = 1.0, width: float = 1.0
) -> None:
    tinted = QColor(colour)
    tinted.setAlphaF(alpha)
    painter.setPen(QPen(tinted, width))


def polygon(pixels: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in np.clip(pixels[:, :2], -1e6, 1e6).tolist()])


def draw_line(painter: QPainter, pixels: Floats) -> None:
    painter.drawPolyline(polygon(pixels))


def gaps_to_lines(pixel: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """How far a pixel is from each line, and at what share of the line it is nearest."""
    steps, offsets = ends - starts, pixel - starts
    parts = np.clip((offsets * steps).sum(1) / np.maximum((steps**2).sum(1), 1e-9), 0, 1)
    return np.linalg.norm(offsets - parts[:, None] * steps, axis=1), parts


def text_box(painter: QPainter, text: str, anchor: Floats, towards: Floats) -> QRectF:
    """Where a text stands if it lies just beyond `anchor` in the unit direction `towards`."""
    size = np.array([painter.fontMetrics().horizontalAdvance(text), painter.fontMetrics().height()])
    left, top = anchor[:2] + np.clip(1.6 * towards, -1, 1) * size / 2 - size / 2
    return QRectF(float(left), float(top), float(size[0]), float(size[1]))


def draw_text(painter: QPainter, text: str, box: QRectF) -> None:
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)


def draw_label(painter: QPainter, text: str, x: float, y: float, side: int = 1) -> None:
    """Text to the right of a point, or to its left if `side` is -1."""
    draw_text(painter, text, text_box(painter, text, np.array([x, y]), np.array([side, 0.0])))


def round_ticks(low: float, high: float, count: int) -> list[tuple[float, str]]:
    """At most about `count` round values in a range, with their texts."""
    if not high > low:
        return [(low, f"{low:g}")]
    decade = 10 ** np.floor(np.log10((high - low) / count))
    step = next(n * decade for n in (1, 2, 5, 10) if (high - low) / (n * decade) <= count * 1.001)
    decimals = max(-int(np.floor(np.log10(step) + 1e-9)), 0)
    values = np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1) * step + 0.0
    return [(float(value), f"{value:.{decimals}f}") for value in values]


def draw_names(painter: QPainter, ink: QColor, labels: Sequence[tuple[str, Floats]]) -> None:
    """Names beside points. One that would cover another is left out."""
    set_pen(painter, ink)
    taken: list[QRectF] = []
    # It keeps a name legible over a slice of the ink's own shade.
    backing = QColor(*(0 if ink.lightnessF() > 0.5 else 255,) * 3, 130)
    for name, pixel in labels[:300]:
        box = text_box(painter, name[:24], pixel + np.array([8, 0]), np.array([1.0, 0.0]))
        if not any(box.intersects(other) for other in taken):
            painter.fillRect(box.adjusted(-2, 0, 2, 0), backing)
            draw_text(painter, name[:24], box)
            taken.append(box)
