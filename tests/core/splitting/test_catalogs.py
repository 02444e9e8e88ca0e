import dataclasses
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fracscope.core._errors import Cancelled, InputError
from fracscope.core.data._profile import VelocityProfile
from fracscope.core.data._region import Region
from fracscope.core.data._station_picks import travel_times
from fracscope.core.io._table_writer import write_table
from fracscope.core.project._opening import open_project
from fracscope.core.project._project import Project, run_step
from fracscope.core.project._replay import replay
from fracscope.core.project._saving import save_project
from fracscope.core.splitting._parameters import SplittingParameters
from fracscope.core.splitting.catalogs import _analysis
from fracscope.core.splitting.catalogs._analysis import revise_survey, survey_splitting
from fracscope.core.splitting.catalogs._fracture_set import accepted_rays
from fracscope.core.splitting.catalogs._journal import journal_folder
from fracscope.core.splitting.catalogs._parameters import Limits, Review, SurveyParameters, TimeBins
from fracscope.core.splitting.catalogs._table import record_columns, trend_columns
from fracscope.core.splitting.catalogs._trends import average, bin_edges, edges_about
from fracscope.core.splitting.sets._parameters import SetParameters
from fracscope.sample_projects import _split_records as sample
from fracscope.sample_projects._stimulation import stimulation
from tests.synthetic_waveforms import FAST_DEG, VS_M_S, at, small_site

QUICK = SplittingParameters(
    max_delay=0.05, low=3, high=90, window_starts=2, window_ends=2, resamples=0
)
SITE = WAVEFORMS, CATALOG, STATIONS, PICKS = small_site()


def settings(**changes):
    return SurveyParameters(**{"measurement": QUICK, "periods": TimeBins(bins=2), **changes})


def test_the_index_and_direction_follow_the_truth():
    survey = survey_splitting(*SITE, settings())
    assert survey.accepted.all()
    assert not survey.predicted.any()
    for station in (None, "A", "B"):
        early, late = survey.trend(station)
        assert (early.index, late.index) == pytest.approx((0.02, 0.03), abs=3e-4)
        assert (early.fast_deg, late.fast_deg) == pytest.approx((FAST_DEG,) * 2, abs=2)
    assert trend_columns(survey)["count"] == [6, 6, 3, 3, 3, 3]


def test_the_region_and_the_preset_choose_the_events():
    region = Region.time_range(CATALOG.frame, last=at(4.5 * 3600))
    survey = survey_splitting(*SITE, settings(limits=Limits(preset="soultz")), region=region)
    assert sorted(set(survey.pairs.events)) == [2, 3, 4]  # magnitudes 1, 1.5 and 2
    errors = survey.answers.delay_error_s
    limits = Limits(preset="soultz", max_delay_error=float(np.median(errors)))
    strict = revise_survey(survey, SITE, settings(limits=limits))
    assert list(strict.status == "rejected: delay error") == list(errors > np.median(errors))
    with pytest.raises(InputError, match="run the batch again"):
        revise_survey(survey, SITE, settings())


def test_missing_picks_are_predicted_and_said_to_be():
    truth = PICKS.times
    some = dataclasses.replace(
        PICKS,
        **{name: getattr(PICKS, name)[:3] for name in ("stations", "is_s", "times", "travel_s")},
    )
    layered = VelocityProfile((0, 5000), (5200, 5200.1), (VS_M_S, VS_M_S + 0.1), "granite")
    for inputs, own, count in (
        ((*SITE[:3], some), settings(), 9),
        (SITE[:3], settings(s_speed=VS_M_S), 12),
        (SITE[:3], settings(model=layered), 12),
    ):
        survey = survey_splitting(*inputs, own)
        assert survey.answers.s_time_s == pytest.approx(
            (truth - survey.pairs.times) / np.timedelta64(1, "s"), abs=1e-3
        )
        assert f"{count} of 12 records have no S pick" in survey.warnings[0]
    with pytest.raises(InputError, match="no speed from which to predict"):
        survey_splitting(*SITE[:3], settings())


