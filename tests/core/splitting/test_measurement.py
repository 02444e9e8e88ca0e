import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fracscope.core._errors import Cancelled, InputError
from fracscope.core.data._record import Flaw
from fracscope.core.splitting._analysis import measure_splitting
from fracscope.core.splitting._parameters import SplittingParameters
from fracscope.core.splitting._rays import Ray
from fracscope.core.splitting._summary import details, headline
from tests.core.splitting.trials import splitting_trials
from tests.synthetic_splitting import at, degrees_apart, ray_axes, split_record

WINDOW = at(0.95), at(1.2)
NOISY = split_record(35, 0.0173, 80, snr=20)


def measure(record=NOISY, *, window=WINDOW, pick=None, ray=None, at_surface=True, **settings):
    parameters = SplittingParameters(**{"max_delay": 0.05} | settings)
    where = {"window": window} if pick is None else {"pick": pick}
    return measure_splitting(record, parameters, ray=ray, at_surface=at_surface, **where)


def ray_towards(azimuth, incidence):
    return Ray(azimuth, incidence, 1000.0, 0.3, np.zeros((2, 3)))


@pytest.mark.parametrize("method", ["eigenvalue", "rotation-correlation", "transverse-energy"])
@pytest.mark.parametrize("rate", [125.0, 500.0, 8000.0])
def test_clean_wave_is_measured_between_samples_and_between_angles(method, rate):
    result = measure(split_record(-52.4, 0.0173, -15, rate=rate), method=method, polarisation=-15)
    assert result.fast_deg == pytest.approx(-52.4, abs=0.1)
    assert result.delay_s == pytest.approx(0.0173, abs=2e-5)
    assert result.polarisation_deg == pytest.approx(-15, abs=0.1)
    assert (result.grade, result.null, result.cycle_skip) == ("A", False, False)


@pytest.mark.parametrize(
    "case",
    [{}, {"from_pick": True}, {"wavelet": "damped sine", "rate": 200.0}],
    ids=["window", "pick", "damped sine"],
)
def test_accuracy_coverage_and_nulls_in_noise(case):
    found = splitting_trials(90, **case)
    assert found["median_error_deg"] < 3
    assert found["median_error_samples"] < 0.5
    assert min(found["fast_covered"], found["delay_covered"]) >= 0.88
    assert found["unsplit_called_null"] >= 0.95
    assert found["split_called_null"] <= 0.05


def test_bootstrap_matches_the_scatter_of_fresh_noise():
    results = [measure(split_record(35, 0.0173, 80, snr=15, seed=seed)) for seed in range(80)]
    scatter = np.std([(own.fast_deg, own.delay_s) for own in results], axis=0)
    stated = np.median([(own.bootstrap.fast_deg, own.bootstrap.delay_s) for own in results], axis=0)
    assert stated == pytest.approx(1.96 * scatter, rel=0.3)


@given(st.floats(-180, 180), st.booleans())
def test_turning_or_mirroring_the_motion_does_the_same_to_the_answer(angle, mirrored):
    cosine, sine, sense = np.cos(np.radians(angle)), np.sin(np.radians(angle)), 1 - 2 * mirrored
    turn = np.array([[cosine, -sine * sense, 0], [sine, cosine * sense, 0], [0, 0, 1]])
    before, after = (
        measure(replace(NOISY, motion=motion), resamples=0)
        for motion in (NOISY.motion, turn @ NOISY.motion)
    )
    assert -90 < after.fast_deg <= 90
    assert degrees_apart(after.fast_deg, sense * before.fast_deg + angle) < 0.1
    assert after.delay_s == pytest.approx(before.delay_s, abs=2e-5)
    assert after.fast_error_deg == pytest.approx(before.fast_error_deg, rel=0.1)


