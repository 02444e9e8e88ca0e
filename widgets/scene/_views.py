"""Where the camera stands. Every view is unmirrored, with depth down or north up."""

import itertools
from typing import Any

import numpy as np

from fracscope.core.data._angles import TO_DEPTH_NORTH_EAST, direction
from fracscope.core.data._arrays import Floats

# The azimuth and plunge in which the camera looks, and what each view is for.
VIEWS = {
    "Map": (0.0, 90.0, "From above, with north up"),
    "W–E": (0.0, 0.0, "A section from west to east, looking north"),
    "S–N": (270.0, 0.0, "A section from south to north, looking west"),
    "3D": (40.0, 22.0, "From the south-west and above; drag the scene to turn it"),
}
# Room about the box for tick labels, the colour bar and the compass.
_MARGINS_PX = (250, 90)


def enter_3d(viewer: Any) -> None:
    dims = viewer.dims
    if dims.order != tuple(range(dims.ndim)):
        dims.order = tuple(range(dims.ndim))
    viewer.scene.camera.orientation = ("away", "up", "right")
    dims.ndisplay = 3


def look(viewer: Any, azimuth_deg: float, plunge_deg: float) -> None:
    enter_3d(viewer)
    ahead, up = (direction(azimuth_deg, plunge_deg - tilt)[TO_DEPTH_NORTH_EAST] for tilt in (0, 90))
    viewer.scene.camera.set_view_direction(tuple(ahead), tuple(up))


def frame_box(viewer: Any, bounds: Floats, canvas_size: tuple[int, int]) -> None:
    """Centre and zoom the 3D camera on a box."""
    camera = viewer.scene.camera
    up = np.array(camera.up_direction)
    corners = np.array(list(itertools.product(*bounds.T)))
    spans = np.ptp(corners @ np.array([np.cross(camera.view_direction, up), up]).T, axis=0)
    room = np.maximum(np.subtract(canvas_size, _MARGINS_PX), np.multiply(canvas_size, 0.5))
    camera.center = tuple(bounds.mean(axis=0))
    camera.zoom = float(np.min(np.maximum(room, 1) / np.maximum(spans, 1e-12)))


def keep_upright(viewer: Any) -> None:
    """Keep north up or depth down when napari's own buttons change the displayed axes."""
    dims, camera = viewer.dims, viewer.scene.camera
    if dims.ndim < 3:
        return
    if dims.ndisplay == 3:
        enter_3d(viewer)
        return
    camera.orientation2d = ("down" if dims.displayed[0] == dims.ndim - 3 else "up", "right")
    # A slice of no thickness would show almost no events.
    spans = [2 * (limits.stop - limits.start) for limits in dims.range[-3:]]
    dims.thickness = (*dims.thickness[:-3], *spans)
