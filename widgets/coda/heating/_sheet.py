"""A stack of pictures of the sample, as a layer that shows one at a time."""

import numpy as np

from fracscope.core._plotting import time_unit
from fracscope.core.coda.heating._result import ImageStack
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._report import titled
from fracscope.widgets.scene._colouring import Colouring
from fracscope.widgets.scene._event_layer import LAYER_AXES
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.site._volume_colours import surface_data

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _triangles(rows: int, columns: int) -> Indices:
    corners = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1].reshape(-1, 1)
    return np.vstack([corners + own for own in ((0, 1, columns), (1, columns + 1, columns))])


def _limits_of(stack: ImageStack) -> tuple[float, float]:
    """One scale for all frames. Waves are scaled by a late frame, or the source would hide them."""
    if stack.signed:
        late = stack.values[len(stack.values) // 2 :]
        reach = float(np.quantile(np.abs(late), 0.995)) or 1.0
        return -reach, reach
    low, high = float(stack.values.min()), float(stack.values.max())
    return (low, high) if high > low else (low, low + (abs(low) or 1.0))


class Sheet:
    """It stands upright, with its left edge at `east`. `size` is its height, 0 and its width."""

    stack: ImageStack

    def __init__(self, scene: Scene, name: str, colours: str, size: Floats, east: float) -> None:
        self._scene, self.frame, self._power = scene, 0, 0
        self.bounds = np.array([np.zeros(3), size]) + np.array([0.0, 0.0, east])
        # It starts as a box, since napari cannot frame a sheet that it sees edge on.
        box = self.bounds + np.outer([0, size[2]], [0, 1, 0])
        nothing = surface_data(np.empty((0, 3)), np.empty((0, 3), int), np.empty(0), box)
        self.layer = scene.viewer.add_surface(
            nothing, name=titled(name, True), colormap=colours, shading="none", **LAYER_AXES
        )
        for event in ("colormap", "contrast_limits", "gamma"):
            getattr(self.layer.events, event).connect(scene.canvas.repaint)

    @property
    def is_shown(self) -> bool:
        return bool(self.layer.visible) and self.layer in self._scene.viewer.layers

    @property
    def moment(self) -> str:
        frames, unit, size = self.stack.frames, self.stack.frame_unit, 1.0
        if unit == "s":
            unit, size = time_unit(float(frames[-1]))
        value = frames[self.frame] / size + 0.0
        return f"{value:.{3 if abs(value) < 999 else 6}g} {unit}"

    @property
    def title(self) -> tuple[str, str]:
        """The quantity; and its unit and the moment."""
        return self.stack.label, f"{self._unit}, at {self.moment}".lstrip(", ")

    @property
    def colouring(self) -> Colouring:
        layer = self.layer
        low, high = layer.contrast_limits
        return Colouring(
            (), np.empty(0), (low, high), palette=lambda at: layer.colormap.map(at**layer.gamma)
        )

    def use(self, stack: ImageStack) -> None:
        self.stack, limits = stack, np.array(_limits_of(stack))
        # Ticks of more than a few digits would not fit between the sheets.
        self._power = 3 * int(np.floor(np.log10(np.abs(limits).max() / 5) / 3))
        self._power *= not 0.5 <= np.abs(limits).max() < 5000
        self.frame = len(stack.frames) // 4
        # The outer pixels reach to the edges.
        depth, east = (
            np.r_[low, low + own[1:-1], high]
            for own, (low, high) in zip(
                (stack.depth_m, stack.east_m), self.bounds.T[::2], strict=True
            )
        )
        vertices = np.stack(np.meshgrid(depth, 0.0, east, indexing="ij"), axis=-1).reshape(-1, 3)
        self.layer.data = vertices, _triangles(len(depth), len(east)), self._values
        low, high = limits / 10.0**self._power
        self.layer.contrast_limits_range = (2 * low - high, 2 * high - low)
        self.layer.contrast_limits = (low, high)

    def show_frame(self, frame: int) -> None:
        self.frame = min(max(int(frame), 0), len(self.stack.frames) - 1)
        limits = self.layer.contrast_limits
        self.layer.vertex_values = self._values
        self.layer.contrast_limits = limits
        self._scene.canvas.repaint()

    def in_millimetres(self, points: Floats) -> Floats:
        return 1e3 * (points - self.bounds[0])

    def describe(self, place: Floats) -> str:
        if np.any((place < self.bounds[0])[::2] | (place > self.bounds[1])[::2]):
            return ""
        stack, (depth, _, east) = self.stack, place - self.bounds[0]
        at = (
            self.frame,
            np.abs(stack.depth_m - depth).argmin(),
            np.abs(stack.east_m - east).argmin(),
        )
        where = f"depth {1e3 * depth:.1f} mm, {1e3 * east:.1f} mm across"
        return f"{stack.label}: {stack.values[at]:.4g} {stack.unit}\n{where}, at {self.moment}"

    @property
    def _unit(self) -> str:
        factor = f"× 10{str(self._power).translate(_RAISED)}" * bool(self._power)
        return f"{factor} {self.stack.unit}".strip()

    @property
    def _values(self) -> Floats:
        return self.stack.values[self.frame].ravel() / 10.0**self._power
