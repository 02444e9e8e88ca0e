import dataclasses
from functools import cache

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter

from fracscope import (
    CrackFamily,
    CrackParameters,
    Fluid,
    InputError,
    Region,
    Unknown,
    VelocityProfile,
    crack_rates,
    crack_velocities,
    invert_cracks,
)
from fracscope.core._errors import Cancelled
from fracscope.core.cracks._sensitivity import study_sensitivity
from fracscope.core.cracks._summary import surveys_table, unknowns_table
from fracscope.core.cracks._surface import cell_misfit
from tests import plain_cracks as plain
from tests.plain_cracks import volume_of

SOULTZ = CrackParameters.preset("soultz")
HELD = CrackParameters.preset("soultz", aperture=1e-4, bulk_modulus=50e9, shear_modulus=30e9)
DAYS = np.datetime64("2020-01-01", "us") + np.arange(40) * np.timedelta64(1, "D")


@cache
def curve():
    lengths = np.linspace(0.02, 2.9, 12)
    return CubicSpline(lengths, [plain.velocities(length) for length in lengths])


def observed(lengths, noise=0.0, seed=0, times=None):
    speeds = np.moveaxis(curve()(lengths), -1, 0)
    return volume_of(*speeds + np.random.default_rng(seed).normal(0, noise, speeds.shape), times)


def fields(*arguments, **named):
    made = invert_cracks(*arguments, **named).volume
    return {name: values.squeeze() for name, values in made.fields.items()}


@pytest.mark.parametrize(
    ("length", "aperture", "fill", "expected"),
    [
        (0, 1e-4, "water", (5827.7, 3364.6)),
        (0.5, 1e-4, "water", (5744.1, 3260.4)),
        (1, 1e-4, "water", (5674.2, 3169.2)),
        (1, 1e-3, "water", (5654.8, 3166.5)),
        (2, 1e-4, "water", (5559.9, 3015.3)),
        (1, 1e-4, "dry", (5198.6, 3071.2)),
    ],
)
def test_the_reference_velocities(length, aperture, fill, expected):
    parameters = CrackParameters.preset("soultz", fill=Fluid(fill))
    assert crack_velocities(parameters, length, aperture) == pytest.approx(expected, abs=2)


@pytest.mark.parametrize("seed", range(8))
def test_the_kernel_equals_the_plain_model_for_any_rock(seed):
    rng = np.random.default_rng(seed)
    families = [(rng.uniform(0, 360), rng.uniform(0, 90)) for _ in range(1 + seed % 3)]
    length, aperture, cone = rng.uniform(0.2, 3), 10 ** rng.uniform(-5, -1), rng.uniform(10, 90)
    bulk, shear, fluid = rng.uniform(15e9, 60e9), rng.uniform(8e9, 20e9), seed % 2 * 2e9
    parameters = CrackParameters(
        families=families,
        bulk_modulus=bulk,
        shear_modulus=shear,
        cone=cone,
        fill=Fluid(fluid_modulus=fluid),
    )
    expected = plain.velocities(length, aperture, bulk, shear, fluid, families, cone)
    assert crack_velocities(parameters, length, aperture) == pytest.approx(expected, abs=0.5)


def test_shares_divide_p32_and_random_cracks_have_no_direction():
    once = CrackParameters(families=(CrackFamily(10, 40, 2), CrackFamily(100, 80)))
    twice = CrackParameters(families=((10, 40), (10, 40), (100, 80)))
    assert crack_velocities(once, 1) == pytest.approx(crack_velocities(twice, 1))
    tilted = CrackParameters(cone=0, ray_tilt=70, ray_azimuth=33)
    assert crack_velocities(tilted, 1) == pytest.approx(crack_velocities(CrackParameters(), 1))


@pytest.mark.parametrize("solver", ["gauss-newton", "bobyqa"])
def test_lengths_come_back(solver):
    lengths = np.linspace(0.1, 2.5, 25)
    found = fields(observed(lengths), dataclasses.replace(HELD, solver=solver))
    np.testing.assert_allclose(found["length_m"], lengths, rtol=0.005)
    np.testing.assert_allclose(found["crack_density"], lengths / 2 / np.pi, rtol=0.005)
    np.testing.assert_allclose(found["porosity"], 2 / 3 * 1e-4, rtol=1e-6)


def test_a_residual_is_the_data_less_the_model():
    found = fields(volume_of(*np.array([[5827.7 + 100], [3364.6 + 50]])), HELD)  # over intact rock
    assert (found["vp_residual_m_s"], found["vs_residual_m_s"]) == pytest.approx((100, 50), abs=1)


def test_the_tables_are_in_the_units_that_they_name():
    result = invert_cracks(observed(np.full(3, 1.5)), HELD)
    medians = {row[0]: float(row[1]) for row in unknowns_table(result)[1:]}
    assert medians == {
        "Length (m)": 1.5,
        "Aperture (mm)": 0.1,
        "Bulk modulus (GPa)": 50,
        "Shear modulus (GPa)": 30,
    }
    row = dict(zip(*surveys_table(result, crack_rates(result)[0]), strict=True))
    assert float(row["Extension (%)"].split()[0]) == pytest.approx(200, abs=0.5)  # from 0.5 m


