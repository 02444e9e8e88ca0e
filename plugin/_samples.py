"""The samples, in a window."""

from typing import Any

from fracscope.core._errors import InputError
from fracscope.plugin._reader import dock_if_in_window
from fracscope.sample_projects._stimulation import stimulation
from fracscope.widgets.scene._event_layer import layer_data


def stimulation_layers() -> list[Any]:
    """napari's sample command."""
    dock = dock_if_in_window()
    if dock is None:
        return [layer_data(stimulation().catalog)]
    try:
        open_stimulation(dock)
    except InputError as error:
        dock.open_panel("Data").notes.fail(str(error))
    return []


def open_stimulation(dock: Any) -> Any:
    """Show the sample and start its analysis; returns the panel that will hold the result."""
    scene, site = dock.scene, stimulation()
    if scene.holds_own_data:
        raise InputError("The sample is a site of its own; remove your event layers to open it.")
    scene.add(site.catalog)
    scene.add(site.injection)
    panel = dock.open_panel("Diffusivity")
    panel.form.fill(vars(site.parameters))
    panel.fit()
    return panel
