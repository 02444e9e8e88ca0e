"""Saves a project. Whenever it is cut off, the folder holds the old project or the new one."""

import json
import os
import shutil
import uuid
import weakref
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike, sync_folder
from fracscope.core._progress import Progress, no_progress
from fracscope.core._records import Codec
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._seismic import LazyTraces, Seismic
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.data._waveforms import Waveforms
from fracscope.core.io._read import Dataset
from fracscope.core.io.seismic._samples import FileTraces
from fracscope.core.io.waveforms._samples import FileSamples
from fracscope.core.project._folders import MANIFEST, project_folder
from fracscope.core.project._format import DATASET_TAGS, FORMAT, TAGS, VERSION, read_linked
from fracscope.core.project._links import Link, size_of
from fracscope.core.project._project import Project, program_version
from fracscope.core.project._store import DATA, Store

LINK_ABOVE_BYTES = 100_000_000
# Smaller arrays stand in the manifest, or each fracture would cost several files.
_MOST_INLINE = 128
# For each dataset, the checksums of the files that were found to hold just that dataset.
_VERIFIED: weakref.WeakKeyDictionary[Any, str] = weakref.WeakKeyDictionary()


def save_project(
    project: Project,
    path: PathLike,
    *,
    link_above_bytes: float | None = LINK_ABOVE_BYTES,
    progress: Progress = no_progress,
) -> None:
    """Save to a new folder, or over an earlier project. Larger input files are linked, not copied.

    With `link_above_bytes=None` the project holds everything.
    """
    folder = Path(path).resolve()
    check_target(folder)
    # A new project appears under its name only once it is whole.
    is_new = project_folder(folder) is None
    staging = folder.with_name(f".{uuid.uuid4().hex}.part") if is_new else folder
    store = Store(staging, partial(progress, 0.5, "Saving"))
    scratch, committed = staging / f".{uuid.uuid4().hex}.part", False
    try:
        (staging / DATA).mkdir(parents=True, exist_ok=True)
        document = Writer(store, folder, link_above_bytes, progress).document(project)
        store.settle()
        with scratch.open("x", encoding="utf-8") as file:
            file.write(json.dumps(document, indent=1, allow_nan=False) + "\n")
            file.flush()
            os.fsync(file.fileno())
        # From here on, the manifest may name the new arrays.
        committed = True
        scratch.replace(staging / MANIFEST)
        sync_folder(staging)
        if is_new:
            with suppress(FileNotFoundError):
                folder.rmdir()
            staging.rename(folder)
            sync_folder(folder.parent)
    except OSError as error:
        raise InputError(
            f"Could not save {folder.name}: {error.strerror or error}. What was saved before is "
            "unchanged; free some space or choose another place."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)
            if is_new:
                shutil.rmtree(staging, ignore_errors=True)
            elif not committed:
                store.take_back()
    if not is_new:
        with suppress(OSError):  # the next save tries again
            store.sweep()


def check_target(folder: Path) -> None:
    """Refuse a place where saving would harm something."""
    if not folder.parent.is_dir():
        raise InputError(f"The folder {folder.parent} does not exist; create it or choose another.")
    if outer := project_folder(folder.parent):
        raise InputError(f"That place is inside the project {outer.name}; choose one beside it.")
    if project_folder(folder) != folder:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder.name} exists and is not a project; choose a new name.")
        return
    if (folder / DATA).is_symlink():
        raise InputError(f"{folder.name}/{DATA} leads out of the project; save under a new name.")
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        newer = json.loads((folder / MANIFEST).read_bytes())["version"] > VERSION
        if not newer:
            return
    raise InputError(
        f"{folder.name} is damaged or comes from a newer Fracscope, and is not replaced; save "
        "under a new name."
    )