@given(st.floats(0, 360), st.floats(0, 180), st.floats(-89, 89))
def test_ray_frame_finds_the_fast_vector_of_any_ray(azimuth, incidence, fast):
    record = split_record(fast, 0.0173, fast + 40, ray=(azimuth, incidence), snr=1e5)
    result = measure(record, ray=ray_towards(azimuth, incidence), frame="ray", resamples=0)
    _, sv, sh = ray_axes(azimuth, incidence)
    truth = np.cos(np.radians(fast)) * sv + np.sin(np.radians(fast)) * sh
    assert abs(result.fast_vector @ truth) == pytest.approx(1, abs=1e-5)
    assert result.fast_in_frame_deg == pytest.approx(fast, abs=0.1)
    heading, plunge = np.radians([result.fast_deg, result.fast_plunge_deg])
    rebuilt = np.cos(plunge) * np.cos(heading), np.cos(plunge) * np.sin(heading), np.sin(plunge)
    assert result.fast_vector == pytest.approx(rebuilt, abs=1e-6)


def test_ray_is_taken_from_flat_motion_and_refused_for_linear_motion():
    result = measure(split_record(20, 0.0173, 65, ray=(120, 28), snr=50), frame="ray")
    assert (result.ray_azimuth_deg, result.incidence_deg) == pytest.approx((120, 28), abs=3)
    assert "plane of the motion" in result.warnings[0]
    with pytest.raises(InputError, match="not flat enough"):
        measure(split_record(20, 0, 65, ray=(120, 28), snr=50), frame="ray")


def test_transverse_energy_takes_a_radial_wave_from_the_ray():
    record = split_record(40, 0.0173, 0, ray=(250, 20), snr=50)
    result = measure(record, ray=ray_towards(250, 20), frame="ray", method="transverse-energy")
    assert result.fast_in_frame_deg == pytest.approx(40, abs=1)


def test_oblique_rays_are_flagged_at_the_surface_only():
    assert not measure(ray=ray_towards(0, 34)).outside_shear_window
    assert not measure(ray=ray_towards(0, 50), at_surface=False).outside_shear_window
    flagged = measure(ray=ray_towards(0, 36))
    assert (flagged.outside_shear_window, flagged.grade) == (True, "C")
    assert "36°" in flagged.warnings[0]


@pytest.mark.parametrize(("delay", "source"), [(0, 80), (0.02, 35), (0.02, 125)])
@pytest.mark.parametrize("snr", [20, np.inf])
def test_linear_motion_is_null(delay, source, snr):
    result = measure(split_record(35, delay, source, snr=snr))
    assert (result.null, result.grade) == (True, "N")
    assert degrees_apart(result.polarisation_deg, source) < 3
    assert "null" in headline(result)


def test_a_narrow_band_is_flagged_for_cycle_skips():
    record = split_record(35, 0.0173, 80, snr=10, duration_s=4)
    window = at(0.5), at(1.6)
    narrow = measure(record, window=window, max_delay=0.1, low=19.0, high=21.0)
    assert narrow.cycle_skip
    assert narrow.grade in "CD"
    assert not measure(record, window=window, max_delay=0.1, low=3.0, high=60.0).cycle_skip


def test_a_delay_beyond_the_search_is_flagged():
    result = measure(max_delay=0.014)
    assert result.grade == "D"
    assert any("raise the largest delay" in warning for warning in result.warnings)


def test_the_chosen_filter_removes_swell_and_hum():
    seconds = np.arange(NOISY.motion.shape[1]) * NOISY.interval_s
    phases = np.arange(3)[:, None]
    noise = 30 * np.sin(4 * seconds + phases) + 2 * np.sin(2 * np.pi * 150 * seconds + 2 * phases)
    spoilt = replace(NOISY, motion=NOISY.motion + noise)
    for where in ({}, {"pick": at(1)}):
        result = measure(spoilt, **where)
        assert 2 < result.band[0] < 20 < result.band[1] < 100
        assert result.fast_deg == pytest.approx(35, abs=4)
        assert result.delay_s == pytest.approx(0.0173, abs=1e-3)
    assert measure(spoilt, choose_filter=False).grade in "DN"


def test_unfiltered_white_noise_widens_the_errors_and_is_reported():
    records = [
        split_record(35, 0.0173, 80, snr=6, seed=seed, rate=2000.0, noise_band=(0, 50))
        for seed in range(40)
    ]
    results = [measure(record, choose_filter=False, resamples=0) for record in records]
    assert np.mean([abs(own.delay_s - 0.0173) <= own.delay_error_s for own in results]) >= 0.88
    assert all("lower the high corner" in own.warnings[-1] for own in results)


