"""The controls that move the sample's layers through the heating, and through the wave's travel."""

from typing import Any

from qtpy.QtWidgets import QWidget

from fracscope.widgets._controls import button, combo, refill, row, stack
from fracscope.widgets._player import Player

_STAGES = ("Heat as the first step soaks in", "Heat record by record")


class SpecimenPlayers(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._specimen: Any = None
        self.stage = combo(_STAGES, "Which temperature and strain are shown")
        self.view_button = button("View", self._face, "Show the sample, and face it")
        self.heat, self.wave = Player("Play the heating", 150), Player("Play the wavefield")
        for player in (self.heat, self.wave):
            player.started.connect(self._uncover)
        rows = [row(text, own) for text, own in (("Heat", self.heat), ("Wave", self.wave))]
        for line in rows:
            line.layout().itemAt(0).widget().setFixedWidth(42)
        stack(self, row(self.stage, self.view_button), *rows)
        self.stage.currentIndexChanged.connect(self._choose_stage)
        self.heat.moved.connect(self._show_heat)
        self.wave.moved.connect(self._show_wave)
        self.hide()

    def follow(self, specimen: Any) -> None:
        if specimen is not self._specimen:
            self._specimen = specimen
            self.setVisible(specimen is not None)
            for player in (self.heat, self.wave):
                player.stop()
            if specimen:
                specimen.followed.connect(self._refresh)
            self._refresh()

    def state(self) -> list[int]:
        return [self.stage.currentIndex(), self.heat.slider.value(), self.wave.slider.value()]

    def restore(self, state: list[int]) -> None:
        if self._specimen:
            self.stage.setCurrentIndex(state[0])
            self.heat.slider.setValue(state[1])
            self.wave.slider.setValue(state[2])

    def _refresh(self) -> None:
        if specimen := self._specimen:
            refill(self.stage, _STAGES, int(not specimen.is_transient))
            for player, sheet in ((self.heat, specimen.strain), (self.wave, specimen.wavefield)):
                player.stand_at(sheet.frame, len(sheet.stack.frames), sheet.moment)

    def _face(self) -> None:
        self._specimen.take_the_view()

    def _uncover(self) -> None:
        if not any(sheet.is_shown for sheet in self._specimen.sheets):
            self._face()

    def _choose_stage(self, index: int) -> None:
        self._specimen.show_heat(transient=index == 0)
        self._refresh()

    def _show_heat(self, frame: int) -> None:
        self._specimen.show_heat_frame(frame)
        self._refresh()

    def _show_wave(self, frame: int) -> None:
        self._specimen.wavefield.show_frame(frame)
        self._refresh()
