"""napari's writer: File → Save Selected Layers."""

from typing import Any

from fracscope.core.io._catalog_writer import write_catalog
from fracscope.widgets.scene._event_layer import METADATA_KEY


def write_events(path: str, data: Any, attributes: dict[str, Any]) -> list[str]:
    """Write the layer's whole catalog, however few of its events are drawn."""
    catalog = attributes["metadata"].get(METADATA_KEY)
    if catalog is None:
        # napari may pick this writer for any points, which must then be saved as they always were.
        from napari_builtins.io import napari_write_points

        return [napari_write_points(path, data, attributes)]
    write_catalog(catalog, path)
    return [path]
