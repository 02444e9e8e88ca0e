import pytest

from fracscope.core.data._times import after_seconds
from fracscope.core.splitting._analysis import measure_splitting
from tests.core.splitting.references import ICE, REFERENCES, RUTFORD, pick_in


@pytest.mark.parametrize("reference", REFERENCES.values(), ids=REFERENCES)
def test_published_window_gives_published_answer(data, reference):
    record, window = reference.load(data)
    result = measure_splitting(record, reference.settings, window=window)
    assert reference.agrees(result, record.interval_s), result
    assert result.window == window


def test_rutford_from_picks_alone(data):
    agreeing = 0
    for reference in RUTFORD.values():
        record, window = reference.load(data)
        result = measure_splitting(record, ICE, pick=pick_in(window))
        agreeing += reference.agrees(result, record.interval_s) and not result.null
    assert agreeing >= 4


@pytest.mark.parametrize("station", ["ST01", "ST03", "ST04"])
def test_a_wave_is_not_advanced_out_of_a_window_that_starts_late(data, station):
    record, window = RUTFORD[station].load(data)
    late = after_seconds(pick_in(window), -0.01), window[1]
    assert RUTFORD[station].agrees(measure_splitting(record, ICE, window=late), record.interval_s)
