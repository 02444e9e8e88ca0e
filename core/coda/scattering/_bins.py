"""Energy as means over spans of time that are longer than its speckle, and the noise beneath it."""

from dataclasses import dataclass, replace

import numpy as np

from fracscope.core.data._arrays import Floats, Mask

FEWEST_BINS, _USUAL_BINS, _MOST_BINS = 8, 32, 300
# A bin holds this many speckles, so that neighbours are nearly independent.
_SPECKLES = 2
# Noise that is provably below this share of the window's faintest energy cannot matter.
_NEGLIGIBLE = 0.01


@dataclass(frozen=True, eq=False)
class Bins:
    """`energy` is (sensors, bins) over the whole record; `used` marks those that are fitted.

    `noise` was measured over `noise_bins` bins; where those are 0, it is for the fit to find.
    """

    times_s: Floats
    width_s: float
    energy: Floats
    used: Mask
    noise: Floats
    noise_bins: Floats
    # How many bins in a row share their speckle. Above 1 only if the band is narrow.
    alike_bins: float

    def of_sensors(self, kept: Mask) -> "Bins":
        names = ("energy", "used", "noise", "noise_bins")
        return replace(self, **{name: getattr(self, name)[kept] for name in names})


def bin_energy(
    density: Floats, times_s: Floats, window: slice, starts_s: Floats, speckle_s: float
) -> Bins:
    """`starts_s` is the earliest time to fit at each sensor."""
    interval = float(times_s[1] - times_s[0])
    length = window.stop - window.start
    independent = _SPECKLES * speckle_s / interval
    # However narrow the band, the bins must follow the energy's rise, and outnumber the unknowns.
    widest = max(min(length // _USUAL_BINS, round(starts_s.min() / interval)), 4)
    size = max(min(round(independent), widest), -(-length // _MOST_BINS), 1)
    first = window.start % size
    count = (len(times_s) - first) // size
    part = slice(first, first + count * size)
    times = times_s[part].reshape(count, size).mean(axis=1)
    energy = density[:, part].reshape(len(density), count, size).mean(axis=2)
    begins, width = first + size * np.arange(count), size * interval
    used = (begins >= window.start) & (begins + size <= window.stop)
    used = used & (times_s[begins] >= starts_s[:, None]) & (energy > 0)
    # A zero-phase filter spreads the first arrival backwards, and rings at the record's start.
    before = (times < -2.5 * width) & (np.arange(count) > 0)
    floors = [_noise(own, before, fitted) for own, fitted in zip(energy, used, strict=True)]
    noise, noise_bins = np.array(floors).T
    return Bins(times, width, energy, used, noise, noise_bins, max(independent / size, 1))


def _noise(energy: Floats, before: Mask, used: Mask) -> tuple[float, float]:
    """A sensor's noise, and the number of bins that it rests on."""
    if used.sum() < FEWEST_BINS:
        return 0.0, 0.0
    faintest = _quietest(energy[used])
    early = energy[before & np.isfinite(energy)]
    if len(early) >= 3 and early.mean() > _NEGLIGIBLE * faintest:
        return float(early.mean()), len(early)
    # Zeros ahead of the source may be padding, and then say nothing of the noise.
    silent = len(early) >= 3 and early.mean() > 1e-4 * faintest
    after = energy[np.flatnonzero(used)[-1] + 1 :]
    after = after[np.isfinite(after)]
    bound = early.mean() if silent else _quietest(after) if len(after) >= FEWEST_BINS else np.inf
    if 1e-4 * faintest < bound <= _NEGLIGIBLE * faintest:
        return float(bound), 1.0
    return 0.0, 0.0


def _quietest(energy: Floats) -> float:
    return float(np.convolve(energy, np.full(FEWEST_BINS, 1 / FEWEST_BINS), "valid").min())
