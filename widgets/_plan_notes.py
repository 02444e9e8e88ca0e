"""What a job will cost, kept current as its settings change."""

from collections.abc import Callable, Sequence
from typing import Any

from qtpy.QtCore import QTimer, Signal

from fracscope.core._errors import InputError
from fracscope.widgets._controls import Notes
from fracscope.widgets._tasks import TaskRunner


class PlanNotes(Notes):
    """`prepare` gives the planning to do, or None if there is nothing to plan for.

    `words` gives a plan's headline, its details and its warnings.
    """

    changed = Signal()

    def __init__(
        self,
        prepare: Callable[[], Callable[[], Any] | None],
        words: Callable[[Any], tuple[str, str, Sequence[str]]],
    ) -> None:
        super().__init__()
        self._prepare, self._words, self._stale = prepare, words, True
        self.plan: Any = None
        self.refused = False
        # A runner of its own, so that a plan holds up neither slices nor analyses.
        self.tasks = TaskRunner(self)
        self._pause = QTimer(self, interval=300, singleShot=True)
        self._pause.timeout.connect(self._start)

    @property
    def is_current(self) -> bool:
        return not (self._stale or self.tasks.current)

    def renew(self) -> None:
        self.tasks.cancel_all()
        self._stale, self.refused = True, False
        self.setEnabled(False)  # greyed, as it describes other settings
        self._pause.start()

    def showEvent(self, event: Any) -> None:
        if self._stale:
            self._pause.start()

    def _start(self) -> None:
        if not self.isVisible():
            return
        self._stale = False
        try:
            work = self._prepare()
        except InputError as error:
            self._show(None, str(error))
            return
        if work is None:
            self._show(None)
            return

        def unless_outdated(progress: Any) -> Any:
            progress(0.0, "Planning")
            return work()

        def refuse(message: str) -> None:
            if not task.cancelled:
                self._show(None, message)

        task = self.tasks.start("Planning", unless_outdated, self._show, refuse)

    def _show(self, plan: Any, refusal: str = "") -> None:
        self.plan, self.refused = plan, bool(refusal)
        self.setEnabled(True)
        if plan is None:
            self.say(error=refusal)
        else:
            headline, details, warnings = self._words(plan)
            self.say(details, headline=headline, warnings=warnings)
        self.changed.emit()
