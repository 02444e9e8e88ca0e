"""A batch's results as tables."""

from typing import Any

import numpy as np

from fracscope.core.data._arrays import Times
from fracscope.core.data._times import after_seconds
from fracscope.core.splitting.catalogs._answers import GRADES
from fracscope.core.splitting.catalogs._result import SplittingSurvey


def _iso(times: Times) -> Any:
    return np.where(np.isnat(times), "", np.datetime_as_string(times, "us", "UTC"))


def grade_letters(survey: SplittingSurvey) -> Any:
    return np.array([*GRADES, ""])[np.nan_to_num(survey.answers.grade, nan=-1).astype(int)]


def record_columns(survey: SplittingSurvey) -> dict[str, Any]:
    """A row for each record. The direction and delay of a null mean nothing, and are left out."""
    pairs, found, grades = survey.pairs, survey.answers, grade_letters(survey)
    split = np.where(grades == "N", np.nan, 1.0)
    across = ("longitude", "latitude") if pairs.frame.geographic else ("east_m", "north_m")
    places = zip((*across, "depth_m"), pairs.frame.to_user(pairs.sources), strict=True)
    by_hand = {(r.station, r.time) for r in survey.parameters.reviews if r.window}
    return {
        "time": _iso(pairs.times),
        "station": np.array(pairs.stations)[pairs.station_of],
        "status": survey.status,
        "fast_deg": np.round(found.fast_deg * split, 2),
        "fast_error_deg": np.round(found.fast_error_deg * split, 2),
        "delay_s": np.round(found.delay_s * split, 10),
        "delay_error_s": np.round(found.delay_error_s * split, 10),
        "null": np.where(grades == "", None, grades == "N"),
        "grade": grades,
        "snr": np.round(found.snr, 2),
        "cycle_skip": np.where(grades == "", None, found.cycle_skip == 1),
        "anisotropy_index": np.round(survey.indices * split, 8),
        "s_time": _iso(after_seconds(pairs.times, found.s_time_s)),
        "s_predicted": survey.predicted,
        "travel_time_s": np.round(survey.travel_s, 6),
        "window_start": _iso(after_seconds(pairs.times, found.window_s[:, 0])),
        "window_end": _iso(after_seconds(pairs.times, found.window_s[:, 1])),
        "window_by_hand": [pairs.key(row) in by_hand for row in range(len(pairs))],
        "low_hz": found.band_hz[:, 0],
        "high_hz": found.band_hz[:, 1],
        "ray_azimuth_deg": np.round(found.azimuth_deg, 2),
        "incidence_deg": np.round(found.incidence_deg, 2),
        "ray_length_m": np.round(found.length_m, 3),
        **{name: np.where(pairs.events >= 0, np.round(v, 7), np.nan) for name, v in places},
        "magnitude": pairs.magnitudes,
        "note": found.notes,
    }


def trend_columns(survey: SplittingSurvey) -> dict[str, Any]:
    """A row for each station and time bin; the station is empty for all stations together."""
    edges = _iso(survey.edges).tolist()
    rows = [
        {"station": station or "", "start": start, "end": end, **vars(average)}
        for station in (None, *survey.stations)
        for start, end, average in zip(edges, edges[1:], survey.trend(station), strict=False)
    ]
    return {name: [row[name] for row in rows] for name in rows[0]}
