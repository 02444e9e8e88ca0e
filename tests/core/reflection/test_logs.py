import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from fracscope.core._errors import InputError
from fracscope.core.data._fracture import pole_of
from fracscope.core.data._frame import Frame
from fracscope.core.data._log import CALIPER, DENSITY, VP, VS, VS_SLOW, Curve, Log
from fracscope.core.data._seismic import Seismic
from fracscope.core.data._time_depth import TimeDepth
from fracscope.core.data._well import Well
from fracscope.core.elasticity._fluids import Fluid
from fracscope.core.reflection.logs._averaging import backus
from fracscope.core.reflection.logs._crack_fit import fit_cracks
from fracscope.core.reflection.logs._images import instantaneous_amplitude, weigh_evidence
from fracscope.core.reflection.logs._parameters import (
    SimulationParameters,
    TieParameters,
    ZoneParameters,
)
from fracscope.core.reflection.logs._simulation import simulate_logs
from fracscope.core.reflection.logs._sinusoids import (
    fit_sinusoid,
    hole_diameter,
    plane_of,
    trace_of,
)
from fracscope.core.reflection.logs._tie import tie_well
from fracscope.core.reflection.logs._zones import flag_zones
from fracscope.sample_projects._reflection_logs import DIAMETER_M, image_picks, logs

HOST = np.array([5500.0, 3200.0, 2700.0])
CORRELATIONS = np.array([[1, 0.7, 0.4], [0.7, 1, 0.3], [0.4, 0.3, 1]])


def log_of(depths, values, names=(VP, VS, DENSITY)):
    return Log("log", depths, dict(zip(names, map(Curve, np.transpose(values)), strict=False)))


def varying(count, random, spread=0.01, memory=0.8):
    """Shares with the correlations above, and an autocorrelation of memory ** lag."""
    white = random.standard_normal((count, 3)) @ np.linalg.cholesky(CORRELATIONS).T
    return 1 + spread * lfilter([np.sqrt(1 - memory**2)], [1, -memory], white, axis=0)


def straight_well(inclination=0.0, azimuth=0.0):
    tilt, turn = np.radians([inclination, azimuth])
    along = [np.cos(tilt), np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn)]
    return Well("W", Frame(), np.array([0.0, 4000]), np.outer([0, 4000], along))


def wavelet(times, hertz):
    return (1 - 2 * (np.pi * hertz * times) ** 2) * np.exp(-((np.pi * hertz * times) ** 2))


def test_backus_matches_the_closed_form_for_two_alternating_layers():
    depths = 0.1 * np.arange(3000)
    soft = np.arange(3000) % 10 < 3
    speeds, densities = np.where(soft, 3000.0, 5500.0), np.where(soft, 2300.0, 2700.0)
    speed, density = backus(depths, speeds, densities, 20.0)
    modulus = 1 / (0.3 / (2300 * 3000**2) + 0.7 / (2700 * 5500**2))
    assert density[200:-200] == pytest.approx(2580, rel=1e-9)
    assert speed[200:-200] == pytest.approx(np.sqrt(modulus / 2580), rel=1e-9)


def layered_site(seed, shift, noise, inclination=0.0, hertz=30):
    """A blocky earth: its log, and a stack summed from its interfaces with no help from the tie."""
    random = np.random.default_rng(seed)
    tops = 1000 + np.cumsum([0, *random.uniform(8, 50, 24)])
    vp, density = random.normal(4500, 300, 24), random.normal(2550, 80, 24)
    times = 0.5 + np.cumsum([0, *(2 * np.diff(tops) / vp)])
    impedance, clock = vp * density, 0.002 * np.arange(600)
    sizes = np.diff(impedance) / (impedance[1:] + impedance[:-1])
    trace = sizes @ wavelet(clock - times[1:-1, None] - shift, hertz)
    noises = np.array(
        [
            np.convolve(n, wavelet(clock[:61] - 0.06, hertz), "same")
            for n in random.normal(size=(3, 600))
        ]
    )
    traces = trace + noise * trace[250:400].std() * noises / noises.std()
    traces[[0, 2]] = noises[[0, 2]] * traces[1].std()
    east = np.tan(np.radians(inclination)) * tops[[0, -1]].mean()
    places = [[0, east - 80], [10, east], [0, east + 80]]
    depths = np.arange(tops[0] + 0.1, tops[-1], 0.2)
    layer = np.searchsorted(tops, depths) - 1
    measured = depths / np.cos(np.radians(inclination))
    log = log_of(measured, np.column_stack([vp, density])[layer], (VP, DENSITY))
    stack = Seismic.from_arrays(traces, 0.002, Frame(), midpoints=places)
    return log, straight_well(inclination, 90), stack, TimeDepth(tuple(tops), tuple(times))


