"""The times of a time-lapse volume's surveys."""

import dataclasses

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Times
from fracscope.core.data._report import ReadReport
from fracscope.core.data._times import EPOCH, SECONDS_IN, after_seconds, format_time, to_time
from fracscope.core.io._field_names import split_survey
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._time_text import from_decimal_years
from fracscope.core.io.volumes._raw import RawField, RawVolume


def numbered_times(
    numbers: Floats, options: ReadOptions, report: ReadReport, unit: str | None = None
) -> Times:
    """Times for surveys that have only a number, or a time since an unstated zero."""
    unit = options.time_unit or (unit if unit in SECONDS_IN else None)
    if unit is None and options.time_origin is None and np.all(np.abs(numbers - 2000) <= 100):
        report.assumptions.append("The surveys' numbers are years.")
        return from_decimal_years(numbers, report)
    origin = EPOCH if options.time_origin is None else options.time_origin
    if unit is None or options.time_origin is None:
        report.warnings.append(
            f"The surveys have no dates; their numbers were read as {unit or 'days'} after "
            f"{format_time(origin)}. Set the time zero (--time-origin) and unit (--time-unit) to "
            "change that."
        )
    return after_seconds(origin, numbers * SECONDS_IN[unit or "d"])


def settle_surveys(raw: RawVolume, name: str, options: ReadOptions, report: ReadReport) -> None:
    """Give the volume its time axis, from its fields' labels or from the options."""
    if raw.times is None:
        _stack_labelled(raw, options, report)
    if options.survey_time is not None:
        if raw.times is not None and len(raw.times) > 1:
            raise InputError("It holds several surveys already; leave out the survey time.")
        _as_one_survey(raw, options.survey_time)
    elif raw.times is None and not raw.exported and (time := _date_in(name)) is not None:
        report.assumptions.append(f"The survey's time, {format_time(time)}, is in the file's name.")
        _as_one_survey(raw, time)
    if raw.times is not None:
        if np.isnat(raw.times).any() or len(np.unique(raw.times)) < len(raw.times):
            raise InputError("Its surveys' times are missing or repeated; give each its own.")
        if np.any(raw.times[1:] < raw.times[:-1]):
            raw.select(-4, np.argsort(raw.times))


def _as_one_survey(raw: RawVolume, time: np.datetime64) -> None:
    if raw.times is None:
        for item in raw.fields.values():
            item.values = item.values[None]
    raw.times = np.array([time])


def _date_in(name: str) -> np.datetime64 | None:
    """A whole date. A year alone is more often that of a paper."""
    rest, survey = split_survey(name)
    digits = sum(map(str.isdigit, name)) - sum(map(str.isdigit, rest))
    try:
        return to_time(survey) if isinstance(survey, str) and digits >= 8 else None
    except InputError:
        return None


def _stack_labelled(raw: RawVolume, options: ReadOptions, report: ReadReport) -> None:
    """Join fields such as vp_2020-01-01 and vp_2020-02-01."""
    series: dict[str, dict[str | int, RawField]] = {}
    steady = {}
    for label, item in raw.fields.items():
        rest, survey = split_survey(label)
        if survey is None or (raw.exported and "@" not in label):
            steady[label] = item
        elif series.setdefault(rest or "value", {}).setdefault(survey, item) is not item:
            return
    surveys = list(dict.fromkeys(survey for steps in series.values() for survey in steps))
    several = raw.exported or any(len(steps) > 1 for steps in series.values())
    if not several or len(set(map(type, surveys))) != 1 or steady.keys() & series.keys():
        return
    if isinstance(surveys[0], str):
        raw.times = np.array([to_time(survey, "The survey's date") for survey in surveys])
    else:
        raw.times = numbered_times(np.array(surveys, dtype=float), options, report)
    report.assumptions.append(f"The labels of {', '.join(series)} name {len(surveys)} surveys.")
    raw.fields = {}
    for label, steps in series.items():
        first = next(iter(steps.values()))
        values = [steps[s].values if s in steps else first.values * np.nan for s in surveys]
        raw.fields[label] = dataclasses.replace(first, values=np.stack(values))
    for label, item in steady.items():
        raw.fields[label] = dataclasses.replace(item, values=np.stack([item.values] * len(surveys)))
