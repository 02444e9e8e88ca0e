"""miniSEED, SAC and SEG-2 through ObsPy.

Each format's own reader is called, since `obspy.read` takes URLs and patterns, and its guessing
of formats unpickles files.
"""

import io
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.data._arrivals import wave_of
from fracscope.core.data._channels import Channel
from fracscope.core.data._times import EPOCH, after_seconds
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.waveforms._members import MOST_FILE_BYTES, Member
from fracscope.core.io.waveforms._sniffing import HEAD_BYTES

# libmseed keeps global state, and so does the catching of warnings.
_DECODING = threading.RLock()
_SAC_PLACES = ("stla", "stlo", "stel", "stdp", "evla", "evlo", "evdp", "mag", "o")
# Not the pickles, nor the formats that name other files to be read.
_RARER_FORMATS = (
    *("SLIST", "TSPAIR", "GSE2", "GSE1", "SH_ASC", "SACXY", "KNET", "Q", "SEISAN", "SU", "AH"),
    *("GCF", "KINEMETRICS_EVT", "REFTEK130", "RG16", "WIN", "Y", "PDAS", "DMX"),
)
_SEG2_COMPONENT = ("REGISTRATION_DIRECTION", "COMPONENT")
_SEG2_STATION = ("STATION_CODE", "RECEIVER_STATION_NUMBER", "STATION_NAME")


@dataclass(slots=True)
class Header:
    """One trace. `marks` are SAC's, with times in seconds from the start and S for a named pick."""

    channel: Channel
    start: np.datetime64
    interval_s: float
    count: int
    marks: dict[str, float] | None = None


@contextmanager
def _decoding(member: Member) -> Iterator[list[Any]]:
    """Yields ObsPy's warnings. On bad files it raises errors of every class."""
    with _DECODING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield caught
        except InputError:
            raise
        except Exception as error:
            reason = " ".join(str(error).split())[:120].rstrip(".") or type(error).__name__
            raise InputError(
                f"{member.name} is damaged {member.format} ({reason}); export it again."
            ) from error


def read_headers(member: Member, options: ReadOptions, cut_short: list[str]) -> list[Header]:
    if member.format == "miniSEED 3":
        raise InputError(f"{member.name} is miniSEED 3; convert it to miniSEED 2 or SAC.")
    if member.size > MOST_FILE_BYTES:
        raise InputError(f"{member.name} is over {MOST_FILE_BYTES / 1e9:.0f} GB; split it.")
    with _decoding(member) as caught:
        if member.format == "SAC":
            return [_sac_header(member)]
        if member.format == "SEG-2":
            return _seg2_headers(member, options)
        from obspy.io.mseed.core import _read_mseed

        traces = _read_mseed(member.content(), headonly=True)
        if any(re.search("(?i)skip|end of file|not enough", str(w.message)) for w in caught):
            cut_short.append(member.name)
        return list(map(_header, traces))


def decode(member: Member) -> list[tuple[Header, Any]]:
    """The traces of a miniSEED or SEG-2 file."""
    with _decoding(member):
        if member.format == "SEG-2":
            return [(_header(t), t.data * t.stats.calib) for t in _seg2_traces(member)]
        from obspy.io.mseed.core import _read_mseed

        return [(_header(trace), trace.data) for trace in _read_mseed(member.content())]


def decode_other(member: Member) -> list[tuple[str, Header, Any]]:
    """The format's name and the traces of a whole file in one of ObsPy's rarer formats."""
    from obspy.core.util.misc import buffered_load_entry_point

    for name in _RARER_FORMATS:
        is_format, read = (
            buffered_load_entry_point("obspy", f"obspy.plugin.waveform.{name}", part)
            for part in ("isFormat", "readFormat")
        )
        fits = False
        with suppress(InputError), _decoding(member):
            fits = is_format(str(member.path))
        if fits:
            with _decoding(member):
                traces = read(str(member.path))
            if any(len(trace.data) != trace.stats.npts for trace in traces):
                raise InputError(f"{member.name} is cut short; copy or export it again.")
            return [(name, _header(trace), trace.data) for trace in traces]
    raise InputError(
        f"{member.name} is in no known format; save the traces as CSV, .npy, miniSEED or SAC."
    )


def decode_seg2(member: Member) -> list[Any]:
    """ObsPy's traces, with their keywords, and not yet descaled."""
    with _decoding(member):
        return list(_seg2_traces(member))


