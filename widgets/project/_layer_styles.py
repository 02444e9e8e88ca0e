"""The settings of napari's layers and camera, as plain values."""

from contextlib import suppress
from typing import Any

import numpy as np
from napari.utils import Colormap

from fracscope.core._records import MISFITS
from fracscope.widgets.scene._event_layer import SET_ASIDE

_COMMON = ("name", "visible", "opacity", "blending")
_COLOURED = ("contrast_limits_range", "contrast_limits", "gamma")
# Only these are ever set from a file.
_SETTINGS = {
    "Points": (*_COMMON, "shading"),
    "Vectors": (*_COMMON, "edge_width", "vector_style"),
    "Surface": (*_COMMON, *_COLOURED, "shading"),
    "Image": (*_COMMON, *_COLOURED, "rendering", "interpolation3d", "attenuation", "iso_threshold"),
    "Labels": (*_COMMON, "scale", "translate", "brush_size", "n_edit_dimensions"),
}
_CAMERA = ("orientation", "angles", "center", "zoom", "perspective")


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else getattr(value, "value", value)


def style_of(layer: Any) -> dict[str, Any]:
    style = {name: _plain(getattr(layer, name)) for name in _SETTINGS[type(layer).__name__]}
    style["visible"] |= SET_ASIDE in layer.metadata
    if "gamma" in style:
        parts = ("name", "colors", "controls", "interpolation")
        style["colormap"] = {part: _plain(getattr(layer.colormap, part)) for part in parts}
    return style


def restyle(layer: Any, style: dict[str, Any]) -> None:
    """A setting that this napari does not take is passed over."""
    for name in _SETTINGS[type(layer).__name__]:
        with suppress(*MISFITS):
            setattr(layer, name, style[name])
    with suppress(*MISFITS):
        layer.colormap = Colormap(**style["colormap"])


def camera_of(viewer: Any) -> dict[str, Any]:
    dims = {name: _plain(getattr(viewer.dims, name)) for name in ("ndisplay", "order", "point")}
    return dims | {name: _plain(getattr(viewer.scene.camera, name)) for name in _CAMERA}


def set_camera(viewer: Any, state: dict[str, Any]) -> None:
    viewer.dims.ndisplay = state["ndisplay"]
    if len(state["order"]) == viewer.dims.ndim:
        viewer.dims.order, viewer.dims.point = tuple(state["order"]), tuple(state["point"])
    for name in _CAMERA:
        setattr(viewer.scene.camera, name, state[name])
