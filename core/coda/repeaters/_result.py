"""What a search for repeaters returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fracscope.core._json import plain_json
from fracscope.core._parameters import parameters_to_json
from fracscope.core.coda.repeaters._parameters import RepeaterParameters, Settings
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._times import format_time


@dataclass(frozen=True, eq=False)
class Family:
    """`events` are rows of the catalog, one for each record of the series.

    `similarity` is the median of its compared pairs, and `spread_m` the root mean square distance
    of its catalog locations from their centre. `timing_error_s` is how well noise lets its direct
    waves be aligned.
    """

    events: Indices = field(repr=False)
    series: TraceSeries
    similarity: float
    spread_m: float
    timing_error_s: float


@dataclass(frozen=True, eq=False)
class RepeaterSearch:
    """`searched` and `pairs` hold rows of the catalog. `left_out` counts traces by reason."""

    catalog: Catalog = field(repr=False)
    parameters: RepeaterParameters
    settings: Settings
    least_stations: int
    families: tuple[Family, ...]
    searched: Indices = field(repr=False)
    pairs: Indices = field(repr=False)
    similarity: Floats = field(repr=False)
    left_out: Mapping[str, int]
    synthetic: bool
    warnings: tuple[str, ...] = ()

    @property
    def members(self) -> Indices:
        """The events of all families, family by family."""
        return np.concatenate([np.zeros(0, np.intp), *(own.events for own in self.families)])

    @property
    def member_families(self) -> Indices:
        """The family of each of the members, from 0."""
        return np.repeat(np.arange(len(self.families)), [len(own.events) for own in self.families])

    def columns(self) -> dict[str, Any]:
        """A table with a row for each member. Events and families count from 1."""
        catalog, members = self.catalog, self.members
        x, y, depth = catalog.frame.to_user(catalog.positions[members])
        names = ("longitude", "latitude") if catalog.frame.geographic else ("east_m", "north_m")
        return {
            "family": self.member_families + 1,
            "event": members + 1,
            "time": [format_time(time) for time in catalog.times[members]],
            **dict(zip(names, (x, y), strict=True)),
            "depth_m": depth,
            "magnitude": catalog.magnitudes[members],
        }

    def to_json(self) -> dict[str, Any]:
        """What `fracscope repeaters --json` prints."""
        families = [
            {
                "family": number,
                "events": own.events + 1,
                "times": [format_time(time) for time in self.catalog.times[own.events]],
                "similarity": own.similarity,
                "spread_m": own.spread_m,
                "timing_error_s": own.timing_error_s,
                "channels": own.series.channel_names,
            }
            for number, own in enumerate(self.families, start=1)
        ]
        document = {
            "events_searched": len(self.searched),
            "pairs_compared": len(self.pairs),
            "families": families,
            "left_out": dict(self.left_out),
            "least_stations": self.least_stations,
            "settings": self.settings,
            "synthetic": self.synthetic,
            "warnings": self.warnings,
        }
        return plain_json(document) | {"parameters": parameters_to_json(self.parameters)}
