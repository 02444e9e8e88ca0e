"""One record of a batch, ready to be measured. The batch, the command and the panel share it."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._components import Span, cut_record
from fracscope.core.data._record import Record
from fracscope.core.data._record_inputs import Inputs
from fracscope.core.data._times import after_seconds, seconds_since
from fracscope.core.splitting._analysis import measure_splitting
from fracscope.core.splitting._parameters import SplittingParameters
from fracscope.core.splitting._rays import Ray, trace_ray
from fracscope.core.splitting._result import SplittingResult
from fracscope.core.splitting.catalogs._pairs import Pairs

_MOST_SHOWN_SAMPLES = 200_000


@dataclass(frozen=True)
class Case:
    """`pick` is the S time, picked or `predicted`. `extent` is that of a lone record."""

    inputs: Inputs
    station: str
    pick: np.datetime64 | None = None
    window: Span | None = None
    ray: Ray | None = None
    at_surface: bool = True
    predicted: bool = False
    extent: Span | None = None

    @classmethod
    def of(cls, inputs: Inputs, pairs: Pairs, row: int, window: Span | None = None) -> "Case":
        (station, time), number = pairs.key(row), pairs.station_of[row]
        seconds, ray = float(pairs.s_pick_s[row]), None
        predicted = bool(np.isnan(seconds)) and pairs.model is not None
        if pairs.model is not None:
            ray = trace_ray(pairs.sources[row], pairs.receivers[number], pairs.model)
            if predicted:
                # A P pick knows the path better than a model does.
                vp, vs = pairs.model.at(ray.path[:, 0])
                from_p = float(pairs.p_pick_s[row] * np.mean(vp / vs))
                seconds = ray.time_s if np.isnan(from_p) else from_p
        pick = None if np.isnan(seconds) else after_seconds(time, seconds)
        extent = time, after_seconds(time, pairs.lengths_s[row])
        at_surface = bool(pairs.at_surface[number])
        return cls(inputs, station, pick, window, ray, at_surface, predicted, extent)

    def record(self, parameters: SplittingParameters) -> Record:
        """Enough of the record for the noise, the windows and the filter's memory."""
        own, waveforms = parameters, self.inputs.waveforms
        span = self.window or (None if self.pick is None else (self.pick, self.pick))
        if span is None:
            assert self.extent is not None
            interval = waveforms.intervals_s[waveforms.traces_of(self.station)].min()
            length = float(seconds_since(self.extent[1], self.extent[0]))
            reach = min(length, _MOST_SHOWN_SAMPLES * interval) / 2
            span = (after_seconds(self.extent[0], reach),) * 2
        elif span[1] < span[0]:
            raise InputError("The window ends before it starts; give the earlier time first.")
        else:
            length = float(seconds_since(span[1], span[0]))
            length += (own.earliest_start or 0) + (own.latest_end or 0)
            reach = max(100 * own.max_delay, 8 * length, 8 / (own.low or np.inf))
        orientations = self.inputs.orientations_of(self.station)
        return cut_record(waveforms, self.station, span, reach, orientations, own.frame == "ray")

    def measure(
        self, record: Record, parameters: SplittingParameters, progress: Progress = no_progress
    ) -> SplittingResult:
        return measure_splitting(
            record,
            parameters,
            pick=self.pick,
            window=self.window,
            ray=self.ray,
            at_surface=self.at_surface,
            progress=progress,
        )
