"""The seismogram files among files, folders and archives."""

import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.io._sniffing import head_of
from fracscope.core.io.waveforms._sniffing import (
    ARCHIVE_ERRORS,
    HEAD_BYTES,
    archive_members,
    files_in,
    is_archive,
    waveform_format,
)

MOST_FILE_BYTES = 2 * 10**9
MOST_UNPACKED_BYTES = 50 * 10**9
MOST_FILES = 1_000_000


class Spool:
    """One nameless scratch file into which archives are unpacked, so no member chooses a path."""

    def __init__(self) -> None:
        self.file = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the dataset
        weakref.finalize(self, self.file.close)
        self._size = 0
        self._room = min(MOST_UNPACKED_BYTES, 0.9 * shutil.disk_usage(tempfile.gettempdir()).free)

    def add(self, head: bytes, rest: IO[bytes], progress: Progress) -> tuple[int, int]:
        """Where the content begins, and its length. Stated sizes are not trusted."""
        first, piece = self._size, head
        while piece:
            progress(0.0, "Unpacking")
            self._size += self.file.write(piece)
            if self._size > self._room or self._size - first > MOST_FILE_BYTES:
                raise InputError(
                    f"It unpacks to more than {self._room / 1e9:.0f} GB, or holds a file of over "
                    f"{MOST_FILE_BYTES / 1e9:.0f} GB; unpack the part you need and open that."
                )
            piece = rest.read(2**22)
        self.file.flush()
        return first, self._size - first


@dataclass(frozen=True, slots=True, eq=False)
class Member:
    """A seismogram file. `path` is the file itself or, with a spool, its archive."""

    name: str
    format: str
    path: Path
    size: int
    modified_ns: int
    spool: Spool | None = None
    offset: int = 0

    def content(self, first: int = 0, count: int | None = None) -> Any:
        """Some of the bytes, mapped into memory."""
        count = self.size - first if count is None else min(count, self.size - first)
        try:
            if self.spool is None:
                now = self.path.stat()
                if (now.st_size, now.st_mtime_ns) != (self.size, self.modified_ns):
                    raise InputError(f"{self.name} has changed on the disk; open it again.")
            source = self.spool.file if self.spool else self.path
            return np.memmap(source, np.int8, "c", self.offset + first, (count,))
        except OSError as error:
            raise InputError(
                f"{self.name} cannot be read ({error.strerror}); put it back, or open it again."
            ) from error


class Finder:
    """`others` counts the files that are no seismograms, and `faults` lists damaged archives."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._spool: Spool | None = None
        self.others: list[str] = []
        self.faults: list[str] = []

    def find(self, paths: Iterable[Path]) -> list[Member]:
        found: list[Member] = []
        files = (file for path in paths for file in (files_in(path) if path.is_dir() else [path]))
        for file in dict.fromkeys(files):
            for member in self._members(file):
                found.append(member)
                if len(found) > MOST_FILES:
                    raise InputError(f"There are over {MOST_FILES:,} files; open fewer at a time.")
        return found

    def _members(self, path: Path) -> Iterator[Member]:
        self._progress(0.0, "Looking for records")
        head, facts = head_of(path, HEAD_BYTES), path.stat()
        if found := waveform_format(head):
            yield Member(path.name, found, path, facts.st_size, facts.st_mtime_ns)
        elif is_archive(head):
            yield from self._unpacked(path, facts.st_mtime_ns)
        else:
            self.others.append(path.name)

    def _unpacked(self, path: Path, modified_ns: int) -> Iterator[Member]:
        try:
            for label, stream in archive_members(path):
                self._progress(0.0, "Unpacking")
                name, head = label.replace("\\", "/").rpartition("/")[2], stream.read(HEAD_BYTES)
                if found := waveform_format(head):
                    self._spool = self._spool or Spool()
                    offset, size = self._spool.add(head, stream, self._progress)
                    yield Member(name, found, path, size, modified_ns, self._spool, offset)
                else:
                    self.others.append(name)
        except InputError:
            raise
        except ARCHIVE_ERRORS as error:
            self.faults.append(f"{path.name} is a damaged or locked archive ({error})")
