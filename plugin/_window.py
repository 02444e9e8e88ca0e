"""The napari window with the Fracscope dock."""

import gc
from pathlib import Path
from typing import Any

import napari
from npe2 import PluginManifest
from npe2.manifest.utils import import_python_name
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QApplication, QSizePolicy

from fracscope.widgets._dock import MainDock
from fracscope.widgets.scene._canvas import has_window, main_window

_PAGES = ("Data", "Region", "Volume", "Pick", "Project")
_WINDOW_SIZE = (1600, 950)


class FracscopeDock(MainDock):
    def __init__(self, napari_viewer: Any) -> None:
        offered = PluginManifest.from_file(Path(__file__).with_name("napari.yaml")).contributions
        code = {command.id: command.python_name for command in offered.commands}
        panels = {
            widget.display_name: import_python_name(code[widget.command])
            for widget in offered.widgets
            if widget.command != "fracscope.dock"
        }
        pages = {title: panels.pop(title) for title in _PAGES}
        super().__init__(napari_viewer, pages, panels)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)


def dock_of(viewer: Any) -> MainDock:
    """The viewer's Fracscope dock, which is opened if need be."""
    for widget in viewer.window.dock_widgets.values():
        if isinstance(widget, MainDock):
            return widget
    frame, dock = viewer.window.add_plugin_dock_widget("fracscope", "Fracscope")
    main_window(viewer).resizeDocks([frame], [dock.sizeHint().width()], Qt.Orientation.Horizontal)
    return dock


def current_dock() -> MainDock | None:
    """The dock of the window in use; None if napari runs without one."""
    viewer = napari.current_viewer()
    return dock_of(viewer) if has_window(viewer) else None


def new_window() -> MainDock:
    viewer = napari.Viewer(title="Fracscope", ndisplay=3)
    window = main_window(viewer)
    screen = window.screen().availableGeometry()
    if window.width() < _WINDOW_SIZE[0] and not window.isMaximized():
        width, height = min(_WINDOW_SIZE[0], screen.width()), min(_WINDOW_SIZE[1], screen.height())
        window.setGeometry(screen.x(), screen.y(), width, height)
    dock = dock_of(viewer)
    QApplication.processEvents()
    # napari collects garbage at each layer's removal, which would walk all its libraries.
    gc.freeze()
    return dock