@pytest.mark.parametrize(("shift", "inclination"), [(0.0, 0), (0.0133, 0), (-0.027, 35)])
def test_the_tie_recovers_a_planted_shift_to_one_sample(shift, inclination):
    frequencies = []
    for seed in range(4):
        *inputs, shots = layered_site(seed, shift, 0.5, inclination)
        tie = tie_well(*inputs, TieParameters(time_depth=shots))
        assert tie.match.shift_s == pytest.approx(shift, abs=0.002)
        assert (tie.trace_row, tie.match.chance < 0.05) == (1, True)
        frequencies.append(tie.match.frequency_hz)
    assert np.mean(frequencies) == pytest.approx(30, rel=0.1)


def test_the_sonic_gives_the_times_where_check_shots_are_too_few():
    *inputs, _ = layered_site(1, 0.01, 0.0)
    coarse = TimeDepth((1000.0, 2000.0), (0.5, 1.05))
    poor, good = (
        tie_well(*inputs, TieParameters(time_depth=coarse, times_from=source))
        for source in ("check shots", "sonic")
    )
    assert good.match.correlation > 0.98 > 0.7 > poor.match.correlation
    assert good.match.shift_s == pytest.approx(0.01, abs=0.001)


def test_the_ties_synthetic_depths_and_drift_follow_the_earth():
    log, well, stack, shots = layered_site(1, 0.01, 0.0)
    slow = TimeDepth((1000.0, 2000.0), (0.5, 1.05))
    tie = tie_well(log, well, stack, TieParameters(time_depth=slow, times_from="sonic"))
    table = tie.table()
    logged = np.isfinite(table["md_m"])
    assert np.corrcoef(table["trace"][logged], table["synthetic_trace"][logged])[0, 1] > 0.98
    depths = np.interp(table["time_s"] - 0.01, shots.time_s, shots.depth_m)
    assert table["md_m"][logged] == pytest.approx(depths[logged], abs=2)
    drift = 0.55e-3 * np.ptp(shots.depth_m) - np.ptp(shots.time_s)
    assert tie.drift_s == pytest.approx(drift, abs=5e-4)


def test_the_shifts_interval_covers_and_noise_is_called_no_tie():
    covered = believed = 0
    for seed in range(30):
        log, well, stack, shots = layered_site(seed, 0.0051, 1.0)
        given = TieParameters(time_depth=shots, frequency=30, max_shift=0.02)
        low, high = tie_well(log, well, stack, given).match.shift_interval_s
        covered += low <= 0.0051 <= high
        noise = dataclasses.replace(stack, traces=stack.traces[[0, 0, 2]])
        believed += "no tie" not in " ".join(tie_well(log, well, noise, given).warnings)
    assert covered >= 27
    assert believed <= 3


def test_the_tie_says_what_is_wrong():
    log, well, stack, shots = layered_site(0, 0.0, 0.1)
    given = TieParameters(time_depth=shots)
    turned = dataclasses.replace(stack, traces=-stack.traces)
    assert "polarity reversed" in " ".join(tie_well(log, well, turned, given).warnings)
    with pytest.raises(InputError, match="time–depth relation"):
        tie_well(log, well, stack, TieParameters(time_depth=TimeDepth.uniform(500)))
    with pytest.raises(InputError, match="km from W"):
        tie_well(log, well, dataclasses.replace(stack, midpoints=stack.midpoints + 1e5), given)
    with pytest.raises(InputError, match="no values of Vp"):
        tie_well(Log("bare", log.measured_depths), well, stack, given)


def test_zones_are_judged_against_the_local_host():
    depths = 1000 + 0.2 * np.arange(5000)
    values = HOST * varying(5000, np.random.default_rng(0)) * np.linspace(0.7, 1.1, 5000)[:, None]
    assert flag_zones(log_of(depths, values)).zones == ()
    values[(depths > 1800) & (depths < 1812)] *= 0.9
    values[(depths > 1300) & (depths < 1306), 0] *= 0.9
    values[(depths > 1500) & (depths < 1520)] = np.nan
    values[100] *= 0.5
    (zone,) = flag_zones(log_of(depths, values)).zones
    assert (zone.top_m, zone.bottom_m) == pytest.approx((1800, 1812), abs=0.5)
    assert zone.drops[DENSITY] == pytest.approx(0.11, abs=0.02)
    either = flag_zones(log_of(depths, values), ZoneParameters(low_in="either", threshold=5))
    assert [zone.top_m for zone in either.zones] == pytest.approx([1300, 1800], abs=0.5)


