"""The Gathers page: any shot of the open records, and its change from a baseline."""

from dataclasses import dataclass
from functools import partial

from matplotlib.figure import Figure
from qtpy.QtCore import QObject
from qtpy.QtWidgets import QCheckBox

from fracscope.core._plotting import plain_text
from fracscope.core._progress import Progress
from fracscope.core.data._shots import Shots
from fracscope.widgets._controls import button, soon
from fracscope.widgets._exports import export_shots
from fracscope.widgets._plots import PlotDock
from fracscope.widgets._tasks import Latest
from fracscope.widgets.scene._state import Scene
from fracscope.widgets.waves._choosers import ShotsChooser
from fracscope.widgets.waves._pages import ChosenShot, ShotPlot


@dataclass(frozen=True)
class Processing:
    low: float | None = None
    high: float | None = None
    normalise: bool = True

    @property
    def note(self) -> str:
        cuts = (("from", self.low), ("to", self.high))
        return " ".join(f"{word} {cut:g} Hz" for word, cut in cuts if cut) or "unfiltered"


# The filtered records and baseline, their difference, and how they were made.
Prepared = tuple[Shots, Shots | None, Shots | None, Processing]


def _prepare(shots: Shots, baseline: Shots | None, how: Processing, progress: Progress) -> Prepared:
    from fracscope.core.waves._records import band_passed, time_lapse_difference

    shots = band_passed(shots, how.low, how.high)
    if baseline is None:
        return shots, None, None, how
    baseline = band_passed(baseline, how.low, how.high)
    return shots, baseline, time_lapse_difference(shots, baseline, how.normalise), how


class GathersPage(ShotPlot):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene, self._draw_gather)
        self.how, self._message = Processing(), ""
        self.prepared: Prepared | None = None
        self.records, self.baseline = ShotsChooser(scene), ShotsChooser(scene, none="No baseline")
        self.baseline.box.setToolTip("Earlier records, to be subtracted")
        self.each_trace = QCheckBox("Balance traces", checked=True)
        self.each_trace.setToolTip("Scale each trace by its own peak")
        self.export_button = button("Export…", self._export, "All shots, filtered and subtracted")
        self.add_controls(
            self.records, self.baseline, self.sources, self.sensors, self.each_trace,
            self.export_button,
        )  # fmt: skip
        self._work = work = Latest(scene.drawing, self._show, self._fail)
        self.destroyed.connect(lambda: work.stop())
        self.records.chosen.connect(self.prepare)
        self.baseline.chosen.connect(self.prepare)
        self.each_trace.clicked.connect(self._follow_shot)

    def prepare(self) -> None:
        if self.records.current:
            work = partial(_prepare, self.records.current, self.baseline.current, self.how)
            self._work.ask("Filtering", lambda: work)

    def _show(self, prepared: Prepared | None) -> None:
        self.prepared = prepared
        self.export_button.setEnabled(prepared is not None)
        self.offer(prepared[0] if prepared else None)

    def _fail(self, message: str) -> None:
        self._message = message
        self._show(None)

    def _draw_gather(self, figure: Figure) -> None:
        from fracscope.core.waves._figures_gathers import draw_gather

        if self.prepared is None:
            figure.text(0.5, 0.5, plain_text(self._message), ha="center", wrap=True)
            return
        shots, baseline, difference, how = self.prepared
        change = (baseline, difference) if baseline and difference else None
        style = self.each_trace.isChecked(), how.note
        draw_gather(figure, shots, self.source, self.sensor, change, *style)

    def _export(self) -> None:
        if self.prepared:
            export_shots(self._scene, self, self.prepared[2] or self.prepared[0])


class Gathers(QObject):
    """Opens the page when a source is clicked, and keeps it as the panel in use says."""

    @classmethod
    def of(cls, scene: Scene) -> "Gathers":
        return scene.findChild(cls) or cls(scene)

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._scene = scene
        self._page: GathersPage | None = None
        self._inputs: tuple[Shots | None, Shots | None] = None, None
        self._how = Processing()
        ChosenShot.of(scene).clicked.connect(self._follow_click)
        scene.data_changed.connect(self._follow_data)

    @property
    def page(self) -> GathersPage | None:
        return self._page if self._page and PlotDock.holds(self._scene, self._page) else None

    def follow(self, records: Shots | None, baseline: Shots | None, how: Processing) -> None:
        if (page := self.page) and (records, baseline) != self._inputs:
            page.records.choose(records)
            page.baseline.choose(baseline)
        self._inputs, self._how = (records, baseline), how
        if page and page.how != how:
            page.how = how
            page.prepare()

    def open(self, records: Shots | None = None) -> GathersPage:
        """With the panel's records, unless others are given."""
        if (page := self.page) is None:
            page = self._page = GathersPage(self._scene)
            page.records.choose(self._inputs[0])
            page.baseline.choose(self._inputs[1])
            size = self._scene.canvas.size
            PlotDock.of(self._scene).show_pages({"Gathers": page})
            soon(self, partial(self._scene.refit_view, size))
        if records and records is not page.records.current:
            page.baseline.choose(None)
            page.records.choose(records)
        page.how = self._how
        page.prepare()
        dock = PlotDock.of(self._scene)
        dock.setCurrentWidget(page)
        dock.parent().show()
        return page

    def _follow_click(self, shots: Shots) -> None:
        """A page that is showing that shot already stays in front."""
        pages = self._scene.canvas.window.findChildren(ShotPlot)
        if shots.is_recorded and not any(page.shows_chosen_shot for page in pages):
            page, chosen = self.page, ChosenShot.of(self._scene)
            current = page.records.current if page else self._inputs[0]
            self.open(None if current and chosen.among(current) is not None else shots)

    def _follow_data(self) -> None:
        recorded = [i.dataset for i in self._scene.site.surveys if i.dataset.is_recorded]
        if not recorded:
            self._inputs = None, None
            if page := self.page:
                PlotDock.discard_pages(self._scene, [page])
