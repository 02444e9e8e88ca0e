"""The Coda panel's form: in the units of its series, and filled from the traces."""

import math
from contextlib import suppress
from functools import partial
from typing import Any

from qtpy.QtCore import Signal

from fracscope.core._errors import InputError
from fracscope.core.coda._figures_axes import lapse_unit
from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.data._series import TraceSeries
from fracscope.widgets._forms import ParameterForm
from fracscope.widgets._tasks import Latest
from fracscope.widgets.coda._units import suit_units
from fracscope.widgets.scene._state import Scene

Values = dict[str, Any]


def _suggested(series: TraceSeries, time_zero: float | None, _: object) -> Values:
    from fracscope.core.coda._defaults import suggest

    return {"low": None, "high": None} | suggest(series, time_zero)


class CodaForm(ParameterForm):
    failed = Signal(str)

    def __init__(self, scene: Scene) -> None:
        super().__init__(CodaParameters)
        self._scene, self._blank = scene, self.texts()
        self._series: TraceSeries | None = None
        # The first arrival, of a series whose files give no time zero.
        self._guess: float | None = None
        self._awaits_suggestion = False
        self._work = Latest(scene.drawing, self.fill, self.failed.emit)

    @property
    def guessed_zero(self) -> str:
        """What stands in for a time zero that nobody has given; empty if it is known."""
        series, entered = self._series, self.entry("time_zero")
        if series is None or series.zero_s is not None:
            return ""
        if entered is None:
            return "the first sample"
        is_guess = self._guess is not None and math.isclose(entered, self._guess)
        return "the first arrival" * is_guess

    def begin(self, series: TraceSeries | None) -> None:
        self._work.stop()
        self._series, self._guess = series, None
        self.set_texts(self._blank)
        if series:
            suit_units(self, series)
            zero, (_, size) = series.zero_s, lapse_unit(series)
            stated = zero is not None and f"{zero / size + 0.0:.6g}"
            self.fields["time_zero"].suggest(stated or "the first sample")
            self.suggest()

    def entry(self, name: str) -> Any:
        """A value as it stands, or None if it cannot be read."""
        with suppress(InputError):
            return self.fields[name].read()
        return None

    def suggest(self) -> None:
        """An entered time zero stays. Whatever fills the form meanwhile has the last word."""
        if series := self._series:
            time_zero, self._awaits_suggestion = self.entry("time_zero"), True
            self._work.stop()
            take = partial(self._take, time_zero is None)
            self._work = work = Latest(self._scene.drawing, take, self.failed.emit)
            self.destroyed.connect(lambda: work.stop())
            work.ask("Reading", lambda: partial(_suggested, series, time_zero))

    def fill(self, values: Any) -> None:
        self._awaits_suggestion = False
        super().fill(values)

    def set_texts(self, texts: Any) -> None:
        self._awaits_suggestion = False
        super().set_texts(texts)

    def _take(self, is_guess: bool, values: Values) -> None:
        if is_guess:
            self._guess = values["time_zero"]
        if self._awaits_suggestion:
            self.fill(values)
        self.changed.emit()