def test_simulated_logs_have_the_hosts_covariance_and_autocorrelation():
    depths = 0.1 * np.arange(40_000)
    log = log_of(depths, HOST * varying(40_000, np.random.default_rng(1)))
    given = SimulationParameters(
        top=1800, bottom=2100, crack_densities="0.075", coefficients="Rüger"
    )
    result = simulate_logs(log, given)
    zone = result.simulated[0][np.isfinite(result.simulated[0, :, 0])]
    assert np.cov(zone.T) == pytest.approx(1e-4 * np.outer(HOST, HOST) * CORRELATIONS, rel=0.1)
    for curve in zone.T:
        found = [np.corrcoef(curve[:-lag], curve[lag:])[0, 1] for lag in (1, 3, 10)]
        assert found == pytest.approx(0.8 ** np.array([1, 3, 10]), abs=0.07)
    assert zone.mean(axis=0)[:2] == pytest.approx([np.sqrt(79.045e9 / 2700), 3200], rel=1e-3)
    assert result.thomsen[0] == pytest.approx([-0.1429, -0.1513, 0.0861], abs=3e-4)
    assert "cannot be told from uncracked" in result.warnings[0]


def test_a_thick_zones_gathers_have_the_known_coefficients():
    depths = np.arange(3000.0)
    log = log_of(depths, np.tile(HOST, (3000, 1)))
    given = SimulationParameters(
        top=1400, bottom=1700, crack_densities="0 0.075", strike=150, aspect_ratio=1e-6
    )
    result = simulate_logs(log, given)
    along, across = result.gathers[1, :, :, result.trough]
    assert result.times_s[result.trough] == pytest.approx(0, abs=1e-9)
    assert along[[2, 5]] == pytest.approx([-0.00876, -0.01085], abs=1e-5)
    assert across[[2, 5]] == pytest.approx([-0.00774, -0.01086], abs=1e-5)
    base = result.times_s[result.gathers[1, 0, 0].argmax()]
    assert base == pytest.approx(2 * 300 / np.sqrt(79.045e9 / 2700), abs=1e-3)
    assert result.azimuths_deg[result.amplitudes[1].argmin()] == 150
    assert np.abs(result.gathers[0]).max() < 1e-9
    ruger = simulate_logs(log, dataclasses.replace(given, coefficients="Rüger"))
    assert np.ptp(ruger.amplitudes[1]) == pytest.approx(0.0025, abs=1e-4)


def test_the_crack_densitys_interval_covers():
    random, scan = np.random.default_rng(2), np.linspace(0, 0.3, 16)
    slopes, covered = np.array([0.2, 0, 1.0]), 0
    for _ in range(200):
        values = varying(2150, random)
        zone, host = (
            values[1000:1150] * (1 - 0.075 * slopes),
            np.delete(values, np.s_[1000:1150], 0),
        )
        low, high = fit_cracks(zone, host, scan, 1 - np.outer(scan, slopes)).interval
        covered += low <= 0.075 <= high
    assert 182 <= covered <= 198


@pytest.fixture(scope="module")
def sample():
    return logs()


def test_water_filled_cracks_are_not_resolved_without_the_slow_shear(sample):
    found = simulate_logs(sample, SimulationParameters(crack_densities="0.1"))
    assert found.fit.interval[0] <= 0.075 <= found.fit.interval[1] < 0.08
    curves = {name: curve for name, curve in sample.curves.items() if name != VS_SLOW}
    given = SimulationParameters(top=2300, bottom=2315, crack_densities="0.1", fluid=Fluid("water"))
    warnings = simulate_logs(dataclasses.replace(sample, curves=curves), given).warnings
    assert "not resolved" in warnings[0]
    with pytest.raises(InputError, match="fewer than 10 samples"):
        simulate_logs(sample, SimulationParameters(top=100, bottom=120))


def wall_depths(strike, dip, inclination, azimuth, from_high_side):
    """Where a plane through 1000 m cuts a hole of 0.2 m, from the surveyor's formulas."""
    tilt, turn, around = np.radians(inclination), np.radians(azimuth), np.radians(from_high_side)
    along = np.array([np.cos(tilt), np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn)])
    high = np.array([-np.sin(tilt), np.cos(tilt) * np.cos(turn), np.cos(tilt) * np.sin(turn)])
    right = np.array([0, -np.sin(turn), np.cos(turn)])
    wall = 0.1 * (np.outer(np.cos(around), high) + np.outer(np.sin(around), right))
    pole = pole_of(strike, dip)
    return 1000 - wall @ pole / (along @ pole)


