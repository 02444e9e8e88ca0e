"""napari's reader: File → Open, drag and drop, and `viewer.open`."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from fracscope.core._errors import Cancelled, InputError
from fracscope.core.io._suffixes import is_surely_ours
from fracscope.core.project._folders import project_folder

Paths = str | Sequence[str]
_NO_LAYERS = [(None,)]


def get_reader(path: Paths) -> Callable[[Paths], list[Any]] | None:
    known = all(project_folder(item) or is_surely_ours(item) for item in _as_list(path))
    return read_layers if known else None


def read_layers(paths: Paths) -> list[Any]:
    return [layer for path in _as_list(paths) for layer in _read_layer(path)] or _NO_LAYERS


def _read_layer(path: Path) -> list[Any]:
    from fracscope.core.data._catalog import Catalog
    from fracscope.core.io._options import ReadOptions
    from fracscope.core.io._read import read
    from fracscope.widgets.scene._event_layer import layer_data

    dock = dock_if_in_window()
    if dock is None:
        dataset = None if project_folder(path) else read(path, ReadOptions())
        if not isinstance(dataset, Catalog):
            raise InputError(f"{path.name} can be shown only in a napari window; open one first.")
        return [layer_data(dataset)]

    from fracscope.widgets.importing._opening import read_in_window, review_files

    if project_folder(path):
        review_files(dock.scene, [path])
        return []
    try:
        dataset = read_in_window(dock.scene, path, ReadOptions())
        dock.open_panel("Data")  # where assumptions and warnings are shown
        if isinstance(dataset, Catalog):
            return [layer_data(dock.scene.make_room_for(dataset))]
        dock.scene.add(dataset)
    except Cancelled:
        pass
    except InputError:
        review_files(dock.scene, [path])  # the dialog gives the reason, and the means to cure it
    return []


def dock_if_in_window() -> Any:
    """The current window's dock; None where there is no window, and maybe no Qt."""
    import napari

    if napari.current_viewer() is None:
        return None
    from fracscope.plugin._window import current_dock

    return current_dock()


def _as_list(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | Path) else [Path(path) for path in paths]
