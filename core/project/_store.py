"""A project's arrays. Each file is named after its checksum, so a save never changes one."""

import hashlib
import json
import math
import os
import re
import uuid
import weakref
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import checksum, sync_folder

DATA = "data"
_ARRAY_FILE = re.compile(r"[0-9a-f]{64}\.(npy|json)")
_SCRATCH_FILE = re.compile(r"\.[0-9a-f]{32}\.(part|json)")
_SLAB_BYTES, _LAZY_ABOVE_BYTES = 2**27, 2**29
# The file name of each living Dask array, by its id: finding it again means computing the array.
_LAZY_NAMES: dict[int, str] = {}


class Store:
    """With no folder it only names arrays. `tick` is called often, and cancels by raising."""

    def __init__(self, project: Path | None, tick: Callable[[], None]) -> None:
        self._folder, self._tick = project and project / DATA, tick
        self._used: set[str] = set()
        self._added: list[Path] = []

    def put(self, array: Any) -> str:
        lazy = not isinstance(array, np.ndarray)
        name = _LAZY_NAMES.get(id(array)) if lazy else self._name(array, lambda piece: None)
        if self._folder is None:
            return name or self._name(array, lambda piece: None)
        if name is None or not self._holds(name, trusting=lazy):
            name = self._write(array, self._folder)
        if lazy:
            _remember(array, name)
        self._used.add(name)
        return name

    def get(self, name: str) -> Any:
        if self._folder is None or not _ARRAY_FILE.fullmatch(name):
            raise ValueError(name)
        path = self._folder / name
        if not self._holds(name):
            raise InputError(f"its file {DATA}/{name[:8]}… is missing or damaged")
        if path.suffix == ".json":
            return np.array([str(text) for text in json.loads(path.read_bytes())], dtype=object)
        # Mapped first, so that a header cannot claim more memory than the file has bytes.
        mapped = np.load(path, mmap_mode="r", allow_pickle=False)
        if mapped.nbytes <= _LAZY_ABOVE_BYTES or mapped.ndim < 3:
            return np.array(mapped)
        import dask.array

        lazy = dask.array.from_array(mapped, (1,) * (mapped.ndim - 3) + (128,) * 3, name=False)
        _remember(lazy, name)
        return lazy

    def settle(self) -> None:
        if self._folder:
            sync_folder(self._folder)

    def take_back(self) -> None:
        """Remove what a failed save added."""
        for path in self._added:
            path.unlink(missing_ok=True)

    def sweep(self) -> None:
        """Remove the arrays that are no longer used, and what cut-off saves left behind."""
        assert self._folder is not None
        for path in [*self._folder.iterdir(), *self._folder.parent.iterdir()]:
            ours = path.parent == self._folder and _ARRAY_FILE.fullmatch(path.name)
            if (ours and path.name not in self._used) or _SCRATCH_FILE.fullmatch(path.name):
                path.unlink(missing_ok=True)

    def _holds(self, name: str, trusting: bool = False) -> bool:
        assert self._folder is not None
        path = self._folder / name
        return path.is_file() and (trusting or checksum(path, self._tick) == path.stem)

    def _write(self, array: Any, folder: Path) -> str:
        scratch = folder / f".{uuid.uuid4().hex}.part"
        try:
            with scratch.open("xb") as file:
                name = self._name(array, file.write)
                file.flush()
                os.fsync(file.fileno())
            if not (folder / name).exists():
                self._added.append(folder / name)
            scratch.replace(folder / name)
        finally:
            scratch.unlink(missing_ok=True)
        return name

    def _name(self, array: Any, write: Callable[[bytes], object]) -> str:
        digest = hashlib.sha256()
        for piece in _pieces(array):
            self._tick()
            digest.update(piece)
            write(piece)
        return digest.hexdigest() + (".json" if array.dtype == object else ".npy")


def _remember(array: Any, name: str) -> None:
    if id(array) not in _LAZY_NAMES:
        weakref.finalize(array, _LAZY_NAMES.pop, id(array), None)
    _LAZY_NAMES[id(array)] = name


def _pieces(array: Any) -> Iterator[bytes]:
    if array.dtype == object:
        yield json.dumps([str(text) for text in array]).encode()
        return
    # The .npy header is written here, so that no NumPy release can change a file's name.
    shape = tuple(map(int, array.shape))
    header = f"{{'descr': '{array.dtype.str}', 'fortran_order': False, 'shape': {shape}, }}"
    header += " " * (-(len(header) + 11) % 64) + "\n"
    yield b"\x93NUMPY\x01\x00" + len(header).to_bytes(2, "little") + header.encode()
    yield from _slabs(array)


def _slabs(array: Any) -> Iterator[bytes]:
    row_bytes = math.prod(array.shape[1:]) * array.dtype.itemsize
    if row_bytes > _SLAB_BYTES:
        for row in array:
            yield from _slabs(row)
        return
    rows = _SLAB_BYTES // max(row_bytes, 1)
    for first in range(0, len(array), rows):
        yield np.asarray(array[first : first + rows], dtype=array.dtype).tobytes()
