"""How one amplitude is read from a waveform, in the data and in the model alike."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from fracscope.core.data._arrays import Floats

# A Ricker wavelet's side lobes are 0.45 of its peak; a thin layer's two lobes are nearly equal.
_MAIN_LOBE = 0.7


def summit(values: Floats, index: int) -> float:
    """The place of an extreme between the samples."""
    if not 0 < index < len(values) - 1:
        return float(index)
    before, here, after = values[index - 1 : index + 2]
    bend = before - 2 * here + after
    return index + float(np.clip((before - after) / (2 * bend), -0.5, 0.5) if bend else 0)


def first_lobe(trace: Floats, about: float, reach: float) -> float:
    """The first main peak or trough within reach of a sample, which is a thin layer's top."""
    first = max(round(about - reach), 0)
    sizes = np.abs(trace[first : round(about + reach) + 1])
    index = first + int(np.argmax(sizes >= _MAIN_LOBE * sizes.max()))
    while index + 1 < len(trace) and abs(trace[index + 1]) > abs(trace[index]):
        index += 1
    return summit(trace, index)


def noisy_first_lobe(trace: Floats, about: float, reach: float, period: float) -> float:
    """Smoothing chooses the lobe: it keeps a Ricker wavelet's shape, and calms the noise."""
    lobe = first_lobe(gaussian_filter1d(trace, period / 8), about, reach)
    first = max(round(lobe - period / 6), 0)
    sizes = np.abs(trace[first : round(lobe + period / 6) + 1])
    return summit(trace, first + int(sizes.argmax()))


def pick_filter(pilot: Floats, period: float) -> Floats:
    """Weights that give a waveform like the pilot its value at the middle sample.

    Using the whole waveform resists noise better than the one sample would.
    """
    lags = (np.arange(len(pilot)) - len(pilot) // 2) / period
    weights = pilot * np.cos(np.pi / 2 * np.clip(2 * np.abs(lags) - 1.5, 0, 1)) ** 2
    return weights * pilot[len(pilot) // 2] / max(float(weights @ pilot), 1e-300)


def pick_gain(stacks: Floats, folds: Floats, weights: Floats, period: float) -> tuple[float, float]:
    """What turns picks into the wavelet's peak value, and its relative standard error."""
    lags = np.arange(len(weights)) - len(weights) // 2
    band = min(7 / period, 1.0)  # noise far above the wavelet's band is left out
    peaks, picks = stacks @ (band * np.sinc(band * lags)), stacks @ weights
    total = float(folds @ picks)
    gain = float(folds @ peaks) / total if total else 0.0
    if not 0.5 < gain < 2:  # the stack is too weak to tell
        return 1.0, 0.2
    scatter = folds @ (peaks - gain * picks) ** 2 / max(np.count_nonzero(folds) - 1, 1)
    return gain, float(np.sqrt(scatter * folds.sum()) / abs(gain * total))


def dominant_period(trace: Floats) -> float:
    """In samples, from the middle of the power spectrum's main hump."""
    size, taper = 8 * len(trace), np.hanning(len(trace))
    # A plain mean would spread a strong reflector at the window's edge over all of it.
    power = np.abs(np.fft.rfft((trace - np.average(trace, weights=taper)) * taper, size)) ** 2
    power = np.where(power > power.max() / 4, power, 0)
    cycles = float(np.arange(len(power)) @ power / max(power.sum(), 1e-300))
    return float(np.clip(size / max(cycles, 1), 3, len(trace) / 2))
