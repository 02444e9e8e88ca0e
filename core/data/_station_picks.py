"""Finds a station's picks, and the event that each belongs to."""

from functools import cached_property

import numpy as np

from fracscope.core.data._arrays import Floats, Indices, Times
from fracscope.core.data._channels import name_key
from fracscope.core.data._record_inputs import Inputs
from fracscope.core.data._times import EPOCH, TIME_TYPE, after_seconds, seconds_since

# The speeds, along the straight line, at which an S wave can have come from an event.
SLOWEST_M_S, FASTEST_M_S = 200.0, 9000.0
USUAL_VS_M_S, USUAL_VP_VS = 3000.0, 3**0.5
# Relocation moves an origin time by less than this.
_RELOCATION_S = 2.0
_CANDIDATES = 16


class StationPicks:
    """The picks that a file lists, and those in the traces' headers, which yield to them."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs

    def listed(self, station: str, is_s: bool) -> tuple[Times, Floats]:
        """Times, and travel times where they are known."""
        if (picks := self._inputs.picks) is None:
            return np.zeros(0, TIME_TYPE), np.zeros(0)
        keys, number = self._stations
        own = np.isin(keys, self._inputs.names_of(station))[number] & (picks.is_s == is_s)
        return picks.times[own], picks.travel_s[own]

    def in_headers(self, station: str) -> Times:
        waveforms = self._inputs.waveforms
        traces = waveforms.traces_of(station)
        traces = traces[np.isfinite(waveforms.s_pick_s[traces])]
        return np.unique(after_seconds(waveforms.starts[traces], waveforms.s_pick_s[traces]))

    def of_events(
        self, station: str, origins: Times, distances_m: Floats, vs_m_s: float
    ) -> tuple[Floats, Floats]:
        """Each event's S and P travel time to the station; NaN where it is not picked."""
        marks = self.in_headers(station)
        s_listed, s_marked, p_listed = (
            travel_times(picks, origins, distances_m, speed)
            for picks, speed in (
                (self.listed(station, is_s=True), vs_m_s),
                ((marks, np.full(len(marks), np.nan)), vs_m_s),
                (self.listed(station, is_s=False), vs_m_s * USUAL_VP_VS),
            )
        )
        return np.where(np.isnan(s_listed), s_marked, s_listed), p_listed

    @cached_property
    def _stations(self) -> tuple[list[str], Indices]:
        assert self._inputs.picks is not None
        names, number = np.unique(self._inputs.picks.stations.astype(str), return_inverse=True)
        return list(map(name_key, names)), number


def travel_times(
    picks: tuple[Times, Floats], origins: Times, distances_m: Floats, speed_m_s: float
) -> Floats:
    """For each event, the time to its pick; NaN where it has none.

    A pick goes to the event nearest to the origin time that its own file gives. If that gives
    none, it goes to the event whose wave is due nearest to it. An event keeps its best pick.
    """
    times, stated = picks
    found = np.full(len(origins), np.nan)
    known = np.isfinite(stated)
    begins, picked = seconds_since(origins, EPOCH), seconds_since(times, EPOCH)
    events, misses = np.zeros(len(times), np.intp), np.full(len(times), np.inf)
    due = begins + distances_m / speed_m_s
    for rows, wanted, offered in ((known, picked - stated, begins), (~known, picked, due)):
        order = np.argsort(offered, kind="stable")
        about = np.searchsorted(offered[order], wanted[rows])[:, None]
        near = order[np.clip(about + np.arange(_CANDIDATES) - _CANDIDATES // 2, 0, len(order) - 1)]
        travel, gaps = picked[rows, None] - begins[near], np.abs(offered[near] - wanted[rows, None])
        if rows is known:
            possible = (gaps < _RELOCATION_S) & (travel > 0)
        else:
            lengths = distances_m[near]
            possible = (travel > lengths / FASTEST_M_S) & (travel < lengths / SLOWEST_M_S)
        gaps = np.where(possible, gaps, np.inf)
        events[rows] = np.take_along_axis(near, gaps.argmin(axis=1)[:, None], axis=1)[:, 0]
        misses[rows] = gaps.min(axis=1)
    best_first = np.lexsort((np.round(misses, 4), ~known))
    best_first = best_first[np.isfinite(misses[best_first])]
    own, first = np.unique(events[best_first], return_index=True)
    found[own] = seconds_since(times[best_first[first]], origins[own])
    return found