@pytest.mark.parametrize("length", [0.1, 0.5, 1.5, 2.5])
def test_intervals_cover_the_truth(length):
    found = fields(observed(np.full(3000, length), 30), HELD)
    covered = (found["length_low_m"] <= length) & (length <= found["length_high_m"])
    assert 0.93 < covered.mean() < 0.985


def test_with_all_free_the_aperture_is_unresolved_and_intervals_still_cover():
    rng = np.random.default_rng(1)
    truths = np.column_stack(
        [
            rng.uniform(0.1, 2.9, 120),
            10 ** rng.uniform(-5, -3, 120),
            rng.uniform(47e9, 53e9, 120),
            rng.uniform(25e9, 35e9, 120),
        ]
    )
    clean = np.array([plain.velocities(*truth) for truth in truths])
    result = invert_cracks(volume_of(*(clean + rng.normal(0, 30, clean.shape)).T), SOULTZ)
    assert result.to_json()["unresolved"] == ["aperture", "shear_modulus"]
    assert any("aperture is unresolved" in warning for warning in result.warnings)
    found = {name: values.ravel() for name, values in result.volume.fields.items()}
    assert found["aperture_resolution"].max() < 0.1
    for column, name in enumerate(("length", "aperture")):
        truth = truths[:, column]
        assert np.mean((found[f"{name}_low_m"] <= truth) & (truth <= found[f"{name}_high_m"])) > 0.9
    for column, name in ((2, "bulk_modulus"), (3, "shear_modulus")):
        scores = (found[f"{name}_pa"] - truths[:, column]) / found[f"{name}_error_pa"]
        assert 0.7 < scores.std() < 1.15


def test_the_aperture_of_wide_cracks_is_resolved():
    clean = np.array([plain.velocities(2, 0.02)] * 500)
    noisy = clean + np.random.default_rng(0).normal(0, 30, clean.shape)
    wide = dataclasses.replace(HELD, aperture=Unknown(1e-3, 1e-5, 0.3))
    result = invert_cracks(volume_of(*noisy.T), wide)
    low, high = (result.volume.fields[f"aperture_{side}_m"] for side in ("low", "high"))
    assert result.to_json()["unresolved"] == []
    assert 0.9 < np.mean((low <= 0.02) & (high >= 0.02)) < 0.99


@pytest.mark.parametrize("objective", ["weighted", "paper"])
def test_it_gets_as_low_as_bobyqa(objective):
    volume = observed(np.linspace(0.1, 2.8, 60), 90)
    found = [
        fields(volume, CrackParameters.preset("soultz", objective=objective, solver=solver))
        for solver in ("gauss-newton", "bobyqa")
    ]
    if objective == "paper":
        assert np.all(found[0]["misfit"] <= found[1]["misfit"] * 1.001 + 1e-15)
        assert np.median(found[0]["misfit"]) < 1e-20
    else:
        assert np.median(np.abs(found[0]["length_m"] - found[1]["length_m"])) < 1e-3


def test_cells_are_masked_flagged_and_counted():
    volume = volume_of(
        [5674.2, np.nan, 4000, 6500, 5830, 3000], [3169.2, 3000, 3000, 3800, 3380, 1500]
    )
    result = invert_cracks(volume, HELD)
    np.testing.assert_array_equal(
        result.volume.fields["fit_status"].ravel(), [2, np.nan, np.nan, 0, 1, 0]
    )
    expected = {"no_velocities": 1, "low_vp_vs": 1, "out_of_reach": 2, "length_on_a_bound": 3}
    assert expected.items() <= result.counts.items()
    assert crack_rates(result)[0].cells == [2]
    misfit = (1 - 5827.7**2 / 6500**2) ** 2 / 2 + (1 - 3364.6**2 / 3800**2) ** 2 / 2
    assert result.volume.fields["misfit"][3] == pytest.approx(misfit, rel=1e-3)
    with pytest.raises(InputError, match="1 have Vp/Vs under √2"):
        invert_cracks(volume_of([4000], [3000]), HELD)


def test_only_the_region_is_inverted_and_it_can_be_cancelled():
    volume = observed(np.ones((6, 7, 8)))
    region = Region.sphere(volume.frame, (300, 200, 4200), 110)
    result = invert_cracks(volume, HELD, region)
    assert result.counts["inverted"] == 7
    np.testing.assert_array_equal(result.volume.grid.east, [200, 300, 400])
    with pytest.raises(InputError, match="No node"):
        invert_cracks(volume, HELD, Region.sphere(volume.frame, (0, 0, 0), 10))

    def cancel(fraction, stage):
        raise Cancelled

    with pytest.raises(Cancelled):
        invert_cracks(volume, HELD, progress=cancel)


