import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from benchmarks.plain_diffusivity import plain_tensor
from fracscope import fit_diffusivity
from fracscope.core.diffusivity._bootstrap import share_interval
from fracscope.core.diffusivity._ellipsoid import _ordered, fit_ellipsoid
from fracscope.core.diffusivity._kernels import draw_counts, enclosing_tensor
from tests.synthetic import PRINCIPAL, axis_errors, catalog_of, cloud, settings

seeds = st.integers(0, 2**32 - 1)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("method", "wild", "value_error", "axis_error"),
    [
        ("ellipsoid", 0, 0.1, 5),
        ("ellipsoid", 0.02, 0.2, 5),
        ("sectors", 0, 0.3, 10),
        ("sectors", 0.02, 0.3, 10),
    ],
)
def test_recovers_a_rotated_front(seed, method, wild, value_error, axis_error):
    offsets, elapsed, axes = cloud(seed, wild=wild)
    result = fit_diffusivity(catalog_of(offsets, elapsed), settings(method=method, resamples=100))
    np.testing.assert_allclose(result.principal_m2_s, PRINCIPAL, rtol=value_error)
    assert axis_errors(result, axes).max() < axis_error


def test_location_errors_leave_the_tensor_close():
    offsets, elapsed, axes = cloud(7)
    offsets += np.random.default_rng(7).normal(0, 10, offsets.shape)
    result = fit_diffusivity(catalog_of(offsets, elapsed), settings())
    np.testing.assert_allclose(result.principal_m2_s, PRINCIPAL, rtol=0.1)
    assert axis_errors(result, axes).max() < 5


@pytest.mark.parametrize(
    ("method", "count", "principal"),
    [
        ("ellipsoid", 5000, PRINCIPAL),
        ("ellipsoid", 300, PRINCIPAL),
        ("ellipsoid", 2000, np.full(3, 0.03)),
        ("sectors", 5000, PRINCIPAL),
    ],
)
def test_intervals_and_cones_cover_the_truth(method, count, principal):
    target, values_covered, axes_covered = principal * 0.95 ** (2 / 3), 0, np.zeros(3)
    for seed in range(100):
        offsets, elapsed, axes = cloud(seed, count, principal)
        parameters = settings(method=method, seed=seed, resamples=200)
        result = fit_diffusivity(catalog_of(offsets, elapsed), parameters)
        low, high = result.principal_interval_m2_s.T
        values_covered += np.all((low <= target) & (target <= high))
        axes_covered += axis_errors(result, axes) <= [axis.cone_deg for axis in result.axes]
        assert np.all(high / low < 1 + 10 / np.sqrt(count))
    assert values_covered >= 85
    assert axes_covered.min() >= 85


def test_the_scalar_interval_covers_the_truth():
    rng = np.random.default_rng(0)
    intervals = np.array([share_interval(rng.random(2000), 0.95) for _ in range(400)])
    assert 0.92 < np.mean((intervals[:, 0] <= 0.95) & (intervals[:, 1] >= 0.95)) < 0.98


def test_equal_values_leave_their_axes_unresolved():
    offsets, elapsed, _ = cloud(1, principal=np.array([0.01, 0.05, 0.05]))
    cones = [
        axis.cone_deg for axis in fit_diffusivity(catalog_of(offsets, elapsed), settings()).axes
    ]
    assert cones[0] < 3
    assert cones[1:] == [90, 90]


@given(seeds, st.integers(20, 800), st.floats(0.5, 1.0))
def test_the_kernel_equals_the_plain_estimator(seed, count, share):
    rng = np.random.default_rng(seed)
    points = rng.standard_t(3, (count, 3)) @ rng.normal(size=(3, 3))
    tensor = fit_ellipsoid(np.ascontiguousarray(points.T), share)
    np.testing.assert_allclose(tensor, plain_tensor(points, share), rtol=1e-6)
    inside = np.einsum("ij,jk,ik->i", points, np.linalg.inv(tensor), points) <= 1 + 1e-6
    assert share <= inside.mean() + 1e-9 <= share + 2 / count

    ordered, reach = _ordered(np.ascontiguousarray(points.T), tensor)
    counts = np.empty(count, np.uint8)
    draw_counts(np.uint64(seed), counts)
    plain = plain_tensor(np.repeat(ordered.T, counts, axis=0), share, tensor)
    np.testing.assert_allclose(
        enclosing_tensor(ordered, reach, tensor, counts, share), plain, rtol=1e-5
    )


def test_resamples_are_multinomial():
    counts = np.empty(100_001, np.uint8)
    draw_counts(np.uint64(3), counts)
    assert counts.sum() == len(counts)
    poisson = np.exp(-1) / np.array([1, 1, 2, 6])
    np.testing.assert_allclose(np.bincount(counts)[:4] / len(counts), poisson, atol=0.005)


@given(seeds)
def test_rotating_the_cloud_rotates_the_tensor(seed):
    offsets, elapsed, _ = cloud(0, 400)
    turn = Rotation.from_quat(np.random.default_rng(seed).normal(size=4)).as_matrix()
    plain, turned = (
        fit_diffusivity(catalog_of(points, elapsed), settings(resamples=100))
        for points in (offsets, offsets @ turn.T)
    )
    np.testing.assert_allclose(turned.tensor_m2_s, turn @ plain.tensor_m2_s @ turn.T, atol=1e-8)
    assert turned.diffusivity_m2_s == pytest.approx(plain.diffusivity_m2_s)


def test_the_seed_alone_decides_the_intervals(monkeypatch):
    catalog = catalog_of(*cloud(0, 500)[:2])
    first = fit_diffusivity(catalog, settings()).principal_interval_m2_s
    monkeypatch.setattr("os.cpu_count", lambda: 1)
    shuffled = catalog.take(np.random.default_rng(0).permutation(500))
    np.testing.assert_allclose(fit_diffusivity(shuffled, settings()).principal_interval_m2_s, first)
    assert not np.allclose(
        fit_diffusivity(catalog, settings(seed=1)).principal_interval_m2_s, first
    )
