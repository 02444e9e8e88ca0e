import dataclasses
import json

import numpy as np
import obspy
import pytest
from matplotlib.figure import Figure
from scipy.signal import correlate

from fracscope import InputError, Project, Region, open_project, replay, save_project
from fracscope.core.coda._analysis import measure_coda
from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.coda.repeaters import _figures as figures
from fracscope.core.coda.repeaters import _similarity
from fracscope.core.coda.repeaters._analysis import find_repeaters
from fracscope.core.coda.repeaters._parameters import RepeaterParameters
from fracscope.core.coda.repeaters._summary import headline
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._frame import Frame
from fracscope.core.data._times import after_seconds, seconds_since
from fracscope.core.io.waveforms._reader import read_waveforms
from fracscope.core.project._project import run_step
from tests.synthetic_repeaters import CHANGES, CODA, PLACES, site

SITE = site()


def search(made=SITE, region=None, placed=True, picked=False, **settings):
    given = {"stations": made.stations if placed else None, "picks": made.picks if picked else None}
    how = RepeaterParameters(**settings)
    return find_repeaters(made.waveforms, made.catalog, how, region, **given)


def members(found):
    return [family.events.tolist() for family in found.families]


@pytest.fixture(scope="module")
def found():
    return search()


@pytest.mark.parametrize(("placed", "picked"), [(True, True), (True, False), (False, False)])
def test_planted_families_are_found_and_give_their_changes(placed, picked):
    found = search(placed=placed, picked=picked)
    assert members(found) == SITE.families and not found.warnings
    assert headline(found) == "2 families hold 9 of 17 synthetic events"
    # Origin times are off by up to 0.1 s, which over this window would pass for a dv/v of 4 %.
    for family, changes in zip(found.families, CHANGES, strict=True):
        np.testing.assert_allclose(measure_coda(family.series, CODA).dv_over_v, changes, atol=6e-5)


def test_the_stated_timing_error_is_that_of_the_aligned_records():
    made = site([(0.0,) * 30], 0, codes=("Z",), noise=0.03)
    family = search(made).families[0]
    traces = family.series.traces[:, 0, :1200].astype(float)
    # With no change of velocity, the whole record tells each one's true shift.
    mean = traces.mean(axis=0)
    slope = np.fft.irfft(2j * np.pi * np.fft.rfftfreq(1200, 0.005) * np.fft.rfft(mean))
    shifts = (traces @ slope / (slope @ slope)) / (traces @ mean / (mean @ mean))
    assert 1 / 1.5 < family.timing_error_s / shifts.std() < 1.5


def test_a_family_knows_its_times_and_rays(found):
    series, events = found.families[0].series, SITE.families[0]
    assert series.synthetic and series.sensors == ("ST1",) * 3 + ("ST2", "ST3", "ST4")
    np.testing.assert_array_equal(series.times, SITE.catalog.times[events])
    np.testing.assert_allclose(series.rays[2:, 1], PLACES)
    np.testing.assert_allclose(series.rays[0, 0], SITE.catalog.positions[events].mean(axis=0))


def test_laboratory_records_need_no_settings():
    """The site, ten thousand times smaller and faster."""
    origins, made = SITE.catalog.times, site()
    for own in made.traces:
        origin = origins[own.event]
        own.start = after_seconds(origin, 1e-4 * float(seconds_since(own.start, origin)))
        own.interval_s *= 1e-4
    made.catalog = dataclasses.replace(made.catalog, positions=1e-4 * made.catalog.positions)
    made.stations = dataclasses.replace(made.stations, positions=1e-4 * PLACES)
    found = search(made)
    assert members(found) == SITE.families
    how = CodaParameters(window_start=5e-5, window_end=5e-4)
    result = measure_coda(found.families[0].series, how)
    np.testing.assert_allclose(result.dv_over_v, CHANGES[0], atol=6e-5)


def test_strangers_on_one_spot_are_no_repeaters():
    found = search(site((), others=8, cloud_m=0))
    assert not found.families and len(found.pairs) == 28 and found.similarity.max() < 0.6
    assert json.dumps(found.to_json(), allow_nan=False) and not len(found.columns()["event"])


def test_similarity_is_the_peak_of_a_plain_correlation():
    times = np.arange(400)
    pulse = np.exp(-(((times - 150) / 40) ** 2)) * np.sin(times / 4)
    other = np.roll(pulse, 17) + 0.5 * np.roll(pulse, 90)
    windows = 1e-25 * np.array([[pulse], [other], [0 * pulse]], np.float32)
    peaks = _similarity.correlation_peaks(windows, np.array([[0, 1], [0, 2]]), 30, lambda: None)
    plain = correlate(other, pulse).max() / np.linalg.norm(pulse) / np.linalg.norm(other)
    assert peaks[0] == pytest.approx(plain, abs=5e-3) and np.isnan(peaks[1])


def test_small_batches_change_nothing(found, monkeypatch):
    monkeypatch.setattr(_similarity, "BATCH_BYTES", 1.5e5)
    np.testing.assert_allclose(search().similarity, found.similarity, atol=1e-5)


