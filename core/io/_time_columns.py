"""Each row's time, from whichever columns hold it."""

import re

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Times
from fracscope.core.data._report import ReadReport
from fracscope.core.data._times import EPOCH, SECONDS_IN, after_seconds, format_time
from fracscope.core.io._headers import unit_of, words_of
from fracscope.core.io._options import Hints, ReadOptions
from fracscope.core.io._roles import listed
from fracscope.core.io._table import Table
from fracscope.core.io._time_text import (
    from_calendar,
    from_decimal_years,
    has_dates,
    parse_clocks,
    parse_dates,
    seconds_of_day,
    states_zone,
)

_EPOCH_UNITS = ((1e17, 1e-9, "nano"), (1e14, 1e-6, "micro"), (1e11, 1e-3, "milli"), (1e8, 1.0, ""))
# Counts of days: the range that recent dates fall in, and the count on 1970-01-01.
_DAY_COUNTS = {
    "spreadsheet day numbers": (25_569, 60_000, 25_569),
    "MATLAB day numbers": (715_000, 755_000, 719_529),
}


class TimeColumns:
    """Reads a table's times, and records the columns used in the report."""

    def __init__(
        self, table: Table, roles: dict[str, str], options: ReadOptions, hints: Hints,
        report: ReadReport,
    ) -> None:  # fmt: skip
        self._table, self._roles, self._report = table, dict(roles), report
        self._options, self._hints = options, hints
        self._elapsed = False

    def read(self) -> Times:
        times = self._times()
        known = times[~np.isnat(times)]
        if len(known) > 1 and np.all(known == known.astype("datetime64[D]")):
            self._report.warnings.append("The times are whole days, with no time of day.")
        return times if self._elapsed else self._to_utc(times)

    def _use(self, role: str) -> str:
        self._report.columns[role] = self._roles[role]
        return self._roles[role]

    def _numbers(self, role: str) -> Floats:
        if role not in self._roles:
            return np.zeros(len(self._table))
        return self._table.numbers(self._use(role))

    def _holds_dates(self, role: str) -> bool:
        return role in self._roles and has_dates(self._table.data[self._roles[role]])

    def _dates(self, role: str) -> Times:
        column = self._table.data[self._use(role)]
        if has_dates(column) or np.isnan(self._numbers(role)).all():
            return parse_dates(column, self._options.date_order, self._report)
        return self._from_numbers(self._numbers(role), self._roles[role])

    def _times(self) -> Times:
        roles, chosen = self._roles, self._options.columns or {}
        if "time" in chosen and "time" in roles and not chosen.keys() & {"date", "year"}:
            if not np.isfinite(parse_clocks(self._table.data[roles["time"]].iloc[:50])).any():
                return self._dates("time")
        elif not roles.keys() & {"date", "year"} and not self._holds_dates("time"):
            self._look_for_dates()
        if self._holds_dates("time"):
            return self._dates("time")
        if "date" in roles:
            days = self._dates("date")
        elif {"year", "month", "day"} <= roles.keys():
            year, month, day = map(self._numbers, ("year", "month", "day"))
            days = from_calendar(year, month, day, self._report)
        elif {"year", "day_of_year"} <= roles.keys():
            ones = np.ones(len(self._table))
            new_year = from_calendar(self._numbers("year"), ones, ones, self._report)
            days = after_seconds(new_year, (self._numbers("day_of_year") - 1) * 86400)
        else:
            return self._dates(self._only_time_role())
        known = days[~np.isnat(days)]
        has_clock = np.any(known != known.astype("datetime64[D]"))
        return days if has_clock else after_seconds(days, self._clock())

    def _only_time_role(self) -> str:
        if "time" in self._roles:
            return "time"
        lone = [role for role in ("year", "day", "hour", "minute", "second") if role in self._roles]
        if len(lone) == 1 and "month" not in self._roles:
            self._roles["time"] = self._roles[lone[0]]  # such as 'hours' since the start
            return "time"
        raise InputError(
            f"No time column was found among {listed(self._table.headers)}; name it "
            "(--columns time=NAME, or year, month, day, hour, minute and second)."
        )

    def _look_for_dates(self) -> None:
        free = [header for header in self._table.headers if header not in self._roles.values()]
        for index, header in enumerate(free):
            if has_dates(self._table.data[header]):
                self._roles["date"] = header
                for following in free[index + 1 : index + 2]:
                    if np.isfinite(parse_clocks(self._table.data[following].iloc[:50])).any():
                        self._roles.setdefault("time", following)
                return

    def _clock(self) -> Floats:
        if "hour" in self._roles or "time" not in self._roles:
            return seconds_of_day(*map(self._numbers, ("hour", "minute", "second")))
        header = self._use("time")
        seconds = parse_clocks(self._table.data[header])
        if np.isfinite(seconds).any():
            return seconds + self._numbers("second")
        values = self._table.numbers(header)
        if unit := self._options.time_unit or self._table.unit(header):
            return values * SECONDS_IN.get(unit, np.nan)
        if not np.any(values > 1):
            self._report.assumptions.append(f"'{header}' is a fraction of a day.")
            return values * 86400
        self._report.warnings.append(
            f"'{header}' was read as HHMMSS; if it counts from midnight, set the time unit "
            "(--time-unit)."
        )
        return _packed_clock(values)

    def _from_numbers(self, values: Floats, header: str) -> Times:
        options, notes = self._options, self._report.assumptions
        unit = options.time_unit or self._table.unit(header) or unit_of(header)
        unit = unit if unit in SECONDS_IN else None
        low, middle, high = np.nanquantile(values, [0.02, 0.5, 0.98], method="nearest")
        if options.time_origin is not None:
            return self._since_origin(values, header, unit)
        for scale, pattern in ((1, "YYYYMMDD"), (1e6, "YYYYMMDDHHMMSS")):
            if not unit and low >= 19e6 * scale and high < 21e6 * scale:
                notes.append(f"'{header}' is written {pattern}.")
                date = values // scale
                days = from_calendar(date // 10000, date // 100 % 100, date % 100, self._report)
                return after_seconds(days, _packed_clock(values % scale))
        for least, seconds, prefix in _EPOCH_UNITS:
            if low > least and middle < 100 * least:
                notes.append(f"'{header}' counts {prefix}seconds since 1970.")
                self._elapsed = True
                return after_seconds(EPOCH, values * seconds)
        if not unit and low >= 1900 and high <= 2100:
            notes.append(f"'{header}' is a year with a fraction.")
            return from_decimal_years(values, self._report)
        for name, (least, most, at_epoch) in _DAY_COUNTS.items():
            if not unit and least <= low and high <= most:
                self._report.warnings.append(
                    f"'{header}' was read as {name}; if it is an elapsed time, set the time "
                    "unit (--time-unit)."
                )
                return after_seconds(EPOCH, (values - at_epoch) * 86400)
        return self._since_origin(values, header, unit)

    def _since_origin(self, values: Floats, header: str, unit: str | None) -> Times:
        self._elapsed = True
        origin = self._options.time_origin
        if origin is None:
            origin = EPOCH if self._hints.start is None else self._hints.start
            self._report.warnings.append(
                f"'{header}' is an elapsed time with no stated zero; it was counted from "
                f"{format_time(origin)}. Set the time zero (--time-origin) to change that."
            )
        if unit is None:
            self._report.warnings.append(
                f"'{header}' states no unit and was read as seconds; set the time unit "
                "(--time-unit) to change that."
            )
        self._report.settled |= {"time_unit": unit or "s", "time_origin": format_time(origin)}
        return after_seconds(origin, values * SECONDS_IN[unit or "s"])

    def _to_utc(self, times: Times) -> Times:
        header = self._report.columns.get("time") or self._report.columns.get("date")
        offset = self._options.utc_offset
        if offset is not None:
            zoned = states_zone(self._table.data[header]) if header else False
            return after_seconds(times, np.where(zoned, 0.0, -3600.0 * offset))
        label = f"{header} {self._table.units.get(header, '')}" if header else ""
        local = {"local", "cet", "cest", "mst", "mdt", "pst", "pdt", "kst", "jst"}
        if local & set(words_of(label)) or re.search(r"(?i)(utc|gmt)\s*[-+]\s*0*[1-9]", label):
            self._report.warnings.append(
                f"'{header}' seems to be local time but was read as UTC; set the UTC offset "
                "(--utc-offset)."
            )
        else:
            self._report.assumptions.append("Times are UTC unless they state a zone.")
        return times


def _packed_clock(values: Floats) -> Floats:
    return seconds_of_day(values // 10000, values // 100 % 100, values % 100)
