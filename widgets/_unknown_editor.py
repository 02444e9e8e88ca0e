"""The editor of an inversion's unknown: fixed, bounded, or with a prior."""

from collections.abc import Callable
from typing import Any

from magicgui.widgets import ComboBox, Container, LineEdit
from qtpy.QtWidgets import QSizePolicy

from fracscope.core._errors import InputError
from fracscope.core._parameters import Parameter
from fracscope.core._unknown import Unknown

_PARTS = ("value", "lower bound", "upper bound", "spread")


class UnknownEditor:
    """`widgets` hold the entries, and `rows` lay them out."""

    def __init__(self, declared: Parameter, label: str, scale: float) -> None:
        self._declared = declared
        self._scales = (scale, scale, scale, 1.0 if declared.logarithmic else scale)
        self._mode = ComboBox(choices=["fixed", "bounded", "prior"])
        self._edits = value, low, high, spread = [LineEdit() for _ in _PARTS]
        self.widgets = [self._mode, *self._edits]
        self.rows = [
            _side_by_side(label, self._mode, value),
            _side_by_side(
                "   min, max, " + ("×÷" if declared.logarithmic else "±"), low, high, spread
            ),
        ]
        self._mode.changed.connect(self.arrange)
        self.present = True

    def explain(self) -> None:
        for edit, part in zip(self._edits, _PARTS, strict=True):
            edit.tooltip = f"{self._declared.help} This is its {part}."
        self._mode.tooltip = "Held at the value; free between bounds; or also drawn to the value."

    def arrange(self) -> None:
        for row, wanted in zip(self.rows, (True, self._mode.value != "fixed"), strict=True):
            if row.native.parent() is not None:  # or it would flash up as a window of its own
                row.visible = self.present and wanted
        self._edits[3].enabled = self._mode.value == "prior"

    def read(self, read_number: Callable[[str, str], float]) -> Unknown:
        count, label = (
            {"fixed": 1, "bounded": 3, "prior": 4}[self._mode.value],
            self._declared.label,
        )
        numbers = [
            float(f"{read_number(edit.value, f'{label}: its {part}') * scale:.12g}")
            for edit, part, scale in zip(self._edits[:count], _PARTS, self._scales, strict=False)
        ]
        if count > 1 and not numbers[1] <= numbers[0] <= numbers[2]:
            raise InputError(f"{label} does not lie between its bounds; correct one of them.")
        return Unknown(*numbers)

    def write(self, unknown: Unknown) -> None:
        """The entries that its mode does not use stay as they are."""
        self._mode.value = unknown.mode
        for edit, number, scale in zip(
            self._edits, vars(unknown).values(), self._scales, strict=True
        ):
            if number is not None:
                edit.value = f"{number / scale:.12g}"


def _side_by_side(label: str, *widgets: Any) -> Any:
    made = Container(widgets=widgets, layout="horizontal", labels=False, label=label)
    for widget in widgets:  # or three entries would be wider than the dock
        widget.native.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    if isinstance(widgets[0], ComboBox):
        made.native.layout().setStretch(0, 8)
        made.native.layout().setStretch(1, 3)
    made.margins = (0, 0, 0, 0)
    made.native.layout().setSpacing(2)
    return made
