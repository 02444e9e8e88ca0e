"""What the Pick panel's buttons and keys do."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._shapes import Shape
from fracscope.widgets._controls import Notes
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.scene._views import frame_box, look

# The science is imported in these, which run off the GUI thread.


def _lassoed(catalog: Catalog, allowed: Mask, lasso: Shape, progress: Progress) -> list[Fracture]:
    from fracscope.core.fractures.clouds._fitting import fit_plane

    return [
        fit_plane(catalog, np.flatnonzero(allowed & lasso.contains(catalog)), progress=progress)
    ]


def _grown(catalog: Catalog, index: int, allowed: Mask, progress: Progress) -> list[Fracture]:
    from fracscope.core.fractures.clouds._growing import grow_plane

    return [grow_plane(catalog, index, allowed, progress=progress)]


def _tracked(
    view: Any, position: Floats, settings: Any, region: Any, tell: Progress
) -> list[Fracture]:
    from fracscope.core.fractures.images._tracking import track_sheet

    where = view.lit, view.field, view.step, view.frame
    return [track_sheet(*where, position, settings, region, tell)]


def _of_one_cloud(fractures: Sequence[Fracture]) -> bool:
    return fractures[0].catalog is not None and len({f.catalog for f in fractures}) == 1


def _merged(fractures: Sequence[Fracture], progress: Progress) -> list[Fracture]:
    from fracscope.core.fractures.clouds._editing import merge_planes
    from fracscope.core.fractures.images._points import merge_surfaces

    merged = (merge_planes if _of_one_cloud(fractures) else merge_surfaces)(fractures)
    return [merged.but(proposed=all(fracture.proposed for fracture in fractures))]


def _split(fracture: Fracture, progress: Progress) -> list[Fracture]:
    from fracscope.core.fractures.clouds._editing import split_plane
    from fracscope.core.fractures.images._points import split_surface

    parts = split_plane(fracture) if _of_one_cloud([fracture]) else split_surface(fracture)
    return [part.but(colour="", proposed=fracture.proposed) for part in parts]


class Actions:
    def __init__(self, scene: Scene, notes: Notes) -> None:
        self._scene, self._picks, self._notes = scene, scene.picks, notes
        self._along_strike = False

    def lasso(self, shape: Shape) -> None:
        if (catalog := self._scene.catalog) is not None:
            self._run("Lasso", partial(_lassoed, catalog, self._shown(catalog), shape))

    def grow(self, pixel: Floats) -> bool:
        if found := self._scene.pointer.event_at(pixel):
            self._run("Grow", partial(_grown, *found, self._shown(found[0])))
        return found is not None

    def track(self, settings: Callable[[], Any], pixel: Floats) -> bool:
        item, region = self._scene.site.volume, self._scene.selection.region
        if item is None or (hit := item.hit(pixel)) is None:
            return False
        with self._notes.showing_errors():
            self._run("Track", partial(_tracked, item.view, hit[1], settings(), region))
        return True

    def merge(self) -> None:
        self._rework("Merge", partial(_merged, self._picks.selected))

    def split(self) -> None:
        self._rework("Split", partial(_split, self._picks.selected[0]))

    def delete(self) -> None:
        self._review("Delete", [])

    def accept(self) -> None:
        self._review("Accept", [f.but(proposed=False) for f in self._picks.selected])

    def toggle_hidden(self) -> None:
        hide = any(fracture.visible for fracture in self._picks.selected)
        self._picks.change("Hide" if hide else "Show", visible=not hide)

    def view_edge_on(self) -> None:
        """Along the strike, and the next time down the dip."""
        fracture, self._along_strike = self._picks.selected[0], not self._along_strike
        if self._along_strike:
            self._look(fracture.strike_deg, 0.0)
        else:
            self._look(fracture.dip_direction_deg, fracture.dip_deg)

    def view_face_on(self) -> None:
        fracture, self._along_strike = self._picks.selected[0], False
        self._look(fracture.strike_deg - 90, 90 - fracture.dip_deg)

    def _look(self, azimuth_deg: float, plunge_deg: float) -> None:
        corners = np.vstack([fracture.vertices for fracture in self._picks.selected])
        low, high = corners.min(axis=0), corners.max(axis=0)
        margin = 0.1 * (high - low).max()
        look(self._scene.viewer, azimuth_deg, plunge_deg)
        frame_box(
            self._scene.viewer, np.array([low - margin, high + margin]), self._scene.canvas.size
        )

    def _shown(self, catalog: Catalog) -> Mask:
        """Picks take what the eye sees: the region, up to the slider's time."""
        scene = self._scene
        inside = next(e.selected for e in scene.drawn_events if e.catalog is catalog)
        return inside if scene.time is None else inside & (catalog.times <= scene.time)

    def _review(self, action: str, new: list[Fracture]) -> None:
        """After a proposal, the next one is selected."""
        picks = self._picks
        reviewing = any(fracture.proposed for fracture in picks.selected)
        picks.commit(action, picks.selected, new)
        if reviewing and (waiting := [f for f in picks.fractures if f.proposed]):
            picks.select(waiting[:1])

    def _rework(self, action: str, work: Callable[[Progress], list[Fracture]]) -> None:
        if any(fracture.origin == "log" for fracture in self._picks.selected):
            self._notes.fail("A log's picks are measurements; group them into a set instead.")
        else:
            self._run(action, work, self._picks.selected)

    def _run(
        self, action: str, work: Callable[[Progress], list[Fracture]], gone: Sequence[Fracture] = ()
    ) -> None:
        def add(new: list[Fracture]) -> None:
            if not set(gone) <= set(self._picks.fractures):
                raise InputError("The fractures changed meanwhile; select them and try again.")
            self._picks.add(action, new, gone)

        self._scene.tasks.start(action, work, add, self._notes.fail)
