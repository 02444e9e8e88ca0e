"""The samples, in a window."""

from typing import Any

from fracscope.core._errors import InputError
from fracscope.plugin._reader import dock_if_in_window
from fracscope.sample_projects._stimulation import stimulation
from fracscope.widgets.scene._event_layer import layer_data


def stimulation_layers() -> list[Any]:
    """napari's sample command. In a window, the analysis starts once the events are shown."""
    site, dock = stimulation(), dock_if_in_window()
    if dock is not None:
        scene = dock.scene
        if scene.holds_own_data:
            raise InputError("The sample is a site of its own; remove your event layers first.")
        scene.clear()
        scene.add(site.injection)

        def analyse() -> None:
            scene.data_changed.disconnect(analyse)
            panel = dock.open_panel("Diffusivity")
            panel.form.fill(vars(site.parameters))
            panel.fit()

        scene.data_changed.connect(analyse)
    return [layer_data(site.catalog)]
