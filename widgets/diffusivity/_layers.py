"""A fitted front in the scene."""

from typing import Any

import numpy as np

from fracscope.core._plotting import SERIES
from fracscope.core.data._mesh import Mesh
from fracscope.core.data._times import seconds_since
from fracscope.core.diffusivity._fronts import triggering_front
from fracscope.core.diffusivity._result import DiffusivityResult
from fracscope.core.diffusivity._surface import ellipsoid_mesh, principal_half_axes
from fracscope.widgets.scene._axes import Ruler
from fracscope.widgets.scene._event_layer import LAYER_AXES, SET_ASIDE, EventLayer, layer_data
from fracscope.widgets.scene._state import Scene


class FrontLayers:
    """The ellipsoid and its axes, which grow with the scene's time, and the scaled cloud."""

    def __init__(self, scene: Scene, result: DiffusivityResult) -> None:
        self._scene, self._result = scene, result
        catalog, self._start = result.catalog, result.parameters.start
        self._source = catalog.frame.locate(result.parameters.source)
        self._last_s = float(seconds_since(catalog.times[result.used].max(), self._start))
        self._hidden: list[Any] = []
        self.scaled: EventLayer | None = None

        viewer, label = scene.viewer, " (synthetic)" * catalog.synthetic
        chosen = viewer.layers.selection.active
        # The layers hold the front at its last event; their scale shrinks it for earlier times.
        self._full_size = float(triggering_front(1.0, np.array(self._last_s)))
        vertices, faces = ellipsoid_mesh(result.tensor_m2_s)
        halves = self._full_size * principal_half_axes(result.tensor_m2_s)
        placed = {"translate": self._source, **LAYER_AXES}
        self.axes = viewer.add_vectors(
            np.stack([-halves, 2 * halves], axis=1),
            name=f"Principal axes{label}",
            edge_color=SERIES[1],
            edge_width=float(np.linalg.norm(halves[2])) / 90,
            vector_style="line",
            opacity=1.0,
            **placed,
        )
        self.surface = viewer.add_surface(
            (self._full_size * vertices, faces),
            name=f"Triggering front{label}",
            colormap={"colors": [SERIES[1], SERIES[1]], "name": "front"},
            opacity=0.3,
            blending="translucent_no_depth",
            shading="smooth",
            **placed,
        )
        # Drawn first, so that it does not tint the events away from their colour bar.
        viewer.layers.move(viewer.layers.index(self.surface), 0)
        viewer.layers.selection.active = chosen
        self.follow_time()

    @property
    def mesh(self) -> Mesh:
        """The front as it is now shown."""
        catalog, layer = self._result.catalog, self.surface
        vertices = self._source + layer.scale * layer.vertices
        return Mesh("Triggering front", catalog.frame, vertices, layer.faces, catalog.synthetic)

    def follow_time(self) -> None:
        time, fraction = self._scene.time, 1.0
        if time is not None and self.scaled is None:
            fraction = float(np.clip(seconds_since(time, self._start) / self._last_s, 1e-8, 1))
        for layer in (self.surface, self.axes):
            layer.scale = np.full(3, np.sqrt(fraction))

    def show_scaled(self, shown: bool) -> None:
        """Show each event where it would lie had it come last, which is eq. 2.9 to one scale."""
        scene, scaled = self._scene, self.scaled
        if shown and scaled is None:
            self._add_scaled()
        elif not shown and scaled is not None:
            self.scaled = scene.stand_in = None
            scene.remove_layer(scaled.layer)
            for layer in self._hidden:
                layer.visible = True
                del layer.metadata[SET_ASIDE]
            if scene.active:
                scene.viewer.layers.selection.active = scene.active.layer
        self.follow_time()
        scene.canvas.repaint()

    def _add_scaled(self) -> None:
        scene, catalog = self._scene, self._result.catalog
        elapsed = seconds_since(catalog.times, self._start)
        stretch = np.sqrt(self._last_s / np.where(elapsed > 0, elapsed, np.inf))
        positions = self._source + (catalog.positions - self._source) * stretch[:, None]
        points, settings, _ = layer_data(catalog)
        settings |= {"name": f"{catalog.title}, scaled", "metadata": {}}
        layer = scene.viewer.add_points(points, **settings)
        self.scaled = scaled = EventLayer(layer, catalog, positions, present=elapsed > 0)
        reach = 1.25 * self._full_size * np.sqrt(np.diag(self._result.tensor_m2_s))[[2, 0, 1]]
        scaled.bounds = self._source + np.outer([-1, 1], np.maximum(reach, reach.max() / 10))
        scaled.select(scene.selection.mask_of(catalog))
        scaled.show(scene.time, moving=False)
        # All else is in metres.
        kept = (layer, self.surface, self.axes)
        self._hidden = [
            other for other in scene.viewer.layers if other.visible and other not in kept
        ]
        for other in self._hidden:
            other.visible = False
            other.metadata[SET_ASIDE] = True
        for events in scene.event_layers:
            if events.catalog is catalog:
                scaled.restyle(events.style)
        titles = tuple(f"{name} (m/√s)" for name in ("Down", "North", "East"))
        source, size = self._source, self._full_size
        scene.stand_in = scaled, Ruler(titles, lambda at: (at - source) / size, in_metres=False)
