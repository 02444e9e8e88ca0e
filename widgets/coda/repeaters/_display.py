"""One search as rings in the scene, a table and plots, which share a chosen family."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from matplotlib.figure import Figure
from qtpy.QtCore import Signal
from qtpy.QtWidgets import QWidget

from fracscope.core.coda.repeaters._figures import draw_family, draw_similarity, draw_timeline
from fracscope.core.coda.repeaters._summary import details, headline
from fracscope.core.project._project import Step
from fracscope.widgets._plots import Plot, PlotDock
from fracscope.widgets._results import StepDisplay
from fracscope.widgets.coda.repeaters._rings import FamilyRings
from fracscope.widgets.coda.repeaters._table import FamilyTable
from fracscope.widgets.scene._state import Scene


class RepeatersDisplay(StepDisplay):
    chosen = Signal(int)

    def __init__(self, scene: Scene, step: Step, previous: StepDisplay | None) -> None:
        super().__init__(scene, step)
        search, self.family = self.result, 0
        self.rings: FamilyRings | None = None
        pages: dict[str, QWidget] = {}
        if search.families:
            table, timeline = FamilyTable(search), Plot(scene, self._draw_timeline)
            traces = Plot(scene, self._draw_traces)
            pages = {"Families": table, "Family traces": traces, "Families in time": timeline}
            self.rings = FamilyRings(scene, search, self)
            timeline.canvas.mpl_connect("button_press_event", self._click_timeline)
            for view in (table, self.rings):
                view.picked.connect(self.choose)
                self.chosen.connect(view.mark)
        pages["Similarity"] = Plot(scene, partial(draw_similarity, search=search))
        self._show_pages(pages, previous)

    @property
    def is_open(self) -> bool:
        return all(dataset in self._scene.datasets for dataset in self.step.inputs[:2])

    @property
    def own_layers(self) -> list[Any]:
        return [self.rings.layer] if self.rings else []

    def words(self) -> tuple[str, Sequence[str]]:
        return headline(self.result), details(self.result)

    def choose(self, family: int) -> None:
        if family == self.family or self.removed or not 0 <= family < len(self.result.families):
            return
        self.family = family
        self.chosen.emit(family)
        for title in ("Family traces", "Families in time"):
            page: Any = self.pages[title]
            if PlotDock.holds(self._scene, page):
                page.redraw()

    def _draw_traces(self, figure: Figure) -> None:
        draw_family(figure, self.result, self.family)

    def _draw_timeline(self, figure: Figure) -> None:
        draw_timeline(figure, self.result, self.family)

    def _click_timeline(self, event: Any) -> None:
        if event.inaxes and event.button == 1 and not event.canvas.toolbar.mode:
            self.choose(round(event.ydata) - 1)
