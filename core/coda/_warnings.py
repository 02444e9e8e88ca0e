"""What a user should know before believing a dv/v series."""

import numpy as np

from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.coda._result import DOUBT, Flag, Readings
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._series import TraceSeries

_FEWEST_PERIODS, _MOST_NAMED = 8, 5


def warnings_of(
    series: TraceSeries, how: CodaParameters, readings: Readings, coherent: Floats, periods: float
) -> tuple[str, ...]:
    flags, found = readings.flags, []
    if how.time_zero is None and series.zero_s is None:
        found.append(
            "Time zero is taken to be the first sample, and dv/v is wrong if it is not; give it "
            "(--time-zero)."
        )
    cure = f"end the window earlier, raise the limit of {100 * how.limit:g} % (--limit)"
    if how.reference != "previous":
        cure += ", or compare each record with the one before (--reference previous)"
    texts = {
        Flag.DEAD: "Dead in the window, being flat or missing samples, and left out: {}.",
        Flag.SEARCH_LIMIT: f"At the search limit of {100 * how.limit:g} %, or with a better match "
        "beyond it: {}; raise it (--limit).",
        Flag.CYCLE_SKIP: "A cycle may have been skipped, as another stretch fits about as well: "
        "{}; widen the band or the window.",
        Flag.LOW_CORRELATION: f"Correlation below {how.least_correlation:g}: {{}}; {cure}.",
        Flag.METHODS_DISAGREE: "The moving windows' delays do not grow in proportion to time: {}; "
        "check time zero and the trigger, or the change is not uniform.",
    }
    for flag, text in texts.items():
        if (flagged := flags & flag.value > 0).any():
            found.append(text.format(_named(series, flagged)))
    found += _of_the_chain(series, how, readings)
    sound = (flags == 0) & np.isfinite(coherent)
    if sound.any() and np.median(coherent[sound] / readings.correlation[sound]) < 0.5:
        found.append("Noise above the coda's band widens the errors; filter it out (--band).")
    if periods < _FEWEST_PERIODS:
        found.append(
            f"The window holds only {periods:.1f} periods, so the errors are rough; lengthen it, "
            "or filter out what is slower than the coda."
        )
    return tuple(found)


def _of_the_chain(series: TraceSeries, how: CodaParameters, readings: Readings) -> list[str]:
    known, found = np.isfinite(readings.dv_over_v), []
    starts = known.argmax(axis=0)[known.any(axis=0)]
    if starts.min() > 0:
        found.append(f"dv/v counts from record {series.record_name(starts.min())}.")
    if late := int((starts > starts.min()).sum()):
        found.append(
            f"{late:,} of the channels start after the first record, from the mean of the others."
        )
    doubtful = readings.flags & DOUBT > 0
    inherited = np.zeros_like(known)
    if how.reference == "previous":
        records, channels = np.nonzero(known)
        inherited[readings.reference[records, channels], channels] = True
    else:
        inherited[known.argmax(axis=0), np.arange(known.shape[1])] = True
    if (inherited := inherited & doubtful & known).any():
        found.append(f"All later values carry the doubt of {_named(series, inherited)}.")
    return found


def _named(series: TraceSeries, flagged: Mask) -> str:
    records, channels = np.flatnonzero(flagged.any(axis=1)), np.flatnonzero(flagged.any(axis=0))
    text = _listed("record", [series.record_name(k) for k in records.tolist()])
    if flagged.shape[1] == 1:
        return text
    where = _listed("channel", [series.channel_name(k) for k in channels.tolist()])
    return f"{flagged.sum():,} of {flagged.size:,} traces, in {text} and {where}"


def _listed(noun: str, names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    return f"{noun}{'s' * (len(names) > 1)} {', '.join(names[:_MOST_NAMED])}{more}"
