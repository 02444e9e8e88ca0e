"""Tables with one node a row, in any order."""

import dataclasses
import math

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.data._arrays import Floats, Indices, Times
from fracscope.core.data._report import ReadReport
from fracscope.core.data._volume import Volume
from fracscope.core.io._field_names import FIELD_OF_ROLE, field_role
from fracscope.core.io._headers import split_header
from fracscope.core.io._options import Hints, ReadOptions
from fracscope.core.io._roles import TIME_ROLES, listed, role_of
from fracscope.core.io._screening import Screen
from fracscope.core.io._table import Table
from fracscope.core.io._time_columns import TimeColumns
from fracscope.core.io._time_text import has_dates
from fracscope.core.io.volumes._assembly import assemble
from fracscope.core.io.volumes._fields import UNNAMED
from fracscope.core.io.volumes._placement import GRID_COLUMNS
from fracscope.core.io.volumes._raw import RawField
from fracscope.core.io.volumes._surveys import numbered_times
from fracscope.core.io.volumes._table_grid import grid_of

_SURVEY_NAMES = ("survey", "step", "timestep", "surveyid", "surveynumber", "vintage")


def volume_from(
    table: Table, roles: dict[str, str], options: ReadOptions, report: ReadReport
) -> Volume:
    table, roles = _with_both_axes(table, roles, report)
    screen = Screen(table, report)
    raw, lines = grid_of(table, roles, options, screen, report)
    shape = tuple(len(line.nodes) for line in lines)
    nodes = np.zeros(len(table), dtype=np.intp)
    nodes[screen.kept] = np.ravel_multi_index([line.of_point for line in lines], shape)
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


def _with_both_axes(
    table: Table, roles: dict[str, str], report: ReadReport
) -> tuple[Table, dict[str, str]]:
    """A section with one horizontal axis becomes a sheet."""
    lacking = {"east", "north"} - roles.keys()
    if len(lacking) != 1 or {"lon", "lat"} & roles.keys():
        return table, roles
    role = lacking.pop()
    header = f"no {role}"
    report.warnings.append(
        f"No {role} column was found, so it is a sheet at {role} = 0; to change that, name the "
        f"column (--columns {role}=NAME)."
    )
    widened = dataclasses.replace(table, data=table.data.assign(**{header: 0.0}))
    return widened, roles | {role: header}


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
            elif field_role(header):
                report.warnings.append(f"'{header}' holds no numbers and was left out.")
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
