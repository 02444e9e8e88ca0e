"""Frame times with a million events, beside a plain napari layer of them. Needs a display."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np
from measuring import report, timed
from qtpy.QtWidgets import QApplication
from synthetic_cloud import synthetic_cloud

from fracscope.core.fractures.clouds._fitting import fit_plane
from fracscope.plugin._window import new_window
from fracscope.widgets.scene._event_layer import MOST_AT_REST
from fracscope.widgets.scene._views import look

EVENTS = 1_000_000


def measure() -> dict[str, Any]:
    catalog, dock = synthetic_cloud(EVENTS), new_window()
    scene, viewer = dock.scene, dock.scene.viewer

    def frame_s(change: Callable[[int], object], frames: int) -> float:
        def frame(step: int) -> None:
            change(step)
            scene.canvas.widget.grabFramebuffer()  # draws, and waits until it is drawn

        times = []
        for step in range(frames):
            times.append(timed(lambda step=step: frame(step))[0])
            QApplication.processEvents()
        return float(np.median(times))

    def turn(step: int) -> None:
        look(viewer, 40.0 + 3 * step, 22.0)

    def lasso_beside_its_frame() -> dict[str, float]:
        rows = np.arange(MOST_AT_REST)
        flat = dataclasses.replace(catalog, positions=catalog.positions * (1, 1, 0.05))
        fit_s = np.median([timed(lambda: fit_plane(flat, rows))[0] for _ in range(5)])
        scene.set_time(None)
        scene.fit_view()  # at rest, so all of the 100,000 are drawn
        return {"fit_100k_s": float(fit_s), "frame_100k_s": frame_s(lambda _: None, 5)}

    show_s = frame_s(lambda _: scene.add(catalog), 1)
    ours_s = frame_s(turn, 30)
    play_s = frame_s(lambda step: dock.bar.slider.setValue(500 + 5 * step), 30)
    lasso = lasso_beside_its_frame()
    size, camera = float(np.median(scene.active.layer.size)), viewer.scene.camera
    zoom, centre = camera.zoom, camera.center
    scene.clear()
    viewer.add_points(catalog.positions, size=size, border_width=0)
    camera.zoom, camera.center = zoom, centre
    peer_s = frame_s(turn, 5)
    viewer.close()
    return {
        "method": f"The median frame while turning {EVENTS:,} events, against plain napari.",
        "ratio": peer_s / ours_s,
        "ours_s": ours_s,
        "peer_s": peer_s,
        "playing_frame_s": play_s,
        "first_picture_s": show_s,
        **lasso,
    }


if __name__ == "__main__":
    report(__doc__, measure)
