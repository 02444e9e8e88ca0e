"""A box in which to choose the measurement that simulations are set against."""

from typing import Any

from fracscope.core.data._series import TraceSeries
from fracscope.widgets.coda._choosers import distinct_titles, series_in, simulated_in
from fracscope.widgets.site._choosers import Chooser


class MeasurementChooser(Chooser):
    """The last dv/v of each open series that has temperatures and is not a simulation's."""

    def choose_series(self, series: TraceSeries | None) -> None:
        self.choose(next((own for own in self._offered if own and own.series is series), None))

    def _options(self) -> list[tuple[str, Any]]:
        scene = self._scene
        last = {own.inputs[0]: own.result for own in scene.history.steps if own.method == "coda"}
        measured = [
            own
            for own in series_in(scene)
            if own in last and own not in simulated_in(scene) and "temperature_c" in own.known
        ]
        options = list(zip(distinct_titles(measured), map(last.get, measured), strict=True))
        return options or [("no measured series", None)]

    def _refresh(self) -> None:
        """It turns to what was measured last."""
        before = self._offered
        super()._refresh()
        self.choose(next((own for own in self._offered[::-1] if own not in before), self.current))
