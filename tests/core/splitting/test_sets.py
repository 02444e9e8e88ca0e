import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fracscope.core._errors import InputError
from fracscope.core.splitting.sets._inversion import fit_fracture_set
from fracscope.core.splitting.sets._parameters import SetParameters
from fracscope.core.splitting.sets._summary import details, headline
from tests.core.splitting.trials import set_trials
from tests.synthetic_splitting import degrees_apart, hudson_splitting, noisy_rays

THIN = SetParameters(aspect_ratio=1e-5)


def test_a_hundred_noisy_rays_from_another_crack_model():
    found = set_trials(15, 0.04)
    assert found["worst_error_deg"] < 5
    assert found["worst_density_error"] < 0.2
    assert min(found["strike_covered"], found["density_covered"]) >= 0.85


def test_the_interval_allows_for_the_crack_model_when_dry():
    dry = SetParameters(fluid_modulus=0.0)
    fit = fit_fracture_set(*noisy_rays(155, 0.04, dry=True), dry)
    assert fit.density_interval[0] < 0.04 < fit.density_sampling_interval[0]


@settings(max_examples=5)
@given(st.floats(0, 360), st.booleans())
def test_exact_rays_give_the_strike_in_either_frame(strike, horizontal):
    directions = noisy_rays(0, 0.001, count=30)[0]
    fast, delays = hudson_splitting(directions, strike, 0.001)
    fast = fast * [1, 1, not horizontal]
    fit = fit_fracture_set(directions, fast, delays, np.ones(30), 0.02 * delays, THIN)
    assert 0 <= fit.strike_deg < 180
    assert degrees_apart(fit.strike_deg, strike) < 0.05
    assert fit.density == pytest.approx(0.001, rel=0.01)
    assert fit.median_angle_residual_deg < 0.05


@pytest.mark.parametrize("free", [False, True])
def test_dipping_cracks_follow_the_right_hand_rule(free):
    rays = noisy_rays(290, 0.02, dip_deg=65, cone_deg=60)
    fit = fit_fracture_set(*rays, SetParameters(dip=90.0 if free else 65.0, free_dip=free))
    assert (fit.strike_deg, fit.dip_deg) == pytest.approx((290, 65), abs=2)
    assert ("dip" in headline(fit)) == free


def test_a_third_of_skipped_cycles_are_found_and_do_no_harm():
    fit = fit_fracture_set(*noisy_rays(155, 0.02, outliers=0.33), THIN)
    assert fit.strike_deg == pytest.approx(155, abs=3)
    assert fit.density == pytest.approx(0.02, rel=0.2)
    assert 20 <= fit.outliers.sum() <= 45


def test_poor_coverage_and_a_poor_fit_are_reported():
    narrow = fit_fracture_set(*noisy_rays(155, 0.02, cone_deg=3, count=15), THIN)
    assert [warning[:12] for warning in narrow.warnings] == ["There are on", "The rays lie"]
    directions, _, *rest = noisy_rays(155, 0.02)
    any_way = np.random.default_rng(0).standard_normal((100, 3))
    scattered = fit_fracture_set(directions, any_way, *rest, THIN)
    assert any("explains these rays poorly" in warning for warning in scattered.warnings)


def test_missing_values_are_counted_and_too_few_rays_refused():
    rays = noisy_rays(155, 0.02)
    rays[0][0], rays[2][1], rays[3][2] = 0, np.nan, np.inf
    fit = fit_fracture_set(*rays, THIN)
    assert json.loads(json.dumps(fit.to_json(), allow_nan=False))["rays_used"] == 97
    assert fit.warnings[0].startswith("3 rays were left out")
    assert details(fit)[0].startswith("97 rays")
    for count in (0, 7):
        with pytest.raises(InputError, match="at least 5 split rays"):
            fit_fracture_set(*(column[:count] for column in rays), THIN)
    with pytest.raises(InputError, match="Each ray needs"):
        fit_fracture_set(rays[0][:50], *rays[1:], THIN)