def test_windows_keep_to_their_limits_and_avoid_flaws():
    limits = {"earliest_start": 0.1, "latest_start": 0.06, "earliest_end": 0.1, "latest_end": 0.3}
    flawed = replace(NOISY, flaws=(Flaw(1.26, 1.27, "channel HHN has a gap"),))
    result = measure(flawed, pick=at(1), window_starts=3, window_ends=5, **limits)
    assert result.windows_tried == 9
    assert result.warnings[0].startswith("6 windows were left out")
    assert at(0.9) <= result.window[0] <= at(0.94)
    assert at(1.1) <= result.window[1] <= at(1.2)


@pytest.mark.parametrize("scale", [1e-18, 1e20])
def test_units_of_the_record_do_not_matter(scale):
    plain, scaled = measure(), measure(replace(NOISY, motion=scale * (NOISY.motion + 100)))
    for name in ("fast_deg", "delay_s", "fast_error_deg", "snr"):
        assert getattr(scaled, name) == pytest.approx(getattr(plain, name), rel=1e-4)


def with_component(row, value):
    motion = NOISY.motion.copy()
    motion[row] = value
    return replace(NOISY, motion=motion)


def test_the_horizontal_frame_needs_no_vertical():
    assert measure(with_component(2, np.nan)).fast_deg == measure().fast_deg


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ({"window": None}, "give an S pick or a window"),
        ({"window": (at(5), at(6))}, "off the record of SYN, which runs from 2020-01-01T00:00:00Z"),
        ({"window": WINDOW[::-1]}, "earlier time first"),
        ({"window": at(1)}, "two times"),
        ({"window": ("noon", "later")}, "not a time"),
        ({"window": (at(1), at(1.004))}, "fewer than 6 samples"),
        ({"window": (at(1), at(1.99))}, "ends before the window and the largest delay"),
        ({"pick": at(-1)}, "pick at .* is off the record"),
        ({"pick": at(0.01)}, "starts too near the pick"),
        ({"record": with_component(1, 7.0)}, "east component of SYN is dead"),
        ({"record": with_component(0, np.nan), "pick": at(1)}, "north component of SYN is missing"),
        ({"record": with_component(2, np.nan), "frame": "ray"}, "use the horizontal frame"),
        ({"record": replace(NOISY, flaws=(Flaw(1.22, 1.23, "HHE is clipped"),))}, "HHE is clipped"),
        ({"high": 250.0}, "Nyquist frequency of SYN, 250 Hz"),
        ({"low": 30.0, "high": 3.0}, "lower corner first"),
        ({"high": 100.0, "resample": 150.0}, "would alias"),
        ({"resample": 1e8}, "too many samples"),
        ({"max_delay": 0.001}, "under one sample"),
        ({"method": "transverse-energy"}, "needs the wave's polarisation"),
        ({"earliest_end": 0.3, "latest_end": 0.1}, "earliest end comes after"),
        (
            {"record": split_record(0, 0, 9, snr=1, duration_s=99), "window": (at(0), at(98))},
            "too much to search",
        ),
    ],
)
def test_what_cannot_be_measured_is_refused_with_its_cause(case, message):
    with pytest.raises(InputError, match=message):
        measure(**case)


def test_progress_can_cancel():
    def cancel(fraction, stage):
        if stage == "Resampling":
            raise Cancelled

    with pytest.raises(Cancelled):
        measure_splitting(NOISY, SplittingParameters(max_delay=0.05), pick=at(1), progress=cancel)


def test_json_and_words_are_repeatable_and_say_synthetic():
    result = measure(pick=at(1))
    printed = json.loads(json.dumps(result.to_json(), allow_nan=False))
    assert printed == measure(pick=at(1)).to_json()
    assert printed["bootstrap"] != measure(pick=at(1), seed=1).to_json()["bootstrap"]
    assert printed["fast_error_deg"] == max(printed[k]["fast_deg"] for k in ("f_test", "bootstrap"))
    assert (printed["null"], printed["grade"], printed["synthetic"]) == (False, "A", True)
    assert headline(result).startswith(f"SYN (synthetic): fast {result.fast_deg:.0f}°")
    assert "fast -29° (151°) ±" in headline(replace(result, fast_deg=-29.2))
    assert "100 of 100 windows agree." in details(result)
