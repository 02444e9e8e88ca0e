"""Arrays with named dimensions, as xarray gives them from netCDF and Zarr."""

from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Times
from fracscope.core.data._frame import load_crs
from fracscope.core.data._report import ReadReport
from fracscope.core.data._times import TIME_TYPE, to_time
from fracscope.core.io._field_names import FIELD_OF_ROLE
from fracscope.core.io._headers import METRES_IN, split_header, unit_of
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._roles import apply_choices, listed
from fracscope.core.io.volumes._dimensions import axis_role, coordinate_of, letter_of
from fracscope.core.io.volumes._fields import UNNAMED
from fracscope.core.io.volumes._lazy import as_field, float_type
from fracscope.core.io.volumes._placement import RECORD, apply_record
from fracscope.core.io.volumes._raw import Axis, RawField, RawVolume
from fracscope.core.io.volumes._stated_grid import in_order, on_stated_grid
from fracscope.core.io.volumes._surveys import numbered_times

# What xarray calls an array that was saved without a name.
_NO_NAME = "__xarray_dataarray_variable__"


def from_dataset(dataset: Any, options: ReadOptions, report: ReadReport) -> RawVolume:
    names = [str(name) for name in (*dataset.variables, *dataset.dims)]
    chosen = apply_choices({}, options.columns or {}, list(dict.fromkeys(names)))
    dimensions, fields = _fields(dataset, chosen, report)
    coordinates = [coordinate_of(dataset, dimension, chosen) for dimension in dimensions]
    letters = [letter_of(*pair, chosen) for pair in zip(dimensions, coordinates, strict=True)]
    for axis in reversed(range(len(letters))):
        if not letters[axis] and dataset.sizes[dimensions[axis]] == 1:
            del letters[axis], coordinates[axis], dimensions[axis]
            for item in fields.values():
                item.values = item.values[(*[slice(None)] * axis, 0)]
    order = "".join(letters)
    known = len(set(order)) == len(letters) == len(order)
    by_letter = dict(zip(letters, coordinates, strict=True))
    if options.spacing or all(c is None for letter, c in by_letter.items() if letter != "t"):
        return on_stated_grid(fields, options, report, order if known else "")
    if not known or any(c is None for letter, c in by_letter.items() if letter != "t"):
        raise InputError(
            f"Its dimensions {listed(dimensions)} are not each a known axis with coordinates; name "
            "them (--columns east=NAME,north=NAME,depth=NAME), or state the grid (--spacing)."
        )
    for item in fields.values():
        item.values = in_order(item.values, order)
    for letter in set("zyx") - by_letter.keys():  # a slice keeps its place as a lone value
        lone = (c for c in dataset.coords.values() if not c.ndim)
        by_letter[letter] = next((c for c in lone if letter_of("", c, chosen) == letter), None)
    z, y, x = (_axis(by_letter[letter], letter, chosen, options, report) for letter in "zyx")
    raw = RawVolume(z, y, x, fields, crs=None if options.crs else _crs(dataset, report))
    if "t" in order:
        count = dataset.sizes[dimensions[order.index("t")]]
        raw.times = _times(by_letter["t"], count, options, report)
    positive = "" if by_letter["z"] is None else str(by_letter["z"].attrs.get("positive")).lower()
    raw.vertical = positive if positive in ("up", "down") else None
    raw.synthetic = str(dataset.attrs.get("synthetic")).lower() in ("yes", "true", "1")
    if RECORD in dataset.attrs:
        apply_record(raw, dataset.attrs[RECORD])
    return raw


