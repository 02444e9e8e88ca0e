import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fracscope import InputError, read_profile


@pytest.mark.parametrize(
    "text",
    [
        "depth_m,vp,vs\n1000,4000,2000\n3000,6000,3000\n",
        "Depth (km);Vp (km/s);Vp/Vs\n3,0;6,0;2,0\n1,0;4,0;2,0\n",
        "Velocity model\n\nElevation\tVs\tVp\nm\tm/s\tm/s\n-1000\t2000\t4000\n-3000\t3000\t6000\n",
        "1.0 4.0 2.0\n3.0 6.0 3.0\n",
    ],
)
def test_one_model_however_it_is_written(write, text):
    found = read_profile(write(text)).at(np.array([0.0, 2000, 9000]))
    np.testing.assert_allclose(found, [[4000, 5000, 6000], [2000, 2500, 3000]])


def test_tops_make_constant_layers(write):
    model = read_profile(write("top_km,vp,vs\n0,3,1.5\n1.5,5.8,3.3\n"))
    np.testing.assert_allclose(model.at(np.array([1499.0, 1501]))[0], [3000, 5800])


@given(st.lists(st.tuples(st.floats(1500, 8000), st.floats(1.5, 3)), min_size=2, max_size=8))
def test_a_model_survives_a_round_trip(write, rows):
    lines = [f"{50 * n},{vp!r},{vp / ratio!r}" for n, (vp, ratio) in enumerate(rows)]
    model = read_profile(write("depth_m,vp_m_s,vs_m_s\n" + "\n".join(lines)))
    np.testing.assert_allclose(np.divide(model.vp_m_s, model.vs_m_s), np.array(rows)[:, 1])
    assert model.depth_m == tuple(50.0 * n for n in range(len(rows)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("depth,vp\n0,4000\n500,5000\n", "needs columns"),
        ("depth,vp,vs\n0,4000,2000\n9,n/a,2100\n500,5000,3000\n", "Line 3 has no plain"),
        ("depth,vp,vs\n0,3000,4000\n500,3000,4000\n", "No solid"),
        ("depth,vp,vs\n" + "500,5000,3000\n" * 3, "no 1D model"),
    ],
)
def test_what_is_no_model_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_profile(write(text))
