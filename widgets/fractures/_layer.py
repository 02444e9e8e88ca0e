"""The fractures in the scene: one Surface layer, and outlines painted over it."""

from typing import TYPE_CHECKING, Any

import numpy as np
from qtpy.QtCore import QLineF, QObject, QPointF, Qt
from qtpy.QtGui import QColor, QPainter, QPen

from fracscope.core._plotting import MUTED, thinned
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._report import titled
from fracscope.core.fractures._summary import details, headline
from fracscope.widgets._controls import soon
from fracscope.widgets.fractures._picks import PALETTE
from fracscope.widgets.scene._colouring import Colouring
from fracscope.widgets.scene._drawing import ACCENT, polygon, set_pen
from fracscope.widgets.scene._event_layer import LAYER_AXES

if TYPE_CHECKING:
    from fracscope.widgets.scene._state import Scene

_MOST_OUTLINES, _MOST_MEMBERS = 40, 1500


class FractureLayer(QObject):
    """The layer exists while there are fractures. Removing it deletes them, which can be undone."""

    def __init__(self, scene: "Scene") -> None:
        super().__init__(scene)
        self._scene, self._picks = scene, scene.picks
        self.layer: Any = None
        self.by_set = False
        # A value for each fracture, such as its slip tendency, in place of its own colour.
        self.colouring: Colouring | None = None
        # Where fractures cut wells.
        self.crossings: Floats = np.empty((0, 3))
        self._drawn: list[Fracture] = []
        self._vertices: Floats = np.empty((0, 3))
        self._faces: Indices = np.empty((0, 3), np.intp)
        self._owners: Indices = np.empty(0, np.intp)
        self._borders: dict[Fracture, Floats] = {}
        self._picks.changed.connect(self.refresh)
        self._picks.restyled.connect(self.refresh)
        self._picks.selection_changed.connect(self._repaint)
        scene.layer_removed.connect(self._follow_removal)
        scene.canvas.add_painter(self._paint, owner=self)

    @property
    def bounds(self) -> Floats:
        return np.array([self._vertices.min(axis=0), self._vertices.max(axis=0)])

    @property
    def layers(self) -> list[Any]:
        return [] if self.layer is None else [self.layer]

    @property
    def _in_view(self) -> bool:
        return bool(self._drawn and self.layer is not None and self.layer.visible)

    def colours(self) -> list[str]:
        """Of all the scene's fractures, for the plots too."""
        fractures = self._picks.fractures
        if self.colouring and len(self.colouring.values) == len(fractures):
            rows = self.colouring.colours(self.colouring.values).tolist()
            return [QColor.fromRgbF(*row).name() for row in rows]
        if self.by_set:
            names = sorted({f.set_name for f in fractures} - {""}, key=lambda n: (len(n), n))
            of_set = {name: PALETTE[i % len(PALETTE)] for i, name in enumerate(names)}
            return [of_set.get(fracture.set_name, MUTED) for fracture in fractures]
        own = (QColor(fracture.colour) for fracture in fractures)
        return [colour.name() if colour.isValid() else PALETTE[0] for colour in own]

    def refresh(self) -> None:
        picks, scene = self._picks, self._scene
        if not picks.fractures:
            self._drawn, layer, self.layer = [], self.layer, None
            scene.remove_layer(layer)
            return
        current = [
            picks.dragged if picks.dragged and f is picks.single else f for f in picks.fractures
        ]
        self._colour_of = dict(zip(current, self.colours(), strict=True))
        self._drawn = [fracture for fracture in current if fracture.visible]
        self._borders = {f: edges for f, edges in self._borders.items() if f in self._colour_of}
        counts = [len(fracture.vertices) for fracture in current]
        self._vertices = np.vstack([fracture.vertices for fracture in current])
        starts = dict(zip(current, np.cumsum([0, *counts]), strict=False))
        faces = [fracture.faces + starts[fracture] for fracture in self._drawn]
        self._owners = np.repeat(np.arange(len(faces)), [len(own) for own in faces]).astype(np.intp)
        self._faces = np.vstack([np.empty((0, 3), np.intp), *faces])
        tints = [QColor(self._colour_of[fracture]).getRgbF() for fracture in current]
        colours = np.repeat(np.array(tints), counts, axis=0)
        data = self._vertices, self._faces if faces else np.zeros((1, 3), np.intp)
        if self.layer is None:
            self._add_layer(data, colours)
        else:
            # napari would otherwise draw the new vertices with the old colours.
            with self.layer.events.set_data.blocker():
                self.layer.vertex_colors = None
                self.layer.data = data
            self.layer.vertex_colors = colours
        self._repaint()

    def at(self, pixel: Floats) -> Fracture | None:
        """The fracture under a pixel; of several, the smallest, which is the hardest to hit."""
        if not self._in_view:
            return None
        corners = self._scene.canvas.to_pixels(self._vertices)[self._faces, :2] - pixel
        edges = np.roll(corners, -1, axis=1) - corners
        sides = corners[..., 0] * edges[..., 1] - corners[..., 1] * edges[..., 0]
        parts = np.clip(-(corners * edges).sum(2) / np.maximum((edges**2).sum(2), 1e-12), 0, 1)
        gaps = np.linalg.norm(corners + parts[..., None] * edges, axis=2).min(axis=1)
        hit = np.all(sides > 0, axis=1) | np.all(sides < 0, axis=1) | (gaps < 3)
        found = [self._drawn[owner] for owner in np.unique(self._owners[hit])]
        return min(found, key=lambda fracture: fracture.area_m2, default=None)

    def describe(self, pixel: Floats) -> str:
        fracture = self.at(pixel)
        return "" if fracture is None else "\n".join([headline(fracture), details(fracture)[0]])

    def _add_layer(self, data: Any, colours: Floats) -> None:
        scene, synthetic = self._scene, all(f.synthetic for f in self._picks.fractures)
        self.layer = scene.viewer.add_surface(
            data,
            vertex_colors=colours,
            name=titled("Fractures", synthetic),
            opacity=0.5,
            blending="translucent_no_depth",
            shading="none",
            **LAYER_AXES,
        )
        self.layer.events.visible.connect(scene.canvas.repaint)
        scene.data_changed.emit()
        if not (scene.event_layers or scene.site.items):
            scene.show_view("3D")

    def _follow_removal(self, layer: Any) -> None:
        if layer is self.layer:
            self.layer, self._drawn = None, []
            self._picks.commit("Delete all", self._picks.fractures, [])
            soon(self, self._scene.data_changed.emit)

    def _repaint(self) -> None:
        self._scene.canvas.repaint()

    def _paint(self, painter: QPainter) -> None:
        if not self._in_view:
            return
        canvas, picks = self._scene.canvas, self._picks
        chosen = {picks.dragged} if picks.dragged else set(picks.selected)
        plain = [f for f in self._drawn if f.origin != "log" and f not in chosen][:_MOST_OUTLINES]
        for fracture in [*plain, *[f for f in self._drawn if f in chosen][: 5 * _MOST_OUTLINES]]:
            if fracture not in self._borders:
                self._borders[fracture] = fracture.vertices[fracture.border.ravel()]
            is_chosen = fracture in chosen
            pen = QPen(QColor(ACCENT if is_chosen else self._colour_of[fracture]), 1 + is_chosen)
            pen.setStyle(Qt.PenStyle.DashLine if fracture.proposed else Qt.PenStyle.SolidLine)
            painter.setPen(pen)
            ends = np.clip(canvas.to_pixels(self._borders[fracture])[:, :2], -1e5, 1e5)
            painter.drawLines([QLineF(*line) for line in ends.reshape(-1, 4).tolist()])
        if (single := picks.single) and single.visible and single.catalog is not None:
            members = single.catalog.positions[
                single.members[thinned(len(single.members), _MOST_MEMBERS)]
            ]
            set_pen(painter, ACCENT, 0.8, width=2.0)
            painter.drawPoints(
                polygon(canvas.to_pixels(single.catalog.frame.convert(members, single.frame)))
            )
        set_pen(painter, canvas.ink, width=1.5)
        for x, y, _ in canvas.to_pixels(self.crossings[:500]).tolist():
            painter.drawEllipse(QPointF(x, y), 4, 4)