@given(st.floats(0, 360), st.floats(0, 89), st.floats(2, 85), st.floats(0, 360))
def test_a_sinusoid_gives_the_true_plane_in_any_hole(strike, dip, inclination, azimuth):
    well, pole = straight_well(inclination, azimuth), pole_of(strike, dip)
    if abs(well.at(1.0) @ pole) < 0.02:
        return
    around = np.array([10.0, 100, 250, 300])
    depths = wall_depths(strike, dip, inclination, azimuth, around)
    # The high side's angle from north, as a magnetometer in the tool's plane sees it.
    tilt, turn = np.radians([inclination, azimuth])
    high_side = np.degrees(np.arctan2(np.sin(turn), np.cos(turn) * np.cos(tilt)))
    for reference, azimuths in (("high side", around), ("north", around + high_side)):
        plane = plane_of(fit_sinusoid(azimuths, depths), 0.2, well, reference)
        assert abs(plane.normal @ pole) == pytest.approx(1, abs=1e-9)
        trace = trace_of(plane.fracture(well), 0.2, well, reference)
        assert trace.at(azimuths) == pytest.approx(depths, abs=1e-6)


def test_in_a_vertical_hole_the_trough_is_down_dip():
    sinusoid = fit_sinusoid([70, 160, 250], [1000.1, 1000, 999.9])
    plane = plane_of(sinusoid, 0.2)
    assert (plane.dip_deg, plane.dip_direction_deg) == pytest.approx((45, 70))
    with pytest.raises(InputError, match="is vertical"):
        plane_of(sinusoid, 0.2, straight_well(), "high side")
    with pytest.raises(InputError, match="well apart"):
        fit_sinusoid([10, 10, 200], [1, 2, 3])


@pytest.mark.parametrize("count", [3, 8])
def test_a_planes_errors_cover(count):
    random, well, covered = np.random.default_rng(3), straight_well(20, 40), np.zeros(2)
    around = np.linspace(20, 300, count)
    for _ in range(200):
        depths = 1000 + (wall_depths(150, 50, 20, 40, around) - 1000) * random.normal(1, 0.02)
        clicks = around + random.normal(0, 2, count), depths + random.normal(0, 0.01, count)
        plane = plane_of(fit_sinusoid(*clicks), 0.2, well, "high side")
        misses = np.abs([plane.dip_deg - 50, plane.dip_direction_deg - 240])
        covered += misses <= [plane.dip_error_deg, plane.dip_direction_error_deg]
    assert np.all((covered >= 182) & (covered <= 198))


def test_open_fractures_show_in_both_images(sample):
    random, around, images = np.random.default_rng(4), np.array([30.0, 140, 260]), sample.arrays[1:]
    for pick in image_picks():
        depths = trace_of(pick, DIAMETER_M, straight_well(), "north").at(around)
        sinusoid = fit_sinusoid(around, depths + random.normal(0, 0.01, 3))
        assert weigh_evidence(sinusoid, *images).verdict == pick.note
        assert weigh_evidence(sinusoid, images[0], None).verdict == "undecided"
        crossing = fit_sinusoid(around + 120, depths)
        assert weigh_evidence(crossing, *images).verdict == "undecided"


def test_an_image_may_begin_at_any_azimuth(sample):
    turned = [
        dataclasses.replace(image, values=np.roll(image.values, -36, axis=1), first_deg=90.0)
        for image in sample.arrays[1:]
    ]
    for pick in image_picks():
        trace = trace_of(pick, DIAMETER_M, straight_well(), "north")
        assert weigh_evidence(trace, *turned).verdict == pick.note


def test_the_diameter_is_the_calipers_or_else_the_bits():
    depths = np.arange(0, 20, 0.1)
    log = Log("log", depths, {CALIPER: Curve(np.where(depths < 10, 0.22, 0.3))}, bit_size_m=0.2)
    assert [hole_diameter([log], depth) for depth in (5, 15, 50)] == [0.22, 0.3, 0.2]


def test_instantaneous_amplitude_is_a_pulses_envelope():
    times = np.arange(400.0)
    envelope = np.exp(-(((times - 200) / 40) ** 2))
    rows = np.array([5 + envelope * np.cos(0.7 * times), np.full(400, np.nan)])
    found = instantaneous_amplitude(rows)
    assert found[0] == pytest.approx(envelope, abs=1e-6)
    assert np.isnan(found[1]).all()
