"""How a volume's values are coloured and worded."""

from typing import Any

import numpy as np
from napari.utils import Colormap

from fracscope.core._plotting import MUTED, SERIES
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._quantities import Quantity
from fracscope.core.volumes._slices import FieldView
from fracscope.widgets.scene._colouring import Colouring


def colormap_for(quantity: Quantity, limits: Any) -> Any:
    """Not viridis, which the events have."""
    if count := len(quantity.classes):
        colours = [MUTED, SERIES[1], SERIES[0], *SERIES[2:]] * count
        return Colormap(colours[:count], name=f"{count} classes", interpolation="zero")
    if quantity.scale == "cyclic":
        return "twilight"
    return "coolwarm" if limits[0] == -limits[1] else "plasma"


def colouring_of_layer(layer: Any, quantity: Quantity, survey: str) -> Colouring:
    """The colour bar follows napari's own controls."""
    low, high = layer.contrast_limits
    return Colouring(
        (quantity.title, *filter(None, [survey.partition(": ")[2][:16]])),
        np.empty(0),
        (low, high),
        classes=quantity.classes,
        palette=lambda fractions: layer.colormap.map(fractions**layer.gamma),
        logarithmic=quantity.scale == "log",
    )


def value_text(view: FieldView, value: float) -> str:
    quantity = view.quantity
    if not np.isfinite(value):
        return f"{quantity.label}: {'unresolved' if view.gates else 'masked'}"
    if quantity.classes and 0 <= value < len(quantity.classes):
        return f"{quantity.label}: {quantity.classes[int(value)]}"
    return f"{quantity.label}: {value:.{5 if abs(value) >= 1e3 else 3}g} {quantity.unit}".rstrip()


def surface_data(
    vertices: Floats, faces: Indices, values: Floats, bounds: Floats
) -> tuple[Floats, Indices, Floats]:
    """A Surface layer's data. It cannot be empty, so no faces become one of no area."""
    if len(faces):
        return vertices, faces, values
    return bounds[[0, 0, 1]], np.array([[0, 1, 2]]), np.array([0.0, 0.0, 1.0])
