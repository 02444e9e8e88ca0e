"""dv/v of one channel, against codas whose stretch is known exactly."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import make_interp_spline
from scipy.optimize import minimize_scalar
from scipy.signal import butter, sosfiltfilt

from fracscope.core._errors import InputError
from fracscope.core.coda._analysis import measure_coda
from fracscope.core.coda._defaults import suggest
from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.coda._result import Flag
from fracscope.core.coda._traces import band_passed
from fracscope.core.coda._views import stretch_curve, trace_pair, window_delays
from fracscope.core.data._series import TraceSeries
from tests.synthetic_codas import Coda, noisy_trials, series_of

CODA = Coda()
REFERENCES = ["first", "previous", "mean"]


def measure(traces, zero=0.0, **how):
    how = {"window_start": 200, "window_end": 1600} | how
    return measure_coda(series_of(traces, zero=zero), CodaParameters(**how))


@pytest.mark.parametrize("reference", REFERENCES)
def test_arrivals_one_percent_later_give_the_same_by_every_method(reference):
    found = measure([CODA.trace(), CODA.trace(1 / 1.01 - 1)], reference=reference)
    assert 100 * found.dv_over_v == pytest.approx([0, -0.990], abs=5e-4)
    assert 100 * found.delay_dv_over_v == pytest.approx([0, -0.990], abs=5e-4)
    assert found.correlation.min() > 0.9999 and not found.warnings


@pytest.mark.parametrize("reference", REFERENCES)
@pytest.mark.parametrize("period", [4, 16])
def test_small_and_large_changes_come_back(reference, period):
    coda, changes = Coda(2, period=period, cycles=1.2), [0, 1e-5, -1e-4, 1e-3, -1e-2, 5e-2, -4e-2]
    found = measure([coda.trace(own) for own in changes], reference=reference)
    assert found.dv_over_v == pytest.approx(changes, rel=3e-3)
    assert found.delay_dv_over_v == pytest.approx(changes, rel=1e-2)
    assert not found.flags.any()


def test_two_records_far_apart_are_not_each_matched_to_their_own_half_of_the_mean():
    found = measure([CODA.trace(), CODA.trace(0.05)], reference="mean")
    assert found.dv_over_v[1] == pytest.approx(0.05, rel=1e-3)


def test_a_source_that_keeps_its_shape_gives_the_stretch_of_its_arrivals():
    found = measure([CODA.trace(), CODA.trace(2e-3, arrivals_only=True)])
    assert found.dv_over_v[1] == pytest.approx(2e-3, rel=0.01)


def test_a_plain_search_finds_the_same_peak_in_noise():
    coda = Coda(3)
    first, second = (coda.trace(own) + coda.noise(0.5, in_band=True) for own in (0, 3e-3))
    spline, times = make_interp_spline(np.arange(2000), first, k=5), np.arange(200, 1601)

    def unlikeness(stretch):
        return -np.corrcoef(spline((1 + stretch) * times), second[times])[0, 1]

    start = min(np.linspace(-0.1, 0.1, 401), key=unlikeness)
    peak = minimize_scalar(unlikeness, bracket=(start - 5e-4, start, start + 5e-4))
    found = measure([first, second])
    assert found.dv_over_v[1] == pytest.approx(peak.x, abs=1e-6)
    assert found.correlation[1] == pytest.approx(-peak.fun, abs=1e-4)


@settings(max_examples=15)
@given(
    change=st.floats(-0.05, 0.05),
    zero=st.floats(-300, 300),
    gain=st.sampled_from([1e-20, 1.0, 1e20]),
    interval=st.sampled_from([4e-8, 0.01, 2.0]),
)
def test_gain_offset_units_and_time_zero_change_nothing(change, zero, gain, interval):
    traces = [CODA.trace(0, zero), gain * (CODA.trace(change, zero) + 5)]
    how = CodaParameters(window_start=400 * interval, window_end=1500 * interval)
    found = measure_coda(series_of(traces, interval, zero * interval), how)
    assert found.dv_over_v[1] == pytest.approx(change, abs=2e-6)
    assert found.frequency_hz * interval == pytest.approx(1 / 16, rel=0.2)


@pytest.mark.parametrize(
    "case",
    [
        {"noise": 0.3, "in_band": True},
        {"noise": 0.7},
        {"noise": 0.0, "kept": 0.9},
        {"noise": 0.3, "kept": 0.97, "records": 5, "reference": "previous"},
        {"noise": 0.3, "records": 4, "reference": "mean"},
    ],
    ids=["in-band", "white", "changing", "steps", "mean"],
)
def test_errors_agree_with_the_scatter_of_noisy_trials(case):
    misses, errors = noisy_trials(50, samples=1000, period=10, **case)
    ratios = np.sqrt(np.nanmean(errors**2, axis=0) / np.nanmean(misses**2, axis=0))
    assert np.all((ratios > 1 / 1.5) & (ratios < 1.5))
    assert np.mean(np.abs(misses[:, 0]) < 2 * errors[:, 0]) > 0.85


@pytest.mark.parametrize(
    ("low", "high", "kind"), [(4, 9, "bandpass"), (4, None, "highpass"), (None, 9, "lowpass")]
)
def test_the_filter_is_a_butterworth_run_both_ways(low, high, kind):
    values = np.random.default_rng(0).normal(size=(2, 1009))
    values -= values.mean(axis=1, keepdims=True)
    sections = butter(4, (low, high) if low and high else low or high, kind, fs=100, output="sos")
    expected = sosfiltfilt(sections, np.pad(values, [(0, 0), (500, 500)], "symmetric"))
    # The far end is mirrored twice, to a length that transforms fast.
    found = band_passed(values, 0.01, low, high)
    assert found[:, :700] == pytest.approx(expected[:, 500:1200], abs=1e-5)


def test_hiss_is_filtered_out_only_if_it_does_not_repeat_and_no_band_is_given():
    coda = Coda(4)
    noisy = [coda.trace(own) + coda.noise(0.5) for own in (0, 1e-3)]
    found = measure(noisy)
    assert 1 / 16 < found.parameters.high < 2.5 / 16 and "filtered out" in found.warnings[0]
    assert measure(noisy, high=0.4).parameters.high == 0.4
    assert measure([noisy[0], noisy[0]]).parameters.high is None


def test_steps_follow_a_great_change_in_a_coda_that_forgets_its_start():
    coda, changes, traces = Coda(5), np.linspace(0, -0.3, 41), []
    for change in changes:
        traces.append(coda.trace(change) + coda.noise(0.05))
        coda.decorrelate(0.93)
    found = measure(traces, reference="previous")
    assert found.dv_over_v == pytest.approx(changes, abs=3e-3) and not found.flags.any()
    assert abs(found.dv_over_v[-1] + 0.3) < 3 * found.error[-1]
    assert found.error[-1] > 2 * found.error[1]
    fixed = measure(traces, limit=0.35)
    assert fixed.flags[-1] and "--reference previous" in " ".join(fixed.warnings)


def test_the_chain_steps_over_spoilt_and_dead_records():
    changes = np.arange(7) * 2e-3
    traces = np.array([CODA.trace(own) for own in changes])
    traces[2], traces[4] = Coda(9).trace(), 0
    found = measure(traces, reference="previous")
    sound = [0, 1, 3, 5, 6]
    assert found.dv_over_v[sound] == pytest.approx(changes[sound], abs=1e-6)
    assert found.flags[2] & Flag.LOW_CORRELATION and not found.flags[sound].any()
    assert found.flags[4] == Flag.DEAD and np.isnan(found.dv_over_v[4])


@pytest.mark.parametrize("change", [0.0105, -0.02])
def test_a_change_beyond_the_search_is_flagged(change):
    found = measure([CODA.trace(), CODA.trace(change)], limit=0.01)
    assert found.flags[1] & Flag.SEARCH_LIMIT and np.isnan(found.sound_dv_over_v[1])
    assert any("search limit" in warning for warning in found.warnings)


def test_a_side_lobe_within_the_search_is_not_taken_for_the_peak_beyond_it():
    coda = Coda(1, cycles=2)
    found = measure([coda.trace(), coda.trace(0.02)], window_start=850, window_end=1150, limit=0.01)
    assert abs(found.dv_over_v[1]) < 0.008 and found.correlation[1] > 0.7
    assert found.flags[1] & Flag.SEARCH_LIMIT


def test_a_record_is_not_compared_with_its_own_noise_in_the_mean():
    coda = Coda(8)
    traces = [coda.trace() + coda.noise(0.7, in_band=True) for _ in range(2)]
    plain = np.corrcoef(np.array(traces)[:, 200:1601])[0, 1]
    assert measure(traces, reference="mean").correlation == pytest.approx([plain] * 2, abs=0.02)


def test_skipped_cycles_are_flagged():
    coda = Coda(6, cycles=8)
    traces = coda.trace() + [coda.noise(0.25, in_band=True) for _ in range(60)]
    found = measure(traces, window_start=900, window_end=1100, least_correlation=0)
    skipped = np.abs(found.dv_over_v) > 0.5 * 16 / 1000
    assert skipped.sum() > 3 and np.mean(found.flags[skipped] & Flag.CYCLE_SKIP > 0) > 0.8


def test_a_late_trigger_is_told_from_a_change_of_velocity():
    found = measure([CODA.trace(), CODA.trace(zero=2.0)])
    assert found.flags[1] == Flag.METHODS_DISAGREE and "trigger" in found.warnings[0]


def test_a_stated_error_of_time_zero_is_carried_into_dv_over_v():
    random, codas = np.random.default_rng(1), [Coda(seed, 600, 8) for seed in (0, 0, 1)]
    misses, errors = [], []
    for late in random.normal(0, 0.1, (40, 2, 2)):
        # The first two channels are one sensor's, and so share its timing.
        traces = [
            [c.trace(0, own[k]) for c, k in zip(codas, (0, 0, 1), strict=True)] for own in late
        ]
        series = series_of(traces, zero_error_s=0.1, sensors=("a", "a", "b"))
        found = measure_coda(series, CodaParameters(window_start=100, window_end=500))
        misses.append([found.dv_over_v[1], found.channels.dv_over_v[1, 2]])
        errors.append([found.error[1], found.channels.error[1, 2]])
    assert np.median(errors, axis=0) == pytest.approx(np.std(misses, axis=0), rel=0.25)


def test_correlations_of_noise_are_offered_a_two_sided_window():
    one = CODA.trace()
    both = series_of([np.concatenate([one[:0:-1], one])] * 2, zero=1999)
    assert measure_coda(both, CodaParameters(**suggest(both))).parameters.two_sided
    late = series_of([np.concatenate([CODA.noise(0.01), one])] * 2, zero=2000)
    assert not CodaParameters(**suggest(late)).two_sided


def test_a_two_sided_window_uses_both_sides_and_shrugs_off_a_clock_error():
    def both(change, late=0.0):
        earlier = CODA.trace(change, -late)[:0:-1]
        return np.concatenate([earlier, CODA.trace(change, late)])

    traces = [both(0), both(1e-3), both(1e-3, late=0.5)]
    two, one = (measure(traces, zero=1999, two_sided=own) for own in (True, False))
    assert two.dv_over_v[1:] == pytest.approx([1e-3, 1e-3], rel=0.02)
    assert one.dv_over_v[2] < 0.6e-3


def test_the_views_show_what_was_measured():
    found = measure([CODA.trace(), 3 * CODA.trace(-0.01)])
    times, reference, raw, back = trace_pair(found, 1, 0)
    inside = (times >= 200) & (times <= 1600)
    assert back[inside] == pytest.approx(reference[inside], abs=2e-3)
    assert np.corrcoef(raw[inside], reference[inside])[0, 1] < 0.5
    stretches, correlation = stretch_curve(found, 1, 0)
    assert stretches[np.argmax(correlation)] == pytest.approx(-0.01, rel=1e-3)
    centres, delays, _ = window_delays(found, 1, 0)
    assert delays == pytest.approx(0.01 * centres, rel=0.02)


@pytest.mark.parametrize(
    ("traces", "how", "words"),
    [
        (2, {"window_end": 2500}, "off the record"),
        (2, {"two_sided": True}, "earlier side.*off the record"),
        (2, {"window_end": 205}, "fewer than 16 samples"),
        (2, {"window_end": 100}, "end after it starts"),
        (2, {"low": 0.1, "high": 0.6}, "Nyquist"),
        (1, {}, "one record"),
        ([CODA.trace(), np.ones(2000)], {}, "Fewer than two traces are alive"),
    ],
)
def test_bad_input_is_named(traces, how, words):
    with pytest.raises(InputError, match=words):
        measure([CODA.trace()] * traces if isinstance(traces, int) else traces, **how)


def test_gaps_count_only_within_the_window():
    traces = np.array([CODA.trace(own) for own in (0, 1e-3, 2e-3)])
    traces[:2, 1900:], traces[2, 800] = np.nan, np.nan
    found = measure(traces, low=0.02, high=0.2)
    assert found.dv_over_v[1] == pytest.approx(1e-3, rel=0.01) and np.isnan(found.dv_over_v[2])
    assert "Dead" in found.warnings[0] and "record 3" in found.warnings[0]


def test_halldale_sandstone_stiffens_as_it_cools(data):
    folder = data / "coda" / "halldale"
    traces = np.loadtxt(folder / "halldale_head_signals.csv", delimiter=",")
    celsius = np.loadtxt(folder / "halldale_temps.csv", delimiter=",")
    series = TraceSeries("halldale", traces, 40e-9, conditions={"temperature_c": celsius})
    how = {"window_start": 50e-6, "window_end": 300e-6, "low": 60e3, "high": 350e3}
    assert "Time zero" in measure_coda(series, CodaParameters(**how)).warnings[0]
    # The data's own figure is against the first record.
    for reference, within in zip(REFERENCES, (0.02, 0.1, 0.1), strict=True):
        own = CodaParameters(**how, time_zero=8192 * 40e-9, reference=reference)
        found = measure_coda(series, own)
        (leg,) = found.legs("temperature_c")
        assert leg.name == "cooling" and leg.slope == pytest.approx(-3.8e-4, rel=within)
        assert found.dv_over_v[-1] == pytest.approx(3.08e-3, rel=within)
    guessed = measure_coda(series, CodaParameters(**suggest(series, 8192 * 40e-9)))
    assert guessed.legs("temperature_c")[0].slope == pytest.approx(-3.8e-4, rel=0.1)
