"""A series from seismograms, in the formats that ObsPy reads."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core._progress import Progress
from fracscope.core.data._report import ReadReport
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._series_assembly import Trace
from fracscope.core.data._series_dated import Dated, series_from_dated
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.series._sources import Source, record_names
from fracscope.core.io.waveforms._formats import (
    Header,
    decode,
    decode_other,
    read_headers,
    sac_samples,
)
from fracscope.core.io.waveforms._members import Member
from fracscope.core.io.waveforms._reader import is_seismogram, some_of

# Compressed counts take up to this many bytes of memory for each one on the disk.
_MEMORY_PER_FILE_BYTE = 14


def series_of_seismograms(
    name: str, sources: Sequence[Source], options: ReadOptions, report: ReadReport,
    progress: Progress,
) -> TraceSeries:  # fmt: skip
    size = sum(source.path.stat().st_size for source in sources)
    require_memory(_MEMORY_PER_FILE_BYTE * size, "Reading them", "open fewer, or shorter ones")
    parts, formats, cut_short, zeros = [], {}, list[str](), set[str]()
    for done, (source, label) in enumerate(zip(sources, record_names(sources), strict=True)):
        progress(done / len(sources), "Reading traces")
        found = [own for own in _traces(source, options, cut_short) if is_seismogram(own[1])]
        if not found:
            raise InputError(f"{source.name} holds no samples; leave it out.")
        for number, (format_name, header, samples) in enumerate(found, start=1):
            formats[format_name] = True
            start, reason = _start(header)
            zeros.add(reason)
            origin = f"trace {number} of " * (len(found) > 1) + source.name
            trace = Trace(origin, samples, header.interval_s, start)
            parts.append(Dated(trace, header.channel, header.start, label))
    report.format = ", ".join(formats)
    report.assumptions += [f"Time zero is SAC's {reason}." for reason in sorted(zeros - {""})]
    if cut_short:
        report.warnings.append(f"Only a part could be read of {some_of(cut_short)}.")
    # Of two files, people name the reference first.
    is_pair = len(sources) == 2
    is_by_time = options.record_order == "time" or not (options.record_order or is_pair)
    series = series_from_dated(name, parts, report, by_time=is_by_time)
    listed = list(dict.fromkeys(part.file for part in parts if part.file in series.record_names))
    if is_by_time and not options.record_order and listed[:1] != list(series.record_names[:1]):
        report.warnings.append(
            f"The earliest record is {series.record_names[0]}, so it comes first; to keep the "
            "order of the files, say so (--record-order given)."
        )
    return series


def _traces(
    source: Source, options: ReadOptions, cut_short: list[str]
) -> Iterator[tuple[str, Header, Any]]:
    facts = source.path.stat()
    member = Member(source.name, source.format, source.path, facts.st_size, facts.st_mtime_ns)
    if not source.format.startswith(("miniSEED", "SAC")):
        yield from decode_other(member)
        return
    headers = read_headers(member, options, cut_short)
    if source.format == "SAC":
        yield source.format, headers[0], sac_samples(member, 0, headers[0].count)
    else:
        yield from ((source.format, header, samples) for header, samples in decode(member))


def _start(header: Header) -> tuple[float, str]:
    """The first sample's time from time zero, and what gives that."""
    marks = header.marks or {}
    if "o" in marks:
        return -marks["o"], "origin time"
    # As in correlations of noise. A later reference time may be no more than the file's start.
    if marks.get("b", 0.0) < -2 * header.interval_s - 1e-3:
        return marks["b"], "reference time"
    return np.nan, ""
