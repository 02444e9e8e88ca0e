"""One channel's samples about a time, and what is wrong with them."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.data._times import after_seconds, seconds_since
from fracscope.core.data._waveforms import Waveforms

MOST_SAMPLES = 5_000_000
# A shift of less than this share of a sample is rounding in the header.
SAME_CLOCK = 0.01
_FLAT_SAMPLES, _SHORTEST_FILL = 20, 4


@dataclass(frozen=True, eq=False)
class Strip:
    """Evenly spaced values, NaN in gaps, that begin and end with a sample."""

    code: str
    start: np.datetime64
    interval_s: float
    values: Floats

    @property
    def end(self) -> np.datetime64:
        return after_seconds(self.start, (len(self.values) - 1) * self.interval_s)

    @property
    def spread(self) -> float:
        return float(np.nanstd(self.values)) if np.isfinite(self.values).any() else 0.0

    @property
    def begins_flat(self) -> bool:
        return bool(np.all(self.values[:_FLAT_SAMPLES] == self.values[0]))

    def on_clock(self, start: np.datetime64, interval_s: float, count: int) -> Floats:
        """The values at other times, with gaps bridged."""
        known, own = np.isfinite(self.values), np.arange(len(self.values))
        whole = self.values if known.all() else np.interp(own, own[known], self.values[known])
        wanted = seconds_since(start, self.start) + interval_s * np.arange(count)
        at = np.clip(wanted / self.interval_s, 0, own[-1])
        if np.abs(at - np.round(at)).max() < SAME_CLOCK:
            return whole[np.round(at).astype(int)]
        from scipy.ndimage import map_coordinates

        return map_coordinates(whole, [at], order=5, mode="mirror")

    def stretches(self, noise_free: bool) -> list[tuple[int, int, str]]:
        """The first and last sample of each stretch that cannot be measured, and why."""
        found = [(a, b, "has a gap") for a, b in runs(np.isnan(self.values))]
        steps = np.abs(np.diff(self.values, prepend=self.values[0], append=self.values[-1]))
        steps = np.nan_to_num(steps)
        count = steps[steps > 0].min(initial=np.inf)
        found += [(a, b, "is clipped") for a, b in runs(self._clipped(steps, count))]
        for first, last in () if noise_free else runs(np.diff(self.values) == 0, _SHORTEST_FILL):
            # A quiet channel's counts stand still too, but they leave off gently.
            jump = 4 if last - first + 1 >= _FLAT_SAMPLES else 200
            clipped = any(start <= first <= end for start, end, _ in found)
            if max(steps[first], steps[last + 2]) > jump * count and not clipped:
                found.append((first, last + 1, "is flat, as in a filled gap"))
        return found

    def _clipped(self, steps: Floats, count: float) -> Mask:
        """Samples at a ceiling that is met again and again, and more steeply than a peak is."""
        clipped, middle = np.zeros(len(self.values), dtype=bool), np.nanmean(self.values)
        limits = np.array([np.nanmin(self.values), np.nanmax(self.values)])
        heights = np.abs(limits - middle)
        for limit in limits[heights > max(0.3 * heights.max(), 50 * count)]:
            met = self.values == limit
            steepest = max(steps[:-1][met].max(), steps[1:][met].max())
            if met.sum() >= 3 and np.any(met[1:] & met[:-1]) and steepest > 8 * count:
                clipped |= met
        return clipped


def runs(mask: Mask, least: int = 1) -> list[tuple[int, int]]:
    """The first and last index of each run of at least `least` true values."""
    firsts, stops = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).T
    long = stops - firsts >= least
    return list(zip(firsts[long].tolist(), (stops[long] - 1).tolist(), strict=True))


def join_traces(
    waveforms: Waveforms, traces: Indices, middle: np.datetime64, half_s: float
) -> Strip:
    """One channel's traces within `half_s` of a time, on the clock of the one that best holds it.

    A trace that overlaps it with other values belongs to another record, and is left out.
    """
    margins = np.minimum(middle - waveforms.starts[traces], waveforms.ends[traces] - middle)
    traces = traces[np.argsort(-margins, kind="stable")]
    zero, interval = waveforms.starts[traces[0]], float(waveforms.intervals_s[traces[0]])
    traces = traces[np.isclose(waveforms.intervals_s[traces], interval, rtol=1e-4, atol=0)]
    firsts = np.round(seconds_since(waveforms.starts[traces], zero) / interval).astype(int)
    stops, centre = firsts + waveforms.counts[traces], float(seconds_since(middle, zero))
    low = max(int(np.floor((centre - half_s) / interval)), firsts.min())
    high = min(int(np.ceil((centre + half_s) / interval)) + 1, stops.max())
    if high - low > MOST_SAMPLES:
        raise InputError(
            f"The window and its filter need {high - low:,} samples, and {MOST_SAMPLES:,} is the "
            "most; shorten the window or the largest delay, or raise the filter's low corner."
        )
    values = np.full(high - low, np.nan)
    for trace, first, stop in zip(traces, firsts, stops, strict=True):
        begin, end = max(first, low), min(stop, high)
        if begin < end:
            piece = waveforms.read(trace, begin - first, end - first)
            place = values[begin - low : end - low]
            free = np.isnan(place)
            if np.array_equal(place[~free], piece[~free]):
                place[free] = np.where(np.isfinite(piece), piece, np.nan)[free]
    known = np.flatnonzero(np.isfinite(values))
    begin, end = (known[0], known[-1] + 1) if len(known) else (0, len(values))
    start = after_seconds(zero, (low + begin) * interval)
    return Strip(waveforms.channel(traces[0]).code, start, interval, values[begin:end])
