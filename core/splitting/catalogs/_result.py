"""What a batch of splitting measurements returns."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fracscope.core._json import plain_json
from fracscope.core._parameters import parameters_to_json
from fracscope.core.data._arrays import Floats, Indices, Mask, Times
from fracscope.core.data._times import format_time
from fracscope.core.splitting.catalogs._answers import GRADES, Answers
from fracscope.core.splitting.catalogs._pairs import Pairs
from fracscope.core.splitting.catalogs._parameters import SurveyParameters
from fracscope.core.splitting.catalogs._trends import Average, average, bin_edges
from fracscope.core.splitting.sets._result import FractureSetFit

# A null is called unsplit, since programs that read tables take "null" for an empty cell.
ACCEPTED, ACCEPTED_BY_HAND, FAILED, NULL = "accepted", "accepted by hand", "failed", "unsplit"


@dataclass(frozen=True, eq=False)
class SplittingSurvey:
    """A row for each record. What is accepted, and all averages, follow from `parameters`."""

    name: str
    pairs: Pairs = field(repr=False)
    answers: Answers = field(repr=False)
    parameters: SurveyParameters = field(repr=False)
    fracture_set: FractureSetFit | None = field(repr=False)
    synthetic: bool
    warnings: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.pairs)

    @cached_property
    def status(self) -> Any:
        """For each record: accepted, null, failed, or why it is rejected."""
        found, limits = self.answers, self.parameters.limits
        by_hand = np.full(len(self), np.nan)
        for review in self.parameters.reviews:
            row = self.pairs.rows.get((review.station, review.time))
            if row is not None and review.accepted is not None:
                by_hand[row] = review.accepted

        def limit(name: str) -> float:
            return np.nan if (value := limits.in_force(name)) is None else value

        rules = {
            FAILED: np.isnan(found.grade),
            "rejected by hand": by_hand == 0,
            NULL: found.grade == GRADES.index("N"),
            ACCEPTED_BY_HAND: by_hand == 1,
            "rejected: low S/N": np.nan_to_num(found.snr) < limit("min_snr"),
            "rejected: delay error": found.delay_error_s > limit("max_delay_error"),
            "rejected: direction error": found.fast_error_deg > limit("max_fast_error"),
            "rejected: grade": found.grade > GRADES.index(limits.worst_grade),
        }
        return np.select(list(rules.values()), list(rules), ACCEPTED)

    @cached_property
    def accepted(self) -> Mask:
        return np.isin(self.status, (ACCEPTED, ACCEPTED_BY_HAND))

    @property
    def travel_s(self) -> Floats:
        """The S wave's travel time, as picked or predicted."""
        return np.where(self.pairs.events >= 0, self.answers.s_time_s, np.nan)

    @property
    def predicted(self) -> Mask:
        return np.isnan(self.pairs.s_pick_s) & np.isfinite(self.answers.s_time_s)

    @cached_property
    def indices(self) -> Floats:
        """Delay ÷ S travel time."""
        return self.answers.delay_s / self.travel_s

    @cached_property
    def index_errors(self) -> Floats:
        return self.answers.delay_error_s / self.travel_s

    @cached_property
    def edges(self) -> Times:
        return bin_edges(self.parameters.periods, self.pairs.times)

    @property
    def stations(self) -> list[str]:
        """Those with an accepted measurement."""
        return [self.pairs.stations[n] for n in np.unique(self.pairs.station_of[self.accepted])]

    def rows_of(self, station: str | None = None) -> Indices:
        """The accepted rows of a station, or of all."""
        if station is None:
            return np.flatnonzero(self.accepted)
        own = self.pairs.station_of == self.pairs.stations.index(station)
        return np.flatnonzero(self.accepted & own)

    def average(self, station: str | None = None) -> Average:
        return self._average(self.rows_of(station))

    def trend(self, station: str | None = None) -> list[Average]:
        """An average for each bin between `edges`."""
        rows = self.rows_of(station)
        bins = np.searchsorted(self.edges, self.pairs.times[rows], side="right") - 1
        return [self._average(rows[bins == number]) for number in range(len(self.edges) - 1)]

    def to_json(self) -> dict[str, Any]:
        """What `fracscope splitting --events --json` prints. Unknown values are None."""
        failed, pairs = np.flatnonzero(self.status == FAILED).tolist(), self.pairs
        return plain_json(
            {
                "records": len(self),
                "accepted": int(self.accepted.sum()),
                "by_status": dict(Counter(self.status.tolist())),
                "predicted": int(self.predicted.sum()),
                "mean": self.average(),
                "bin_edges": list(map(format_time, self.edges)),
                "trend": self.trend(),
                "stations": {
                    name: {"mean": self.average(name), "trend": self.trend(name)}
                    for name in self.stations
                },
                "failed": [
                    {
                        "time": format_time(pairs.times[row]),
                        "station": pairs.key(row)[0],
                        "reason": self.answers.notes[row],
                    }
                    for row in failed
                ],
                "fracture_set": self.fracture_set and self.fracture_set.to_json(),
                "parameters": parameters_to_json(self.parameters),
                "synthetic": self.synthetic,
                "warnings": self.warnings,
            }
        )

    def _average(self, rows: Indices) -> Average:
        found = self.answers
        columns = (self.indices, self.index_errors, found.fast_deg, found.fast_error_deg)
        return average(*(values[rows] for values in columns))
