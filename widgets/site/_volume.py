"""A volume as slices, with a rendering and an isosurface if wanted."""

import dataclasses
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from qtpy.QtCore import Signal

from fracscope.core._records import Codec
from fracscope.core.data._arrays import Floats
from fracscope.core.data._mesh import Mesh
from fracscope.core.data._shapes import as_point
from fracscope.core.data._times import display_time
from fracscope.core.data._volume import Volume
from fracscope.core.volumes._slices import FieldView, Plane, to_colour_scale
from fracscope.widgets._tasks import Latest
from fracscope.widgets.scene._colouring import Colouring
from fracscope.widgets.scene._event_layer import LAYER_AXES
from fracscope.widgets.site._item import Item
from fracscope.widgets.site._volume_colours import (
    colormap_for,
    colouring_of_layer,
    surface_data,
    value_text,
)
from fracscope.widgets.site._volume_picture import Picture, VolumeStyle, make_picture

if TYPE_CHECKING:
    from fracscope.widgets.scene._state import Scene


class VolumeItem(Item):
    changed = Signal()
    failed = Signal(str)

    def __init__(
        self, scene: "Scene", dataset: Volume, limits: tuple[float, float] | None = None
    ) -> None:
        """`limits` are those of the colours, if they are not to follow the values."""
        super().__init__(scene, dataset)
        self._limits = limits
        # Whether a running job is still replacing the values.
        self.provisional = False
        self.bounds = dataset.grid.bounds(scene.frame)
        middle = (self.bounds if scene.active is None else scene.active.bounds).mean(axis=0)
        lone = [count == 1 for count in dataset.grid.shape]
        self.style = VolumeStyle(
            next(iter(dataset.fields)),
            as_point(np.clip(middle, *self.bounds)),
            (lone[0], lone[1], lone[2]) if any(lone) else (True, True, True),
        )
        if any(lone[1:]) and dataset.grid.rotation_deg:  # a sheet that no upright slice holds
            strike = (dataset.grid.rotation_deg + 90 * lone[1]) % 360
            centre = as_point(self.bounds.mean(axis=0))
            self.style = VolumeStyle(self.style.field, centre, (False,) * 3, True, strike, 90.0)
        self.picture: Picture | None = None
        self.rendering: Any = None
        self.surface: Any = None
        # The field whose limits the layer has; they are the user's from then on.
        self._coloured, self._step = "", self.view.step
        self._work = Latest(scene.drawing, self._show, self.failed.emit)
        self.layer = self._add_surface(dataset.title, "none")
        self._go_under_surveys()
        for event in ("colormap", "contrast_limits", "gamma"):
            getattr(self.layer.events, event).connect(self._share_colours)
        scene.time_changed.connect(self._follow_time)
        scene.layer_removed.connect(self._follow_removal)
        self.restyle()

    @property
    def layers(self) -> list[Any]:
        return [layer for layer in (self.layer, self.rendering, self.surface) if layer is not None]

    @property
    def view(self) -> FieldView:
        step = self.dataset.step_at(self._scene.time)
        style = self.style
        return FieldView(self.dataset, style.field, step, self._scene.frame, style.resolved_only)

    @property
    def survey(self) -> str:
        """Which survey of a time-lapse volume is shown."""
        times, step = self.dataset.times, self.view.step
        return "" if times is None else f"{step + 1} of {len(times)}: {display_time(times[step])}"

    @property
    def mesh(self) -> Mesh | None:
        if not (self.picture and self.picture.surface) or self.style.level is None:
            return None
        name = f"{self.dataset.name}, {self.style.field} = {self.style.level:g}"
        return Mesh(name, self._scene.frame, *self.picture.surface, self.dataset.synthetic)

    def restyle(self, **changes: Any) -> None:
        if changes.get("field", self.style.field) != self.style.field:
            changes.setdefault("level", None)
        self.style = style = dataclasses.replace(self.style, **changes)
        if style.rendered and self.rendering is None:
            self.rendering = self._add_rendering()
        if style.level is not None and self.surface is None:
            self.surface = self._add_surface(f"Isosurface of {self.dataset.title}", "smooth")
        for name, wanted in (("rendering", style.rendered), ("surface", style.level is not None)):
            if not wanted and (layer := getattr(self, name)) is not None:
                setattr(self, name, None)
                self._scene.remove_layer(layer)
        self._step = self.view.step
        self._work.ask(
            "Slicing", lambda: partial(make_picture, self.view, style, self.picture, self._limits)
        )
        self.changed.emit()

    def replace(self, dataset: Volume) -> None:
        """Show other values on the same grid, such as the next iteration's, in the same way."""
        self.dataset = dataset
        known = self.style.field in dataset.fields
        self.restyle(field=self.style.field if known else next(iter(dataset.fields)))

    def colouring(self) -> Colouring | None:
        if self.picture and any(layer.visible for layer in self.layers):
            return colouring_of_layer(self.layer, self.view.quantity, self.survey)
        return None

    def hit(self, pixel: Floats, resolved_only: bool = True) -> tuple[Plane, Floats, float] | None:
        """The nearest slice under a pixel, the place on it, and the value there."""
        canvas = self._scene.canvas
        if self._scene.viewer.dims.ndisplay != 3 or self.picture is None:
            return None
        view = self.view if resolved_only else dataclasses.replace(self.view, resolved_only=False)
        ray = np.cross(*canvas.screen_basis()[:2])
        eye, hits = canvas.to_scene(pixel[None], np.array(self.style.point))[0], []
        for plane in self.style.planes:
            if abs(facing := ray @ plane.normal) > 0.02:
                place = eye + ray * ((plane.point - eye) @ plane.normal) / facing
                within = np.all((place >= self.bounds[0] - 1e-6) & (place <= self.bounds[1] + 1e-6))
                if within and np.isfinite(value := float(view.at(place[None])[0])):
                    hits.append((plane, place, value))
        return min(hits, key=lambda hit: canvas.to_pixels(hit[1][None])[0, 2], default=None)

    def describe(self, pixel: Floats) -> str:
        if (hit := self.hit(pixel)) is None:
            return ""
        others = [name for name in self.dataset.fields if name != self.style.field]
        names = [self.style.field, *others[: 0 if self.dataset.is_lazy else 7]]
        views = [dataclasses.replace(self.view, field=name) for name in names]
        values = [value_text(view, float(view.at(hit[1][None])[0])) for view in views]
        return "\n".join([self.dataset.title, self._scene.frame.describe(hit[1]), *values])

    def state(self) -> dict[str, Any]:
        return dict(Codec({}).encode(self.style))

    def restore(self, state: dict[str, Any]) -> None:
        style = Codec({}).decode(state, VolumeStyle)
        if style.field in self.dataset.fields:
            self._coloured = style.field  # the project has its limits
            self.restyle(**vars(style))

    def close(self) -> None:
        self._work.stop()
        self._scene.time_changed.disconnect(self._follow_time)
        self._scene.layer_removed.disconnect(self._follow_removal)
        super().close()

    def _add_surface(self, name: str, shading: str) -> Any:
        nothing = surface_data(np.empty((0, 3)), np.empty((0, 3), int), np.empty(0), self.bounds)
        return self._scene.viewer.add_surface(nothing, name=name, shading=shading, **LAYER_AXES)

    def _go_under_surveys(self) -> None:
        """Their marks have no depth, so they show only if they are drawn later."""
        layers = self._scene.viewer.layers
        if places := [layers.index(item.layer) for item in self._scene.site.surveys]:
            layers.move(layers.index(self.layer), min(places))

    def _add_rendering(self) -> Any:
        return self._scene.viewer.add_image(
            np.full((2, 2, 2), np.nan, np.float32),
            name=f"Rendering of {self.dataset.title}",
            contrast_limits=(0, 1),
            rendering="mip",
            opacity=0.8,
            blending="translucent_no_depth",
            interpolation3d="nearest",
            projection_mode="none",
            translate=self.bounds[0],
            **LAYER_AXES,
        )

    def _show(self, picture: Picture) -> None:
        last, self.picture = self.picture, picture
        if picture.key[0] != self.style.field:
            return
        quantity, (vertices, faces, values) = self.view.quantity, picture.slices
        limits = self.layer.contrast_limits
        self.layer.data = surface_data(
            vertices, faces, to_colour_scale(values, quantity), self.bounds
        )
        renewed = last and last.volume is not picture.volume and last.limits != picture.limits
        untouched = last and renewed and np.allclose(limits, last.limits, atol=0)
        if self._coloured != self.style.field:
            self._coloured, limits = self.style.field, picture.limits
            self.layer.colormap = colormap_for(quantity, limits)
        elif untouched:
            limits = picture.limits
        low, high = min(limits[0], picture.limits[0]), max(limits[1], picture.limits[1])
        if last is None or last.limits != picture.limits:
            self.layer.contrast_limits_range = (2 * low - high, 2 * high - low)
        self.layer.contrast_limits = limits
        if self.rendering is not None and picture.cube:
            grid, cube = picture.cube
            if self.rendering.metadata.get("of") is not picture.cube:
                self.rendering.metadata["of"] = picture.cube
                self.rendering.data = to_colour_scale(cube, quantity).astype(np.float32)
                self.rendering.scale = np.nan_to_num(grid.spacing, nan=np.nanmin(grid.spacing))
        if self.surface is not None and picture.surface and picture.level is not None:
            level = to_colour_scale(np.full(len(picture.surface[0]), picture.level), quantity)
            if self.surface.metadata.get("of") is not picture.surface:
                self.surface.metadata["of"] = picture.surface
                self.surface.data = surface_data(*picture.surface, level, self.bounds)
        self._share_colours()
        self.changed.emit()

    def _share_colours(self) -> None:
        for layer in self.layers[1:]:
            for name in ("colormap", "contrast_limits_range", "contrast_limits", "gamma"):
                if getattr(layer, name) != getattr(self.layer, name):
                    setattr(layer, name, getattr(self.layer, name))
        self._scene.canvas.repaint()

    def _follow_time(self) -> None:
        if self.view.step != self._step:
            self.restyle()

    def _follow_removal(self, layer: Any) -> None:
        if layer is self.rendering:
            self.rendering = None
            self.restyle(rendered=False)
        elif layer is self.surface:
            self.surface = None
            self.restyle(level=None)
