"""A stack's attributes as a volume in the scene."""

from collections.abc import Sequence

from fracscope.core.project._project import Step
from fracscope.widgets._results import StepDisplay, VolumeDisplay
from fracscope.widgets.scene._state import Scene


class AttributeDisplay(VolumeDisplay):
    def __init__(self, scene: Scene, step: Step, previous: StepDisplay | None) -> None:
        super().__init__(scene, step)
        is_new = self.item is None
        if previous:  # first, or napari would number the new layer's name
            previous.remove()
        self._show_volume(previous)
        scene.site.show_only(self.result.volume)
        if is_new:
            scene.show_whole_site(True)

    def words(self) -> tuple[str, Sequence[str]]:
        result, depths = self.result, self.result.volume.grid.depth
        first, last = (1e3 * time for time in result.time_range_s)
        return (
            f"{result.traces:,} traces, at depths of {depths[0]:,.0f} to {depths[-1]:,.0f} m.",
            [
                f"From {first:g} to {last:g} ms, by {result.converted_by}. For a region, use "
                "Threshold or Paint in the Region tab."
            ],
        )
