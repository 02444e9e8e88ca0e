"""All that explains the picture: axes, compass, scale, colour bars and caption."""

from typing import TYPE_CHECKING, Any

from qtpy.QtGui import QPainter

from fracscope.widgets.scene._axes import Ruler, paint_axes, paint_compass, paint_scale_bar
from fracscope.widgets.scene._colouring import paint_colour_bar
from fracscope.widgets.scene._drawing import draw_label, set_pen

if TYPE_CHECKING:
    from fracscope.widgets.scene._state import Scene

_BAR_PX = 170


def paint_legend(scene: "Scene", painter: QPainter) -> None:
    bounds, canvas = scene.bounds, scene.canvas
    if bounds is None or scene.site.shown_specimen:  # which explains itself
        return
    events, ruler = scene.stand_in or (scene.active, Ruler.of_frame(scene.frame))
    paint_axes(painter, canvas, bounds, ruler)
    paint_compass(painter, canvas, scene.frame.north)
    if ruler.in_metres:
        paint_scale_bar(painter, canvas)
    top, captions = 14.0, []
    if events and events.layer.visible:
        top = paint_colour_bar(painter, canvas, events.colouring, top)
        captions.append(events.catalog.title)
        if len(events.rows) < events.due:
            captions[0] += f": {len(events.rows):,} of {events.due:,} events drawn, all analysed"
    items = [*scene.site.items, *scene.site.guests]
    for item in sorted(items, key=lambda item: item is not scene.site.volume):
        if colouring := item.colouring():
            captions.append(item.dataset.title)
            if top + _BAR_PX < canvas.size[1]:
                top = paint_colour_bar(painter, canvas, colouring, top)
    fractures = scene.fracture_layer
    if fractures.colouring and fractures.layers and fractures.layer.visible:
        paint_colour_bar(painter, canvas, fractures.colouring, top)
    lines: dict[str, Any] = dict.fromkeys(captions, canvas.ink)
    lines |= {text: c for item in items if item.layer.visible for text, c in item.key()}
    for line, (text, colour) in enumerate(lines.items(), start=1):
        set_pen(painter, colour)
        draw_label(painter, text, 10, 14 * line)
