"""Regions as JSON files."""

import json
from pathlib import Path

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike, atomic_write
from fracscope.core._records import MISFITS, Codec
from fracscope.core.data import _shapes as shapes
from fracscope.core.data._region import Region

_FORMAT, _VERSION = "fracscope-region", 1
# These names are the file format; they must outlive any renaming of the classes.
SHAPE_TAGS: dict[str, type] = {
    "box": shapes.Box,
    "sphere": shapes.Sphere,
    "polygon": shapes.Polygon,
    "lasso": shapes.Lasso,
    "distance_time_lasso": shapes.DistanceTimeLasso,
    "time_range": shapes.TimeRange,
    "magnitude_range": shapes.MagnitudeRange,
    "tube": shapes.Tube,
    "cells": shapes.Cells,
    "slab": shapes.Slab,
    "in_frame": shapes.InFrame,
    "combination": shapes.Combination,
}


def write_region(region: Region, path: PathLike) -> None:
    """Save a region. It can be applied to any catalog of the same site."""
    document = {"format": _FORMAT, "version": _VERSION, **Codec(SHAPE_TAGS).encode(region)}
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
        return Codec(SHAPE_TAGS).decode(document, Region)
    except OSError as error:
        raise InputError(
            f"{name}: It cannot be read ({error.strerror}); check the path."
        ) from error
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    except MISFITS as error:
        raise InputError(
            f"{name} is not a Fracscope region, or is damaged; save it again from the Region panel."
        ) from error
