"""What the spectrum of a short stretch tells: its period and its degrees of freedom."""

import numpy as np
from scipy.fft import next_fast_len, rfft, rfftfreq

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.splitting._motion import Motion

# A wave whose period is more than this many largest delays is not looked for.
LONGEST_PERIOD = 20
# The F-test needs more degrees of freedom than its two unknowns.
LEAST_FREEDOM = 3


def power_spectrum(values: Floats, interval_s: float) -> tuple[Floats, Floats]:
    """Frequencies and the tapered power, summed over all but the last axis."""
    count = values.shape[-1]
    from_edge = np.minimum(np.arange(count) + 0.5, np.arange(count, 0, -1) - 0.5) / count
    taper = np.sin(np.pi / 2 * np.minimum(from_edge / 0.15, 1)) ** 2
    size = next_fast_len(2 * count, real=True)
    spectra = rfft((values - values.mean(axis=-1, keepdims=True)) * taper, size)
    power = (np.abs(spectra) ** 2).reshape(-1, spectra.shape[-1]).sum(axis=0)
    return rfftfreq(size, interval_s), power


def dominant_period(motion: Motion) -> float:
    """Weighted by the power squared, so that broad, weak noise counts for little."""
    frequencies, power = power_spectrum(motion.values, motion.interval_s)
    if not power[1:].any():
        return motion.values.shape[1] * motion.interval_s
    return float(1 / np.average(frequencies, weights=(power / power.max()) ** 2))


def span_around(pick_s: float, period_s: float, max_delay_s: float) -> tuple[float, float]:
    """A stretch that holds both waves, clear of a taper."""
    length = max_delay_s + 2.5 * period_s
    return pick_s - period_s - 0.2 * length, pick_s + 1.2 * length


def period_at_pick(motion: Motion, pick_s: float, max_delay_s: float) -> float:
    """The stretch to look at depends on the period, so the two are found in turn."""
    period = max(max_delay_s, 4 * motion.interval_s)
    for _ in range(4):
        found = dominant_period(motion.between(*span_around(pick_s, period, max_delay_s)))
        period, previous = min(found, LONGEST_PERIOD * max_delay_s), period
        if period < 1.2 * previous:
            break
    return period


def degrees_of_freedom(noise: Floats, counts: Indices) -> Floats:
    """Of the energy in each row, whose first `counts` samples are noise and the rest zero.

    This is Silver and Chan's count with the fourth moment of Walsh, Arnold and Savage.
    """
    size = 2 * next_fast_len((noise.shape[1] + 1) // 2, real=True)
    spectra = rfft(noise, size)
    power = spectra.real**2 + spectra.imag**2
    power[:, [0, -1]] /= 2
    second, fourth = power.sum(axis=1), 4 / 3 * np.einsum("ij,ij->i", power, power)
    # Padding with zeros adds frequencies but no information.
    ratio = second**2 / np.maximum(fourth, 1e-300) * counts / size
    return np.clip(2 * (2 * ratio - 1), LEAST_FREEDOM, counts)


def wave_share(waves: Floats, noise: Floats) -> Floats:
    """Of the squared slope along the polarisation, the share that is wave and not noise.

    The F-test takes all of that slope to constrain the delay. The noise's part only roughens the
    misfit, so the degrees of freedom are cut to this share.
    """
    slopes, noise_slopes = np.diff(waves), np.diff(noise)
    across = np.einsum("...t,...t", noise_slopes, noise_slopes)
    along = np.einsum("a...t,a...t->...", slopes, slopes) - across
    return 1 - across / np.maximum(along, 1e-300)
