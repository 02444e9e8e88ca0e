"""Inputs that stay where they are: a project holds their path and checksum."""

import hashlib
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fracscope.core._errors import InputError
from fracscope.core._files import checksum
from fracscope.core.project._folders import project_folder

Tick = Callable[[], None]
# Checksums of this run, by path and stamp.
_KNOWN: dict[tuple[Path, str], str] = {}


@dataclass(frozen=True)
class Link:
    """`stamp` sums up sizes and modification times; while it holds, nothing is read to check."""

    path: str
    relative_path: str
    sha256: str
    stamp: str

    @classmethod
    def to(cls, path: Path, project: Path, tick: Tick) -> "Link":
        try:
            relative = Path(os.path.relpath(path, project)).as_posix()
        except ValueError:  # on another drive
            relative = path.name
        return cls(str(path), relative, _checksum(path, tick), _stamp(path))

    def find(self, project: Path, tick: Tick, thorough: bool) -> tuple[Path, bool]:
        """Where the input is now, and whether it is as it was."""
        name = Path(self.relative_path).name
        places = (project / self.relative_path, Path(self.path), project.parent / name)
        present = [path.resolve() for path in places if name and (path.is_file() or path.is_dir())]
        if not present:
            raise InputError(
                f"the linked {self.path} is missing; put it back, or beside the project's folder"
            )
        for path in dict.fromkeys(present):
            if not thorough and _stamp(path) == self.stamp:
                _KNOWN.setdefault((path, self.stamp), self.sha256)
            if _checksum(path, tick, afresh=thorough) == self.sha256:
                return path, True
        return present[0], False


def size_of(path: Path) -> int:
    return sum(file.stat().st_size for _, file in _files(path))


def _files(path: Path) -> list[tuple[str, Path]]:
    if not path.is_dir():
        return [("", path)]
    found = []
    for parent, folders, names in os.walk(path):
        # A project may be saved in the folder of its own records, and is no part of them.
        folders[:] = [name for name in folders if not _is_project(Path(parent, name))]
        found += [file for name in names if (file := Path(parent, name)).is_file()]
    return sorted((file.relative_to(path).as_posix(), file) for file in found)


def _is_project(folder: Path) -> bool:
    being_saved = folder.name.startswith(".") and folder.suffix == ".part"
    return being_saved or project_folder(folder) is not None


def _stamp(path: Path) -> str:
    facts = [(name, file.stat().st_size, file.stat().st_mtime_ns) for name, file in _files(path)]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _checksum(path: Path, tick: Tick, afresh: bool = False) -> str:
    """Of a folder: that of the lines `checksum  name`, one a file, in order of name."""
    key = path, _stamp(path)
    if afresh or key not in _KNOWN:
        if path.is_dir():
            lines = "".join(f"{checksum(file, tick)}  {name}\n" for name, file in _files(path))
            _KNOWN[key] = hashlib.sha256(lines.encode()).hexdigest()
        else:
            _KNOWN[key] = checksum(path, tick)
    return _KNOWN[key]