def test_a_p_pick_predicts_the_s_time_by_the_ratio_of_speeds():
    origins = np.repeat(CATALOG.times, 2)
    travel = (PICKS.times - origins) / np.timedelta64(1, "s")
    p_times = origins + np.round(1e6 * travel / 2).astype("m8[us]")
    picks = dataclasses.replace(PICKS, is_s=~PICKS.is_s, times=p_times)
    too_fast = VelocityProfile((0,), (7000,), (3500,))
    survey = survey_splitting(*SITE[:3], picks, settings(model=too_fast))
    assert survey.predicted.all()
    assert survey.answers.s_time_s == pytest.approx(travel, abs=1e-5)


def test_the_papers_limits_reject_on_the_right_side():
    survey = survey_splitting(*SITE, settings(limits=Limits(preset="soultz")))
    for name, kept, lost, status in (
        ("snr", 4.1, 3.9, "rejected: low S/N"),
        ("delay_error_s", 1.4e-3, 1.6e-3, "rejected: delay error"),
        ("fast_error_deg", 9.9, 10.1, "rejected: direction error"),
    ):
        answers = survey.answers.copy()
        getattr(answers, name)[:2] = kept, lost
        assert list(dataclasses.replace(survey, answers=answers).status[:2]) == ["accepted", status]


@given(st.integers(0, 1000), st.booleans())
def test_picks_find_their_events_in_a_swarm(seed, with_origins):
    """The events are 0.4 s apart, and their waves take up to 2 s, so they overtake each other."""
    rng = np.random.default_rng(seed)
    distances = 600 * rng.integers(1, 6, 8) * 2 + 150.0 * np.arange(8)
    origins, travel = np.array([at(0.4 * n) for n in range(8)]), distances / VS_M_S
    picked = rng.permutation(8)[:5]
    times = origins[picked] + np.round(1e6 * travel[picked]).astype("m8[us]")
    stated = travel[picked] + 0.1 if with_origins else np.full(5, np.nan)
    found = travel_times((times, stated), origins, distances, VS_M_S)
    np.testing.assert_allclose(
        found, np.where(np.isin(range(8), picked), travel, np.nan), atol=1e-6
    )


def test_a_bad_record_is_listed_and_text_stays_text(tmp_path):
    waveforms, catalog, stations, picks = small_site(2, ("=A()", "B"))
    waveforms.samples[:900] = 7
    survey = survey_splitting(waveforms, catalog, stations, picks, settings())
    assert list(survey.status) == ["failed", "accepted", "accepted", "accepted"]
    assert "Channel N of =A() is dead" in survey.to_json()["failed"][0]["reason"]
    write_table(record_columns(survey), tmp_path / "out.csv", synthetic=False)
    table = pd.read_csv(tmp_path / "out.csv")
    assert list(table["station"]) == ["'=A()", "B"] * 2
    assert table["delay_s"].isna().tolist() == [True, False, False, False]


def test_a_stopped_batch_resumes(monkeypatch):
    whole = survey_splitting(*SITE, settings())
    measured, answer = [], _analysis.answer
    monkeypatch.setattr(_analysis, "answer", lambda *a: measured.append(1) or answer(*a))

    def stop(fraction, stage):
        if len(measured) == 8:
            raise Cancelled

    with pytest.raises(Cancelled):
        survey_splitting(*SITE, settings(), progress=stop)
    (journal,) = journal_folder().iterdir()
    journal.write_bytes(journal.read_bytes()[:-20])  # as if killed while writing the eighth
    other = dataclasses.replace(WAVEFORMS, samples=-WAVEFORMS.samples)
    assert not survey_splitting(other, *SITE[1:], settings()).warnings
    measured.clear()
    resumed = survey_splitting(*SITE, settings())
    assert len(measured) == 5
    assert "7 measurements were taken over" in resumed.warnings[0]
    np.testing.assert_equal(vars(resumed.answers), vars(whole.answers))
    assert not list(journal_folder().iterdir())


def test_memory_grows_only_by_a_row_a_record():
    peaks = []
    for events in (2, 2, 22):
        site = small_site(events, ("A",))
        tracemalloc.start()
        survey_splitting(*site, settings())
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert (peaks[2] - peaks[1]) / 20 < 8000  # a record's samples alone take 21,600 bytes


