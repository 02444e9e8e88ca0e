"""The Seismic panel's controls of the time view, and the areas that are taken from it."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from qtpy.QtWidgets import QLineEdit, QWidget

from fracscope.core._errors import InputError
from fracscope.core._records import Codec
from fracscope.core.data._quantities import quantity_of
from fracscope.core.data._region import Region
from fracscope.core.data._seismic import Seismic
from fracscope.core.io.seismic._writer import write_seismic
from fracscope.core.reflection.stacks._areas import area_between
from fracscope.core.reflection.stacks._attributes import ATTRIBUTES, attribute_traces
from fracscope.core.reflection.stacks._conversion import Conversion
from fracscope.core.reflection.stacks._view import Cursor
from fracscope.widgets._controls import Notes, button, combo, row, stack
from fracscope.widgets._exports import export
from fracscope.widgets._forms import read_number
from fracscope.widgets._tasks import TaskBar
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.seismic._sliders import CursorSliders

if TYPE_CHECKING:
    from fracscope.widgets.seismic._time_view import TimeViewPage

SEGY = "SEG-Y (*.sgy *.segy)"


class ViewPart(QWidget):
    """The view opens when these controls are first seen with data, and not before."""

    def __init__(self, scene: Scene, conversion: Callable[[], Conversion | None]) -> None:
        super().__init__()
        self._scene, self._conversion = scene, conversion
        self.seismic: Seismic | None = None
        self.page: TimeViewPage | None = None
        self.attribute = combo((quantity_of(name).title for name in ATTRIBUTES), "What is shown")
        self.sliders, self.notes = CursorSliders(), Notes()
        self.limits = [QLineEdit(placeholderText=text) for text in ("from", "to")]
        self.area_button = button(
            "Select",
            self._select,
            "The bins with such values on the time slice become the region, at all depths.\n"
            "Or drag an outline on the slice.",
        )
        clear = button("Clear", partial(scene.selection.replace, None), "Clear the region")
        self._area_row = row("Area", *self.limits, self.area_button, clear)
        self.view_button = button("Time view", self.open, "Show it below the scene")
        self.export_button = button("Export SEG-Y…", self._export, "What is shown, for all traces")
        stack(
            self,
            row("Show", self.attribute),
            self.sliders,
            self._area_row,
            row(self.view_button, self.export_button),
            TaskBar(scene.drawing, delay_s=0.3),
            self.notes,
        )
        self.notes.say()
        self.attribute.currentIndexChanged.connect(self.refresh)
        self.sliders.changed.connect(self.refresh)
        scene.selection.changed.connect(self.refresh)
        scene.data_changed.connect(self.refresh)

    @property
    def name(self) -> str:
        return ATTRIBUTES[self.attribute.currentIndex()]

    def follow(self, seismic: Seismic | None) -> None:
        self.seismic = seismic
        self.sliders.suit(seismic)
        self._area_row.setVisible(bool(seismic and seismic.bins))
        if seismic is None and self.page:
            self.page.close()
        if self.isVisible():
            self.open()
        else:
            self.refresh()

    def showEvent(self, event: Any) -> None:
        # Another panel's plot may lie on top; a restored window keeps the one that it had.
        if not (event.spontaneous() and self.page and self.page.is_open):
            self.open()

    def open(self) -> None:
        if self.seismic is None:
            return
        if self.page is None:
            from fracscope.widgets.seismic._time_view import TimeViewPage

            self.page = TimeViewPage(self._scene, self)
            self.page.moved.connect(self.sliders.set)
            self.page.outlined.connect(self._apply)
            self.page.shown.connect(self._describe)
            self.page.failed.connect(self.notes.fail)
        self.page.open()
        self.refresh()

    def refresh(self) -> None:
        if self.seismic and self.page and self.page.is_open:
            self.page.ask(self.seismic, self.name, self.sliders.current, self._conversion())

    def state(self) -> dict[str, Any]:
        return {"attribute": self.name, "cursor": Codec({}).encode(self.sliders.current)}

    def restore(self, state: dict[str, Any]) -> None:
        self.attribute.setCurrentIndex(ATTRIBUTES.index(state["attribute"]))
        self.sliders.set(Codec({}).decode(state["cursor"], Cursor))

    def _describe(self) -> None:
        if self.page and (picture := self.page.picture) and picture.view.seismic is self.seismic:
            if picture.view.gathers:
                self.sliders.suit(self.seismic, picture.view.gathers)
            area = [] if picture.area is None else [f"{picture.area.sum():,} bins in the region."]
            self.notes.say(picture.view.reading(), *area, warnings=picture.cautions)

    def _select(self) -> None:
        with self.notes.showing_errors():
            view = self.page.picture.view if self.page and self.page.picture else None
            wanted = (self.seismic, self.name, self.sliders.current)
            if not view or (view.seismic, view.attribute, view.cursor) != wanted:
                self.open()
                raise InputError("The time slice is not shown yet; select once it is.")
            low, high = (
                read_number(entry.text(), "The threshold") if entry.text().strip() else None
                for entry in self.limits
            )
            assert view.time_slice is not None
            work = partial(area_between, view.seismic, view.time_slice, low, high, view.attribute)
            self._scene.tasks.start("Selecting", lambda _: work(), self._apply, self.notes.fail)

    def _apply(self, region: Region) -> None:
        with self.notes.showing_errors():
            self._scene.selection.apply(region)

    def _export(self) -> None:
        if self.seismic:
            with self.notes.showing_errors():
                write = partial(write_seismic, attribute_traces(self.seismic, self.name))
                export(self._scene, self, f"{self.name}.sgy", SEGY, write)
