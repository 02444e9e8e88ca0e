import json
import os
import subprocess
import sys

import numpy as np
import pytest
import pyvista
from matplotlib.figure import Figure
from scipy.optimize import linprog

from benchmarks import synthetic_media as media
from benchmarks.synthetic_media import DURATION_S, FAST, SLOW, SOURCE, START, map_of, mapped_cells
from fracscope import Location, Region, read_catalog
from fracscope.core._errors import Cancelled, InputError
from fracscope.core.diffusivity.mapping._analysis import map_diffusivity
from fracscope.core.diffusivity.mapping._figures import FIGURES
from fracscope.core.diffusivity.mapping._kernels import fit_quantiles
from fracscope.core.diffusivity.mapping._parameters import MapParameters
from fracscope.core.diffusivity.mapping._result import NO_SUPPORT, OUTSIDE_LIMIT, VALID
from fracscope.core.diffusivity.mapping._summary import details, headline

QUICK = {"cell": 40, "resamples": 10}


def cloud(make=media.filled, count=1000, medium=media.uniform):
    return make(np.random.default_rng(7), medium, count)


def median_ratio(result):
    return np.median(mapped_cells(result)[1]) / FAST


@pytest.fixture(scope="module")
def uniform():
    return map_of(cloud(count=5000), cell=40)


def test_the_kernel_agrees_with_linear_programming():
    rng, count, share = np.random.default_rng(0), 300, 0.1
    design = np.vstack([np.ones(count), rng.uniform(-1, 1, (4, count))])
    times = [5, 2, -1, 0.5, 0] @ design + rng.exponential(1, count)
    weights, fits = rng.uniform(0.5, 1, (1, count)), np.zeros((1, 1, 5))
    events = design[None], times[None], weights, np.full((1, count), share)
    for band in (1, 0.1, 0.01):
        once = np.ones((1, count, 1), dtype=np.uint8)
        fit_quantiles(*events, once, np.full(1, band, dtype=float), np.zeros(1), fits)
    exact = linprog(
        np.concatenate([np.zeros(5), share * weights[0], (1 - share) * weights[0]]),
        A_eq=np.hstack([design.T, np.eye(count), -np.eye(count)]),
        b_eq=times,
        bounds=[(None, None)] * 5 + [(0, None)] * 2 * count,
    )
    assert fits[0, 0] == pytest.approx(exact.x[:5], abs=0.02)


def test_events_on_the_front_give_the_truth_in_every_cell():
    offsets = cloud(media.delayed)[0]
    result = map_of((offsets, media.arrivals(media.uniform, offsets)), **QUICK)
    nodes, values = mapped_cells(result)
    assert values == pytest.approx(FAST, rel=0.01)
    expected = media.arrivals(media.uniform, nodes)
    assert mapped_cells(result, "arrival_s")[1] == pytest.approx(expected, rel=0.01, abs=10)


def test_a_uniform_medium_is_mapped_and_its_intervals_cover(uniform):
    offsets, values = mapped_cells(uniform)
    assert median_ratio(uniform) == pytest.approx(1, abs=0.1)
    factors = mapped_cells(uniform, "uncertainty_factor")[1]
    assert np.mean(np.abs(np.log(values / FAST)) < np.log(factors)) > 0.95
    assert np.median(factors) < 1.4
    assert np.mean(mapped_cells(uniform, "status")[1] == VALID) > 0.95
    radius = np.sqrt(4 * np.pi * FAST * DURATION_S)
    assert np.linalg.norm(offsets, axis=1).max() < radius + 40
    assert len(values) * 40**3 > 0.6 * 4 / 3 * np.pi * radius**3
    assert not uniform.warnings


def test_the_fields_agree_with_each_other(uniform):
    volume, fields = uniform.volume, uniform.volume.fields
    assert next(iter(fields)) == "diffusivity_m2_s"
    assert volume.synthetic
    assert volume.grid.is_even
    for name in ("diffusivity_m2_s", "permeability_m2", "uncertainty_factor", "resolution_m"):
        assert np.array_equal(np.isnan(fields[name]), fields["status"] == NO_SUPPORT)
    ratios = mapped_cells(uniform, "permeability_m2")[1] / mapped_cells(uniform)[1]
    assert ratios == pytest.approx(1.9e-4 / 1.67e11, rel=0.01, abs=0)
    assert fields["event_count"].sum() == uniform.events_used == 5000
    offsets, elapsed = cloud(count=5000)
    middle = np.all(np.abs(offsets) < 20, axis=1)
    source = volume.frame.locate(SOURCE)[None]
    first = volume.sample("first_event_s", source, volume.frame, nearest=True)
    assert first[0] == pytest.approx(elapsed[middle].min())


