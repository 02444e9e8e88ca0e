"""Images of a thin fracture, from noisy elastic records on another grid."""

import dataclasses
from functools import cache

import numpy as np
import pytest

from fracscope.core._errors import InputError
from fracscope.core.data._region import Region
from fracscope.core.waves._execution import Execution
from fracscope.core.waves.migration._analysis import migrate_shots, plan_migration
from fracscope.core.waves.migration._parameters import MigrationParameters
from tests.plain_waves import FRAME, section, two_holes
from tests.wave_checks import records, with_noise

TILTED = {"epsilon": 0.15, "delta": 0.05, "tilt": 35.0, "tilt_azimuth": 90.0}
SETTINGS = {"frequency": 450, "vp": 5000, "section": True, "margin": 4, "duration": 0.02}


def across(depth, east):
    return east - 33 - 0.2 * (depth - 30)


@cache
def surveys(**anisotropy):
    def rock(weakness):
        def vp(depth, east):
            return 5000 * (
                1 - weakness * np.exp(-((across(depth, east) / 0.7) ** 2)) * (abs(depth - 30) < 12)
            )

        return section(0.5, vp_m_s=vp)

    settings = {"frequency": 450, "vs": 3000, "cell": 0.75, "duration": 0.02, "absorbing": 25}
    made = (records(two_holes(6), rock(own), **settings, **anisotropy) for own in (0, 0.1))
    return tuple(with_noise(shots, 0.003, seed) for seed, shots in enumerate(made))


def migrate(anisotropy=None, region=None, execution=Execution(), **settings):  # noqa: B008
    before, after = surveys(**anisotropy or {})
    parameters = MigrationParameters(**SETTINGS | (anisotropy or {}) | settings)
    return migrate_shots(after, parameters, None, before, region, execution=execution)


def contrast(migration, name):
    depth, _, east = np.moveaxis(migration.volume.grid.positions(), -1, 0)
    image, gaps = migration.volume.fields[name], np.abs(across(depth, east))
    return -image[(gaps < 1) & (abs(depth - 30) < 10)].mean() / np.sqrt(
        np.mean(image[gaps > 5] ** 2)
    )


@pytest.mark.parametrize("anisotropy", [{}, TILTED], ids=["isotropic", "tilted"])
def test_a_soft_fracture_is_a_trough_in_its_place_and_clearer_than_by_rtm(anisotropy):
    migration = migrate(anisotropy, iterations=4)
    grid, image = migration.volume.grid, migration.volume.fields["lsrtm_image"][:, 0]
    rows = abs(grid.depth - 30) < 8
    misses = across(grid.depth[rows], grid.east[image[rows].argmin(axis=1)])
    assert np.abs(misses).max() < migration.wavelength_m / 4
    assert contrast(migration, "lsrtm_image") > 2 * contrast(migration, "rtm_image") > 0
    assert migration.misfit_ratio < 0.3
    assert list(migration.misfits) == sorted(migration.misfits, reverse=True)
    # Across the fracture, the image sums to its true loss of velocity.
    assert image[rows].sum(axis=1).mean() * grid.spacing[2] == pytest.approx(-0.124, rel=0.2)


def test_total_variation_calms_the_image():
    rough, calm = (migrate(iterations=4, regularisation=own) for own in (0, 0.3))
    variation = [
        np.abs(np.diff(m.volume.fields["lsrtm_image"], axis=0)).sum() for m in (rough, calm)
    ]
    assert variation[1] < 0.8 * variation[0]
    assert rough.misfit_ratio < calm.misfit_ratio


def test_offsets_gains_and_late_noise_are_not_imaged():
    before, after = (
        dataclasses.replace(own, traces=np.pad(own.traces, [(0, 0), (0, 800)])) for own in surveys()
    )
    peaks = np.abs(after.traces).max(axis=1, keepdims=True)
    spoilt = 1.5 * after.traces + 0.1 * peaks
    spoilt[:, -400:] += peaks * np.random.default_rng(0).normal(size=400)
    parameters = MigrationParameters(**SETTINGS, iterations=1)
    clean, found = (
        migrate_shots(own, parameters, None, before).volume.fields["lsrtm_image"]
        for own in (after, dataclasses.replace(after, traces=spoilt))
    )
    assert np.abs(found - clean).max() < 0.01 * np.abs(clean).max()


def test_plain_rtm_within_a_region():
    volume = migrate(iterations=0, region=Region.box(FRAME, (25, 40), (-5, 5), (0, 60))).volume
    assert list(volume.fields) == ["rtm_image", "illumination"]
    inside = (volume.grid.east > 25) & (volume.grid.east < 40)
    assert volume.fields["rtm_image"][..., inside].min() == -1
    assert not volume.fields["rtm_image"][..., ~inside].any()


def test_a_stopped_migration_resumes_exactly(tmp_path):
    seen = []

    def watch(fit):
        seen.append(len(fit.misfits))
        if len(seen) == 2:
            raise KeyboardInterrupt

    settings = {"iterations": 2, "wavelet": "estimated", "high": 500}
    with pytest.raises(KeyboardInterrupt):
        migrate(execution=Execution(None, tmp_path, watch), **settings)
    resumed = migrate(execution=Execution(None, tmp_path, watch), **settings)
    assert seen == [1, 2, 3]
    assert np.array_equal(resumed.misfits, migrate(**settings).misfits)


def test_delta_above_epsilon_is_lowered_by_name():
    plan = plan_migration(surveys()[1], MigrationParameters(**SETTINGS, delta=0.1))
    assert any("δ exceeds ε" in text for text in plan.warnings)
    assert any("Direct waves" in text for text in plan.warnings)


def test_records_that_equal_their_baseline_are_refused():
    with pytest.raises(InputError, match="are the same"):
        plan_migration(surveys()[0], MigrationParameters(**SETTINGS), None, surveys()[0])
