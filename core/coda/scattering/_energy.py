"""Energy density (eq. 6), and the spectrum of the waves that carry it."""

from dataclasses import dataclass

import numpy as np
from scipy.fft import next_fast_len
from scipy.signal import hilbert, welch

from fracscope.core.coda._parameters import TraceParameters
from fracscope.core.coda._traces import band_passed
from fracscope.core.data._arrays import Floats
from fracscope.core.data._strips import Strip
from fracscope.core.data._times import EPOCH

_BLOCK_SAMPLES = 2**21


@dataclass(frozen=True, eq=False)
class Energy:
    """One channel's mean over its usable records. `power` is the spectrum within the window."""

    density: Floats
    frequencies_hz: Floats
    power: Floats
    records: int
    clipped: bool


def energy_density(traces: Floats) -> Floats:
    """f² + H(f)² along the last axis."""
    count = traces.shape[-1]
    # The padding keeps the strong start of a record from wrapping round onto its faint end.
    return np.abs(hilbert(traces, next_fast_len(2 * count))[..., :count]) ** 2


def channel_energy(
    traces: Floats, interval_s: float, window: slice, band: TraceParameters
) -> Energy | None:
    """Of (records, samples). A record that is flat or has a gap within the window is left out."""
    usable = np.flatnonzero(np.ptp(traces[:, window], axis=1) > 0)
    usable = usable[np.isfinite(traces[usable, window]).all(axis=1)]
    if not len(usable):
        return None
    count, segment = traces.shape[1], max((window.stop - window.start) // 4, 4)
    total, present, spectra = np.zeros(count), np.zeros(count), []
    for rows in np.array_split(usable, -(-len(usable) // max(_BLOCK_SAMPLES // count, 1))):
        block = traces[rows].astype(float)
        known = np.isfinite(block)
        block = np.where(known, block - _offsets(block, window), 0)
        block = band_passed(block, interval_s, band.low, band.high).astype(float)
        total += (energy_density(block) * known).sum(axis=0)
        present += known.sum(axis=0)
        frequencies, power = welch(block[:, window], 1 / interval_s, nperseg=segment)
        spectra.append(power.sum(axis=0))
    first = Strip("", EPOCH, interval_s, traces[usable[0], window].astype(float))
    clipped = any(why == "is clipped" for *_, why in first.stretches(noise_free=True))
    density = np.where(present > 0, total / np.maximum(present, 1), np.nan)
    return Energy(density, frequencies, np.sum(spectra, axis=0), len(usable), clipped)


def _offsets(block: Floats, window: slice) -> Floats:
    """A tapered mean: the plain one of a cut-off wave train would itself be a floor of energy."""
    weights = np.hanning(window.stop - window.start + 2)[1:-1]
    return np.average(block[:, window], axis=1, weights=weights)[:, None]


def spectral_scales(energies: list[Energy]) -> tuple[float, float]:
    """The mean frequency, and the time over which the energy's speckle stays alike."""
    frequencies = energies[0].frequencies_hz
    shares = np.mean([own.power / own.power.sum() for own in energies], axis=0)
    return float(shares @ frequencies), float(np.sum(shares**2) / frequencies[1])
