"""A volume as netCDF-4, by the CF conventions."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._progress import Progress
from fracscope.core.data._frame import load_crs
from fracscope.core.data._grid import Grid
from fracscope.core.data._quantities import quantity_of
from fracscope.core.data._times import EPOCH
from fracscope.core.data._volume import Volume
from fracscope.core.io.volumes._lazy import float_type, pieces
from fracscope.core.io.volumes._placement import RECORD, exported_axes, record_of

_CF_UNITS = {"m/s": "m s-1", "kg/m³": "kg m-3", "m²/s": "m2 s-1", "m²": "m2", "": "1"}
_DEGREES = (("longitude", "degrees_east"), ("latitude", "degrees_north"))


def write_netcdf(volume: Volume, path: Path, progress: Progress) -> None:
    import netCDF4

    try:
        with netCDF4.Dataset(path, "w") as file:
            file.setncatts({"Conventions": "CF-1.10", "title": volume.title, "source": "Fracscope"})
            file.setncatts(
                {RECORD: record_of(volume), "synthetic": "yes" if volume.synthetic else "no"}
            )
            dimensions = _write_axes(file, volume)
            shared = _write_place(file, volume.grid, dimensions[-2:])
            _write_fields(file, volume, dimensions, shared, progress)
    except RuntimeError as error:  # how the library reports a full disk
        raise OSError(str(error)) from error


def _add(file: Any, name: str, dimensions: Any, values: Any, **attributes: str) -> None:
    variable = file.createVariable(name, values.dtype, dimensions)
    variable.setncatts(attributes)
    variable[:] = values


def _write_axes(file: Any, volume: Volume) -> tuple[str, ...]:
    grid = volume.grid
    axes: dict[str, tuple[Any, dict[str, str]]] = {}
    if volume.times is not None:
        elapsed = (volume.times - EPOCH).astype("timedelta64[us]").astype(np.int64)
        unit, size = ("microseconds", 1) if np.any(elapsed % 10**6) else ("seconds", 10**6)
        stated = {"units": f"{unit} since 1970-01-01 00:00:00", "calendar": "proleptic_gregorian"}
        axes["time"] = elapsed // size, {"standard_name": "time", "axis": "T", **stated}
    axes["depth"] = (
        grid.depth,
        {"standard_name": "depth", "axis": "Z", "units": "m", "positive": "down"},
    )
    for index, values in reversed(list(enumerate(exported_axes(grid)))):
        letter = "xy"[index]
        name, unit = _DEGREES[index] if grid.in_degrees else (("east", "north")[index], "m")
        standard = name if grid.in_degrees else f"projection_{letter}_coordinate"
        if grid.rotation_deg:
            name, about = letter, {"long_name": f"distance along the rotated grid's {letter} axis"}
        else:
            about = {"standard_name": standard}
        axes[name] = values, {"axis": letter.upper(), "units": unit, **about}
    for name, (values, attributes) in axes.items():
        file.createDimension(name, len(values))
        _add(file, name, (name,), values, **attributes)
    return tuple(axes)


def _write_place(file: Any, grid: Grid, across: tuple[str, ...]) -> dict[str, str]:
    """The CRS, and the user's coordinates if the axes are not those. Returns fields' attributes."""
    frame, shared = grid.frame, {}
    projected_here = frame.geographic and not grid.in_degrees
    if grid.rotation_deg or projected_here:
        own = _DEGREES if frame.geographic else (("east", "m"), ("north", "m"))
        places = frame.to_user(grid.positions(slice(1))[0])
        for (name, unit), values in zip(own, places, strict=False):
            _add(file, name, across, values, units=unit)
        shared["coordinates"] = " ".join(name for name, _ in own)
    if frame.crs:
        crs = frame.crs
        if projected_here and not grid.rotation_deg:
            crs = "+proj=aeqd +lon_0={} +lat_0={} +datum=WGS84".format(*frame.origin)
        file.createVariable("crs", "i4").setncatts(load_crs(crs).to_cf())
        shared["grid_mapping"] = f"crs: {shared['coordinates']}" if grid.rotation_deg else "crs"
    return shared


def _write_fields(
    file: Any,
    volume: Volume,
    dimensions: tuple[str, ...],
    shared: dict[str, str],
    progress: Progress,
) -> None:
    total, done = len(volume.fields) * np.prod(volume.shape), 0
    for name, values in volume.fields.items():
        legal = re.sub(r"^\W|[/\x00-\x1f]|\s$", "_", name) or "value"
        while legal in file.variables:
            legal += "_"
        variable = file.createVariable(
            legal, float_type(values.dtype), dimensions, fill_value=np.nan,
            chunksizes=getattr(values, "chunksize", None),
        )  # fmt: skip
        quantity = quantity_of(name)
        variable.setncatts({"long_name": quantity.label, "fracscope_name": name, **shared})
        if quantity.unit or quantity.label != name:
            variable.units = _CF_UNITS.get(quantity.unit, quantity.unit)
        for place, piece in pieces(values):
            progress(done / total, "Writing the volume")
            variable[place] = piece
            done += piece.size
