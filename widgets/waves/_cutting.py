"""Cuts in the scene: facing a section, and slicing an image along a fracture."""

from typing import Any

import numpy as np

from fracscope.core.data._fracture import Fracture
from fracscope.core.data._grid import Grid
from fracscope.core.data._shapes import as_point
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.scene._views import look

# The fractures' own colour would tint the image that lies in their plane.
_OPACITY_ON_A_CUT, _USUAL_OPACITY = 0.05, 0.5


def is_section(grid: Grid) -> bool:
    return grid.shape[1] == 1


def face_section(scene: Scene, grid: Grid) -> None:
    """Turn to a 2D job's plane. The view of a 3D job stays."""
    if is_section(grid):
        look(scene.viewer, grid.rotation_deg, 0.0)
        scene.fit_view()


def fracture_to_cut(scene: Scene) -> Fracture | None:
    """The selected fracture, or else the last that was picked."""
    picked = [fracture for fracture in scene.picks.accepted if fracture.origin != "log"]
    return scene.picks.single or (picked[-1] if picked else None)


def is_cut(item: Any) -> bool:
    """A section that runs aslant has only an oblique slice too, but that is its own plane."""
    return item.style.oblique and not (any(item.style.across) or is_section(item.dataset.grid))


def fade_fractures(scene: Scene, faded: bool) -> None:
    for layer in scene.fracture_layer.layers:
        if faded or layer.opacity == _OPACITY_ON_A_CUT:
            layer.opacity = _OPACITY_ON_A_CUT if faded else _USUAL_OPACITY


def cut_in_scene(scene: Scene, item: Any, fracture: Fracture | None) -> None:
    """Show one slice, in the fracture's plane. With no fracture, the upright slices return."""
    if fracture is None:
        item.restyle(across=(True,) * 3, oblique=False)
    else:
        item.restyle(
            point=as_point(np.clip(fracture.centre, *item.bounds)),
            across=(False,) * 3,
            oblique=True,
            strike_deg=fracture.strike_deg,
            dip_deg=fracture.dip_deg,
        )
    fade_fractures(scene, fracture is not None)
    scene.site.show_only(item.dataset)
    scene.site.choose(item)