def _fields(
    dataset: Any, chosen: dict[str, str], report: ReadReport
) -> tuple[list[str], dict[str, RawField]]:
    """The dimensions of the largest variables, and each variable that has them."""
    numeric = {
        str(name): array.variable
        for name, array in dataset.data_vars.items()
        if array.dtype.kind in "fiub" and array.ndim >= 2 and not name.endswith(("bnds", "bounds"))
    }
    if not numeric:
        raise InputError("It holds no array of numbers with two or more axes; open a volume.")
    names = {chosen[role]: name for role, name in FIELD_OF_ROLE.items() if role in chosen}
    largest = max(numeric, key=lambda name: (name in names, numeric[name].ndim, numeric[name].size))
    sizes = dict(numeric[largest].sizes)
    steady = {
        d for d in sizes if letter_of(str(d), coordinate_of(dataset, d, chosen), chosen) != "t"
    }
    kept = {name: v for name, v in numeric.items() if set(v.dims) in (set(sizes), steady)}
    if others := [name for name in numeric if name not in kept]:
        report.warnings.append(f"Left out {listed(others)}, with other axes than '{largest}'.")
    total = sum(numeric[largest].size * float_type(v.dtype).itemsize for v in kept.values())
    fields = {}
    for name, variable in kept.items():
        stored = variable.encoding.get("chunksizes") or variable.encoding.get("chunks")
        values = as_field(variable, total, stored)
        absent = [d for d in sizes if d not in variable.dims]
        whole = [*variable.dims, *absent]
        values = values[(..., *[None] * len(absent))].transpose([whole.index(d) for d in sizes])
        values = np.broadcast_to(values, tuple(sizes.values())) if absent else values
        unit = str(variable.attrs.get("units", ""))
        label = str(variable.attrs.get("fracscope_name", UNNAMED if name == _NO_NAME else name))
        fields[name if label in fields else label] = RawField(
            values, unit, names.get(name), name in names
        )
    return list(map(str, sizes)), fields


def _axis(
    coordinate: Any, letter: str, chosen: dict[str, str], options: ReadOptions, report: ReadReport
) -> Axis:
    if coordinate is None:
        report.warnings.append(f"It has no {letter} axis, and is a sheet at {letter} = 0.")
        return Axis(np.zeros(1), letter, "m" if letter == "z" else None)
    label, text = str(coordinate.name), str(coordinate.attrs.get("units", "")).strip()
    if coordinate.dtype.kind not in "fiu":
        raise InputError(f"'{label}' holds no numbers; name the axes (--columns).")
    unit = unit_of(text) or split_header(label)[1]
    given = options.depth_unit if letter == "z" else options.horizontal_unit
    if unit not in (*METRES_IN, "deg") and text not in ("", "1") and not given:
        flag = "--depth-unit" if letter == "z" else "--horizontal-unit"
        raise InputError(f"'{label}' is in {text}, not m, km or ft; set its unit ({flag}).")
    role = axis_role(coordinate, chosen)
    unit = unit if unit in (*METRES_IN, "deg") else "deg" if role in ("lon", "lat") else None
    report.columns[role or letter] = label
    values = np.atleast_1d(coordinate.values)
    # By way of text, a single-precision 0.1 stays 0.1.
    exact = values.astype(str) if values.dtype == np.float32 and unit in ("deg", "km") else values
    return Axis(exact.astype(float), label, unit)


def _times(coordinate: Any, count: int, options: ReadOptions, report: ReadReport) -> Times:
    if coordinate is None:
        return numbered_times(np.arange(float(count)), options, report)
    values = coordinate.values
    if values.dtype.kind == "M":
        return values.astype(TIME_TYPE)
    if values.dtype.kind in "fiu":
        unit = unit_of(str(coordinate.attrs.get("units", "")))
        return numbered_times(values.astype(float), options, report, unit)
    texts = (value.decode() if isinstance(value, bytes) else str(value) for value in values)
    return np.array([to_time(text, "The survey's time") for text in texts])


def _crs(dataset: Any, report: ReadReport) -> str | None:
    import pyproj

    for attributes in (*(v.attrs for v in dataset.variables.values()), dataset.attrs):
        stated = [
            attributes[k] for k in ("crs_wkt", "spatial_ref", "crs", "epsg") if k in attributes
        ]
        if stated or "grid_mapping_name" in attributes:
            try:
                found = load_crs(str(stated[0])) if stated else pyproj.CRS.from_cf(attributes)
            except (InputError, KeyError, pyproj.exceptions.CRSError):
                report.warnings.append("Its CRS is not known and was passed over; set it (--crs).")
                return None
            code = found.to_authority(min_confidence=90)
            report.settled["crs"] = ":".join(code) if code else found.to_wkt()
            return report.settled["crs"]
    return None
