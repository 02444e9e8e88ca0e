"""tomoDD and SIMUL models, and the output that tomoDD writes beside its MOD."""

import re
from pathlib import Path

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.data._arrays import Floats
from fracscope.core.data._report import ReadReport
from fracscope.core.io._field_names import field_in_file_name
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._sniffing import model_axes
from fracscope.core.io._text import decode
from fracscope.core.io.volumes._axis_units import looks_like_degrees
from fracscope.core.io.volumes._fields import RATIO, VP
from fracscope.core.io.volumes._raw import Axis, RawField, RawVolume

# SIMUL lists its fixed and linked nodes by number, and ends each list with three zeros.
_NODE_LISTS = re.compile(r"(?:[ \t\d]*\n)*[ \t]*0[ \t]+0[ \t]+0[ \t]*\n")


def read_model(path: Path, options: ReadOptions, report: ReadReport) -> RawVolume:
    raw, rest = _grid_of(path, options, report)
    values, size = _numbers(rest), _size(raw)
    if len(values) not in (size, 2 * size):
        raise InputError(
            f"It holds {len(values):,} values, but its grid needs {size:,} for Vp, or twice that "
            "with Vp/Vs; check that it is complete and that spaces part its numbers."
        )
    blocks = values.reshape(-1, *(len(axis.values) for axis in raw.axes))
    for block, label, name in zip(blocks, ("Vp", "Vp/Vs"), (VP, RATIO), strict=False):
        raw.fields[label] = RawField(block, name=name)
    return raw


def read_output(path: Path, options: ReadOptions, report: ReadReport) -> RawVolume:
    grid_path = path.with_name("MOD")
    if not grid_path.is_file():
        raise InputError("It is tomoDD output, which has no grid; put the run's MOD beside it.")
    raw, _ = _grid_of(grid_path, options, report)
    report.format = "tomoDD output"
    report.assumptions.append("The grid is that of the MOD beside it.")
    values, name = _numbers(_text(path, report)), field_in_file_name(path.name)
    if len(values) != _size(raw):
        raise InputError(
            f"It holds {len(values):,} values, but the MOD beside it has {_size(raw):,} nodes; "
            "put the same run's MOD beside it."
        )
    shape = [len(axis.values) for axis in raw.axes]
    raw.fields[path.stem] = RawField(values.reshape(shape), name=name)
    vp_path = path.with_name("Vp_model.dat")
    if name not in (VP, RATIO) and vp_path.is_file():
        vp = _numbers(_text(vp_path, report))
        if len(vp) == len(values):
            raw.fields[vp_path.stem], raw.helpers = RawField(vp.reshape(shape), name=VP), {VP}
            report.assumptions.append(f"Vs was checked against {vp_path.name}.")
    return raw


def _grid_of(path: Path, options: ReadOptions, report: ReadReport) -> tuple[RawVolume, str]:
    """A volume with no fields yet, and the text of its values."""
    text = _text(path, report)
    found = model_axes(text)
    if found is None:
        raise InputError(f"{path.name} does not open with a tomoDD grid; check its first lines.")
    x, y, z = map(np.array, found[0])
    rest = text[found[1] :]
    lists = _NODE_LISTS.match(rest)
    inner = [axis[1:-1] if len(axis) > 3 else axis for axis in (x, y)]
    in_degrees = not (lists or options.origin) and looks_like_degrees(*inner)
    unit = "deg" if in_degrees else "km"
    raw = RawVolume(Axis(z, "z", "km"), Axis(y, "y", unit), Axis(x, "x", unit), {}, vertical="down")
    report.format = "SIMUL" if lists else "tomoDD"
    if not options.horizontal_unit:
        across = "longitude and latitude, as their values suggest" if in_degrees else "in km"
        report.assumptions.append(f"x and y are {across} (--horizontal-unit).")
    if lists:
        raw.x_axis = "west"
        if not options.x_axis:
            report.warnings.append(
                "x was taken to point west, as in SIMUL; hypoDD and some later versions use this "
                "layout with x east (--x-axis east)."
            )
    elif not (in_degrees or options.x_axis):
        report.assumptions.append("x points east and y north, as in tomoDD (--x-axis).")
    if not in_degrees and options.rotation is None:
        angle = "minus SIMUL's angle" if lists else "tomoDD's angle"
        report.assumptions.append(
            f"The file does not hold the grid's rotation; if it has one, give {angle} (--rotation)."
        )
    return raw, rest[lists.end() :] if lists else rest


def _size(raw: RawVolume) -> int:
    return len(raw.z.values) * len(raw.y.values) * len(raw.x.values)


def _text(path: Path, report: ReadReport) -> str:
    require_memory(14 * path.stat().st_size, "Reading it", "convert it to netCDF")
    return decode(path.read_bytes(), report)


def _numbers(text: str) -> Floats:
    try:
        return np.array(text.replace("D", "e").split(), dtype=float)
    except ValueError as error:
        word = str(error).rpartition(": ")[2][:40]
        raise InputError(
            f"{word} among its values is not a number; correct it, and part numbers by spaces."
        ) from error
