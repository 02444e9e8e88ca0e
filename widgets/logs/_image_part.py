"""The controls for picking fractures on borehole images."""

from typing import Any

import numpy as np
from qtpy.QtCore import Signal
from qtpy.QtWidgets import QWidget

from fracscope.core._errors import InputError
from fracscope.core.reflection.logs._images import plane_words
from fracscope.core.reflection.logs._parameters import ImageParameters
from fracscope.widgets._controls import Notes, button, combo, row, stack
from fracscope.widgets._forms import ParameterForm
from fracscope.widgets.logs._desk import LogDesk
from fracscope.widgets.logs._picker import Picker

_ACTION = "Pick on an image"
_HINT = (
    "Click three or more points along a fracture in the Borehole images tab. A right click takes "
    "one back, and the wheel runs along the hole."
)
_NO_IMAGES = "This log has no borehole image; open one, as LAS arrays, a wide table or .npz."


class ImagePart(QWidget):
    added = Signal()

    def __init__(self, desk: LogDesk) -> None:
        super().__init__()
        self._desk, self._picks, self.picker = desk, desk.scene.picks, Picker(desk)
        self.form, self.notes = ParameterForm(ImageParameters), Notes()
        self.kind = combo(("as the images say", "open", "closed"), "The note that the pick gets")
        self.add_button = button("Add pick", self._add, "To the scene's fractures")
        self.clear_button = button("Clear", self.picker.clear, "Forget the clicks")
        self.undo_button = button("Undo", self._picks.undo, "Take back the last pick")
        buttons = row(self.add_button, self.clear_button, self.undo_button)
        stack(self, self.form, row("Mark", self.kind), buttons, self.notes, margin=4).addStretch()
        self.form.changed.connect(self._take_form)
        for changed in (self.picker.changed, desk.changed, self._picks.changed):
            changed.connect(self._describe)
        desk.moved.connect(self._suggest)
        self._describe()

    def state(self) -> dict[str, Any]:
        return {"form": self.form.texts(), "clicks": self.picker.clicks.tolist()}

    def restore(self, state: dict[str, Any]) -> None:
        self.form.set_texts(state["form"])
        self.picker.set_clicks(np.array(state["clicks"], dtype=float).reshape(-1, 4))

    def _take_form(self) -> None:
        try:
            self.picker.set_parameters(self.form.values())
        except InputError:
            self._describe()

    def _suggest(self) -> None:
        diameter = self.picker.diameter_at(self._desk.depth)
        self.form.fields["diameter"].suggest(
            "needed" if np.isnan(diameter) else f"{1e3 * diameter:.0f}"
        )

    def _describe(self) -> None:
        desk, count = self._desk, len(self.picker.clicks)
        self.add_button.setEnabled(False)
        self.clear_button.setEnabled(count > 0)
        self.undo_button.setEnabled(self._picks.next_undo == _ACTION)
        self._suggest()
        with self.notes.showing_errors():
            self.form.values()
            if count < 3 or not desk.images:
                self.notes.say(_HINT if desk.images else _NO_IMAGES)
                return
            headline, details = plane_words(*self.picker.measure())
            lack = ["With no well, the hole is taken as vertical; open its survey to add the pick."]
            self.notes.say(*details, headline=headline, warnings=lack * (desk.well is None))
            self.add_button.setEnabled(desk.well is not None)

    def _add(self) -> None:
        if self._desk.log and (well := self._desk.well):
            with self.notes.showing_errors():
                plane, evidence = self.picker.measure()
                note = self.kind.currentText() if self.kind.currentIndex() else evidence.verdict
                self._picks.add(_ACTION, [plane.fracture(well, note, self._desk.log.synthetic)])
                self.kind.setCurrentIndex(0)
                self.picker.clear()
                self.added.emit()
