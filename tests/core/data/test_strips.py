import numpy as np

from fracscope.core.data._strips import Strip


def stretches(values):
    return Strip("HHN", np.datetime64("2020-01-01", "us"), 0.01, values).stretches(False)


def test_a_short_filled_gap_is_found_but_not_quiet_counts():
    values = np.random.default_rng(0).normal(size=50_000)
    assert stretches(np.round(2 * values)) == []
    values[300:308] = 0
    assert stretches(values) == [(300, 307, "is flat, as in a filled gap")]
