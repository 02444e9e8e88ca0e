import dataclasses

import numpy as np
import pytest
from scipy import signal

from fracscope.core._errors import InputError
from fracscope.core.waves._parameters import Wavelet, WaveParameters
from fracscope.core.waves._records import band_passed, time_lapse_difference
from fracscope.core.waves._source import wavelet_of
from fracscope.core.waves._wavelets import spectrum_of
from tests.plain_waves import gap, ricker, two_holes

TIMES = 1e-4 * np.arange(1000)


def recorded(traces, **changes):
    shots = two_holes(2, 4)
    traces = np.broadcast_to(traces, (len(shots.traces), np.shape(traces)[-1])).astype(np.float32)
    return dataclasses.replace(shots, traces=traces, interval_s=1e-4, **changes)


def some_rows(shots, rows):
    parts = {name: getattr(shots, name)[rows] for name in ("traces", "source_of", "receiver_of")}
    return dataclasses.replace(shots, **parts)


def test_the_band_is_a_butterworth_filter_run_both_ways_and_takes_no_offset_in():
    trace = expected = ricker(TIMES - 0.04, 200)
    for corner, kind in ((120, "highpass"), (260, "lowpass")):
        expected = signal.sosfiltfilt(
            signal.butter(4, corner, kind, fs=1e4, output="sos"), expected
        )
    assert gap(band_passed(recorded(trace + 3), 120, 260).traces[0], expected) < 0.01


def test_a_difference_is_later_less_earlier_whatever_the_order_and_gains():
    rng = np.random.default_rng(0)
    earlier = rng.normal(size=(32, 1000))
    change = 0.01 * rng.normal(size=earlier.shape)
    before, after = recorded(earlier), recorded(3 * (earlier + change))
    shuffled = some_rows(before, rng.permutation(32)[1:])
    difference = time_lapse_difference(after, shuffled).traces
    matched = difference.any(axis=1)
    assert matched.sum() == 31
    assert gap(difference[matched], change[matched]) < 0.1
    assert gap(time_lapse_difference(after, before, False).traces, 2 * earlier + 3 * change) < 1e-6


def test_records_that_cannot_be_subtracted_are_refused():
    shots = recorded(ricker(TIMES, 200))
    for other, words in (
        (dataclasses.replace(shots, start_s=0.01), "different times"),
        (dataclasses.replace(shots, sources=shots.sources + 5), "same survey"),
        (two_holes(), "without records"),
    ):
        with pytest.raises(InputError, match=words):
            time_lapse_difference(shots, other)


@pytest.mark.parametrize(
    ("hiss", "hum", "drift"), [(0, 0, 0), (0.05, 0, 0), (0, 0.03, 0), (0, 0, 0.1)]
)
def test_the_source_frequency_is_read_from_long_noisy_records(hiss, hum, drift):
    times = 1e-4 * np.arange(10_000)
    trace = ricker(times - 0.02, 300, 1)
    noise = hiss * np.random.default_rng(0).normal(size=(32, len(times)))
    noise += hum * np.sin(120 * np.pi * times) + drift * np.sin(5 * times)
    wavelet = wavelet_of(recorded(trace / trace.max() + noise), WaveParameters())
    assert spectrum_of(wavelet).peak_hz == pytest.approx(300, rel=0.07)


@pytest.mark.parametrize(("hiss", "offset"), [(0.001, 0), (0.01, 0), (0, 0.1), (0.003, -0.1)])
def test_a_signatures_noise_and_offset_do_not_refine_the_grid(hiss, offset):
    clean = ricker(2e-5 * np.arange(1500), 200)
    measured = clean + offset + hiss * np.random.default_rng(0).normal(size=len(clean))
    tops = [
        spectrum_of(
            wavelet_of(two_holes(), WaveParameters(signature=Wavelet(tuple(own), 2e-5)))
        ).top_hz
        for own in (clean, measured)
    ]
    assert tops[1] == pytest.approx(tops[0], rel=0.25)
