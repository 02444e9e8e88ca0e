"""Waveforms and the datasets that go with them, which may be given in any order."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core.data._arrivals import Arrivals
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._channels import Channels, Orientation, name_key
from fracscope.core.data._stations import Stations
from fracscope.core.data._waveforms import Waveforms

_KINDS = {
    Waveforms: "waveforms",
    Catalog: "catalog",
    Stations: "stations",
    Arrivals: "picks",
    Channels: "channels",
}


@dataclass(frozen=True)
class Inputs:
    waveforms: Waveforms
    catalog: Catalog | None = None
    stations: Stations | None = None
    picks: Arrivals | None = None
    channels: Channels | None = None

    @classmethod
    def of(cls, datasets: Iterable[Any]) -> "Inputs":
        found: dict[str, Any] = {}
        for dataset in (item for item in datasets if item is not None):
            name = _KINDS.get(type(dataset))
            if name is None or name in found:
                raise InputError(
                    "A batch takes waveforms and at most one each of events, stations, picks "
                    f"and channels; leave out the {type(dataset).__name__}."
                )
            found[name] = dataset
        if "waveforms" not in found:
            raise InputError("There are no records to measure; open some waveforms.")
        return cls(**found)

    @property
    def datasets(self) -> tuple[Any, ...]:
        return tuple(filter(lambda d: d is not None, (getattr(self, n) for n in _KINDS.values())))

    def names_of(self, station: str) -> list[str]:
        """The keys under which other files may list a station of the waveforms, the best first."""
        if station not in self._names:
            numbers = sorted(set(self.waveforms.channel_of[self.waveforms.traces_of(station)]))
            columns = zip(*(self.waveforms.channels[n].aliases for n in numbers), strict=True)
            self._names[station] = list(dict.fromkeys(key for keys in columns for key in keys))
        return self._names[station]

    def place_of(self, station: str) -> int | None:
        """The station's row among the stations."""
        return next((self._rows[key] for key in self.names_of(station) if key in self._rows), None)

    def orientations_of(self, station: str) -> list[Orientation]:
        return [item for key in self.names_of(station) for item in self._orientations.get(key, ())]

    @cached_property
    def _names(self) -> dict[str, list[str]]:
        return {}

    @cached_property
    def _rows(self) -> dict[str, int]:
        codes = self.stations.codes if self.stations else ()
        return {name_key(code): row for row, code in enumerate(codes)}

    @cached_property
    def _orientations(self) -> dict[str, list[Orientation]]:
        by_station = defaultdict(list)
        for dataset in (self.channels, self.stations):
            for item in dataset.orientations if dataset else ():
                by_station[name_key(item.station)].append(item)
        return by_station
