"""dv/v as the scene draws it: one value for each path, whose channels would hide each other."""

from dataclasses import dataclass

import numpy as np

from fracscope.core.coda._figures_axes import PERCENT, with_error
from fracscope.core.coda._result import DOUBT, CodaResult, flag_names
from fracscope.core.data._arrays import Floats, Indices

_MOST_NAMED = 6


@dataclass(frozen=True, eq=False)
class Paths:
    """`ends` is (paths, 2, 3). `path_of` is each channel's path, or -1 if it has no place."""

    result: CodaResult
    ends: Floats
    path_of: Indices

    @classmethod
    def of(cls, result: CodaResult) -> "Paths | None":
        """None if no channel that was measured has a place."""
        if (rays := result.series.rays) is None:
            return None
        placed = np.isfinite(rays).all(axis=(1, 2))
        placed &= np.isfinite(result.channels.dv_over_v).any(axis=0)
        if not placed.any():
            return None
        path_of = np.full(len(rays), -1)
        ends, path_of[placed] = np.unique(rays[placed], axis=0, return_inverse=True)
        return cls(result, ends, path_of)

    @property
    def are_points(self) -> bool:
        """As for stations that record a source of unknown place."""
        return bool(np.all(self.ends[:, 0] == self.ends[:, 1]))

    def dv_over_v(self, record: int) -> Floats:
        """The mean of each path's channels that are not in doubt; NaN if all are."""
        values, flags = self.result.channels.dv_over_v[record], self.result.channels.flags[record]
        sound = (self.path_of >= 0) & (flags & DOUBT == 0) & np.isfinite(values)
        counts = np.bincount(self.path_of[sound], minlength=len(self.ends))
        sums = np.bincount(self.path_of[sound], values[sound], len(self.ends))
        return sums / np.where(counts, counts, np.nan)

    def largest_changes(self) -> Floats:
        own, placed = self.result.channels, self.path_of >= 0
        sizes = np.nan_to_num(np.abs(own.dv_over_v)) * (own.flags & DOUBT == 0)
        largest = np.zeros(len(self.ends))
        np.maximum.at(largest, self.path_of[placed], sizes.max(axis=0)[placed])
        return largest

    def describe(self, record: int, path: int) -> list[str]:
        own, lines = self.result.channels, []
        for channel in np.flatnonzero(self.path_of == path)[:_MOST_NAMED]:
            value, error = (PERCENT * v[record, channel] for v in (own.dv_over_v, own.error))
            found = [f"dv/v {with_error(value, error)} %"] if np.isfinite(value) else []
            found += flag_names(own.flags[record, channel])
            lines.append(f"{self.result.series.channel_name(channel)}: {', '.join(found)}")
        return lines
