"""A table as an injection history."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Times
from fracscope.core.data._injection import Injection
from fracscope.core.data._report import ReadReport
from fracscope.core.io._headers import PASCALS_IN, RATE_IN_SI
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._roles import listed
from fracscope.core.io._screening import Screen, null_codes
from fracscope.core.io._table import Table

# A column with no unit is read in the first of these whose limit its peak stays under.
_LIKELY_UNITS = {
    "rate": ((0.3, "m3/s"), (np.inf, "L/s")),
    "pressure": ((150, "MPa"), (1500, "bar"), (1e5, "kPa"), (np.inf, "Pa")),
}
_IN_SI = RATE_IN_SI | PASCALS_IN


def injection_from(
    table: Table,
    roles: dict[str, str],
    times: Times,
    screen: Screen,
    options: ReadOptions,
    report: ReadReport,
) -> Injection:
    if "rate" not in roles:
        raise InputError(
            f"No rate column was found among {listed(table.headers)}; "
            "name it (--columns rate=NAME)."
        )
    rate = _in_si(table, "rate", roles["rate"], options.rate_unit, report)
    screen.drop(np.isnan(rate), f"no number in '{roles['rate']}'", roles["rate"])
    pressure = np.full(len(table), np.nan)
    if "pressure" in roles:
        pressure = _in_si(table, "pressure", roles["pressure"], options.pressure_unit, report)
    rows = np.flatnonzero(screen.kept)
    rows = rows[np.argsort(times[rows], kind="stable")]
    return Injection(table.name, times[rows], rate[rows], pressure[rows], table.synthetic, report)


def _in_si(table: Table, role: str, header: str, unit: str | None, report: ReadReport) -> Floats:
    report.columns[role] = header
    values = table.numbers(header)
    values[null_codes(values)] = np.nan
    known = RATE_IN_SI if role == "rate" else PASCALS_IN
    unit = unit or table.unit(header)
    if unit not in known:
        peak = np.max(values, initial=0, where=np.isfinite(values))
        unit = next(name for limit, name in _LIKELY_UNITS[role] if peak < limit)
        report.warnings.append(
            f"'{header}' states no known unit and was read as {unit}; if that is wrong, set the "
            f"{role} unit (--{role}-unit)."
        )
    report.settled[f"{role}_unit"] = unit
    return values * _IN_SI[unit]
