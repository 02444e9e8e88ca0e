"""Tables with one node a row, in any order."""

import math

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.data._arrays import Floats, Indices, Times
from fracscope.core.data._frame import WGS84, Frame
from fracscope.core.data._report import ReadReport
from fracscope.core.data._volume import Volume
from fracscope.core.io._coordinates import stated_length
from fracscope.core.io._field_names import FIELD_OF_ROLE, field_role
from fracscope.core.io._headers import METRES_IN, split_header
from fracscope.core.io._options import Hints, ReadOptions
from fracscope.core.io._roles import TIME_ROLES, listed, role_of
from fracscope.core.io._screening import Screen
from fracscope.core.io._table import Table
from fracscope.core.io._time_columns import TimeColumns
from fracscope.core.io._time_text import has_dates
from fracscope.core.io.volumes._assembly import assemble
from fracscope.core.io.volumes._fields import UNNAMED
from fracscope.core.io.volumes._nodes import Line, find_nodes
from fracscope.core.io.volumes._placement import GRID_COLUMNS, along_grid
from fracscope.core.io.volumes._raw import Axis, RawField, RawVolume
from fracscope.core.io.volumes._surveys import numbered_times

_SURVEY_NAMES = ("survey", "step", "timestep", "surveyid", "surveynumber", "vintage")


def volume_from(
    table: Table, roles: dict[str, str], options: ReadOptions, report: ReadReport
) -> Volume:
    screen = Screen(table, report)
    raw, lines = _grid_of(table, roles, options, screen, report)
    shape = tuple(len(line.nodes) for line in lines)
    nodes = np.zeros(len(table), dtype=np.intp)
    nodes[screen.kept] = np.ravel_multi_index([line.index for line in lines], shape)
    times = _times(table, roles, nodes[screen.kept], options, report)
    if times is not None:
        screen.drop(np.isnat(times), "no readable time")
        raw.times, steps = np.unique(times[screen.kept], return_inverse=True)
        nodes[screen.kept] += steps * math.prod(shape)
        shape = (len(raw.times), *shape)
    columns = _value_columns(table, roles, options, report)
    _drop_repeats(table, nodes, [item.values for item in columns.values()], screen)
    size = math.prod(shape)
    purpose = f"A grid of {' × '.join(map(str, shape))} nodes"
    require_memory(32 * size * len(columns), purpose, "save it as netCDF or Zarr, or a part of it")
    for label, item in columns.items():
        values = np.full(size, np.nan)
        values[nodes[screen.kept]] = item.values[screen.kept]
        item.values, raw.fields[label] = values.reshape(shape), item
    if absent := size - int(screen.kept.sum()):
        report.assumptions.append(f"{absent:,} of {size:,} nodes have no row, and stay empty.")
    return assemble(raw, table.name, options, report)


def _grid_of(
    table: Table, roles: dict[str, str], options: ReadOptions, screen: Screen, report: ReadReport
) -> tuple[RawVolume, tuple[Line, Line, Line]]:
    """The axes of whichever pair of horizontal columns forms a grid."""
    pairs = [pair for pair in (("lon", "lat"), ("east", "north")) if set(pair) <= roles.keys()]
    if not pairs or "depth" not in roles:
        raise InputError(
            f"No {'depth column was' if pairs else 'location columns were'} found among "
            f"{listed(table.headers)}; name the columns (--columns east=NAME,north=NAME,"
            "depth=NAME, or lon and lat)."
        )
    for header in (roles[role] for role in (*pairs[0], "depth")):
        unusable = ~(np.abs(table.numbers(header)) < 1e9)
        screen.drop(unusable, f"no number in '{header}'", header)
    crs, frame, rotation = table.constant("crs"), None, 0.0
    if all(table.constant(header) for header in GRID_COLUMNS):
        x0, y0, rotation = (float(np.nanmax(table.numbers(header))) for header in GRID_COLUMNS)
        frame = Frame(crs or (WGS84 if len(pairs) == 2 else None), (x0, y0))
        crs = frame.crs
    for pair in pairs[-1:] if frame or options.origin else pairs:
        headers = [roles[role] for role in (*pair, "depth")]
        x, y, z = (table.numbers(header)[screen.kept] for header in headers)
        if frame:
            x, y = along_grid(frame, rotation, x, y)
        if np.isfinite([x, y]).all() and (lines := find_nodes(x, y, z)):
            break
    else:
        raise InputError(
            f"Its {len(x):,} points are scattered and form no grid; interpolate them onto one, "
            "or check the columns (--columns) and the kind (--kind)."
        )
    report.columns |= dict(zip((*pair, "depth"), headers, strict=True))
    z_unit = options.depth_unit or stated_length(table, headers[2], "--depth-unit")
    y_axis, x_axis = (
        Axis(line.nodes, header, _horizontal_unit(table, header, pair[0] == "lon", options))
        for line, header in zip(lines[1:], headers[1::-1], strict=True)
    )
    if x_axis.unit == "deg" and max(np.abs(x).max(), np.abs(y).max()) > 360:
        x_axis.unit = y_axis.unit = None
        report.warnings.append(
            f"'{headers[0]}' and '{headers[1]}' are not degrees; they were read as east and north."
        )
    raw = RawVolume(Axis(lines[0].nodes, headers[2], z_unit), y_axis, x_axis, {}, crs=crs)
    raw.frame, raw.rotation_deg, raw.synthetic = frame, rotation, table.synthetic
    return raw, lines


