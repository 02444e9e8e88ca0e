"""The selected fractures' name, colour, set and angles."""

from qtpy.QtGui import QColor
from qtpy.QtWidgets import QColorDialog, QLineEdit, QWidget

from fracscope.core._errors import InputError
from fracscope.core.data._fracture import pole_of
from fracscope.core.fractures._editing import turned
from fracscope.widgets._controls import Notes, button, row, stack
from fracscope.widgets._forms import read_number
from fracscope.widgets.fractures._picks import Picks


class Properties(QWidget):
    def __init__(self, picks: Picks, notes: Notes) -> None:
        super().__init__()
        self._picks, self._notes = picks, notes
        self.name, self.set_name = (
            QLineEdit(placeholderText="Name"),
            QLineEdit(placeholderText="Set"),
        )
        self.strike, self.dip = QLineEdit(), QLineEdit()
        self.colour_button = button("Colour…", self._choose_colour)
        stack(
            self,
            row(self.name, self.set_name, self.colour_button),
            row("Strike (°)", self.strike, "Dip (°)", self.dip),
        )
        self.name.editingFinished.connect(self._rename)
        self.set_name.editingFinished.connect(self._regroup)
        for entry in (self.strike, self.dip):
            entry.editingFinished.connect(self._turn)
        picks.selection_changed.connect(self._refresh)
        picks.restyled.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        single, sets = (
            self._picks.dragged or self._picks.single,
            {f.set_name for f in self._picks.selected},
        )
        self.setEnabled(bool(self._picks.selected))
        self.name.setEnabled(single is not None)
        self.name.setText(single.name if single else "")
        self.set_name.setText(sets.pop() if len(sets) == 1 else "")
        for entry, name in ((self.strike, "strike_deg"), (self.dip, "dip_deg")):
            entry.setEnabled(single is not None and single.origin != "log")
            entry.setText(f"{getattr(single, name):.1f}" if single else "")

    def _rename(self) -> None:
        if self._picks.single and self.name.text().strip():
            self._picks.change("Rename", name=self.name.text().strip())

    def _regroup(self) -> None:
        if self.set_name.isModified():
            self._picks.change("Change the set", set_name=self.set_name.text().strip())

    def _choose_colour(self) -> None:
        colour = QColorDialog.getColor(QColor(self._picks.selected[0].colour), self)
        if colour.isValid():
            self._picks.change("Colour", colour=colour.name())

    def _turn(self) -> None:
        single = self._picks.single
        if single is None or not (self.strike.isModified() or self.dip.isModified()):
            return
        with self._notes.showing_errors():
            strike, dip = (
                read_number(self.strike.text(), "Strike"),
                read_number(self.dip.text(), "Dip"),
            )
            if not 0 <= dip <= 90:
                raise InputError(f"The dip is {dip:g}°; it must lie between 0 and 90°.")
            self._picks.commit("Turn", [single], [turned(single, pole_of(strike, dip))])
