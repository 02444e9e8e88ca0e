"""Regions as JSON files."""

import dataclasses
import json
import math
import types
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike, atomic_write
from fracscope.core.data import _shapes as shapes
from fracscope.core.data._region import Region
from fracscope.core.data._times import format_time, to_time

_FORMAT, _VERSION = "fracscope-region", 1
# These names are the file format; they must outlive any renaming of the classes.
_SHAPES = {
    "box": shapes.Box,
    "sphere": shapes.Sphere,
    "polygon": shapes.Polygon,
    "lasso": shapes.Lasso,
    "distance_time_lasso": shapes.DistanceTimeLasso,
    "time_range": shapes.TimeRange,
    "magnitude_range": shapes.MagnitudeRange,
    "in_frame": shapes.InFrame,
    "combination": shapes.Combination,
}
_SHAPE_NAMES = {shape: name for name, shape in _SHAPES.items()}


def write_region(region: Region, path: PathLike) -> None:
    """Save a region. It can be applied to any catalog of the same site."""
    document = {"format": _FORMAT, "version": _VERSION, **_encode(region)}
    with atomic_write(Path(path)) as scratch:
        scratch.write_text(json.dumps(document, allow_nan=False) + "\n", encoding="utf-8")


def read_region(path: PathLike) -> Region:
    """Read a region that `write_region` or the Region panel saved."""
    name = Path(path).name
    try:
        document = json.loads(Path(path).read_bytes())
        if document.pop("format") != _FORMAT:
            raise ValueError
        if document.pop("version") > _VERSION:
            raise InputError("It comes from a newer Fracscope; upgrade to open it.")
        return _decode(document, Region)
    except OSError as error:
        raise InputError(
            f"{name}: It cannot be read ({error.strerror}); check the path."
        ) from error
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{name} is not a Fracscope region, or is damaged; save it again from the Region panel."
        ) from error


def _encode(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        named = {"type": _SHAPE_NAMES[type(value)]} if type(value) in _SHAPE_NAMES else {}
        return named | {f.name: _encode(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, np.datetime64):
        return format_time(value)
    return value.item() if isinstance(value, np.generic) else value


def _decode(value: Any, kind: Any) -> Any:
    """A JSON value as the annotated type; a ValueError or its like if it does not fit."""
    origin, arguments = get_origin(kind), get_args(kind)
    if kind == shapes.Shape:
        return _decode(value, _SHAPES[value.pop("type")])
    if origin in (Union, types.UnionType):
        return None if value is None else _decode(value, arguments[0])
    if origin is tuple:
        kinds = [arguments[0]] * len(value) if arguments[-1] is Ellipsis else arguments
        return tuple(_decode(*pair) for pair in zip(value, kinds, strict=True))
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(**{name: _decode(item, hints[name]) for name, item in value.items()})
    if kind is np.datetime64:
        return to_time(value)
    if kind is float and math.isfinite(value):
        return float(value)
    if (origin is Literal and value in arguments) or (kind is str and isinstance(value, str)):
        return value
    raise ValueError(value)
