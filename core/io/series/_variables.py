"""The named arrays in NumPy's, MATLAB's, HDF5 and WAV files. Nothing is ever unpickled."""

import math
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory

Variables = dict[str, NDArray[Any]]
_DEEPEST = 4
_CURE = "save fewer traces, or shorter ones"


def load_variables(path: Path, format_name: str) -> Variables:
    """Structures are flattened, with names such as run.data. A bare array has no name."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about parts that are not read
            return dict(_LOADERS[format_name](path))
    except InputError:
        raise
    except Exception as error:  # on damaged files the libraries raise errors of every class
        if "pickle" in str(error).lower() or "object" in str(error).lower():
            raise InputError(
                "It holds Python objects, which are never loaded; save plain arrays of numbers."
            ) from error
        raise InputError(f"It is damaged or cut short, as {format_name}; save it again.") from error


def _npy(path: Path) -> Iterator[tuple[str, NDArray[Any]]]:
    mapped = np.load(path, mmap_mode="r", allow_pickle=False)
    require_memory(mapped.nbytes + 6.0 * mapped.size, "Reading it", _CURE)
    yield from _flattened("", np.array(mapped))


def _npz(path: Path) -> Iterator[tuple[str, NDArray[Any]]]:
    with zipfile.ZipFile(path) as archive:
        require_memory(3.0 * sum(own.file_size for own in archive.infolist()), "Reading it", _CURE)
    with np.load(path, allow_pickle=False) as stored:
        for name in stored.files:
            yield from _flattened(name, stored[name])


def _matlab(path: Path) -> Iterator[tuple[str, NDArray[Any]]]:
    from scipy.io import loadmat, whosmat

    count = sum(math.prod(shape) for _, shape, _ in whosmat(path, appendmat=False))
    require_memory(max(20.0 * count, 3.0 * path.stat().st_size), "Reading it", _CURE)
    for name, value in loadmat(path, appendmat=False, simplify_cells=True).items():
        if not name.startswith("__"):
            yield from _flattened(name, value)


def _flattened(name: str, value: Any, depth: int = 0) -> Iterator[tuple[str, NDArray[Any]]]:
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    elif isinstance(value, np.ndarray) and value.dtype == object:
        value = list(value.ravel())
    if isinstance(value, list) and value and all(isinstance(own, dict) for own in value):
        value = {field: [own.get(field) for own in value] for field in value[0]}
    if isinstance(value, list) and all(np.isscalar(own) for own in value):
        value = np.array(value)
    if isinstance(value, list):  # a cell array, whose traces may differ in length
        value = {str(number): own for number, own in enumerate(value, start=1)}
    if isinstance(value, dict):
        for field, own in value.items() if depth < _DEEPEST else ():
            yield from _flattened(f"{name}.{field}".lstrip("."), own, depth + 1)
    elif isinstance(value, np.ndarray) or np.isscalar(value):
        values = np.asarray(value)
        yield name, np.char.decode(values, errors="replace") if values.dtype.kind == "S" else values


def _hdf5(path: Path) -> Iterator[tuple[str, NDArray[Any]]]:
    import h5py

    with h5py.File(path, "r") as file:
        found: dict[str, Any] = {}
        # Links, and data that lie in other files, are not followed.
        file.visititems(lambda name, item: found.update({name: item}))
        sets = {
            name: own
            for name, own in found.items()
            if isinstance(own, h5py.Dataset) and own.shape is not None
            if not (own.external or own.is_virtual)
        }
        require_memory(sum(own.nbytes + 12.0 * own.size for own in sets.values()), "It", _CURE)
        for name, own in sets.items():
            if not name.startswith("#") and own.attrs.get("MATLAB_class") != b"char":
                yield from _flattened(name.replace("/", "."), _content(own, sets))
        for owner in (file, *sets.values()):
            yield from ((k, np.asarray(v)) for k, v in owner.attrs.items() if np.isscalar(v))


def _content(dataset: Any, sets: dict[str, Any]) -> Any:
    import h5py

    if h5py.check_dtype(ref=dataset.dtype) is h5py.Reference:
        cells = [sets.get(dataset.file[own].name[1:]) for own in dataset[()].ravel() if own]
        return [np.squeeze(own[()])[()] for own in cells if own and own.dtype.kind in "fiu"]
    # MATLAB stores its axes in reverse.
    return dataset[()].T if "MATLAB_class" in dataset.attrs else dataset[()]


def _wav(path: Path) -> Iterator[tuple[str, NDArray[Any]]]:
    from scipy.io import wavfile

    require_memory(6.0 * path.stat().st_size, "Reading it", _CURE)
    rate, samples = wavfile.read(path)
    yield from (("", samples), ("sample_rate", np.array(rate)))


_LOADERS = {"npy": _npy, "npz": _npz, "MATLAB": _matlab, "HDF5": _hdf5, "WAV": _wav}
