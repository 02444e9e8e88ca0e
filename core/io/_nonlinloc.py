"""NonLinLoc hypocentre files (.hyp): the maximum-likelihood location of each event."""

import math
import re
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport
from fracscope.core.io._table import Table

_START = re.compile(r'^[ \t]*NLLOC\s+"', re.MULTILINE)


def is_nonlinloc(text: str) -> bool:
    return _START.search(text, 0, 4096) is not None


def read_nonlinloc(text: str, report: ReadReport) -> Table:
    report.format = "NonLinLoc"
    blocks: list[dict[str, list[str]]] = []
    lines = []
    for number, line in enumerate(text.split("\n"), start=1):
        keyword, *words = line.split() or [""]
        if keyword == "NLLOC":
            blocks.append({"NLLOC": re.findall(r'"([^"]*)"', line)})
            lines.append(number)
        elif blocks:
            blocks[-1].setdefault(keyword, words)
    records = [_record(block) for block in blocks]
    if len({"latitude" in record for record in records}) > 1:
        raise InputError("It mixes geographic and local locations; split it in two.")
    rejected = sum(record["status"] != "LOCATED" for record in records)
    if rejected:
        report.warnings.append(
            f"NonLinLoc rejected {rejected:,} of these locations; see the column 'status'."
        )
    return Table.of_format(records, lines, report)


def _record(block: dict[str, list[str]]) -> dict[str, Any]:
    def value(keyword: str, label: str, offset: int = 1) -> float:
        words = block.get(keyword, [])
        try:
            return float(words[words.index(label) + offset])
        except (ValueError, IndexError):
            return math.nan

    def error_m(variance_label: str) -> float:
        variance = value("STATISTICS", variance_label)
        return 1000 * math.sqrt(variance) if variance >= 0 else math.nan

    calendar = ("year", "month", "day", "hour", "minute", "second")
    record: dict[str, Any] = {
        name: value("GEOGRAPHIC", "OT", offset) for offset, name in enumerate(calendar, start=1)
    }
    if block.get("TRANSFORM", [])[:1] == ["NONE"]:
        record |= {"east_km": value("HYPOCENTER", "x"), "north_km": value("HYPOCENTER", "y")}
    else:
        record |= {"longitude": value("GEOGRAPHIC", "Long"), "latitude": value("GEOGRAPHIC", "Lat")}
    magnitudes = [value("QUALITY", "Mamp"), value("QUALITY", "Mdur")]
    return record | {
        "depth_km": value("GEOGRAPHIC", "Depth"),
        "magnitude": next((size for size in magnitudes if size > -9.8), math.nan),
        "x_error_m": error_m("CovXX"),
        "y_error_m": error_m("YY"),
        "depth_error_m": error_m("ZZ"),
        "rms_s": value("QUALITY", "RMS"),
        "gap_deg": value("QUALITY", "Gap"),
        "phases": value("QUALITY", "Nphs"),
        "status": "".join(block["NLLOC"][1:2]),
    }