def test_the_matrix_is_calibrated_cell_by_cell():
    rocks = [(30e9, 18e9), (45e9, 22e9), (60e9, 38e9)]
    before, after = (
        np.transpose([plain.velocities(length, 1e-4, *rock) for rock in rocks])
        for length in (0.5, 1.4)
    )
    settings = CrackParameters.preset(
        "soultz", matrix="baseline", baseline_length=0.5, aperture=1e-4
    )
    found = fields(volume_of(*after), settings, baseline=volume_of(*before))
    np.testing.assert_allclose(found["length_m"], 1.4, rtol=0.002)
    np.testing.assert_allclose(found["shear_modulus_pa"], np.array(rocks)[:, 1], rtol=1e-4)
    np.testing.assert_allclose(found["bulk_modulus_pa"], np.array(rocks)[:, 0], rtol=1e-4)
    series = volume_of(*np.stack([before, after], axis=1)[..., None, None], DAYS[:2])
    np.testing.assert_allclose(fields(series, settings)["length_m"].T, [[0.5, 1.4]] * 3, rtol=0.002)

    bulk, shear = np.transpose(rocks)
    speeds = np.sqrt(np.array([bulk + 4 * shear / 3, shear]) / 2650)
    settings = CrackParameters.preset(
        "soultz", matrix="1d-model", profile=VelocityProfile((4000, 4100, 4200), *speeds)
    )
    np.testing.assert_allclose(fields(volume_of(*after), settings)["length_m"], 1.4, rtol=0.005)


def test_a_noisy_baseline_widens_the_intervals():
    settings = CrackParameters.preset(
        "soultz", matrix="baseline", baseline_length=0.5, aperture=1e-4
    )
    before, after = (observed(np.full(3000, n), 30, seed) for seed, n in enumerate((0.5, 1.2)))
    found = fields(after, settings, baseline=before)
    assert 0.93 < np.mean((found["length_low_m"] <= 1.2) & (found["length_high_m"] >= 1.2)) < 0.98


@pytest.mark.parametrize("smoothing", [0, 1.2])
def test_rate_intervals_cover_the_truth_with_rough_or_smooth_noise(smoothing):
    rng, shape = np.random.default_rng(3), (40, 10, 12, 14)
    lengths = np.broadcast_to(np.where(np.arange(10) < 5, 0.8, 1.5)[:, None, None], shape)
    noise = gaussian_filter(rng.normal(size=(2, *shape)), smoothing, mode="wrap", axes=(2, 3, 4))
    speeds = np.moveaxis(curve()(lengths), -1, 0) + 30 * noise / noise.std()
    rates = crack_rates(invert_cracks(volume_of(*speeds, DAYS), HELD), [4450])
    assert [own.name for own in rates] == ["All cells", "Above 4450 m", "Below 4450 m"]
    limits = np.array([own.extension_interval for own in rates])
    truths = np.array([1.3, 0.6, 2.0])[:, None]
    assert 0.82 < np.mean((limits[..., 0] <= truths) & (truths <= limits[..., 1])) < 0.98
    np.testing.assert_allclose(rates[0].opening_interval, 1, rtol=1e-6)


def test_a_cells_misfit_is_least_along_its_answer():
    volume = observed(np.array([0.6, 1.5]))
    cell = cell_misfit(invert_cracks(volume, HELD), np.array([4090.0, 20, 0]), volume.frame, 0)
    np.testing.assert_array_equal(cell.position, [4100, 0, 0])
    apertures, misfit = cell.surfaces["aperture"]
    assert apertures[15] == pytest.approx(1e-4)
    residuals = (curve()(cell.lengths[1:-2]) - curve()(1.5)) / 30
    np.testing.assert_allclose(misfit[15, 1:-2], np.sum(residuals**2, axis=1), rtol=0.01, atol=0.01)


def test_the_sensitivity_study_inverts_under_each_assumption():
    volume = observed(np.linspace(0.5, 2, 24).reshape(2, 3, 4), 30)
    cases = {case.name: case for case in study_sensitivity(volume, HELD).cases}
    random = fields(volume, dataclasses.replace(HELD, families=(CrackFamily(),)))["length_m"]
    assert cases["Random cracks"].median_length_m == pytest.approx(np.median(random))
    # As the paper finds, oblique rays matter more than vertical ones.
    assert cases["Rays at 45°"].length_change_m > 3 * cases["Vertical rays"].length_change_m
    assert cases["All four free"].vp_residual_m_s < cases["Length free"].vp_residual_m_s / 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bulk_modulus": 50}, "between 1e"),
        ({"aperture": Unknown(1e-4, 1e-5, 1e-3, 0.5)}, "is a factor"),
        ({"families": ()}, "no crack family"),
        ({"families": ((65, 155),)}, "dip of 0 to 90"),
        ({"matrix": "1d-model"}, "go together"),
        ({"matrix": "fastest", "shear_modulus": 2e10}, "takes no moduli"),
        ({"matrix": "baseline"}, "its own baseline"),
        ({"aperture": 2.0}, "half the rock"),
        ({"bulk_modulus": 1e9}, "fluid's modulus"),
    ],
)
def test_bad_settings_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        invert_cracks(observed(np.ones(2)), CrackParameters(**changes))
