"""Correlates the records of pairs of events, station by station."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from fracscope.core._files import require_memory
from fracscope.core._progress import Progress, progress_between
from fracscope.core.coda._traces import Singles
from fracscope.core.coda.repeaters._cutting import Losses, Request, cut_records
from fracscope.core.coda.repeaters._neighbours import batches
from fracscope.core.coda.repeaters._network import Network, Sensor
from fracscope.core.coda.repeaters._parameters import Settings
from fracscope.core.data._arrays import Floats, Indices, Times

# What the windows of one batch, and the spectra of one block of pairs, may take.
BATCH_BYTES, _BLOCK_BYTES = 400e6, 4e6
_CUTS_AT_ONCE = 256
_SAMPLES_A_PERIOD = 5


@dataclass(frozen=True, eq=False)
class Records:
    """Where the records of a search come from. `due` is each (event, station)'s direct wave."""

    network: Network
    due: Times
    settings: Settings
    losses: Losses

    def requests(self, events: Indices, sensors: list[Sensor]) -> list[Request]:
        """Event by event, since a file often holds all of one event's channels."""
        return [
            (event, component, self.due[event, sensor.station])
            for event in events.tolist()
            for sensor in sensors
            for component in sensor.components
        ]


def correlate_pairs(
    records: Records, pairs: Indices, positions: Floats, progress: Progress
) -> Singles:
    """(pairs, stations): the correlation at the best lag, or NaN where a record is missing."""
    network, settings = records.network, records.settings
    step = 1 / (_SAMPLES_A_PERIOD * settings.high_hz)
    event_bytes = 4 * network.channel_count * (settings.lead_s + settings.length_s) / step
    needed = 8.0 * len(pairs) * len(network.stations) + 2 * max(BATCH_BYTES, 2 * event_bytes)
    require_memory(needed, "The search", "choose a smaller region, or fewer neighbours")
    times = np.arange(-settings.lead_s, settings.length_s, step)
    most_lag = min(int(np.ceil(2 * settings.time_error_s / step)) + 1, len(times) - 1)
    found, done = np.full((len(pairs), len(network.stations)), np.nan, np.float32), 0
    # Spectra take about twice the room of one sensor's windows.
    spread = 1 + 3 / len(network.sensors)
    for rows in batches(pairs, positions, int(BATCH_BYTES / spread / event_bytes)):
        part = progress_between(progress, done / len(pairs), (done + len(rows)) / len(pairs))
        events, local = np.unique(pairs[rows], return_inverse=True)
        windows, first = _windows(records, events, times, progress_between(part, 0, 0.7)), 0
        for number, sensor in enumerate(network.sensors):
            own = windows[:, first : (first := first + len(sensor.components))]
            share = 0.7 + 0.3 * number / len(network.sensors)
            peaks = correlation_peaks(
                own, local.reshape(-1, 2), most_lag, partial(part, share, "Correlating")
            )
            found[rows, sensor.station] = np.fmax(found[rows, sensor.station], peaks)
        done += len(rows)
    return found


def _windows(records: Records, events: Indices, times_s: Floats, progress: Progress) -> Singles:
    """(events, channels, samples), with zeros for what is missing."""
    network, settings = records.network, records.settings
    windows = np.zeros((len(events), network.channel_count, len(times_s)), np.float32)
    at_once = max(_CUTS_AT_ONCE // network.channel_count, 1)
    for first in range(0, len(events), at_once):
        progress(first / len(events), "Reading")
        requests = records.requests(events[first : first + at_once], network.sensors)
        cuts = cut_records(requests, settings.lead_s, settings.length_s, settings, records.losses)
        rows = windows[first : first + at_once].reshape(-1, len(times_s))
        for row, cut in zip(rows, cuts, strict=True):
            if cut:
                row[:] = cut.at(times_s)
    return windows


def correlation_peaks(
    windows: Singles, pairs: Indices, most_lag: int, tick: Callable[[], None]
) -> Floats:
    """Of one sensor's (events, components, samples), over the components that both events have."""
    # Metres a second, squared twice over, would underflow single precision.
    sizes = np.abs(windows).max(axis=(1, 2), keepdims=True)
    windows = (windows / np.where(sizes > 0, sizes, 1)).astype(np.float32, copy=False)
    size = next_fast_len(windows.shape[2] + most_lag, real=True)
    spectra, energy = rfft(windows, size), np.einsum("ecs,ecs->ec", windows, windows)
    first, second = energy[pairs[:, 0]], energy[pairs[:, 1]]
    norms = np.sqrt(np.sum(first * (second > 0), axis=1) * np.sum(second * (first > 0), axis=1))
    found, shared = np.full(len(pairs), np.nan), np.flatnonzero(norms > 0)
    block = max(int(_BLOCK_BYTES / spectra[0].nbytes), 1)
    for begin in range(0, len(shared), block):
        tick()
        rows = shared[begin : begin + block]
        cross = (spectra[pairs[rows, 0]].conj() * spectra[pairs[rows, 1]]).sum(axis=1)
        lagged = irfft(cross, size)[:, np.arange(-most_lag, most_lag + 1)]
        found[rows] = np.minimum(refined_peaks(lagged)[1] / norms[rows], 1)
    return found


def refined_peaks(curves: Floats) -> tuple[Floats, Floats]:
    """The place and height of each row's maximum, by a parabola through its top three values."""
    rows, best = np.arange(len(curves)), curves.argmax(axis=1)
    middle = np.clip(best, 1, curves.shape[1] - 2)
    left, top, right = (curves[rows, middle + offset] for offset in (-1, 0, 1))
    bend = 2 * top - left - right
    inner = (best == middle) & (bend > 0)
    offsets = np.where(inner, (right - left) / np.where(inner, 2 * bend, 1), 0)
    return best + offsets, curves[rows, best] + offsets * (right - left) / 4
