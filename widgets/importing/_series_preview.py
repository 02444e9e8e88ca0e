"""The import dialog's view of repeated traces."""

import numpy as np
from matplotlib.figure import Figure

from fracscope.core._plotting import evenly_picked, plain_text
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._times import duration_text
from fracscope.widgets._plots import Plot
from fracscope.widgets.scene._state import Scene

_MOST_RECORDS, _MOST_BINS = 8, 2000


class SeriesPreview(Plot):
    """A few records, in which a time column or a label that was taken for data shows at once."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene, self._draw_traces)
        self._series: TraceSeries | None = None
        self.toolbar.hide()

    def fill(self, series: TraceSeries) -> None:
        self._series = series
        self.redraw()

    def _draw_traces(self, figure: Figure) -> None:
        if (series := self._series) is None:
            return
        axes, (count, channels, samples) = figure.add_subplot(), series.traces.shape
        records = evenly_picked(count, _MOST_RECORDS)
        unit = duration_text(samples * series.interval_s).split()[1]
        times = series.times_s() / {"s": 1, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}[unit]
        starts = np.arange(0, samples, max(samples // _MOST_BINS, 1))
        for level, record in enumerate(records):
            known = np.ma.masked_invalid(series.traces[record, 0].astype(float)).anom()
            trace = (known / (2 * np.abs(known).max() or 1.0)).filled(np.nan)
            # Each bin's extremes, so that no peak is lost.
            ends = [pick.reduceat(trace, starts) for pick in (np.fmin, np.fmax)]
            axes.plot(np.repeat(times[starts], 2), level - np.ravel(ends, "F"), "C0", lw=0.6)
        names = [plain_text(series.record_name(record)[-20:]) for record in records]
        axes.set_yticks(range(len(records)), names)
        axes.set_ylim(len(records) - 0.4, -0.6)
        axes.margins(x=0)
        origin = "the first sample" if series.zero_s is None else "time zero"
        channel = f", at channel {plain_text(series.channel_name(0)[:30])}" * (channels > 1)
        axes.set_xlabel(f"Time from {origin} ({unit}){channel}")