def _horizontal_unit(table: Table, header: str, degrees: bool, options: ReadOptions) -> str | None:
    unit = table.unit(header)
    if unit == "deg" or (degrees and unit not in METRES_IN):
        return "deg"
    return options.horizontal_unit or stated_length(table, header, "--horizontal-unit")


def _times(
    table: Table, roles: dict[str, str], nodes: Indices, options: ReadOptions, report: ReadReport
) -> Times | None:
    """Each row's survey, if a column tells surveys apart."""
    free = [header for header in table.headers if header not in roles.values()]
    named = {role: roles[role] for role in TIME_ROLES if role in roles}
    chosen = named.keys() & (options.columns or {}).keys()
    dated = any(has_dates(table.data[header]) for header in (*named.values(), *free))
    if not (dated or chosen) and len(np.unique(nodes)) == len(nodes):
        return None  # a column such as T is then a field
    if dated or named:
        times = TimeColumns(table, roles, options, Hints(), report).read()
        report.warnings = [note for note in report.warnings if "whole days" not in note]
        return times
    for header in free:
        if split_header(header)[0] in _SURVEY_NAMES:
            report.columns["time"], numbers = header, table.numbers(header)
            if np.isnan(numbers).all():  # names such as baseline and monitor, in the file's order
                numbers = table.data[header].factorize()[0].astype(float)
            return numbered_times(numbers, options, report)
    return None


def _value_columns(
    table: Table, roles: dict[str, str], options: ReadOptions, report: ReadReport
) -> dict[str, RawField]:
    chosen = options.columns or {}
    names = {
        roles[role]: name
        for role, name in FIELD_OF_ROLE.items()
        if role in chosen.keys() & roles.keys()
    }
    declined = {role for role in FIELD_OF_ROLE if role in chosen and role not in roles}
    used = {*report.columns.values(), *GRID_COLUMNS, "crs", "synthetic"}
    columns = {}
    for header in table.headers:
        other_place = role_of(header) in ("lon", "lat", "east", "north") and len(header) > 1
        other_place |= any(roles.get(role) == header for role in ("east", "north"))
        if header in names or not (header in used or other_place or field_role(header) in declined):
            values = table.numbers(header)
            if header in names or np.isfinite(values).any():
                unit = table.units.get(header, "")
                columns[header] = RawField(values, unit, names.get(header), header in names)
                unread = np.isnan(values) & table.data[header].notna().to_numpy()
                if unread.any():
                    report.warnings.append(
                        f"'{header}' has no number in {unread.sum():,} cells (first at line "
                        f"{table.lines[unread][0]}); those nodes stay empty."
                    )
    if not columns:
        raise InputError(
            f"No column of values was found among {listed(table.headers)}; name it "
            "(--columns vp=NAME)."
        )
    return columns if table.has_header or names else _named_by_place(columns)


def _named_by_place(columns: dict[str, RawField]) -> dict[str, RawField]:
    """Without a header, the first column is the field, and a slower second one is Vs."""
    labels = list(columns)
    first, *rest = (_middle(item.values) for item in columns.values())
    is_speed = 1.5 < first < 9 or 1500 < first < 9000
    if rest and is_speed and (1.3 < first / rest[0] < 3 or 1.4 < rest[0] < 2.3):
        columns[labels[0]].name, columns[labels[1]].name = "vp_m_s", "vs_m_s"
        return columns
    return {UNNAMED if label == labels[0] else label: item for label, item in columns.items()}


def _middle(values: Floats) -> float:
    return float(np.median(values[values > 0])) if np.any(values > 0) else np.nan


def _drop_repeats(table: Table, nodes: Indices, columns: list[Floats], screen: Screen) -> None:
    rows = np.flatnonzero(screen.kept)
    _, firsts, which = np.unique(nodes[rows], return_index=True, return_inverse=True)
    earlier = rows[firsts[which]]
    for values in columns:
        differs = ~np.isclose(values[rows], values[earlier], rtol=1e-9, atol=0, equal_nan=True)
        if differs.any():
            first, second = table.lines[[earlier[differs][0], rows[differs][0]]]
            raise InputError(
                f"Lines {first} and {second} give one node different values; remove one, or name "
                "the column that tells the surveys apart (--columns time=NAME)."
            )
    repeated = np.zeros(len(table), dtype=bool)
    repeated[rows] = rows != earlier
    screen.drop(repeated, "the same node again")
