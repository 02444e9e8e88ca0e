"""The ways to open a file in a window: a button, a drop, or napari's readers."""

import dataclasses
import re
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from qtpy.QtCore import QEvent, QObject
from qtpy.QtWidgets import QFileDialog, QLabel, QWidget

from fracscope.core._errors import Cancelled, InputError
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._read import Dataset, is_waveforms, kind_of_format, read
from fracscope.core.io._suffixes import SUFFIXES, is_candidate, is_surely_ours
from fracscope.core.io.series._reader import read_series
from fracscope.core.io.series._sniffing import holds_series
from fracscope.core.io.shots._reader import holds_records, read_shots
from fracscope.core.io.shots._sniffing import geometry_beside
from fracscope.core.io.waveforms._reader import read_waveforms
from fracscope.core.io.waveforms._sniffing import holds_waveforms
from fracscope.core.project._folders import project_folder
from fracscope.widgets._controls import button, soon, stack
from fracscope.widgets.importing._dialog import ImportDialog, hints_of
from fracscope.widgets.project._document import Document
from fracscope.widgets.scene._state import Scene

_CONDITIONS_NAME = re.compile(
    r"(?i)(^|[\W_])(conditions?|temps?|temperatures?|pressures?|strains?)$"
)


def read_in_window(scene: Scene, path: Path, options: ReadOptions) -> Dataset:
    """Read a file with progress and Cancel, for callers that need it at once."""
    return scene.tasks.wait_for(
        f"Reading {path.name}", partial(read, path, options, hints_of(scene))
    )


def _one_survey(paths: list[Path]) -> list[Path]:
    """The files of records that have no geometry table of their own, and so may share one."""
    return [path for path in paths if holds_records(path) and not geometry_beside(path).is_file()]


def open_files(scene: Scene, paths: Iterable[Path], options: ReadOptions) -> None:
    """Open files as they are guessed. Those that raise a question go to the dialog."""
    given, doubtful = list(paths), []
    records = [path for path in given if is_waveforms(path, options)]
    join: Any = read_waveforms
    if shots := [p for p in _one_survey(given) if kind_of_format(p, options) == "shots"]:
        records, join = shots, lambda files, how, tell: read_shots(files, None, how, tell)
    if series := [path for path in given if kind_of_format(path, options) == "series"]:
        records, join = series, read_series
    further = set(records[1:])
    for path in [path for path in given if path not in further]:
        try:
            if folder := project_folder(path):
                Document.of(scene).open(folder)
                continue
            if path in records[:1]:
                work = partial(join, records, options)
                scene.add(scene.tasks.wait_for("Reading records", work))
            else:
                scene.add(read_in_window(scene, path, options))
        except InputError:
            doubtful += records if path in records[:1] else [path]
        except Cancelled:
            return
    if series and series[0] in doubtful:
        _review_series(scene, series, options)
    review_files(scene, [path for path in doubtful if path not in series])


def _review_series(scene: Scene, paths: list[Path], options: ReadOptions) -> None:
    """One dialog for all the files. A lone one with a name such as temps.csv is the conditions."""
    named = [path for path in paths if _CONDITIONS_NAME.search(path.stem) and path.is_file()]
    if len(named) == 1 < len(paths) and not options.conditions:
        options = dataclasses.replace(options, conditions=str(named[0]))
        paths = [path for path in paths if path != named[0]]
    dialog = ImportDialog(scene, paths[0], further=paths[1:])
    dialog.form.fill(vars(options) | {"kind": "series"})
    dialog.show()


def review_files(scene: Scene, paths: Iterable[Path], kind: str | None = None) -> None:
    """Show the import dialog for each file in turn, and once for all seismograms or repeats."""
    waiting = list(paths)
    sure = [holds_series(path) or _CONDITIONS_NAME.search(path.stem) for path in waiting]
    if waiting and (kind == "series" or (not kind and all(sure) and True in sure)):
        _review_series(scene, waiting, ReadOptions())
        return
    # A table that describes one of the files opens with it.
    own = {geometry_beside(path) for path in waiting if holds_records(path)} if waiting[1:] else ()
    waiting = [path for path in waiting if path not in own]
    tables = [path for path in waiting if kind == "shots" or "geometry" in path.stem.lower()]
    tables = [path for path in tables if not holds_records(path)]
    shots = _one_survey(waiting) if tables or kind == "shots" else []
    if waiting and (folder := project_folder(waiting[0])):
        Document.of(scene).open(folder)
        review_files(scene, waiting[1:])
    elif waiting:
        first, *rest = waiting
        alike = set(filter(holds_waveforms, rest)) if holds_waveforms(first) else set()
        files, entries = [first, *sorted(alike)], {"kind": kind}
        if shots:
            files, entries = (
                shots,
                {"kind": "shots", "geometry": str(tables[0]) if tables else None},
            )
        dialog = ImportDialog(scene, files[0], further=files[1:])
        dialog.form.fill(entries)
        done = {*files, *tables[: bool(shots)]}
        later = [path for path in waiting if path not in done]
        dialog.finished.connect(lambda: review_files(scene, later, kind))
        dialog.show()


def choose_files(scene: Scene, kind: str | None = None) -> None:
    # All files come first, since velocity models often have no ending.
    kinds = f"All files (*);;Known endings ({' '.join(f'*{suffix}' for suffix in SUFFIXES)})"
    paths = QFileDialog.getOpenFileNames(scene.canvas.window, "Open", "", kinds)[0]
    review_files(scene, map(Path, paths), kind)


def open_series(scene: Scene) -> None:
    """Ask for the files of one series of repeated traces."""
    choose_files(scene, "series")


def choose_folder(scene: Scene) -> None:
    if chosen := QFileDialog.getExistingDirectory(scene.canvas.window, "Open a folder"):
        review_files(scene, [Path(chosen)])


class MissingEvents(QWidget):
    """Shown by a panel while there are no events for it to work on."""

    def __init__(self, scene: Scene, any_data: bool = False) -> None:
        super().__init__()
        self._scene, self._any_data = scene, any_data
        opener = button("Open events…", partial(choose_files, scene))
        stack(self, QLabel("This needs an event catalog."), opener)
        scene.data_changed.connect(self._refresh)
        if not self._is_missing:
            self.hide()

    @property
    def _is_missing(self) -> bool:
        return self._scene.is_empty if self._any_data else self._scene.catalog is None

    def _refresh(self) -> None:
        self.setVisible(self._is_missing)


class DropFilter(QObject):
    """While `owner` is on screen, our files dropped on it or on the canvas go to the dialog."""

    def __init__(self, scene: Scene, owner: QWidget) -> None:
        super().__init__(owner)
        self._scene = scene
        owner.setAcceptDrops(True)
        for target in (owner, scene.canvas.drop_target):
            target.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        if event.type() not in (QEvent.Type.DragEnter, QEvent.Type.Drop):
            return False
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # A bare array dropped on the canvas is napari's to open.
        is_ours = is_candidate if watched is self.parent() else is_surely_ours
        known = all(project_folder(path) or is_ours(path) for path in paths)
        if not (paths and self.parent().isVisible() and known):
            return False
        event.acceptProposedAction()
        if event.type() == QEvent.Type.Drop:
            # Later, so that the program that the file came from is not kept waiting.
            soon(self, partial(review_files, self._scene, paths))
        return True
