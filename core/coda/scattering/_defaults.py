"""A first window for the diffusion fit, from the data."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from fracscope.core.data._series import TraceSeries

_MOST_TRACES = 16


def coda_window(series: TraceSeries, zero_s: float | None = None) -> tuple[float, float]:
    """From time zero, as the fit skips the direct waves itself, until the coda has faded."""
    times = series.times_s(zero_s)
    traces = series.traces.reshape(-1, len(times))
    traces = traces[:: -(-len(traces) // _MOST_TRACES)].astype(float)
    traces = traces[np.isfinite(traces).mean(axis=1) > 0.5]
    start, end = max(times[0], 0.0), times[-1]
    if len(traces):
        energy = np.nan_to_num(traces - np.nanmedian(traces, axis=1, keepdims=True)) ** 2
        smooth = uniform_filter1d(energy.mean(axis=0), max(len(times) // 50, 1))
        peak, later = smooth.max(), np.arange(len(times)) > smooth.argmax()
        # The quietest stretch is noise only if it is far below the peak.
        floor = max(min(3 * smooth.min(), 0.01 * peak), 1e-5 * peak)
        faded = times[later & (smooth < floor) & (times > start)]
        end = faded[0] if len(faded) else end
    # Rounded inwards, so that the window stays on the record.
    step = 10 ** (np.floor(np.log10(max(end - start, series.interval_s))) - 2)
    return float(np.ceil(start / step) * step), float(np.floor(end / step) * step)
