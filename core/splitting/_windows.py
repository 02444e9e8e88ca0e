"""Places windows on a record, and refuses those that cannot be measured."""

from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._record import Record
from fracscope.core.data._times import after_seconds, format_time, seconds_since, to_time
from fracscope.core.splitting._parameters import SplittingParameters

_LEAST_SAMPLES = 6
_COMPONENTS = ("north", "east", "vertical")


def _off_record(record: Record, what: str) -> InputError:
    end = after_seconds(record.start, record.duration_s)
    return InputError(
        f"The {what} is off the record of {record.station}, which runs from "
        f"{format_time(record.start)} to {format_time(end)}; choose a time within it."
    )


def pick_seconds(record: Record, pick: Any) -> float:
    time = to_time(pick, "The pick")
    seconds = float(seconds_since(time, record.start))
    if not 0 <= seconds <= record.duration_s:
        raise _off_record(record, f"pick at {format_time(time)}")
    return seconds


def window_seconds(record: Record, window: Any) -> tuple[float, float]:
    if isinstance(window, str) or np.shape(window) != (2,):
        raise InputError("A window is two times; give its start and its end.")
    times = [to_time(time, "The window's limit") for time in window]
    first, last = (float(seconds_since(time, record.start)) for time in times)
    if last <= first:
        raise InputError("The window does not end after it starts; give the earlier time first.")
    if first < -record.interval_s / 2 or last > record.duration_s + record.interval_s / 2:
        raise _off_record(record, f"window from {format_time(times[0])} to {format_time(times[1])}")
    return first, last


def _spread(near: float | None, far: float | None, usual: tuple[float, float], n: int) -> Floats:
    """Distances from the pick. A limit left open yields to the one that is given."""
    if near is None:
        near = usual[0] if far is None else min(usual[0], far)
    if far is None:
        far = max(usual[1], near)
    return np.linspace(near, far, n) if n > 1 else np.array([(near + far) / 2])


def windows_around(pick_s: float, period_s: float, parameters: SplittingParameters) -> Floats:
    """Every start with every end, as (windows, 2).

    All reach the largest delay to either side, so that no trial loses a wave: one wave alone would
    pass for an unsplit one.
    """
    own, delay = parameters, parameters.max_delay
    before = (delay + 0.25 * period_s, delay + 1.5 * period_s)
    after = (delay + 0.75 * period_s, delay + 2.5 * period_s)
    starts = pick_s - _spread(own.latest_start, own.earliest_start, before, own.window_starts)
    ends = pick_s + _spread(own.earliest_end, own.latest_end, after, own.window_ends)
    return np.column_stack([np.repeat(starts, len(ends)), np.tile(ends, len(starts))])


def usable_windows(record: Record, windows: Floats, max_delay_s: float) -> Floats:
    """Those that, with the delay after them, lie on sound record. There must be one."""
    name, slack = record.station, record.interval_s / 2
    starts, ends = windows[:, 0], windows[:, 1] + max_delay_s
    rules = [
        (
            starts >= -slack,
            f"The record of {name} starts too near the pick; give a window or a longer record.",
        ),
        (
            ends <= record.duration_s + slack,
            f"The record of {name} ends before the window and the largest delay do; "
            "end the window sooner or lower the largest delay.",
        ),
        (
            windows[:, 1] - starts >= (_LEAST_SAMPLES - 1.5) * record.interval_s,
            f"The window holds fewer than {_LEAST_SAMPLES} samples of {name}; lengthen it.",
        ),
    ]
    rules += [
        (
            (ends < flaw.first_s) | (starts > flaw.last_s),
            f"At {name}, {flaw.text} within the window or the delay after it; "
            "move the window or leave this record out.",
        )
        for flaw in record.flaws
        if flaw.first_s <= ends.max() and flaw.last_s >= starts.min()
    ]
    kept = np.ones(len(windows), bool)
    for passed, message in rules:
        kept &= passed
        if not kept.any():
            raise InputError(message)
    return windows[kept]


def require_live(record: Record, components: int, first_s: float, last_s: float) -> None:
    first, last = (max(round(time / record.interval_s), 0) for time in (first_s, last_s))
    for name, trace in zip(_COMPONENTS[:components], record.motion, strict=False):
        values = trace[first : last + 1]
        known = np.isfinite(values).all()
        if not known or np.ptp(values) == 0:
            cure = "use the horizontal frame" if name == "vertical" else "leave this record out"
            raise InputError(
                f"The {name} component of {record.station} is {'dead' if known else 'missing'} "
                f"in the window; move the window or {cure}."
            )
