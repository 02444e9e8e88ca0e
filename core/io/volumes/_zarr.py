"""Zarr, versions 2 and 3: a group as xarray writes it, or bare arrays."""

import json
import math
import re
from pathlib import Path
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport
from fracscope.core.io._field_names import field_of
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.volumes._dimensions import letter_of
from fracscope.core.io.volumes._fields import UNNAMED
from fracscope.core.io.volumes._labelled import from_dataset
from fracscope.core.io.volumes._lazy import as_field, float_type
from fracscope.core.io.volumes._raw import RawField, RawVolume
from fracscope.core.io.volumes._stated_grid import on_stated_grid

_METADATA = ("zarr.json", ".zarray", ".zmetadata")


def read_zarr(path: Path, options: ReadOptions, report: ReadReport) -> RawVolume:
    import xarray

    _refuse_pickles(path)
    try:
        arrays = _arrays(path)
        if not _names_dimensions(path):
            if dataset := None if options.spacing else _with_axes(arrays, options, report):
                return from_dataset(dataset, options, report)
            return _from_bare(arrays, options, report)
        dataset = xarray.open_dataset(
            path, engine="zarr", consolidated=False, decode_timedelta=False, cache=False
        )
        return from_dataset(dataset, options, report)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, KeyError, TypeError) as error:
        cause = str(error).partition("\n")[0][:150]
        raise InputError(f"It is not a readable Zarr store ({cause}); export it again.") from error


def _names_dimensions(path: Path) -> bool:
    """Whether it is a group whose arrays name their dimensions."""
    files = (*path.glob("*/zarr.json"), *path.glob("*/.zattrs"))
    named = re.compile(rb'"(dimension_names|_ARRAY_DIMENSIONS)"\s*:\s*\[\s*"')
    return any(named.search(file.read_bytes()) for file in files)


def _refuse_pickles(path: Path) -> None:
    for file in (f for name in _METADATA for form in (name, f"*/{name}") for f in path.glob(form)):
        try:
            text = json.dumps(json.loads(file.read_bytes()))
        except ValueError as error:
            raise InputError(f"Its {file.name} is damaged; export it again.") from error
        if re.search(r'"(id|name)": "(numcodecs\.)?pickle"', text):
            raise InputError("It holds pickled objects, which are never loaded; save numbers only.")


def _arrays(path: Path) -> dict[str, Any]:
    import zarr

    store = zarr.open(str(path), mode="r")
    if isinstance(store, zarr.Array):
        return {path.stem if field_of(path.stem).name else UNNAMED: store}
    return dict(sorted(store.arrays()))


def _with_axes(arrays: dict[str, Any], options: ReadOptions, report: ReadReport) -> Any:
    """A dataset from a plain group that holds an array of coordinates for each axis, or None."""
    import dask.array
    import xarray

    axes = {letter_of(name, None, {}): name for name in arrays if arrays[name].ndim == 1}
    for order in [options.axis_order] if options.axis_order else ["tzyx", "zyx", "xyz"]:
        names = [axes.get(letter, "") for letter in order]
        shape = tuple(arrays[name].shape[0] for name in names if name)
        fields = {name: array for name, array in arrays.items() if array.shape == shape}
        if all(names) and fields:
            if len(set(shape)) < len(shape) and not options.axis_order:
                report.warnings.append(
                    f"The axes were taken to be {', '.join(names)}, the slowest first; if that is "
                    "wrong, set the axis order (--axis-order)."
                )
            variables = {
                name: xarray.Variable(
                    names, dask.array.from_zarr(array), dict(array.attrs), {"chunks": array.chunks}
                )
                for name, array in fields.items()
            }
            coordinates = {
                name: (name, arrays[name][:], dict(arrays[name].attrs)) for name in names
            }
            return xarray.Dataset(variables, coordinates)
    return None


def _from_bare(arrays: dict[str, Any], options: ReadOptions, report: ReadReport) -> RawVolume:
    numeric = {name: array for name, array in arrays.items() if array.dtype.kind in "fiub"}
    if not numeric:
        raise InputError("It holds no array of numbers; choose the folder of the array itself.")
    shape = max((array.shape for array in numeric.values()), key=math.prod)
    kept = {name: array for name, array in numeric.items() if array.shape == shape}
    if others := [name for name in arrays if name not in kept]:
        report.warnings.append(f"Left out {', '.join(others)}, which have another shape.")
    total = sum(array.size * float_type(array.dtype).itemsize for array in kept.values())
    fields = {
        name: RawField(as_field(array, total, array.chunks), str(array.attrs.get("units", "")))
        for name, array in kept.items()
    }
    return on_stated_grid(fields, options, report)