def decode_between(
    member: Member, first: np.datetime64, last: np.datetime64
) -> list[tuple[Header, Any]]:
    """Those records of a miniSEED file that reach into a period."""
    with _decoding(member):
        from obspy import UTCDateTime
        from obspy.io.mseed.core import _read_mseed

        early, late = (UTCDateTime(str(time)) for time in (first, last))
        traces = _read_mseed(member.content(), starttime=early, endtime=late)
        return [(_header(trace), trace.data) for trace in traces]


def sac_samples(member: Member, first: int, stop: int) -> Any:
    with _DECODING:
        content = member.content(0, HEAD_BYTES + 4 * stop)
    order = "<" if content[304] else ">"  # the header's version, a small whole number
    return np.array(content[HEAD_BYTES + 4 * first :].view(f"{order}f4"))


def _time(moment: Any) -> np.datetime64:
    return np.datetime64((moment.ns + 500) // 1000, "us")


def _header(trace: Any) -> Header:
    stats = trace.stats
    channel = Channel(stats.network, stats.station, stats.location, stats.channel)
    return Header(channel, _time(stats.starttime), float(stats.delta), int(stats.npts))


def _sac_header(member: Member) -> Header:
    from obspy.io.sac import SACTrace

    sac = SACTrace.read(io.BytesIO(member.content(0, HEAD_BYTES)), headonly=True)
    if sac.leven is False or sac.iftype not in (None, "itime"):
        raise InputError(f"{member.name} is no evenly sampled seismogram; leave it out.")
    if member.size < HEAD_BYTES + 4 * sac.npts:
        raise InputError(f"{member.name} is cut short; copy or export it again.")
    begin, (stem, _, ending) = float(sac.b or 0), member.name.rpartition(".")
    marks = {name: getattr(sac, name) for name in _SAC_PLACES}
    for name in (f"t{number}" for number in range(10)):
        label = (getattr(sac, f"k{name}") or "").strip()
        if (seconds := getattr(sac, name)) is not None:
            marks[name] = seconds - begin
            if label and wave_of(label) == "S":
                marks.setdefault("S", seconds - begin)
            elif label and wave_of(label) == "P":
                marks[f"{name} is P"] = 1.0
    marks["b"] = begin
    marks["o"] = None if sac.o is None else sac.o - begin
    if ending.lower() == "sac":
        stem, _, ending = stem.rpartition(".")
    codes = (sac.knetwk, sac.kstnm or stem or ending, sac.khole, sac.kcmpnm or ending.upper())
    network, station, location, code = ((text or "").strip() for text in codes)
    dip = sac.cmpinc - 90.0 if sac.cmpinc is not None and 0 <= sac.cmpinc <= 180 else None
    return Header(
        Channel(network, station, location, code, sac.cmpaz, dip),
        after_seconds(EPOCH if sac.nzyear is None else _time(sac.reftime), begin),
        float(str(np.float32(sac.delta))),  # 0.01, and not the 0.0099999998 that is stored
        sac.npts,
        {name: float(value) for name, value in marks.items() if value is not None},
    )


def _seg2_traces(member: Member) -> Any:
    from obspy.io.seg2.seg2 import SEG2

    require_memory(5 * member.size, f"Reading {member.name}", "split the file")
    return SEG2().read_file(io.BytesIO(member.content()))


def _seg2_headers(member: Member, options: ReadOptions) -> list[Header]:
    """SEG-2 has no codes: they come from its free keywords, or from the order of its traces."""
    traces, order, headers = _seg2_traces(member), (options.components or "").upper(), []
    if order and len(traces) % len(order):
        raise InputError(
            f"{member.name} has {len(traces)} traces, which do not come in sets of {order}; "
            "correct the components (--components)."
        )
    for index, trace in enumerate(traces):
        header, keys = _header(trace), trace.stats.seg2
        station, code = (
            next((str(keys[key]).strip() for key in names if keys.get(key)), "")
            for names in (_SEG2_STATION, _SEG2_COMPONENT)
        )
        if order:
            station, code = str(index // len(order) + 1), order[index % len(order)]
        station = station or str(index // 3 + 1 if code else index + 1)
        header.channel = Channel("", station, "", code or "?")
        header.start = after_seconds(header.start, float(keys.get("DELAY", 0)))
        headers.append(header)
    return headers
