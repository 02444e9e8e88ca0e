"""One simulated heating as layers and plots, with the measurement that is set against it."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from qtpy.QtWidgets import QWidget

from fracscope.core._errors import InputError
from fracscope.core.coda._figures_axes import PERCENT
from fracscope.core.coda._result import CodaResult
from fracscope.core.coda.heating import _figures as figures
from fracscope.core.coda.heating import _summary as summary
from fracscope.core.coda.heating._comparison import HeatingComparison, compare_with_heating
from fracscope.core.coda.heating._result import HeatingSimulation
from fracscope.core.data._arrays import Floats
from fracscope.core.project._project import Step
from fracscope.widgets._controls import soon
from fracscope.widgets._plots import Plot, PlotDock
from fracscope.widgets._results import StepDisplay
from fracscope.widgets.coda._focus import Focus
from fracscope.widgets.coda.heating._specimen import Specimen
from fracscope.widgets.scene._state import Scene

_UNSTATED_ZERO = "The share depends on a time zero that the files do not state; check it in Coda."


def _close_in(axes: Axes, measured: Floats) -> None:
    """A measurement over a few kelvin would be a dot beside simulations over hundreds."""
    span = np.nanmax(measured) - np.nanmin(measured)
    if span < np.ptp(axes.get_xlim()) / 2:
        low, high = np.nanmin(measured) - span / 20, np.nanmax(measured) + span / 20
        heights: list[float] = []
        for x, y in (np.transpose(line.get_xydata()) for line in axes.lines):
            heights += [*y[(low <= x) & (x <= high)], *np.interp((low, high), x, y, np.nan, np.nan)]
        bottom, top = np.nanmin(heights), np.nanmax(heights)
        axes.set(xlim=(low, high), ylim=(bottom - (top - bottom) / 20, top + (top - bottom) / 20))


class HeatingDisplay(StepDisplay):
    """It lasts while the simulated series is open."""

    def __init__(self, scene: Scene, step: Step, previous: StepDisplay | None) -> None:
        super().__init__(scene, step)
        self.comparison: HeatingComparison | None = None
        self._measured: CodaResult | None = None
        self._simulations: list[HeatingSimulation] = [self.result]
        self._against: figures.Along = "temperature_c"
        self._refusal = ""
        # The old layers go first, or napari would number the new ones' names.
        for layer in previous.own_layers if previous else ():
            scene.remove_layer(layer)
        self.specimen = Specimen(scene, self.result)
        scene.show(self.result.series)
        self.specimen.link(Focus.of(scene, self.result.series))
        self._page = Plot(scene, self._draw_comparison)
        pages: dict[str, QWidget] = {"Comparison": self._page}
        for title, draw in (
            ("Heat", figures.draw_temperature),
            ("Fields", figures.draw_fields),
            ("Rock", figures.draw_velocities),
        ):
            pages[title] = Plot(scene, partial(draw, result=self.result))
        self._show_pages(pages, previous)
        if previous is None:
            PlotDock.of(scene).take_share(scene, 0.42)
        soon(self, self.specimen.take_the_view)
        scene.data_changed.emit()

    @property
    def is_open(self) -> bool:
        return self.result.series in self._scene.datasets

    @property
    def own_layers(self) -> list[Any]:
        return self.specimen.layers

    def compare(self, measured: CodaResult | None, against: figures.Along) -> None:
        """With this simulation, and the latest open one of each other law of velocities."""
        scene = self._scene
        done = [step.result for step in scene.history.steps if step.method == "heating"]
        done = [own for own in done if own.series in scene.datasets]
        by_law = {own.parameters.velocities: own for own in [*done, self.result]}
        wanted = measured, list(by_law.values()), against
        if wanted == (self._measured, self._simulations, self._against):
            return
        self._measured, self._simulations, self._against = wanted
        self.comparison, self._refusal = None, ""
        try:
            if measured:
                self.comparison = compare_with_heating(measured, self._simulations)
        except InputError as error:
            self._refusal = str(error)
        if PlotDock.holds(scene, self._page):
            self._page.redraw()

    def words(self) -> tuple[str, Sequence[str]]:
        headline, details = summary.headline(self.result), summary.details(self.result)
        if (comparison := self.comparison) is None:
            return headline, details
        lines = [*summary.comparison_details(comparison), f"{headline}.", *details]
        return summary.comparison_headline(comparison), lines

    @property
    def warnings(self) -> Sequence[str]:
        compared = self.comparison.warnings if self.comparison else [self._refusal]
        unstated = self.comparison is not None and self.comparison.measured.series.zero_s is None
        return [*compared, *[_UNSTATED_ZERO] * unstated, *self.result.warnings]

    def remove(self) -> None:
        super().remove()
        self.specimen.close()

    def _draw_comparison(self, figure: Figure) -> None:
        if comparison := self.comparison:
            figures.draw_comparison(figure, comparison, self._against)
            heats = comparison.measured.series.known["temperature_c"]
            by_strain = self._against == "strain"
            _close_in(figure.axes[0], PERCENT * comparison.strain_at(heats) if by_strain else heats)
        else:
            figures.draw_simulations(figure, self._simulations, self._against)
