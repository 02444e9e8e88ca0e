"""One diffusion fit as a plot of the energy."""

from collections.abc import Sequence
from functools import partial

from fracscope.core.coda.scattering._figures import draw_energy
from fracscope.core.coda.scattering._summary import details, headline
from fracscope.core.project._project import Step
from fracscope.widgets._plots import Plot
from fracscope.widgets._results import StepDisplay
from fracscope.widgets.scene._state import Scene


class ScatteringDisplay(StepDisplay):
    def __init__(self, scene: Scene, step: Step, previous: StepDisplay | None) -> None:
        super().__init__(scene, step)
        page = Plot(scene, partial(draw_energy, result=self.result))
        self._show_pages({"Coda energy": page}, previous)

    def words(self) -> tuple[str, Sequence[str]]:
        return headline(self.result), details(self.result)
