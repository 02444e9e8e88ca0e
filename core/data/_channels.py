"""A sensor's channels, and which way they point."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core.data._report import ReadReport, titled

_WORDS = {"NORTH": "N", "NS": "N", "EAST": "E", "EW": "E", "UP": "Z", "UD": "Z", "VERT": "Z"}
# Azimuth and dip, as SEED has them: a dip of -90 is up.
_NAMED = {"N": (0.0, 0.0), "E": (90.0, 0.0), "Z": (0.0, -90.0)}
# How far clockwise from its sensor's azimuth each level component points.
COMPONENT_TURNS_DEG = {"1": 0, "N": 0, "2": 90, "E": 90}


def name_key(name: str) -> str:
    """Equal for two spellings of a code. Spreadsheets drop the zeros of 007."""
    parts = name.strip().casefold().split(".")
    return ".".join(part.lstrip("0") or "0" if part.isdecimal() else part for part in parts)


@dataclass(frozen=True)
class Channel:
    """SEED's four codes. The angles are those of the record's own header, if it has any."""

    network: str
    station: str
    location: str
    code: str
    azimuth_deg: float | None = None
    dip_deg: float | None = None

    @property
    def component(self) -> str:
        return _WORDS.get(self.code.upper(), self.code[-1:].upper())

    @property
    def band(self) -> str:
        return "" if self.code.upper() in _WORDS else self.code[:-1]

    @property
    def sensor(self) -> str:
        return f"{self.network}.{self.station}.{self.location}.{self.band}"

    @property
    def aliases(self) -> tuple[str, ...]:
        """The keys under which a table may list its station, the most exact first."""
        own, full = f"{self.station}.{self.location}", f"{self.network}.{self.station}"
        names = (self.sensor, f"{own}.{self.band}", f"{self.network}.{own}", own, full)
        return tuple(map(name_key, (*names, self.station)))


@dataclass(frozen=True)
class Orientation:
    """Which way a channel's positive motion points. Dip is positive down.

    `channel` is a code such as HH1, or its last letter. `gain` is counts per unit of motion.
    """

    station: str
    channel: str
    azimuth_deg: float
    dip_deg: float
    location: str | None = None
    first: np.datetime64 | None = None
    last: np.datetime64 | None = None
    gain: float | None = None

    def applies(self, channel: Channel, time: np.datetime64) -> bool:
        return bool(
            self.channel.upper() in (channel.code.upper(), channel.component)
            and name_key(self.station) in channel.aliases
            and (self.location is None or name_key(self.location) == name_key(channel.location))
            and (self.first is None or self.first <= time)
            and (self.last is None or time < self.last)
        )


@dataclass(frozen=True, eq=False)
class Channels:
    """Orientations from a table that does not say where the stations are."""

    name: str
    orientations: tuple[Orientation, ...] = field(repr=False)
    synthetic: bool = False
    report: ReadReport = field(default_factory=ReadReport, repr=False)

    @property
    def title(self) -> str:
        return titled(self.name, self.synthetic)

    def summary(self) -> dict[str, Any]:
        """What `fracscope info` prints."""
        listed = orientation_rows(self.orientations)
        return {"kind": "channels", "count": len(listed), "channels": listed} | (
            self.report.to_json()
        )


def orientation_rows(orientations: Iterable[Orientation]) -> list[dict[str, Any]]:
    return [
        {"name": f"{o.station} {o.channel}", "azimuth_deg": o.azimuth_deg, "dip_deg": o.dip_deg}
        for o in orientations
    ]


def orientation_of(
    channel: Channel, time: np.datetime64, listed: Iterable[Orientation]
) -> Orientation | None:
    """As listed, or else as the header says, or else as a name in N, E or Z implies."""
    if found := next((item for item in listed if item.applies(channel, time)), None):
        return found
    azimuth, dip = _NAMED.get(channel.component, (None, None))
    if channel.azimuth_deg is not None:
        azimuth, dip = channel.azimuth_deg, dip or 0.0
    if channel.dip_deg is not None:
        dip = channel.dip_deg
    if dip is not None and abs(dip) == 90:
        azimuth = 0.0
    if azimuth is None or dip is None:
        return None
    return Orientation(channel.station, channel.code, azimuth, dip)
