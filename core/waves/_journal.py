"""A job's state on disk, from which it resumes."""

import dataclasses
import hashlib
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike, atomic_write

State = TypeVar("State")
_PREFIX = "fracscope-iteration-"
# What does not change a job's result.
_IGNORED = ("name", "memory", "report", "files", "warnings", "frame")


class Journal(Generic[State]):
    """A state is a dataclass of numbers and arrays. Its file is named for all that `job` holds."""

    def __init__(self, folder: PathLike | None, kind: type[State], *job: Any) -> None:
        self._kind, self._path = kind, None
        if folder is not None:
            folder = Path(folder)
            digest = hashlib.sha256(repr(list(kind.__annotations__)).encode())
            _feed(digest, job)
            self._path = folder / f"{_PREFIX}{digest.hexdigest()[:24]}.npz"
            try:
                folder.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(
                    f"Iterations cannot be saved in {folder}: {error.strerror}; choose another "
                    "place."
                ) from error

    def load(self) -> State | None:
        """A file that cannot be read is as good as none: the job starts afresh."""
        if self._path is not None:
            damaged = (OSError, ValueError, TypeError, EOFError, zipfile.BadZipFile)
            with suppress(*damaged), self._path.open("rb") as file, np.load(file) as saved:
                return self._kind(**{n: v if v.ndim else v.item() for n, v in saved.items()})
        return None

    def save(self, state: State) -> None:
        if self._path is not None:
            with atomic_write(self._path) as scratch:
                np.savez(scratch, **vars(state))


def discard(folder: Path) -> None:
    """Remove the saved iterations, and the folder if nothing else is in it."""
    unfinished = f".{'[0-9a-f]' * 32}.npz"  # left by a kill during a save
    for path in [*folder.glob(f"{_PREFIX}*.npz"), *folder.glob(unfinished)]:
        path.unlink(missing_ok=True)
    with suppress(OSError):
        folder.rmdir()


def _feed(digest: Any, value: Any) -> None:
    if dataclasses.is_dataclass(value):
        value = {own.name: getattr(value, own.name) for own in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        value = [pair for pair in value.items() if pair[0] not in _IGNORED]
    if isinstance(value, list | tuple):
        for part in value:
            _feed(digest, part)
    elif isinstance(value, np.ndarray):
        digest.update(f"{value.dtype}{value.shape}".encode())
        digest.update(np.ascontiguousarray(value).data)
    else:
        digest.update(f"{value!r},".encode())
