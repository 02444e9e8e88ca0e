"""The twelve public records, with their settings and published answers."""

from dataclasses import dataclass

import numpy as np
import obspy

from fracscope.core.data._record import Record
from fracscope.core.data._times import after_seconds
from fracscope.core.splitting._parameters import SplittingParameters
from tests.synthetic_splitting import degrees_apart

ICE = SplittingParameters(max_delay=0.1, low=1.0, high=80.0, poles=4)
SKS = SplittingParameters(max_delay=4.0, low=0.01, high=0.5)


def read_stream(path):
    """Cut to the time that all components share."""
    stream = obspy.read(str(path))
    return stream.trim(max(t.stats.starttime for t in stream), min(t.stats.endtime for t in stream))


@dataclass(frozen=True)
class Reference:
    """Times are seconds on SAC's axis, or after 04:20 for Rutford. No answer means a null."""

    files: str
    settings: SplittingParameters
    window_s: tuple[float, float]
    fast_deg: float | None = None
    delay_s: float | None = None

    def load(self, data):
        """The record and the window."""
        stream = read_stream(data / "splitting" / self.files)
        stats = stream[0].stats
        zero = stats.starttime - float(stats.sac.b) if "sac" in stats else "2009-01-21T04:20:00"
        zero = np.datetime64(obspy.UTCDateTime(zero).datetime)
        north, east, up = (stream.select(component=name)[0].data.astype(float) for name in "NEZ")
        start = np.datetime64(stats.starttime.datetime)
        record = Record(stats.station, start, stats.delta, np.array([north, east, -up]))
        return record, tuple(after_seconds(zero, limit) for limit in self.window_s)

    def agrees(self, result, interval_s):
        if self.fast_deg is None:
            return result.null
        near = abs(result.delay_s - self.delay_s) <= max(0.1 * self.delay_s, interval_s)
        return bool(near and degrees_apart(result.fast_deg, self.fast_deg) <= 10)


def pick_in(window):
    """Rutford's windows start 0.1 s before the S pick."""
    return after_seconds(window[0], 0.1)


def _ice(name, pick, *answer):
    return Reference(f"rutford/{name}.mseed", ICE, (pick - 0.1, pick + 0.2), *answer)


def _local(name, low, high, *rest):
    settings = SplittingParameters(max_delay=0.4, low=low, high=high, causal=True)
    return Reference(f"new_zealand/{name}*", settings, *rest)


RUTFORD = {
    "ST01": _ice("ST01", 10.38, 71, 0.048),
    "ST02": _ice("ST02", 10.34, 89, 0.042),
    "ST03": _ice("ST03", 10.53, -66, 0.020),
    "ST04": _ice("ST04", 10.35, 77, 0.044),
    "ST05": _ice("ST05", 10.61, -84, 0.004),
}
REFERENCES = RUTFORD | {
    "20100124084631": _local("20100124084631", 1, 15, (4.312, 5.362), -11, 0.105),
    "20100128163526": _local("20100128163526", 1, 30, (5.195, 6.743), 1, 0.0625),
    "2002.164": _local("2002.164", 0.2, 3, (13.229, 15.106), -13, 0.183),
    "2002.132": _local("2002.132", 0.2, 3, (13.909, 15.424), -10, 0.250),
    "L07A": Reference("sks/L07A*", SKS, (1489, 1501), 75, 1.5),
    "COR": Reference("sks/COR*", SKS, (1492, 1511), 78, 1.65),
    "116A": Reference("sks/116A*", SKS, (1540, 1553)),
}
