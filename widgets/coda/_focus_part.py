"""The controls that choose a record, a channel, and what records are plotted against."""

from typing import Any

from qtpy.QtWidgets import QWidget

from fracscope.core.coda._figures_axes import against_of, choices_of
from fracscope.widgets._controls import combo, refill, row, stack
from fracscope.widgets._player import Player
from fracscope.widgets.coda._focus import Focus
from fracscope.widgets.scene._state import Scene


class FocusPart(QWidget):
    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self._focus: Focus | None = None
        self.player = Player("Step through the records", 200, lambda: scene.drawing.current)
        self.player.slider.setToolTip("The record that is shown; or click one in a plot")
        self.channels = combo(tip="The channel whose traces are shown. All are measured")
        self.against = combo(tip="What the records are plotted against")
        self._channel_row = row("Channel", self.channels)
        stack(self, self._channel_row, row("Against", self.against), self.player)
        self.player.moved.connect(self._choose_record)
        self.channels.currentIndexChanged.connect(self._choose_channel)
        self.against.currentIndexChanged.connect(self._choose_against)
        self.hide()

    def follow(self, focus: Focus | None) -> None:
        if self._focus:
            for signal in self._signals(self._focus):
                signal.disconnect(self._refresh)
        self._focus = focus
        self.player.stop()
        self.setVisible(focus is not None)
        if focus:
            series = focus.series
            names = [series.channel_name(number) for number in range(series.traces.shape[1])]
            refill(self.channels, names, focus.channel)
            self._channel_row.setVisible(len(names) > 1)
            refill(self.against, [against_of(series, own).label for own in choices_of(series)], 0)
            for signal in self._signals(focus):
                signal.connect(self._refresh)
            self._refresh()

    @staticmethod
    def _signals(focus: Focus) -> tuple[Any, ...]:
        return focus.record_changed, focus.channel_changed, focus.against_changed

    def _refresh(self) -> None:
        if focus := self._focus:
            count = len(focus.series.traces)
            self.player.stand_at(focus.record, count, f"{focus.record + 1}/{count}")
            self.channels.setCurrentIndex(focus.channel)
            self.against.setCurrentIndex(choices_of(focus.series).index(focus.against.name))

    def _choose_record(self, record: int) -> None:
        if self._focus:
            self._focus.choose_record(record)

    def _choose_channel(self, channel: int) -> None:
        if self._focus:
            self._focus.choose_channel(channel)

    def _choose_against(self, index: int) -> None:
        if self._focus:
            self._focus.choose_against(choices_of(self._focus.series)[index])
