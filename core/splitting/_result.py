"""What a splitting measurement returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core._json import plain_json
from fracscope.core._parameters import parameters_to_json
from fracscope.core.data._angles import azimuth_and_plunge
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._times import format_time
from fracscope.core.splitting._parameters import SplittingParameters


@dataclass(frozen=True)
class Errors:
    """95 % half-widths."""

    fast_deg: float
    delay_s: float


@dataclass(frozen=True, eq=False)
class Evidence:
    """What the QC figure shows. Times count from `time_zero`, and angles lie in the frame."""

    # The frame's two components, filtered: north and east, or SV and SH.
    times_s: Floats
    traces: Floats
    # The fast and the slow wave in the window, before and after the correction.
    wave_times_s: Floats
    before: Floats
    after: Floats
    # (delays, angles), over the least misfit; `level` bounds the 95 % region.
    angles_deg: Floats
    delays_s: Floats
    misfit: Floats
    level: float
    # Rows of angle and delay; the windows' rows go on with their two errors.
    resampled: Floats
    windows: Floats
    clusters: Indices


@dataclass(frozen=True, eq=False)
class SplittingResult:
    """One record's splitting. Azimuths run from north, within −90 < φ ≤ 90.

    `fast_in_frame_deg` is `fast_deg` in the horizontal frame, and the angle from SV towards SH in
    the ray frame. The direction's errors are those of that angle. The direction and the delay of a
    null are the best fit's, and mean nothing.
    """

    station: str
    fast_deg: float
    fast_in_frame_deg: float
    fast_vector: Floats
    delay_s: float
    f_test: Errors
    bootstrap: Errors | None
    null: bool
    cycle_skip: bool
    grade: str
    snr: float
    correlation: float
    polarisation_deg: float
    period_s: float
    degrees_of_freedom: float
    window: tuple[np.datetime64, np.datetime64]
    pick: np.datetime64 | None
    band: tuple[float | None, float | None]
    ray_azimuth_deg: float | None
    incidence_deg: float | None
    outside_shear_window: bool
    warnings: tuple[str, ...]
    synthetic: bool
    parameters: SplittingParameters = field(repr=False)
    evidence: Evidence = field(repr=False)

    @property
    def fast_error_deg(self) -> float:
        """The larger of the F-test's and the bootstrap's."""
        return max(self.f_test.fast_deg, (self.bootstrap or self.f_test).fast_deg)

    @property
    def delay_error_s(self) -> float:
        """The larger of the F-test's and the bootstrap's."""
        return max(self.f_test.delay_s, (self.bootstrap or self.f_test).delay_s)

    @property
    def fast_plunge_deg(self) -> float:
        """Positive down, of the end that points to `fast_deg`."""
        return float(np.copysign(azimuth_and_plunge(self.fast_vector)[1], self.fast_vector[2])) + 0

    @property
    def time_zero(self) -> np.datetime64:
        return self.window[0] if self.pick is None else self.pick

    @property
    def windows_tried(self) -> int:
        return len(self.evidence.clusters)

    @property
    def windows_agreeing(self) -> int:
        return int(np.sum(self.evidence.clusters == 0))

    def to_json(self) -> dict[str, Any]:
        """What `fracscope splitting --json` prints. Unknown values are None."""
        names = (
            "station fast_deg delay_s fast_error_deg delay_error_s null grade cycle_skip snr "
            "correlation polarisation_deg fast_in_frame_deg fast_plunge_deg fast_vector f_test "
            "bootstrap degrees_of_freedom period_s windows_tried windows_agreeing ray_azimuth_deg "
            "incidence_deg outside_shear_window warnings synthetic"
        )
        return plain_json(
            {name: getattr(self, name) for name in names.split()}
            | {
                "window": [format_time(time) for time in self.window],
                "pick": None if self.pick is None else format_time(self.pick),
                "band_hz": self.band,
                "parameters": parameters_to_json(self.parameters),
            }
        )
