"""Chooses how two-way time becomes depth: check shots, a 1D model or one velocity."""

from pathlib import Path

from qtpy.QtCore import Signal
from qtpy.QtWidgets import QFileDialog, QLineEdit, QWidget

from fracscope.core._errors import Cancelled, InputError
from fracscope.core.data._time_depth import TimeDepth
from fracscope.core.io.seismic._check_shots import read_time_depth
from fracscope.widgets._controls import Notes, button, row, stack
from fracscope.widgets._forms import read_number
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.seismic._shared import SharedTimeDepth


class TimeDepthChooser(QWidget):
    """All choosers of a scene show one value, which is saved with the project."""

    changed = Signal()

    def __init__(self, scene: Scene, notes: Notes) -> None:
        super().__init__()
        self._scene, self._notes, self._shared = scene, notes, SharedTimeDepth.of(scene)
        self.velocity = QLineEdit()
        self.velocity.setToolTip("One velocity for all depths, in m/s; empty for none")
        self.open_button = button(
            "Open…", self._choose, "Check shots (depth and time), or a 1D model (depth and Vp)"
        )
        stack(self, row("Time–depth", self.velocity, self.open_button))
        self.velocity.editingFinished.connect(self._take_velocity)
        self._shared.changed.connect(self._follow)
        self._show()

    @property
    def current(self) -> TimeDepth | None:
        return self._shared.current

    def set(self, value: TimeDepth | None) -> None:
        self._shared.set(value)

    def open(self, path: Path) -> None:
        with self._notes.showing_errors():
            try:
                value, report = self._scene.tasks.wait_for(
                    f"Reading {path.name}", lambda _: read_time_depth(path)
                )
            except Cancelled:
                return
            self.set(value)
            reach = f"{value.depth_m[0]:,.0f} to {value.depth_m[-1]:,.0f} m"
            self._notes.say(
                *report.assumptions, headline=f"{value.name}: {reach}.", warnings=report.cautions
            )

    def _choose(self) -> None:
        if chosen := QFileDialog.getOpenFileName(self, "Open check shots or a 1D model")[0]:
            self.open(Path(chosen))

    def _take_velocity(self) -> None:
        if not self.velocity.isModified():
            return
        self.velocity.setModified(False)
        text = self.velocity.text().strip().removesuffix("m/s")
        with self._notes.showing_errors():
            speed = read_number(text, "The velocity") if text else None
            if speed is not None and not 100 <= speed <= 20_000:
                raise InputError(f"The velocity is {speed:g} m/s; give 100 to 20,000 m/s.")
            self.set(None if speed is None else TimeDepth.uniform(speed))
        self._show()

    def _follow(self) -> None:
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        self.velocity.setText(self.current.name if self.current else "")
        self.velocity.setPlaceholderText("velocity (m/s)")
        self.velocity.setCursorPosition(0)
