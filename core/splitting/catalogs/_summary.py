"""A batch in words, for the terminal and the panel alike."""

import math
from collections import Counter

from fracscope.core.data._report import titled
from fracscope.core.splitting.catalogs._result import SplittingSurvey
from fracscope.core.splitting.catalogs._trends import Average

STATION_HEADERS = ("Station", "Accepted", "Fast direction", "Anisotropy index")


def direction_text(average: Average) -> str:
    return f"{round(average.fast_deg) % 180}° ± {math.ceil(average.fast_error_deg)}°"


def _index(average: Average) -> str:
    if math.isnan(average.index):
        return "unknown"
    return f"{100 * average.index:.3g} ± {100 * average.index_error:.2g} %"


def headline(survey: SplittingSurvey) -> str:
    mean, name = survey.average(), titled(survey.name, survey.synthetic)
    counted = f"{name}: {mean.count:,} of {len(survey):,} records accepted"
    if not mean.count:
        return f"{counted}."
    index = "" if math.isnan(mean.index) else f", anisotropy index {_index(mean)}"
    return f"{counted}; fast direction {direction_text(mean)}{index}."


def details(survey: SplittingSurvey) -> list[str]:
    counts, model = Counter(survey.status.tolist()).most_common(), survey.pairs.model
    lines = ["; ".join(f"{count:,} {status}" for status, count in counts) + "."]
    if model is not None:
        straight = min(model.vs_m_s) == max(model.vs_m_s)
        lines.append("Rays are straight." if straight else f"Rays run through {model.name}.")
    return [*lines, "Errors are 95 %. The index is the mean of delay ÷ S travel time."]


def station_rows(survey: SplittingSurvey) -> list[tuple[str, ...]]:
    means = {station: survey.average(station) for station in survey.stations}
    return [(name, f"{m.count:,}", direction_text(m), _index(m)) for name, m in means.items()]
