"""Band-passed records about the direct wave, and why some cannot be used."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.coda._traces import band_passed
from fracscope.core.coda.repeaters._network import Component
from fracscope.core.coda.repeaters._parameters import Settings
from fracscope.core.data._arrays import Floats
from fracscope.core.data._strips import Strip
from fracscope.core.data._times import seconds_since

# The filter's ringing has died down after this many of its longest periods.
_SETTLING_PERIODS = 3


@dataclass
class Losses:
    """Why each channel of each event was left out. An event that is read twice counts once."""

    reasons: dict[tuple[int, str], str] = field(default_factory=dict)

    def note(self, event: int, component: Component, reason: str) -> None:
        self.reasons.setdefault((event, component.name), reason)

    def counts(self) -> dict[str, int]:
        return dict(Counter(self.reasons.values()).most_common())


@dataclass(frozen=True, eq=False)
class Cut:
    """Evenly spaced values, of which the first lies `start_s` after the expected direct wave.

    `faults` are the spans that are not true records, those beyond its ends included.
    """

    start_s: float
    interval_s: float
    values: Floats
    faults: list[tuple[float, float]]

    def at(self, times_s: Floats, missing: float = 0.0) -> Floats:
        from scipy.ndimage import map_coordinates

        places = (times_s - self.start_s) / self.interval_s
        found = map_coordinates(self.values, [places.ravel()], order=5, mode="mirror")
        found = found.reshape(times_s.shape)
        for first, last in self.faults:
            found[(times_s > first) & (times_s < last)] = missing
        return found


Request = tuple[int, Component, np.datetime64]


def cut_records(
    requests: list[Request], before_s: float, after_s: float, settings: Settings, losses: Losses
) -> list[Cut | None]:
    """For each event, channel and expected time. Records of one rate are filtered together."""
    margin = _SETTLING_PERIODS / settings.low_hz
    before, after = before_s + margin, after_s + margin
    cuts: list[Cut | None] = [None] * len(requests)
    by_rate = defaultdict(list)
    for number, (event, component, time) in enumerate(requests):
        try:
            found = _raw_cut(component.strip(time, before, after), time, before, after, settings)
        except InputError as error:
            found = f"could not be read ({str(error).rstrip('.')})"
        if isinstance(found, str):
            losses.note(event, component, found)
        else:
            cuts[number] = found
            by_rate[found.interval_s].append(found)
    for interval, alike in by_rate.items():
        raw = np.array([cut.values for cut in alike])
        filtered = band_passed(raw, interval, settings.low_hz, settings.high_hz)
        for cut, values in zip(alike, filtered, strict=True):
            cut.values[:] = values
    return cuts


def _raw_cut(
    strip: Strip | None, time: np.datetime64, before_s: float, after_s: float, settings: Settings
) -> Cut | str:
    """On the record's own clock, with gaps bridged and ends held; or the reason that it is not."""
    if strip is None or not np.isfinite(strip.values).any():
        return "not recorded"
    step, begin = strip.interval_s, float(seconds_since(strip.start, time))
    end = begin + step * (len(strip.values) - 1)
    if begin > settings.time_error_s or end < settings.length_s / 2:
        return "not recorded" if end < 0 or begin > settings.length_s else "recorded only in part"
    if settings.high_hz >= 0.5 / step:
        return "sampled too slowly for the band"
    if not strip.spread > 0:
        return "dead"
    faults = [(-np.inf, begin), (end, np.inf)]
    for first, last, why in strip.stretches(strip.begins_flat):
        faults.append((begin + (first - 1) * step, begin + (last + 1) * step))
        if faults[-1][0] < settings.length_s and faults[-1][1] > -settings.lead_s:
            return "clipped" if why == "is clipped" else "broken by a gap"
    skipped, count = np.floor((-before_s - begin) / step), int((before_s + after_s) / step) + 3
    known = np.flatnonzero(np.isfinite(strip.values))
    values = np.interp(skipped + np.arange(count), known, strip.values[known])
    return Cut(begin + skipped * step, step, values - values.mean(), faults)
