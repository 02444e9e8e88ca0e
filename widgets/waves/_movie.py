"""A simulation's records in the scene, and its wavefield as a layer that plays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from qtpy.QtWidgets import QCheckBox

from fracscope.core._plotting import time_unit
from fracscope.core.data._shapes import as_point
from fracscope.core.data._volume import Volume
from fracscope.core.project._project import Step
from fracscope.widgets._controls import row
from fracscope.widgets._player import Player
from fracscope.widgets._results import StepDisplay
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.site._volume import VolumeItem
from fracscope.widgets.waves._cutting import face_section
from fracscope.widgets.waves._gathers import Gathers
from fracscope.widgets.waves._pages import ChosenShot


def _usual_front(frames: Any) -> tuple[int, float]:
    """The frame in which the wave is half way across, and its strength, which scales them all."""
    strengths = np.array([np.quantile(np.abs(frame), 0.995) for frame in frames])
    crossing = np.flatnonzero(strengths >= 0.02 * strengths.max())
    middle = int(crossing[len(crossing) // 2])
    return middle, float(strengths[middle]) or 1.0


class SimulationDisplay(StepDisplay):
    """`item` draws the movie's `frame`, as slices through its source."""

    def __init__(self, scene: Scene, step: Step, previous: StepDisplay | None) -> None:
        super().__init__(scene, step)
        shots, movie = self.result.shots, self.result.movie
        if previous:
            previous.remove()
        scene.show(shots)
        self.item: VolumeItem | None = None
        self.frame = 0
        if movie:
            self.frame, reach = _usual_front(movie.frames)
            item = self.item = VolumeItem(scene, self._volume(), (-reach, reach))
            item.layer.name = f"Wavefield of {shots.source_name(movie.source)} (synthetic)"
            if all(item.style.across):
                source = shots.frame.convert(shots.sources[movie.source], scene.frame)
                item.restyle(point=as_point(source))
            scene.site.guests.append(item)
            scene.site.show_only(item.dataset)
            item.layer.events.visible.connect(scene.canvas.repaint)
            scene.layer_removed.connect(self._follow_removal)
            ChosenShot.of(scene).choose(shots, movie.source)
            if previous is None:
                face_section(scene, movie.grid)
            scene.fit_view()
        Gathers.of(scene).open(shots)

    @property
    def is_open(self) -> bool:
        return self._scene.site.item_of(self.result.shots) is not None

    @property
    def own_layers(self) -> list[Any]:
        return self.item.layers if self.item else []

    @property
    def time_text(self) -> str:
        times = self.result.movie.times_s
        unit, size = time_unit(float(times[-1]))
        return f"{times[self.frame] / size:.3g} {unit}"

    def words(self) -> tuple[str, Sequence[str]]:
        from fracscope.core.waves._summary import result_rows

        rows = [f"{label}: {text}" for label, text in result_rows(self.result)]
        return f"The records are open as {self.result.shots.title}.", rows

    def show_frame(self, frame: int) -> None:
        if self.item:
            self.frame = frame
            self.item.replace(self._volume())

    def _volume(self) -> Volume:
        movie = self.result.movie
        name = f"Source {self.result.shots.source_name(movie.source)} at {self.time_text}"
        return Volume(name, movie.grid, {"wave_pressure_pa": movie.frames[self.frame]}, None, True)

    def _follow_removal(self, layer: Any) -> None:
        if self.item and layer is self.item.layer:
            item, self.item = self.item, None
            self._scene.site.guests.remove(item)
            item.close()
            self._scene.data_changed.emit()


class MoviePlayer(Player):
    """A movie lasts milliseconds, so the scene's slider of dates cannot play it."""

    def __init__(self, scene: Scene) -> None:
        super().__init__("Play the wavefield", is_busy=lambda: scene.drawing.current)
        self._scene = scene
        self._display: Any = None
        self.switches = [QCheckBox(text) for text in ("Map", "W–E", "S–N")]
        self._slices = row("Slices", *self.switches)
        self.layout().addWidget(self._slices)
        self.moved.connect(self._slide)
        self.started.connect(self._uncover)
        for switch in self.switches:
            switch.clicked.connect(self._switch)
        self.hide()

    def follow(self, display: Any) -> None:
        display = display if display and display.item else None
        if display is self._display:
            return
        self._display = display
        self.stop()
        self.setVisible(display is not None)
        if display:
            self.stand_at(display.frame, len(display.result.movie.frames), display.time_text)
            self._slices.setVisible(min(display.result.movie.grid.shape) > 1)
            for switch, shown in zip(self.switches, display.item.style.across, strict=True):
                switch.setChecked(shown)

    def _slide(self, frame: int) -> None:
        if self._display:
            self._display.show_frame(frame)
            self.label.setText(self._display.time_text)

    def _switch(self) -> None:
        self._display.item.restyle(across=tuple(box.isChecked() for box in self.switches))

    def _uncover(self) -> None:
        self._scene.site.show_only(self._display.item.dataset)
