"""Records made ready to be fitted in one band."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._region import Region
from fracscope.core.data._shots import Shots
from fracscope.core.waves._clock import Sampling
from fracscope.core.waves._parameters import FittingParameters, Wavelet
from fracscope.core.waves._records import derived, live_traces, require_recorded, shaped
from fracscope.core.waves._rock import p_speed
from fracscope.core.waves._spread import Spread, nodes_of, spreads_of
from fracscope.core.waves._stage import Stage
from fracscope.core.waves._wavelets import band_gain, estimated, peak_time
from fracscope.core.waves.solver._layout import Singles

_RAY_POINTS = 12


@dataclass(frozen=True, eq=False)
class Band:
    shots: Shots
    stage: Stage
    parameters: FittingParameters
    high: float | None

    @cached_property
    def sampling(self) -> Sampling:
        shots = self.shots
        require_recorded(shots)
        end = self.parameters.duration or self.stage.crossing_time
        count = math.floor((end - shots.start_s) / shots.interval_s + 1e-6) + 1
        sampling = Sampling(shots.start_s, shots.interval_s, min(count, shots.traces.shape[1]))
        if count < 2 or sampling.end_s <= peak_time(self.stage.wavelet):
            raise InputError(
                "The records end before the source has fired; lengthen the duration, or check the "
                "frequency and the delay."
            )
        if self.stage.spectrum.peak_hz > 0.5 / shots.interval_s:
            raise InputError(
                f"Nothing is recorded above {0.5 / shots.interval_s:g} Hz; lower the frequency."
            )
        return sampling

    @cached_property
    def usable(self) -> Mask:
        """The traces that are alive, and far enough from their source."""
        alive = live_traces(self.shots.traces[:, : self.sampling.count]).any(axis=1)
        if not alive.any():
            raise InputError(f"Every trace of {self.shots.name} is dead; choose other records.")
        if not np.any(usable := alive & self.far):
            raise InputError(
                "Every live trace is too near its source; lower the least distance or the cell."
            )
        if not np.any(usable := usable & ~self.cut_short):
            raise InputError("The records start after the direct waves; set 'Keep from' later.")
        return usable

    @cached_property
    def cut_short(self) -> Mask:
        """The traces whose first wanted wave has peaked before the records start."""
        if (late := self.shots.start_s - peak_time(self.stage.wavelet)) <= 0:
            return np.zeros(len(self.shots.traces), bool)
        ramp = 0.5 / self.stage.spectrum.peak_hz
        return self._direct_times() + max(self.parameters.mute_before or 0, 0) < late + ramp

    @property
    def far(self) -> Mask:
        return self.shots.offsets_m >= max(self.parameters.min_offset, self.stage.near_field)

    @cached_property
    def spreads(self) -> list[Spread]:
        return spreads_of(self.shots, self.stage, self.usable)

    @cached_property
    def mute(self) -> Singles:
        """Each sample's weight. Edges taper over half a period, outside what is kept."""
        parameters, sampling = self.parameters, self.sampling
        times, ramp = self.shots.times_s[: sampling.count], 0.5 / self.stage.spectrum.peak_hz
        inside = (sampling.end_s - times) / ramp + np.zeros((len(self.usable), 1))
        if parameters.mute_before is not None or parameters.mute_after is not None:
            late = times - (peak_time(self.stage.wavelet) + self._direct_times())[:, None]
            for limit, side in ((parameters.mute_before, 1), (parameters.mute_after, -1)):
                if limit is not None:
                    inside = np.minimum(inside, 1 + side * (late - limit) / ramp)
        mute = np.sin(np.pi / 2 * np.clip(inside, 0, 1)) ** 2 * self.usable[:, None]
        if not mute.any():
            raise InputError("The mutes leave nothing of the records; widen them.")
        return mute.astype(np.float32)

    @cached_property
    def observed(self) -> Singles:
        return self.filter(self.shots) * self.mute

    def filter(self, shots: Shots) -> Singles:
        def gain(hertz: Floats) -> Floats:
            corners = band_gain(hertz, self.parameters.low, self.high)
            return corners * self.stage.spectrum.window(hertz) * (hertz > 0)

        return shaped(shots, gain, self.sampling.count)

    def gather(self, outcomes: list[Floats]) -> Floats:
        """Every spread's traces, in the survey's rows."""
        traces = np.zeros(self.mute.shape)
        for spread, own in zip(self.spreads, outcomes, strict=True):
            traces[spread.rows] = own
        return traces

    @property
    def high_cut_hz(self) -> float:
        return self.high or self.stage.spectrum.top_hz

    def with_wavelet(self, samples: Floats, start_s: float) -> "Band":
        wavelet = Wavelet(tuple(samples.tolist()), self.stage.wavelet.interval_s, start_s)
        if wavelet == self.stage.wavelet:
            return self
        return dataclasses.replace(self, stage=dataclasses.replace(self.stage, wavelet=wavelet))

    def with_fitted_wavelet(self, modelled: Floats, direct: Shots | None = None) -> "Band":
        """Fitted to the band's own records under their mutes, or to the whole of `direct`."""
        if direct is None:
            modelled, recorded = modelled * self.mute, self.observed
        else:
            recorded = self.filter(direct) * self.usable[:, None]
        wavelet = estimated(self.stage.wavelet, modelled, recorded, self.sampling.interval_s)
        return self.with_wavelet(np.array(wavelet.samples), wavelet.start_s)

    def as_shots(self, observed: Singles | Floats, modelled: Floats) -> tuple[Shots, Shots]:
        shots = self.shots
        return derived(shots, shots.name, observed), derived(shots, "Modelled", modelled, True)

    def ray_nodes(self) -> Floats:
        """Points along each trace's straight ray: (axis, trace, point), in cells."""
        shots, along = self.shots, (np.arange(_RAY_POINTS) + 0.5) / _RAY_POINTS
        first = nodes_of(shots, self.stage, shots.sources)[shots.source_of].T[..., None]
        last = nodes_of(shots, self.stage, shots.receivers)[shots.receiver_of].T[..., None]
        return first + along * (last - first)

    def _direct_times(self) -> Floats:
        speed = self.parameters.mute_velocity or p_speed(self.stage.rock())
        if not np.ndim(speed):
            return self.shots.offsets_m / speed
        slowness = ndimage.map_coordinates(1 / speed, self.ray_nodes(), order=1, mode="nearest")
        return self.shots.offsets_m * slowness.mean(axis=1)


def cautions(band: Band) -> list[str]:
    found, parameters, lost = [], band.parameters, band.far & ~band.usable
    for rows, why in (
        (~band.cut_short, "are dead"),
        (band.cut_short, "start after their first wave"),
    ):
        if count := np.count_nonzero(lost & rows):
            found.append(f"{count:,} of {len(lost):,} traces {why}, and were left out.")
    if not (parameters.signature or parameters.frequency or parameters.wavelet == "estimated"):
        found.append(
            "The source is assumed to be a Ricker wavelet, with a frequency read from the records; "
            "for field records, have the wavelet estimated."
        )
    return found


def inside_faces(shape: tuple[int, ...]) -> Mask:
    """A face's values run on through the absorbing cells, where no gradient is taken."""
    inside = np.zeros(shape, bool)
    inside[tuple(slice(1, -1) if count > 1 else slice(None) for count in shape)] = True
    return inside


def free_nodes(stage: Stage, region: Region | None) -> Mask:
    free, grid = inside_faces(stage.grid.shape), stage.grid
    if region is not None:
        free &= region.covers(grid.positions().reshape(-1, 3), grid.frame).reshape(grid.shape)
        if not free.any():
            raise InputError("The region holds none of the model's nodes; move or enlarge it.")
    return free