def test_decisions_are_saved_and_replayed(tmp_path):
    pick = PICKS.times[2]
    window = pick - np.timedelta64(60, "ms"), pick + np.timedelta64(170, "ms")
    reviews = (Review("B", at(0), accepted=False), Review("A", at(3600), window, True))
    own = settings(reviews=reviews, fracture_set=SetParameters(resamples=100))
    step = run_step("splitting", SITE, settings())
    revised = revise_survey(step.result, SITE, own)
    assert list(revised.status[:3]) == ["accepted", "rejected by hand", "accepted by hand"]
    assert record_columns(revised)["window_end"][2] == f"{window[1]}Z"
    assert revised.fracture_set.strike_deg == pytest.approx(FAST_DEG, abs=3)

    history = [dataclasses.replace(step, parameters=own, result=revised)]
    save_project(Project(list(SITE), history=history), tmp_path / "site")
    project = open_project(tmp_path / "site")
    assert project.history[0].result.to_json() == revised.to_json()
    assert replay(project)["all_match"]


def test_a_window_on_a_record_without_a_ray_fails_that_record_alone():
    positions = CATALOG.positions.copy()
    positions[0] = SITE[2].positions[0]
    site = (SITE[0], dataclasses.replace(CATALOG, positions=positions), *SITE[2:])
    own = settings(reviews=(Review("A", at(0), (at(1), at(1.2))),))
    revised = revise_survey(survey_splitting(*site, settings()), site, own)
    assert "two known places" in revised.answers.notes[0]
    np.testing.assert_equal(vars(revised.answers), vars(survey_splitting(*site, own).answers))


def test_a_bent_ray_carries_its_polarisation():
    model = VelocityProfile((0, 4000), (3000, 7000), (1700, 4000))
    own = settings(measurement=dataclasses.replace(QUICK, frame="ray"), model=model)
    survey = survey_splitting(*SITE, own)
    chords, fast = accepted_rays(survey)
    azimuths = np.radians(survey.answers.azimuth_deg[survey.accepted])
    level = np.column_stack([-np.sin(azimuths), np.cos(azimuths), 0 * azimuths])
    measured = survey.answers.fast_vectors[survey.accepted]
    assert np.abs(np.sum(chords * measured, axis=1)).max() > 0.02
    assert np.sum(chords * fast, axis=1) == pytest.approx(0, abs=1e-9)
    assert np.sum(level * fast, axis=1) == pytest.approx(np.sum(level * measured, axis=1))


def test_averages_are_axial_and_their_intervals_cover():
    rng, hits = np.random.default_rng(0), []
    for _ in range(400):
        indices, fast = rng.normal(0.03, 0.004, 8), (rng.normal(88, 10, 8) + 90) % 180 - 90
        found = average(indices, np.full(8, 1e-4), fast, np.ones(8))
        turn = (found.fast_deg - 88 + 90) % 180 - 90
        hits.append(
            [abs(found.index - 0.03) <= found.index_error, abs(turn) <= found.fast_error_deg]
        )
    assert found.fast_deg == pytest.approx(stats.circmean(fast, 90, -90))
    assert np.mean(hits, axis=0) == pytest.approx([0.95, 0.95], abs=0.03)


def test_time_bins():
    times = np.array([at(s) for s in (0, 0, 10, 20, 7200)])
    assert list(bin_edges(TimeBins(bin_length=3600), times)) == [at(3600 * n) for n in range(4)]
    assert list(bin_edges(TimeBins(bins=2), times)[:2]) == [at(0), at(20)]
    about = TimeBins(bin_edges=edges_about(np.array([at(10), at(30), at(70)])))
    assert list(about.edges) == [at(s) for s in (0, 20, 50, 90)]
    with pytest.raises(InputError, match="times that ascend"):
        TimeBins(bin_edges="2021-01-02, 2021-01-01")


def test_the_samples_index_follows_its_history():
    site = stimulation()
    step = sample.splitting_step(site, sample.split_records(site))
    survey, truths = step.result, sample.true_rays(site.catalog, site.stations).indices
    assert survey.synthetic
    assert all(check.passed for check in sample.splitting_checks(step))
    history = truths.reshape(14, -1).mean(axis=1)
    assert np.ptp(history) > 0.2 * history.mean()
    assert np.corrcoef(history, [mean.index for mean in survey.trend()])[0, 1] > 0.9
    within = (np.abs(survey.indices - truths) <= survey.index_errors)[survey.accepted]
    assert len(within) > 120
    assert within.mean() > 0.88