@pytest.mark.parametrize("make", [media.delayed, media.centred, media.flat, media.critical])
def test_other_ways_of_triggering(make):
    assert median_ratio(map_of(cloud(make, 4000), **QUICK)) == pytest.approx(1, abs=0.25)


def test_location_error_and_wild_events():
    result = map_of(media.spoiled(np.random.default_rng(1), cloud(count=5000), 10, 0.02), **QUICK)
    assert median_ratio(result) == pytest.approx(1, abs=0.15)
    assert np.linalg.norm(mapped_cells(result)[0], axis=1).max() < 600
    assert "stray events" in result.warnings[0]


def test_an_anisotropic_medium_gives_the_mean_principal_value():
    result = map_of(media.stretched(cloud(count=4000)), medium="anisotropic", **QUICK)
    assert result.shape_tensor == pytest.approx(media.SHAPE, abs=0.08)
    assert np.quantile(mapped_cells(result)[1], [0.1, 0.9]) == pytest.approx(FAST, rel=0.15)


@pytest.mark.parametrize(
    ("make", "medium"),
    [
        (media.delayed, media.half_spaces),
        (media.threshold, media.slow_floor),
    ],
)
def test_a_tenfold_contrast_comes_back_at_least_fivefold(make, medium):
    result = map_of(cloud(make, 15_000, medium), cell=25, resamples=10)
    offsets, values = mapped_cells(result)
    truth = medium(offsets)
    assert np.median(values[truth == FAST]) > 5 * np.median(values[truth == SLOW])


def test_cells_beyond_the_limit_are_marked_and_keep_their_value():
    # With ln D falling as (r / 300 m)⁶, eq. 2.40 fails beyond 320 m.
    radii = np.linspace(0, 380, 2000)
    roots = np.cumsum(np.exp((radii / 300) ** 6 / 2)) * radii[1] / np.sqrt(FAST)
    offsets = np.random.default_rng(0).uniform(-380, 380, (5000, 3)) * [1, 1, 0]
    offsets = offsets[np.linalg.norm(offsets, axis=1) < 380]
    elapsed = np.interp(np.linalg.norm(offsets, axis=1), radii, roots) ** 2 / (4 * np.pi)
    result = map_of((offsets, elapsed), cell=20, resamples=10)
    nodes, status = mapped_cells(result, "status")
    distances = np.linalg.norm(nodes, axis=1)
    assert np.mean(status[(distances > 335) & (distances < 360)] == OUTSIDE_LIMIT) > 0.8
    assert np.mean(status[distances < 300] == VALID) > 0.95
    assert np.isfinite(mapped_cells(result)[1]).all()


@pytest.mark.parametrize("medium", ["isotropic", "anisotropic"])
def test_an_exactly_flat_cloud_with_repeated_locations(medium):
    offsets, elapsed = cloud(media.flat, 2000)
    result = map_of((np.round(offsets * [0.1, 0.1, 0]) * 10, elapsed), medium=medium, **QUICK)
    in_plane = result.shape_tensor[0, 0] * median_ratio(result)
    assert in_plane == pytest.approx(1, abs=0.25)


def test_times_without_a_front_are_not_passed_off_as_a_map():
    offsets, elapsed = cloud(media.delayed, 3000)
    result = map_of((offsets, np.random.default_rng(0).permutation(elapsed)), **QUICK)
    assert any("no moving front" in warning for warning in result.warnings)


def test_the_front_is_closed_and_in_place(uniform):
    source = uniform.volume.frame.locate(SOURCE)
    for elapsed in (2e4, 1e5, 2e5, 1e9):
        mesh = uniform.front(elapsed)
        assert mesh.synthetic
        assert pyvista.PolyData.from_regular_faces(mesh.vertices, mesh.faces).n_open_edges == 0
        radius = np.sqrt(4 * np.pi * FAST * min(elapsed, DURATION_S))
        distances = np.linalg.norm(mesh.vertices - source, axis=1)
        # A gap among the early events dents the surface.
        assert distances == pytest.approx(radius, rel=0.25)
        if elapsed < DURATION_S:
            assert np.quantile(distances, [0.05, 0.95]) == pytest.approx(radius, rel=0.05)
    assert not len(uniform.front(-5).faces)


