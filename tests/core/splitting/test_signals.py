"""The steps of a measurement, each against a plain calculation."""

import numpy as np
import obspy
import pytest
from scipy import stats

from fracscope.core._progress import no_progress
from fracscope.core.splitting._clusters import cluster_windows
from fracscope.core.splitting._confidence import fine_errors, grid_errors, misfit_ratio
from fracscope.core.splitting._filtering import filtered_motion
from fracscope.core.splitting._parameters import SplittingParameters
from fracscope.core.splitting._search import METHODS, Grid, harmonics_of, solve
from fracscope.core.splitting._spectra import degrees_of_freedom
from tests.synthetic_splitting import split_record

WINDOW = 470, 600


@pytest.mark.parametrize("method", METHODS)
def test_closed_form_equals_rotating_and_shifting(method):
    values = split_record(35, 0.017, 80, snr=5).motion[:2] + 3
    grid = Grid(12, 20, METHODS[method], polarisation=0.7)
    found = grid.surface(harmonics_of(values, WINDOW, grid), grid.lags, grid.angles)
    for (lag, column), misfit in np.ndenumerate(found):
        angle = grid.angles[column]
        fast = np.array([np.cos(angle), np.sin(angle)]) @ values
        slow = np.roll(np.array([-np.sin(angle), np.cos(angle)]) @ values, -lag)
        waves = np.array([fast, slow])[:, slice(*WINDOW)]
        plain = {
            "eigenvalue": np.linalg.eigvalsh(np.cov(waves, bias=True))[0],
            "rotation-correlation": 1 - np.corrcoef(waves)[0, 1] ** 2,
            "transverse-energy": np.var([-np.sin(0.7 - angle), np.cos(0.7 - angle)] @ waves),
        }
        assert misfit == pytest.approx(plain[method], rel=1e-8)


def test_windows_searched_together_equal_windows_searched_alone():
    values, grid = split_record(35, 0.017, 80, snr=5).motion[:2], Grid(180, 25, 0)
    windows = np.array([(first, stop) for first in (450, 470) for stop in (560, 600, 640)])
    alone = [solve(values, window[None], grid, no_progress).found[0] for window in windows]
    assert solve(values, windows, grid, no_progress).found == pytest.approx(np.array(alone))


@pytest.mark.parametrize("snr", [10, 100])
def test_errors_reach_the_edge_of_the_confidence_region(snr):
    values, grid = split_record(35, 0.017, 80, snr=snr).motion[:2], Grid(180, 25, 0)
    solutions = solve(values, np.array([WINDOW]), grid, no_progress)
    best, harmonics = solutions.one(0), harmonics_of(values, WINDOW, grid)
    errors = fine_errors(harmonics, best, grid, grid_errors(solutions, grid)[0])
    turns, shifts = np.outer([4 / snr, 20 / snr], np.linspace(-1, 1, 801))
    misfits = grid.surface(harmonics, best.lag + shifts, best.angle + turns)
    level = 1 + 2 / (best.freedom - 2) * stats.f.ppf(0.95, 2, best.freedom - 2)
    rows, columns = np.nonzero(misfits <= level * best.misfit)
    assert misfit_ratio(best.freedom) == pytest.approx(level)
    assert errors == pytest.approx([abs(turns[columns]).max(), abs(shifts[rows]).max()], rel=0.06)


@pytest.mark.parametrize("top", [0.05, 0.2, 0.5])
def test_degrees_of_freedom_follow_the_scatter_of_the_energy(top):
    white = np.fft.rfft(np.random.default_rng(0).standard_normal((1000, 1024)))
    noise = np.fft.irfft(white * (np.fft.rfftfreq(1024) <= top))[:, :300]
    energy = np.sum(noise**2, axis=1)
    truth = 2 * energy.mean() ** 2 / energy.var()
    found = degrees_of_freedom(np.pad(noise, ((0, 0), (0, 150))), np.full(1000, 300))
    # Walsh's factor of 4/3 errs on the safe side.
    assert 0.65 * truth < np.median(found) < truth


@pytest.mark.parametrize("causal", [False, True])
@pytest.mark.parametrize("band", [(1.0, 80.0), (2.0, None), (None, 40.0)])
def test_filtering_a_cut_equals_obspy_on_the_whole(band, causal):
    record = split_record(35, 0.017, 80, snr=2, duration_s=60, onset_s=30, noise_band=(0.01, 9))
    settings = SplittingParameters(max_delay=0.05, poles=4, causal=causal)
    cut = filtered_motion(record, settings, band, 2, (29.8, 30.4))
    whole = obspy.Trace(record.motion[0].copy(), {"delta": record.interval_s})
    for kind, corners in (
        ("bandpass", {"freqmin": band[0], "freqmax": band[1]}),
        ("highpass", {"freq": band[0]}),
        ("lowpass", {"freq": band[1]}),
    ):
        if None not in corners.values():
            whole.filter(kind, **corners, corners=4, zerophase=not causal)
            break
    assert np.ptp(cut.values[0] - whole.data[14_900:15_201]) < 1e-5


def test_resampling_follows_the_wave():
    coarse, fine = (split_record(35, 0.017, 80, rate=rate) for rate in (300.0, 1000.0))
    settings = SplittingParameters(max_delay=0.05, resample=1000.0)
    found = filtered_motion(coarse, settings, (None, None), 2, (0.9, 1.3))
    truth = fine.motion[:2, np.rint(found.times_s * 1000).astype(int)]
    assert found.interval_s == 0.001
    assert np.abs(found.values - truth).max() < 0.03 * np.abs(truth).max()


def test_clusters_join_across_ninety_degrees_and_prefer_sharp_answers():
    angles = np.radians([89, -89, 88, -88, 20, 21, 22, 19, 20])
    found = np.column_stack([angles, [10] * 4 + [22] * 5])
    errors = np.array([[0.05, 0.5]] * 4 + [[1.5, 20]] * 5)
    clusters, chosen = cluster_windows(found, errors, period=25, limit=25)
    assert clusters.tolist() == [0] * 4 + [1] * 5
    assert chosen < 4
