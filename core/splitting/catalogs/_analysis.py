"""Measures the splitting of a catalog's events at every station."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._components import Span
from fracscope.core.data._record_inputs import Inputs
from fracscope.core.data._region import Region
from fracscope.core.splitting.catalogs._answers import Answers, answer
from fracscope.core.splitting.catalogs._cases import Case
from fracscope.core.splitting.catalogs._fracture_set import fit_accepted
from fracscope.core.splitting.catalogs._journal import Journal
from fracscope.core.splitting.catalogs._pairs import Pairs, list_pairs
from fracscope.core.splitting.catalogs._parameters import SurveyParameters
from fracscope.core.splitting.catalogs._result import FAILED, SplittingSurvey
from fracscope.core.splitting.catalogs._trends import bin_edges

_LONGEST_NAME = 28


def survey_splitting(
    *inputs: Any,
    parameters: SurveyParameters | None = None,
    region: Region | None = None,
    progress: Progress = no_progress,
) -> SplittingSurvey:
    """Measure every record of the region's events, or every picked record if there are no events.

    `inputs` are waveforms and any of events, stations, picks and channels, in any order; the
    `parameters` may follow them unnamed. A record that cannot be measured keeps its reason, and the
    rest go on. Run again after a stop, the batch takes up where it was.
    """
    if parameters is None and inputs:
        inputs, parameters = inputs[:-1], inputs[-1]
    if not isinstance(parameters, SurveyParameters):
        raise InputError("The settings are missing; give SurveyParameters after the data.")
    given = Inputs.of(inputs)
    progress(0.0, "Matching records")
    pairs = list_pairs(given, parameters, region)
    bin_edges(parameters.periods, pairs.times)  # bins that cannot be made are refused at once
    windows, answers = _windows(pairs, parameters), Answers.empty(len(pairs))
    journal = Journal(given, parameters.measurement)
    for row in range(len(pairs)):
        progress(0.95 * row / len(pairs), "Resuming" if 0 < journal.resumed == row else "Measuring")
        try:
            case, zero = Case.of(given, pairs, row, windows.get(row)), pairs.times[row]
        except InputError as error:
            answers.put(row, {"note": str(error)})
            continue
        if (found := journal.find(case, zero)) is None:
            found = answer(case, parameters.measurement, zero)
            if "grade" in found:  # a file that could not be read may be back next time
                journal.add(case, zero, found)
        answers.put(row, found)
    name = (given.catalog or given.waveforms).name
    name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
    survey = SplittingSurvey(name, pairs, answers, parameters, None, given.waveforms.synthetic, ())
    survey = _concluded(survey, progress_between(progress, 0.95, 1))
    journal.finish()
    if journal.resumed:
        resumed = f"{journal.resumed:,} measurements were taken over from a batch that was stopped."
        return dataclasses.replace(survey, warnings=(*survey.warnings, resumed))
    return survey


def revise_survey(
    survey: SplittingSurvey,
    datasets: Sequence[Any],
    parameters: SurveyParameters,
    progress: Progress = no_progress,
) -> SplittingSurvey:
    """What a new batch would give with other limits, bins or reviews, for far less work."""
    if not parameters.measures_like(survey.parameters):
        raise InputError("These settings change the measurements; run the batch again.")
    given, pairs, answers = Inputs.of(datasets), survey.pairs, survey.answers
    old, new = (_windows(pairs, own) for own in (survey.parameters, parameters))
    if changed := [row for row in old.keys() | new.keys() if old.get(row) != new.get(row)]:
        answers = answers.copy()
    for done, row in enumerate(changed):
        progress(done / len(changed), "Measuring")
        try:
            case = Case.of(given, pairs, row, new.get(row))
        except InputError:
            continue  # it has no ray in any window, and its row already says so
        answers.put(row, answer(case, parameters.measurement, pairs.times[row]))
    revised = dataclasses.replace(survey, answers=answers, parameters=parameters, fracture_set=None)
    return _concluded(revised, progress)


def _windows(pairs: Pairs, parameters: SurveyParameters) -> dict[int, Span]:
    return {
        pairs.rows[key]: review.window
        for review in parameters.reviews
        if review.window and (key := (review.station, review.time)) in pairs.rows
    }


def _concluded(survey: SplittingSurvey, progress: Progress) -> SplittingSurvey:
    """Add the warnings and the fracture set."""
    pairs, warnings, fit = survey.pairs, list(survey.pairs.warnings), None
    if (predicted := int(survey.predicted.sum())) and pairs.model:
        warnings.append(
            f"{predicted:,} of {len(survey):,} records have no S pick; its time was predicted from "
            f"{pairs.model.name}, and from the P pick where there is one."
        )
    if failed := np.flatnonzero(survey.status == FAILED).tolist():
        warnings.append(
            f"{len(failed):,} of {len(survey):,} records could not be measured, as the table "
            f"explains. The first: {survey.answers.notes[failed[0]]}"
        )
    times = pairs.times[survey.accepted]
    if outside := int(np.sum((times < survey.edges[0]) | (times >= survey.edges[-1]))):
        warnings.append(f"{outside:,} accepted measurements lie outside the time bins.")
    if survey.parameters.fracture_set is not None:
        try:
            fit = fit_accepted(survey, survey.parameters.fracture_set, progress)
        except InputError as error:
            warnings.append(f"No fracture set was fitted. {error}")
    return dataclasses.replace(survey, fracture_set=fit, warnings=tuple(warnings))
