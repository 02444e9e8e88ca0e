"""From a record and a pick or a window to filtered motion in the frame, and its windows."""

from dataclasses import dataclass, replace

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._record import Record
from fracscope.core.splitting._bands import NOISE_STRETCHES, best_band
from fracscope.core.splitting._filtering import Band, filtered_motion, raw_motion
from fracscope.core.splitting._frames import Plane, plane_of_motion
from fracscope.core.splitting._motion import Motion
from fracscope.core.splitting._parameters import SplittingParameters
from fracscope.core.splitting._rays import Ray
from fracscope.core.splitting._spectra import (
    LONGEST_PERIOD,
    dominant_period,
    period_at_pick,
    span_around,
)
from fracscope.core.splitting._windows import require_live, usable_windows, windows_around

Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Prepared:
    """Times are seconds from the record's start; `windows` has a start and an end in each row."""

    motion: Motion
    plane: Plane
    band: Band
    period_s: float
    windows: Floats
    windows_dropped: int


def _with_surroundings(span: Span, max_delay_s: float) -> Span:
    """Room before the span for the noise, and after it for the delays and the picture."""
    length = span[1] - span[0] + max_delay_s
    return span[0] - (NOISE_STRETCHES + 1) * length, span[1] + length + 2 * max_delay_s


def _widest_span(pick_s: float, parameters: SplittingParameters) -> Span:
    """The most that windows around a pick can cover, whatever the period proves to be."""
    period = LONGEST_PERIOD * parameters.max_delay
    windows = windows_around(pick_s, period, parameters)
    first, last = span_around(pick_s, period, parameters.max_delay)
    return min(first, windows.min()), max(last, windows.max())


def _filtered(
    record: Record, own: SplittingParameters, target: float | Span, components: int, reach: Span
) -> tuple[Band, Motion]:
    def passed(band: Band) -> tuple[Band, Motion]:
        return band, filtered_motion(record, own, band, components, reach)

    if own.low is not None or own.high is not None or not own.choose_filter:
        return passed((own.low, own.high))
    raw, delay = raw_motion(record, components, *reach), own.max_delay
    if isinstance(target, tuple):
        first, last = target[0], target[1] + delay
        margin = 0.1 * (last - first)
        return passed(best_band(raw, (first - margin, last + margin), own))
    # The raw record's period may be that of the swell, so a short stretch gives a first band.
    period = max(delay, 4 * record.interval_s)
    band, motion = passed(best_band(raw, span_around(target, period, delay), own))
    if (found := period_at_pick(motion, target, delay)) > 1.5 * period:
        return passed(best_band(raw, span_around(target, found, delay), own))
    return band, motion


def prepare(
    record: Record, parameters: SplittingParameters, target: float | Span, ray: Ray | None
) -> Prepared:
    """`target` is a pick or a window."""
    delay, components = parameters.max_delay, 3 if parameters.frame == "ray" else 2
    if delay < record.interval_s * (1 - 1e-6):
        raise InputError(
            f"The largest delay, {delay:g} s, is under one sample of {record.station} "
            f"({record.interval_s:g} s); raise it."
        )
    if isinstance(target, tuple):
        least, span = np.array([target]), target
    else:
        least = windows_around(target, 4 * record.interval_s, parameters)
        span = _widest_span(target, parameters)
    # What no period could mend is refused before any filtering.
    usable_windows(record, least, delay)
    reach = _with_surroundings(span, delay)
    band, motion = _filtered(record, parameters, target, components, reach)

    if isinstance(target, tuple):
        period, wanted = dominant_period(motion.between(target[0], target[1] + delay)), least
    else:
        period = period_at_pick(motion, target, delay)
        wanted = windows_around(target, period, parameters)
    windows = usable_windows(record, wanted, delay)
    covered = float(windows.min()), float(windows.max()) + delay
    require_live(record, components, *covered)

    plane = Plane()
    if parameters.frame == "ray":
        if ray is None:
            plane = plane_of_motion(motion.between(*covered).values, record.station)
        else:
            plane = Plane(ray.azimuth_deg, ray.incidence_deg)
        motion = replace(motion, values=plane.axes @ motion.values)
    return Prepared(motion, plane, band, period, windows, len(wanted) - len(windows))
