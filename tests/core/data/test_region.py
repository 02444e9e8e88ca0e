import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fracscope import Catalog, Frame, InputError, Region, read_region, write_region
from fracscope.core.data import _shapes as shapes

_rng = np.random.default_rng(0)
X, Y, Z = _rng.uniform(-100, 100, (3, 500)) + np.array([[4e5], [5e6], [3000]])
SIZES = np.append(_rng.normal(size=499), np.nan)
TIMES = np.datetime64("2020-01-01", "us") + np.arange(500) * np.timedelta64(1, "h")
EVENTS = Catalog.from_arrays(TIMES, X, Y, Z, magnitudes=SIZES, synthetic=True)
FRAME, OTHER = EVENTS.frame, Frame(None, (3.9e5, 5.1e6))
TRIANGLE = [(4e5, 5e6), (4e5 + 90, 5e6), (4e5, 5e6 + 90)]
SQUARE = ((0, 0), (50, 0), (50, 3000), (0, 3000))
FROM_MIDDLE = np.sqrt((X - 4e5) ** 2 + (Y - 5e6) ** 2 + (Z - 3000) ** 2)

CASES = [
    (Region.box(FRAME, (4e5, 5e5), (0, 5e6), (0, 3050)), (X >= 4e5) & (Y <= 5e6) & (Z <= 3050)),
    (Region.sphere(OTHER, (4e5, 5e6, 3000), 70), FROM_MIDDLE <= 70),
    (
        Region.polygon(FRAME, TRIANGLE, top=2950),
        (X > 4e5) & (Y > 5e6) & (X + Y < 5.4e6 + 90) & (Z >= 2950),
    ),
    (
        Region.time_range(FRAME, "2020-01-02", "2020-01-05"),
        (np.arange(500) >= 24) & (np.arange(500) <= 96),
    ),
    (Region.magnitude_range(FRAME, high=0.5), SIZES <= 0.5),
    (
        Region(FRAME, shapes.Lasso((0, 0, 1), (1, 0, 0), SQUARE)),
        (X > 4e5) & (X < 4e5 + 50) & (Z < 3000),
    ),
    (
        Region(
            FRAME,
            shapes.DistanceTimeLasso(
                (3000, 0, 0), TIMES[0], ((-1, 0), (1e7, 0), (1e7, 60), (-1, 60))
            ),
        ),
        FROM_MIDDLE < 60,
    ),
]


@pytest.mark.parametrize(("region", "expected"), CASES)
def test_each_shape_selects_its_events(region, expected):
    assert 0 < expected.sum() < 500
    np.testing.assert_array_equal(region.contains(EVENTS), expected)


@given(
    st.sampled_from(CASES),
    st.lists(st.tuples(st.sampled_from("|&-"), st.sampled_from(CASES))),
    st.text(),
)
def test_combinations_survive_saving(tmp_path, first, steps, name):
    region, expected = first
    for sign, (other, mask) in steps:
        region = {"|": region | other, "&": region & other, "-": region - other}[sign]
        expected = {"|": expected | mask, "&": expected & mask, "-": expected & ~mask}[sign]
    write_region(region.named(name), tmp_path / "region.json")
    saved = read_region(tmp_path / "region.json")
    assert saved == region.named(name)
    np.testing.assert_array_equal(saved.contains(EVENTS), expected)


def test_a_file_of_version_1_opens(write):
    document = {
        "format": "fracscope-region",
        "version": 1,
        "name": "Middle",
        "frame": {"crs": None, "origin": [4e5, 5e6]},
        "shape": {"type": "sphere", "centre": [3000, 0, 0], "radius": 70},
    }
    region = read_region(write(json.dumps(document), "region.json"))
    np.testing.assert_array_equal(region.contains(EVENTS), FROM_MIDDLE <= 70)
    with pytest.raises(InputError, match="newer"):
        read_region(write(json.dumps(document | {"version": 2}), "region.json"))
    for shape in ({"type": "blob"}, {"type": "sphere", "centre": [0], "radius": 1}, None, []):
        with pytest.raises(InputError, match="damaged"):
            read_region(write(json.dumps(document | {"shape": shape}), "region.json"))


def test_impossible_shapes_are_refused():
    with pytest.raises(InputError, match="ends before it begins"):
        Region.magnitude_range(FRAME, 2, 1)
    with pytest.raises(InputError, match="three corners"):
        Region.polygon(FRAME, TRIANGLE[:2])
    with pytest.raises(InputError, match="radius"):
        Region.sphere(FRAME, (0, 0, 0), 0)