class Writer(Codec):
    """Arrays go to the store, and each dataset is written once, however often it is used."""

    def __init__(
        self, store: Store, folder: Path, link_above_bytes: float | None, progress: Progress
    ) -> None:
        super().__init__(TAGS)
        self._store, self._folder, self._progress = store, folder, progress
        self._link_above = np.inf if link_above_bytes is None else link_above_bytes
        self._ids: dict[int, str] = {}
        self._entries: dict[str, Any] = {}

    def document(self, project: Project) -> dict[str, Any]:
        parts = ("datasets", "region", "named_regions", "fractures", "history", "view")
        body = {name: self.encode(getattr(project, name)) for name in parts}
        head = {"format": FORMAT, "version": VERSION, "program_version": program_version()}
        return head | body | {"data": self._entries}

    def encode(self, value: Any) -> Any:
        if type(value) in DATASET_TAGS.values():
            if id(value) not in self._ids:
                name = self._ids[id(value)] = f"{len(self._ids) + 1}"
                self._entries[name] = self._entry(value)
            return {"type": "dataset", "id": self._ids[id(value)]}
        if (
            isinstance(value, np.ndarray)
            and value.size <= _MOST_INLINE
            and value.dtype.kind in "fiub"
        ):
            layout = {"type": "array", "dtype": value.dtype.str, "shape": value.shape}
            return layout | {"values": self.encode(value.ravel().tolist())}
        if isinstance(value, np.ndarray | FileSamples | LazyTraces) or hasattr(value, "dask"):
            return {"type": "array", "file": self._store.put(value)}
        return super().encode(value)

    def _entry(self, dataset: Dataset) -> dict[str, Any]:
        if isinstance(dataset, Seismic) and isinstance(dataset.traces, FileTraces):
            return self._segy_entry(dataset, dataset.traces.path)
        if not isinstance(dataset, Waveforms):
            return self._linked(dataset) or self.encode_fields(dataset)
        in_files = isinstance(dataset.samples, FileSamples)
        return self._waveform_entry(dataset) if in_files else self.encode_fields(dataset)

    def _linked(self, dataset: Dataset) -> dict[str, Any] | None:
        path, options = dataset.report.path, dataset.report.options
        paths = dataset.files if isinstance(dataset, Shots) else (path,) if path else ()
        if isinstance(dataset, TraceSeries) and dataset.files != paths:
            return None  # a link would not notice a change to its other files
        if not (paths and all(map(Path.exists, paths))):
            return None
        if sum(map(size_of, paths)) <= self._link_above:
            return None
        link, *further = (
            Link.to(own, self._folder, partial(self._progress, 0.2, f"Checking {own.name}"))
            for own in paths
        )
        checksums = "".join(own.sha256 for own in (link, *further))
        frame = dataset.frame if isinstance(dataset, Catalog) else None
        # A lazy volume is its file. Any other dataset is copied unless its file still gives it.
        lazy = isinstance(dataset, Volume) and dataset.is_lazy
        if not lazy and _VERIFIED.get(dataset) != checksums:
            try:
                again = read_linked(paths, options, frame, self._progress)
            except InputError:
                return None
            if self._content(again) != self._content(dataset):
                return None
            _VERIFIED[dataset] = checksums
        entry = {"name": dataset.name, "link": link, "options": options, "frame": frame}
        entry |= {"further_links": further} if further else {}
        return {"type": "linked", **self.encode(entry)}

    def _segy_entry(self, seismic: Seismic, path: Path) -> dict[str, Any]:
        """Linked if the file is large, or if it has changed and so cannot be copied."""
        if not path.exists() or size_of(path) <= self._link_above:
            with suppress(InputError):
                return self.encode_fields(seismic)
        if not path.exists():
            raise InputError(f"The traces in {path} are gone; put the file back, and save again.")
        link = Link.to(path, self._folder, partial(self._progress, 0.2, f"Checking {path.name}"))
        entry = {"name": seismic.name, "link": link, "options": seismic.report.options}
        return {"type": "linked", **self.encode(entry | {"frame": None})}

    def _waveform_entry(self, waveforms: Waveforms) -> dict[str, Any]:
        """Linked if a copy of the samples would be large, or if some cannot be decoded."""
        samples, tick = waveforms.samples, partial(self._progress, 0.2, "Checking the records")
        if len(samples) * samples.dtype.itemsize <= self._link_above:
            with suppress(InputError):
                return self.encode_fields(waveforms)
        if missing := next((path for path in waveforms.sources if not path.exists()), None):
            raise InputError(f"The records in {missing} are gone; put them back, and save again.")
        first, *further = (Link.to(path, self._folder, tick) for path in waveforms.sources)
        entry = {"name": waveforms.name, "link": first, "further_links": further, "frame": None}
        return {"type": "linked", **self.encode(entry | {"options": waveforms.report.options})}

    def _content(self, dataset: Dataset) -> str:
        namer = Writer(Store(None, lambda: None), self._folder, None, no_progress)
        return json.dumps(namer.encode_fields(dataset) | {"report": None})