def test_the_seed_decides_the_result_and_the_threads_do_not(monkeypatch):
    def factors(threads, seed):
        monkeypatch.setattr(os, "cpu_count", lambda: threads)
        return mapped_cells(map_of(cloud(), seed=seed, **QUICK), "uncertainty_factor")[1]

    assert np.array_equal(factors(1, 0), factors(4, 0))
    assert not np.array_equal(factors(1, 0), factors(1, 1))


def test_progress_rises_and_can_cancel():
    catalog, parameters = media.catalog_of(cloud()), MapParameters(source=SOURCE, start=START)
    seen = []
    map_diffusivity(catalog, parameters, progress=lambda fraction, _: seen.append(fraction))
    assert seen == sorted(seen)

    def cancel(fraction, stage):
        if fraction > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        map_diffusivity(catalog, parameters, progress=cancel)


def test_a_region_and_an_end_limit_the_events():
    offsets, elapsed = cloud(count=3000)
    catalog = media.catalog_of((offsets, elapsed))
    parameters = MapParameters(source=SOURCE, start=START, end=START + np.timedelta64(3, "D"))
    result = map_diffusivity(catalog, parameters, Region.sphere(catalog.frame, (0, 0, 3000), 250))
    inside = (np.linalg.norm(offsets, axis=1) < 250) & (elapsed < 3 * 86400)
    assert result.events_used == inside.sum()
    assert median_ratio(result) == pytest.approx(1, abs=0.15)
    with pytest.raises(InputError, match="is empty"):
        map_diffusivity(catalog, parameters, Region.sphere(catalog.frame, (0, 0, 0), 10))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cell": 0.01}, r"GB of memory.*larger cell"),
        ({"cell": 5000}, "too large for a cloud"),
        ({"cell": -1}, "must lie between"),
        ({"start": "2021-01-01"}, "come before the start"),
        ({"end": "2020-03-14T01:00"}, "Too few events"),
        ({"end": "2019-01-01"}, "not after the start"),
    ],
)
def test_bad_settings_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        map_of(cloud(), **changes)


def test_events_without_locations_or_times_are_refused():
    offsets, elapsed = cloud()
    for events, message in (
        ((0 * offsets, elapsed), "at the source itself"),
        ((0 * offsets + 50, elapsed), "only 1 different location"),
        ((offsets, 0 * elapsed + 100), "no front"),
    ):
        with pytest.raises(InputError, match=message):
            map_of(events, **QUICK)


def test_words_figures_and_json(uniform):
    printed = json.loads(json.dumps(uniform.to_json(), allow_nan=False))
    assert printed["median_diffusivity_m2_s"] == pytest.approx(FAST * median_ratio(uniform))
    assert f"{printed['median_diffusivity_m2_s']:.3g}" in headline(uniform)
    assert "5,000 synthetic events" in details(uniform)[0]
    for draw in FIGURES.values():
        figure = Figure(figsize=(7, 2), layout="constrained")
        draw(figure, uniform)
        figure.draw_without_rendering()
        assert figure.legends[0].get_title().get_text() == "synthetic"


def test_the_parameters_import_nothing_heavy():
    code = (
        "import sys, fracscope.core.diffusivity.mapping._parameters;"
        "sys.exit(bool({'numba', 'scipy', 'pyvista'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_soultz_is_faster_in_its_upper_part(data):
    catalog = read_catalog(data / "events/soultz_1993/SSFS1993_events.csv")
    source = Location(7.86591, 48.934235, 2767.5, geographic=True)
    parameters = MapParameters(source=source, start="1993-09-02T14:19:11", cell=50, resamples=10)
    result = map_diffusivity(catalog, parameters)
    low, high = result.to_json()["diffusivity_range_m2_s"]
    assert 0.001 < low < high < 1
    values, upper = result.volume.fields["diffusivity_m2_s"], result.volume.grid.depth < 2500
    assert np.nanmedian(values[upper]) > np.nanmedian(values[~upper])
    assert not result.volume.synthetic
