"""The events and stations that SAC headers name."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._report import ReadReport
from fracscope.core.data._times import after_seconds, format_time, seconds_since
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._table import Table
from fracscope.core.io.waveforms._formats import Header
from fracscope.core.io.waveforms._reader import index_traces

# No earthquake is this many km deep, so larger depths are metres, as SAC once had them.
_DEEPEST_KM = 800
# Single precision leaves this much doubt in an origin time.
_SAME_ORIGIN_S = 0.02


def header_table(paths: Sequence[Path], options: ReadOptions, progress: Progress) -> Table:
    report = ReadReport(paths[0].resolve() if len(paths) == 1 else None, row_word="header")
    headers = [header for _, _, header in index_traces(paths, options, report, progress)]
    if options.kind not in ("events", "stations"):
        raise InputError(f"It holds waveforms, not {options.kind}; choose another file.")
    is_events = options.kind == "events"
    rows = _events(headers, options, report) if is_events else _stations(headers)
    if not rows:
        fields = "evla, evlo, evdp and o" if is_events else "stla and stlo"
        raise InputError(
            f"It holds waveforms with no {options.kind} in their headers (SAC's {fields}); "
            "choose another file."
        )
    report.format = "SAC headers"
    return Table.of_format(rows, range(1, len(rows) + 1), report)


def _stations(headers: Sequence[Header]) -> list[dict[str, Any]]:
    rows = {}
    for header in headers:
        if (marks := header.marks) and {"stla", "stlo"} <= marks.keys():
            burial = marks.get("stdp", 0.0)
            rows[header.channel.station] = {
                "station": header.channel.station,
                "longitude": marks["stlo"],
                "latitude": marks["stla"],
                "depth_m": burial - marks.get("stel", 0.0),
                "burial_m": burial,
            }
    return list(rows.values())


def _events(
    headers: Sequence[Header], options: ReadOptions, report: ReadReport
) -> list[dict[str, Any]]:
    located = [
        (after_seconds(header.start, marks["o"]), marks)
        for header in headers
        if (marks := header.marks) and {"evla", "evlo", "evdp", "o"} <= marks.keys()
    ]
    located.sort(key=lambda pair: pair[0])
    deepest = max((marks["evdp"] for _, marks in located), default=0)
    unit = options.depth_unit or ("m" if deepest > _DEEPEST_KM else "km")
    report.assumptions.append(f"SAC's evdp was read as {unit} (--depth-unit changes that).")
    return [
        {
            "time": format_time(time),
            "longitude": marks["evlo"],
            "latitude": marks["evla"],
            f"depth_{unit}": marks["evdp"],
            "magnitude": marks.get("mag", math.nan),
        }
        for index, (time, marks) in enumerate(located)
        if index == 0 or seconds_since(time, located[index - 1][0]) > _SAME_ORIGIN_S
    ]