def test_a_region_limits_the_search():
    family = SITE.families[0]
    region = Region.time_range(Frame(), SITE.catalog.times[family[2]])
    found = search(region=region)
    assert members(found)[0] == family[2:] and found.searched.min() == family[2]


def test_faulty_traces_are_counted_and_a_changed_rate_does_no_harm():
    made = site(CHANGES[:1], 0, noise=0.002, rates=lambda event, _: 200.0 if event < 3 else 250.0)
    of = {(own.event, own.channel.station): own for own in made.traces}
    of[1, "ST2"].values[:] = 0
    of[2, "ST3"].values[400:450] = np.nan
    limit = 0.3 * of[4, "ST4"].values.max()
    of[4, "ST4"].values = of[4, "ST4"].values.clip(-limit, limit)
    made.traces = [own for own in made.traces if own is not of[5, "ST2"]]
    found = search(made)
    assert found.left_out == {"dead": 1, "broken by a gap": 1, "clipped": 1, "not recorded": 1}
    result = measure_coda(found.families[0].series, CODA)
    np.testing.assert_allclose(result.dv_over_v, CHANGES[0], atol=6e-5)


def test_an_event_listed_twice_is_not_its_own_repeater():
    made = site((), others=3)
    catalog, rows = made.catalog, [0, 0, 1, 2]
    times = after_seconds(catalog.times[rows], np.array([0, 0.05, 0, 0]))
    made.catalog = Catalog("twice", Frame(), catalog.positions[rows], times, np.zeros(4))
    found = search(made)
    assert not found.families and "were not compared" in found.warnings[0]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"radius": 0.1}, "raise the search radius"),
        ({"low": 20, "high": 150}, "Nyquist"),
        ({"low": 20, "high": 10}, "swap them"),
        ({"least_stations": 5}, "lower the least stations to 4"),
        ({"length": 60}, "recorded only in part"),
        ({"region": Region.sphere(Frame(), (0, 0, 0), 1)}, "at least two events"),
    ],
)
def test_bad_settings_are_explained(settings, words):
    with pytest.raises(InputError, match=words):
        search(**settings)


def test_events_in_another_time_zone_are_explained():
    catalog = dataclasses.replace(SITE.catalog, times=after_seconds(SITE.catalog.times, 86400.0))
    with pytest.raises(InputError, match="both in UTC"):
        find_repeaters(SITE.waveforms, catalog)


def test_progress_rises_and_can_cancel():
    seen = []
    find_repeaters(SITE.waveforms, SITE.catalog, progress=lambda share, _: seen.append(share))
    assert seen == sorted(seen) and seen[-1] > 0.9

    def cancel(share, stage):
        if stage == "Correlating":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        find_repeaters(SITE.waveforms, SITE.catalog, progress=cancel)


def test_the_unterhaching_pair_repeats_with_no_change_in_three_minutes(data, tmp_path):
    for path in (data / "coda/unterhaching").iterdir():
        obspy.read(path).write(str(tmp_path / f"{path.name}.sac"), "SAC")
    waveforms = read_waveforms([tmp_path])
    origins = after_seconds(np.sort(waveforms.starts), np.array([3.0, 3.1]))
    found = find_repeaters(
        waveforms, Catalog("pair", Frame(), np.zeros((2, 3)), origins, np.ones(2))
    )
    assert members(found) == [[0, 1]]
    # The sources lie apart, which delays the direct S wave by 2 to 4 ms, but not the late coda.
    result = measure_coda(found.families[0].series, CodaParameters(window_start=2, window_end=5))
    assert result.correlation[1] > 0.75 and abs(result.dv_over_v[1]) < result.error[1] < 5e-4


def test_figures_show_the_families(found):
    named = dataclasses.replace(found, catalog=dataclasses.replace(found.catalog, name="$x^$"))
    drawn = {}
    for draw in (figures.draw_similarity, figures.draw_family, figures.draw_timeline):
        draw(drawn.setdefault(draw, Figure()), named)
        drawn[draw].draw_without_rendering()
    matrix = drawn[figures.draw_similarity].axes[0].images[0].get_array()
    assert matrix[:6, :6].min() > 0.9 > matrix[:6, 6:].max()
    assert len(drawn[figures.draw_family].axes[1].collections[0].get_segments()) == 6
    assert len(drawn[figures.draw_timeline].axes[0].collections[1].get_offsets()) == 9


def test_a_search_and_its_measurement_are_saved_and_replayed(tmp_path):
    inputs = SITE.waveforms, SITE.catalog, SITE.picks
    step = run_step("repeaters", inputs, RepeaterParameters())
    series = step.result.families[1].series
    history = [step, run_step("coda", (series,), CODA)]
    save_project(Project([*inputs, series], history=history), tmp_path / "project")
    opened = open_project(tmp_path / "project")
    assert opened.history[0].result.to_json() == step.result.to_json()
    assert opened.history[0].result.families[1].series is opened.history[1].inputs[0]
    assert replay(opened)["all_match"]
