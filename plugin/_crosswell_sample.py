"""The crosswell sample as it runs in a window."""

from typing import Any

from fracscope.core._progress import Progress
from fracscope.core.data._shots import Shots
from fracscope.core.data._well import Wells
from fracscope.core.project._project import Project
from fracscope.core.waves._execution import Execution
from fracscope.core.waves._results import Migration
from fracscope.widgets.project._document import Document
from fracscope.widgets.waves._cutting import cut_in_scene, fracture_to_cut

_PLOT = (
    "It simulates records between the holes, and inverts them for the rock's velocities. It then "
    "simulates records before and after a fracture opens, and migrates their difference."
)


class CrosswellSample:
    """The bare `survey` is on show until the project, which has its records, is made."""

    def __init__(self, dock: Any, wells: Wells, survey: Shots) -> None:
        self._dock, self._scene, self._survey = dock, dock.scene, survey
        self._panels = {"fwi": dock.open_panel("Waveform inversion")}
        self._panels["migrate"] = dock.panels["Migration"]
        for dataset in (wells, survey):
            self._scene.show(dataset)
        self._scene.show_whole_site(True)
        for panel in self._panels.values():
            panel.expect()
            panel.notes.say(_PLOT, headline="The synthetic sample takes a few minutes.")
        inversions, images = (panel.mailbox for panel in self._panels.values())
        execution = Execution(
            watch=lambda fit: (images if isinstance(fit, Migration) else inversions).append(fit)
        )

        def work(progress: Progress) -> Project:
            from fracscope.sample_projects._crosswell_project import crosswell_project

            return crosswell_project(progress, execution)

        self._scene.tasks.start("Preparing the sample", work, self._show, self._end)

    def _show(self, project: Project) -> None:
        scene = self._scene
        # First, so that the layers which showed the iterations keep the last.
        scene.history.replace([*scene.history.steps, *project.history])
        for step in project.history:
            self._panels[step.method].show_step(step)
        for dataset in project.datasets:
            if not (isinstance(dataset, Wells) and scene.site.wells):
                scene.show(dataset)
        scene.close(self._survey)
        self._end()
        for step in project.history:
            self._panels[step.method].recall(step)
        scene.picks.reset(project.fractures)
        display = self._dock.open_panel("Migration").display
        cut_in_scene(scene, display.item, fracture_to_cut(scene))
        display.item.layer.opacity = 0.85  # so that the holes behind it show
        display.bring_forward("Fracture cut")
        scene.show_view("3D")
        self._mark_saved()

    def _mark_saved(self, _: object = None) -> None:
        """Only once the slices are drawn, since their colour limits would count as a change."""
        if self._scene.drawing.current:
            self._scene.drawing.start("Slicing", lambda _: None, self._mark_saved, lambda _: None)
        else:
            Document.of(self._scene).mark_saved()

    def _end(self, failure: str = "") -> None:
        for panel in self._panels.values():
            panel.conclude(failure)
        if failure:
            self._scene.viewer.status = failure
