"""The record that is being judged, and the decisions made so far. A window has one desk."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from qtpy.QtCore import QObject, Signal

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._components import Span
from fracscope.core.data._record import Record
from fracscope.core.data._record_inputs import Inputs
from fracscope.core.data._region import Region
from fracscope.core.splitting._parameters import SplittingParameters
from fracscope.core.splitting._result import SplittingResult
from fracscope.core.splitting.catalogs._analysis import revise_survey
from fracscope.core.splitting.catalogs._cases import Case
from fracscope.core.splitting.catalogs._pairs import Pairs, list_pairs
from fracscope.core.splitting.catalogs._parameters import Review, SurveyParameters, with_review
from fracscope.widgets._tasks import Latest, Work
from fracscope.widgets.scene._state import Scene


@dataclass(frozen=True)
class Look:
    """As much as could be had of one record, and what stopped the rest."""

    row: int
    parameters: SplittingParameters
    case: Case | None = None
    record: Record | None = None
    result: SplittingResult | None = None
    error: str = ""


def look_at(
    inputs: Inputs, pairs: Pairs, row: int, window: Span | None, own: SplittingParameters,
    progress: Progress,
) -> Look:  # fmt: skip
    case = record = result = None
    try:
        case = Case.of(inputs, pairs, row, window)
        record = case.record(own)
        if case.pick is not None or window is not None:
            result = case.measure(record, own, progress)
    except InputError as error:
        return Look(row, own, case, record, None, str(error))
    return Look(row, own, case, record, result)


def _list(
    inputs: Inputs, parameters: SurveyParameters, region: Region | None, progress: Progress
) -> tuple[Inputs, Pairs, str]:
    """If the records cannot be matched with the events, they are listed alone, with the reason."""
    try:
        return inputs, list_pairs(inputs, parameters, region), ""
    except InputError as error:
        alone = dataclasses.replace(inputs, catalog=None)
        return alone, list_pairs(alone, parameters, None), str(error)


class Desk(QObject):
    """While a batch is on show, its records are the desk's, and each decision revises its step."""

    changed = Signal()
    looked = Signal()
    failed = Signal(str)

    @classmethod
    def of(cls, scene: Scene) -> "Desk":
        return scene.findChild(cls) or cls(scene)

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.scene = scene
        self.inputs: Inputs | None = None
        self.pairs: Pairs | None = None
        self.parameters: SplittingParameters | None = None
        self.reviews: tuple[Review, ...] = ()
        self.look: Look | None = None
        self.display: Any = None
        self.row, self.unmatched = 0, ""
        # The rows in the order in which they are stepped through.
        self.order: Sequence[int] = ()
        self._asked_for: object = None
        self._listing, self._looking, self._revising = (
            Latest(scene.drawing, done, self.failed.emit)
            for done in (self._take_list, self._take_look, self._take_revision)
        )
        scene.cleared.connect(self._clear)

    @property
    def review(self) -> Review:
        assert self.pairs is not None
        key = self.pairs.key(self.row)
        return next((r for r in self.reviews if (r.station, r.time) == key), Review(*key))

    def follow(self, inputs: Inputs, parameters: SurveyParameters) -> None:
        """Keep up with the open data, the region and the form."""
        changed, self.parameters = parameters.measurement != self.parameters, parameters.measurement
        region, least = self.scene.selection.region, parameters.limits.in_force("min_magnitude")
        wanted = inputs, region, parameters.model, parameters.s_speed, least
        if self.display is None and wanted != self._asked_for:
            self._asked_for = wanted
            self._listing.ask("Listing", lambda: partial(_list, inputs, parameters, region))
        elif changed:
            self._look()

    def close(self) -> None:
        """Let go of the records. The decisions stay, in case they are opened again."""
        self._asked_for = self.parameters = self.display = None
        if self.pairs is not None:
            self._take_pairs(None, None)

    def attach(self, display: Any) -> None:
        self.display, self._asked_for, self.unmatched = display, None, ""
        if display is not None:
            step = display.step
            self.reviews = step.parameters.reviews
            self.parameters = self.parameters or step.parameters.measurement
            self._take_pairs(Inputs.of(step.inputs), step.result.pairs)

    def go_to(self, row: int) -> None:
        self.row = row
        self._look()
        self.changed.emit()
        self.scene.canvas.repaint()

    def step(self, count: int) -> None:
        if self.pairs is not None:
            at = self.order.index(self.row) + count
            self.go_to(self.order[min(max(at, 0), len(self.order) - 1)])

    def choose(self, station: int | None = None, event: int | None = None) -> None:
        """Go to a station or an event, and stay with the other as nearly as there are records."""
        assert self.pairs is not None
        pairs, row = self.pairs, self.row
        if event is None:
            rows = np.flatnonzero(pairs.station_of == station)
            gaps = np.abs(pairs.times[rows] - pairs.times[row])
        else:
            rows = np.flatnonzero(pairs.events == event)
            gaps = pairs.station_of[rows] != pairs.station_of[row]
        if len(rows):
            self.go_to(int(rows[gaps.argmin()]))

    def decide(self, accepted: bool | None) -> None:
        """Accept or reject, and go on to the next. None leaves the matter to the limits again."""
        if self.pairs is not None:
            self.set_reviews(with_review(self.reviews, self.review, accepted=accepted))
            if accepted is not None:
                self.step(1)

    def set_window(self, window: Span | None) -> None:
        if self.pairs is not None:
            self.set_reviews(with_review(self.reviews, self.review, window=window))
            self._look()

    def set_reviews(self, reviews: tuple[Review, ...]) -> None:
        self.reviews = reviews
        self._revise()
        self.changed.emit()

    def work_for(self, window: Span | None) -> Work:
        """The measuring of the present record in some window."""
        inputs, pairs, own = self.inputs, self.pairs, self.parameters
        if inputs is None or pairs is None or own is None:
            return lambda progress: None
        return partial(look_at, inputs, pairs, self.row, window, own)

    def _look(self) -> None:
        def prepare() -> Work:
            return self.work_for(self.review.window if self.pairs else None)

        self._looking.ask("Measuring", prepare)

    def _take_look(self, look: Look | None) -> None:
        self.look = look if self.pairs is not None else None
        self.looked.emit()
        self.scene.canvas.repaint()

    def _take_list(self, found: tuple[Inputs, Pairs, str]) -> None:
        if self.display is None and found[0].waveforms in self.scene.datasets:
            self.unmatched = found[2]
            self._take_pairs(*found[:2])

    def _take_pairs(self, inputs: Inputs | None, pairs: Pairs | None) -> None:
        key = self.pairs and self.pairs.key(self.row)
        self.inputs, self.pairs, self.order = inputs, pairs, range(len(pairs or ()))
        if pairs is None:
            self.look, self.unmatched = None, ""
        self.go_to(pairs.rows.get(key, 0) if pairs and key else 0)

    def _revise(self) -> None:
        if self.display is not None and self.display.step.parameters.reviews != self.reviews:
            self._revising.ask("Revising", self._revision)

    def _revision(self) -> Work:
        if self.display is None:
            return lambda progress: (None, None)
        step = self.display.step
        # A fitted set no longer holds, and is too slow to fit again at each key.
        own = dataclasses.replace(step.parameters, reviews=self.reviews, fracture_set=None)
        return lambda progress: (step, revise_survey(step.result, step.inputs, own, progress))

    def _take_revision(self, outcome: tuple[Any, Any]) -> None:
        if self.display is not None and self.display.step is outcome[0]:
            self.display.revise(outcome[1])
            self.changed.emit()
        self._revise()

    def _clear(self) -> None:
        self.reviews = ()
        self.close()
