"""The picks of QuakeML and NonLinLoc files as tables, and the stations that NonLinLoc names."""

import datetime
import re
from collections.abc import Iterator
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._report import ReadReport
from fracscope.core.io._quakeml import preferred
from fracscope.core.io._table import Table
from fracscope.core.io._xml import elements

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
# Station, instrument, component, onset, phase, first motion, date, hour and minute, seconds.
_PHASE_LINE = re.compile(
    rf"\s*(\S+)\s+\S+\s+\S+\s+\S+\s+(\S+)\s+\S+\s+(\d{{8}})\s+(\d{{1,4}})\s+({_NUMBER})\s+(GAU|BOX)"
)
_ORIGIN_LINE = re.compile(
    r"\s*GEOGRAPHIC\s+OT\s+(\d+)\s+(\d+)\s+(\d+)\s+(\d+)\s+(\d+)"
    rf"\s+({_NUMBER})\s+Lat\s+({_NUMBER})\s+Long\s+({_NUMBER})"
)


def is_nonlinloc_picks(text: str) -> bool:
    """Whether it is a phase file, as NonLinLoc takes them in."""
    return any(_PHASE_LINE.match(line) for line in text[:2000].split("\n")[:5])


def quakeml_picks(raw: bytes, report: ReadReport, progress: Progress) -> Table:
    report.format, report.row_word = "QuakeML", "pick"
    rows = []
    for event in elements(raw, "event", progress):
        origin = preferred(event, "origin", "preferredOriginID")
        phases = {
            (arrival.findtext("pickID") or "").strip(): arrival.findtext("phase")
            for arrival in origin.findall("arrival")
        }
        # Those that the preferred origin used come first, and so win over others.
        for pick in sorted(event.findall("pick"), key=lambda p: p.get("publicID") not in phases):
            stream = pick.find("waveformID")
            if stream is not None and pick.findtext("evaluationStatus") != "rejected":
                rows.append(
                    {
                        "station": stream.get("stationCode"),
                        "phase": phases.get(pick.get("publicID", "")) or pick.findtext("phaseHint"),
                        "pick_time": pick.findtext("time/value"),
                        "origin_time": origin.findtext("time/value"),
                    }
                )
    return _table(rows, range(1, len(rows) + 1), report, "picks")


def nonlinloc_picks(text: str, report: ReadReport) -> Table:
    report.format, rows, lines = "NonLinLoc", [], []
    for number, phase, origin, _ in _phases(text):
        date, clock = phase[3], phase[4].zfill(4)
        at = _iso(date[:4], date[4:6], date[6:], clock[:2], clock[2:], phase[5])
        began = _iso(*origin.groups()[:6]) if origin else None
        rows.append({"station": phase[1], "phase": phase[2], "pick_time": at, "origin_time": began})
        lines.append(number)
    return _table(rows, lines, report, "picks")


def nonlinloc_stations(text: str, report: ReadReport) -> Table:
    """Each station, at the distance and azimuth from the first event that it recorded."""
    import pyproj

    report.format, globe = "NonLinLoc", pyproj.Geod(ellps="WGS84")
    rows: dict[str, dict[str, Any]] = {}
    lines = []
    for number, phase, origin, transform in _phases(text):
        try:
            x, y, z, distance, azimuth = map(float, phase.string.partition(">")[2].split()[3:8])
        except ValueError:
            continue
        # A station with no travel-time grid has zeros or a huge null for its place.
        if phase[1] in rows or origin is None or abs(x) > 1e9 or x == y == z == distance == 0:
            continue
        if transform == "NONE":
            place = {"east_km": x, "north_km": y}
        else:
            if transform != "GLOBAL":
                x, y, _ = globe.fwd(float(origin[8]), float(origin[7]), azimuth, 1000 * distance)
            place = {"longitude": x, "latitude": y}
        rows[phase[1]] = {"station": phase[1], **place, "depth_km": z}
        lines.append(number)
    return _table(list(rows.values()), lines, report, "stations")


def _phases(text: str) -> Iterator[tuple[int, re.Match[str], re.Match[str] | None, str]]:
    """Each phase line, with its number, its event's origin line and the transform's name."""
    origin, transform = None, ""
    for number, line in enumerate(text.split("\n"), start=1):
        keyword, *words = line.split() or [""]
        if keyword in ("NLLOC", "GEOGRAPHIC"):
            origin = _ORIGIN_LINE.match(line)
        elif keyword == "TRANSFORM":
            transform = "".join(words[:1])
        elif phase := _PHASE_LINE.match(line):
            yield number, phase, origin, transform


def _iso(*parts: str) -> str | None:
    """Seconds may pass 60, or be negative."""
    try:
        year, month, day, hour, minute = map(int, parts[:5])
        clock = datetime.timedelta(hours=hour, minutes=minute, seconds=float(parts[5]))
        return (datetime.datetime(year, month, day) + clock).isoformat(timespec="microseconds")
    except (ValueError, OverflowError):
        return None


def _table(rows: list[dict[str, Any]], lines: Any, report: ReadReport, what: str) -> Table:
    if not rows:
        raise InputError(f"It is {report.format} but holds no {what}; export it with them.")
    return Table.of_format(rows, lines, report)
