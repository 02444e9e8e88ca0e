"""FDSN StationXML: where each station's sensors are."""

from typing import Any
from xml.etree.ElementTree import Element

import pandas as pd

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._report import ReadReport
from fracscope.core.io._table import Table
from fracscope.core.io._xml import elements

STATIONXML = "StationXML"


def read_stationxml(raw: bytes, report: ReadReport, progress: Progress) -> Table:
    report.format, report.row_word = STATIONXML, "sensor"
    records = [row for station in elements(raw, "Station", progress) for row in _sensors(station)]
    if not records:
        raise InputError("It is StationXML but holds no stations; export it at station level.")
    report.assumptions.append(
        "A sensor lies at its channel's elevation, less its burial depth where that elevation "
        "is the station's own."
    )
    return Table.of_format(records, range(1, len(records) + 1), report)


def _sensors(station: Element) -> list[dict[str, Any]]:
    """One row for each place at which the station has channels."""
    ground = _number(station, "Elevation")
    places: dict[tuple[float, float, float], str] = {}
    for channel in station.findall("Channel") or [station]:
        elevation, burial = _number(channel, "Elevation"), _number(channel, "Depth")
        # The standard asks for the sensor's elevation, but many files give the ground's.
        if elevation == ground and burial > 0:
            elevation -= burial
        place = _number(channel, "Longitude"), _number(channel, "Latitude"), -elevation
        places.setdefault(place, channel.get("locationCode", "").strip())
    code = station.get("code", "")
    return [
        {
            "station": f"{code}.{location}" if location and len(places) > 1 else code,
            **dict(zip(("longitude", "latitude", "depth_m"), place, strict=True)),
        }
        for place, location in places.items()
    ]


def _number(element: Element, tag: str) -> float:
    return float(pd.to_numeric(element.findtext(tag, ""), errors="coerce"))
