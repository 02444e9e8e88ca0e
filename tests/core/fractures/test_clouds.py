import dataclasses
import json

import numpy as np
import pytest

from fracscope import Region, read_catalog
from fracscope.core._errors import Cancelled, InputError
from fracscope.core.fractures.clouds._editing import merge_planes, split_plane
from fracscope.core.fractures.clouds._fitting import NoPlane, fit_plane
from fracscope.core.fractures.clouds._growing import grow_plane
from fracscope.core.fractures.clouds._location_errors import location_errors
from fracscope.core.fractures.clouds._parameters import PlaneParameters
from fracscope.core.fractures.clouds._search import find_planes
from fracscope.core.fractures.clouds._summary import TABLE_HEADERS, headline, table_rows
from tests.synthetic_planes import (
    START,
    THREE_CROSSING,
    UTM,
    Plane,
    catalog_at,
    matches,
    mislocated,
    planes_cloud,
    random_planes,
    recovers,
    shapeless,
)

END_TO_END = (Plane(0, 0, 400), Plane(0, 0, 300, (0, 0, 680)))
SIDE_BY_SIDE = (Plane(0, 90, 400), Plane(0, 90, 300, (0, 0, 50)))


def fit_all(catalog):
    return fit_plane(catalog, np.arange(len(catalog)))


def middle_event(catalog, labels, number, shift=(0, 0, 0)):
    rows = np.flatnonzero(labels == number)
    places = catalog.positions[rows]
    return rows[np.linalg.norm(places - places.mean(axis=0) - shift, axis=1).argmin()]


@pytest.fixture(scope="module")
def crossing():
    catalog, labels = planes_cloud(origin=UTM)
    return catalog, labels, find_planes(catalog)


@pytest.mark.parametrize("plane", [Plane(40, 60), Plane(0, 0), Plane(90, 90)])
def test_a_fit_leaves_out_background_and_part_of_another_plane(plane):
    catalog, labels = planes_cloud((plane, Plane(160, 50, 120)), 0.3, origin=UTM)
    fracture = fit_all(catalog)
    assert plane.error_deg(fracture) < 1
    assert np.isin(np.flatnonzero(labels == 0), fracture.members).mean() > 0.9
    assert np.mean(labels[fracture.members] == 0) > 0.85
    assert fracture.area_m2 == pytest.approx(500**2, rel=0.15)
    assert fracture.thickness_m == pytest.approx(2 * 1.96 * 10, rel=0.15)
    assert len(fracture.vertices) <= 16
    np.testing.assert_allclose(
        (fracture.vertices - fracture.centre) @ fracture.normal, 0, atol=1e-6
    )
    assert (fracture.origin, fracture.catalog, fracture.synthetic) == ("events", catalog, True)


def test_a_fit_uses_the_selected_events_in_any_order(crossing):
    catalog, labels, _ = crossing
    rows = np.flatnonzero(labels == 2)
    fracture = fit_plane(catalog, rows)
    assert THREE_CROSSING[2].error_deg(fracture) < 1
    assert np.isin(fracture.members, rows).all()
    np.testing.assert_array_equal(fit_plane(catalog, rows[::-1]).vertices, fracture.vertices)


def test_a_fit_does_not_thread_separate_planes_together():
    places = ((0, 0, 0), (0, 1500, 0), (0, 0, 1500))
    planes = [Plane(60 * k, 70, 200 - 30 * k, at, size=100) for k, at in enumerate(places)]
    fracture = fit_all(planes_cloud(planes, 0)[0])
    assert min(plane.error_deg(fracture) for plane in planes) < 2


def test_an_exact_plane_on_a_lattice():
    north, east = np.mgrid[:12, :12].reshape(2, -1) * 10.0
    for down, dip in ((0 * east, 0), (east, 45)):
        fracture = fit_all(catalog_at(np.column_stack([down, north, east])))
        assert (fracture.dip_deg, fracture.thickness_m) == pytest.approx((dip, 0), abs=1e-6)
        assert len(fracture.members) == 144


@pytest.mark.parametrize(
    ("spreads", "count", "words"),
    [
        ((200, 8, 8), 300, "along a line"),
        ((200, 0, 0), 50, "along a line"),
        ((50, 50, 50), 300, "round cluster"),
        ((50, 50, 1), 4, "Too few"),
        ((50, 50, 1), 0, "Too few"),
        ((0, 0, 0), 40, "Too few"),
    ],
)
def test_what_has_no_plane_is_named(spreads, count, words):
    catalog = catalog_at(np.random.default_rng(0).normal(size=(300, 3)) * spreads)
    with pytest.raises(NoPlane, match=words):
        fit_plane(catalog, np.arange(count))


@pytest.mark.parametrize("count", [7, 12, 25])
def test_small_round_clusters_are_not_planes(count):
    refused = 0
    for seed in range(25):
        try:
            fit_all(catalog_at(shapeless("blob", count, seed)))
        except NoPlane:
            refused += 1
    assert refused >= 24


def test_a_blob_flattened_by_its_location_errors_is_no_plane():
    catalog = mislocated(shapeless("blob", 400, 0) / 30, (60, 50, 4), 0)
    with pytest.raises(NoPlane, match="location errors"):
        fit_all(catalog)
    assert not find_planes(catalog).fractures
    assert fit_all(dataclasses.replace(catalog, columns={})).dip_deg > 85


def test_the_tilt_from_depth_errors_is_corrected():
    plane = Plane(20, 45, 4000, scatter=0.004)
    catalogs = [mislocated(plane.draw(np.random.default_rng(k)), (60, 5, 5), k) for k in range(6)]
    assert fit_all(dataclasses.replace(catalogs[0], columns={})).dip_deg > 47
    fractures = [fit_all(catalog) for catalog in catalogs]
    assert np.mean([fracture.dip_deg for fracture in fractures]) == pytest.approx(45, abs=0.4)
    assert "depth_error_m" in fractures[0].note


def test_stated_errors_larger_than_the_scatter_widen_the_cone():
    offsets, sizes = Plane(20, 45, 200).draw(np.random.default_rng(0)), np.full(200, 30.0)
    stated = fit_all(catalog_at(offsets, EX=sizes, EY=sizes, EZ=sizes))
    assert stated.cone_deg == pytest.approx(3 * fit_all(catalog_at(offsets)).cone_deg, rel=0.2)


def test_cones_cover_the_truth():
    plane, ratios = Plane(40, 60, 80), []
    for seed in range(60):
        fracture = fit_all(planes_cloud((plane,), 0.2, seed)[0])
        ratios.append(plane.error_deg(fracture) / fracture.cone_deg)
    assert np.mean(np.less(ratios, 1)) >= 0.88
    assert 0.38 < np.median(ratios) < 0.6  # 0.48 for a circular normal error


@pytest.mark.parametrize(
    "columns",
    [
        {"EX": 2, "EY": 2, "EZ": 6},
        {"err_x": 2, "err_y": 2, "sigma_z": 6},
        {"horizontal_error_km": 0.002, "depth_error_km": 0.006},
        {"erh": 0.002, "erz": 0.006},
        {"horizontalError": 0.002, "depthError": 0.006},
        {"Horizontal error (m)": "2", "Depth error (km)": "0.006"},
        {"azi1": 0, "dip1": 0, "sig1": 2, "azi2": 90, "dip2": 0, "sig2": 2}
        | {"azi3": 0, "dip3": -90, "sig3": 6},
    ],
)
def test_location_error_columns(columns):
    values = {name: np.array([value, value, -1]) for name, value in columns.items()}
    errors = location_errors(catalog_at(np.eye(3), **values), np.arange(3))
    np.testing.assert_allclose(errors.summed(np.ones(3)) / 3, np.diag([36, 4, 4]), atol=1e-9)


def test_errors_that_are_incomplete_or_all_zero_are_not_used():
    for columns in ({"EZ": np.ones(3)}, dict.fromkeys(("EX", "EY", "EZ"), np.zeros(3))):
        assert location_errors(catalog_at(np.eye(3), **columns), np.arange(3)) is None


@pytest.mark.parametrize(
    ("planes", "number", "shift"),
    [
        (THREE_CROSSING, 1, (100, 0, 100)),
        (THREE_CROSSING, 2, (0, 120, 120)),
        (END_TO_END, 1, (0, 0, 0)),
        (SIDE_BY_SIDE, 1, (0, 0, 0)),
    ],
)
def test_growing_stays_on_the_clicked_plane(planes, number, shift):
    catalog, labels = planes_cloud(planes)
    allowed = np.arange(len(catalog)) % 10 > 0
    fracture = grow_plane(catalog, middle_event(catalog, labels, number, shift), allowed)
    assert planes[number].error_deg(fracture) < 3
    assert allowed[fracture.members].all()
    assert np.isin(np.flatnonzero(allowed & (labels == number)), fracture.members).mean() > 0.8
    assert fracture.area_m2 == pytest.approx(500**2, rel=0.25)


def test_growing_in_an_even_cloud_finds_nothing():
    with pytest.raises(NoPlane, match="No plane"):
        grow_plane(catalog_at(shapeless("box", 1000, 0)), 5, np.ones(1000, dtype=bool))


def test_three_crossing_planes_are_found_and_described(crossing):
    _, labels, search = crossing
    assert recovers(THREE_CROSSING, labels, search.fractures)
    assert [(plane.name, plane.proposed) for plane in search.fractures] == [
        (f"Plane {number}", True) for number in (1, 2, 3)
    ]
    members = np.concatenate([fracture.members for fracture in search.fractures])
    assert len(set(members)) == len(members) == search.events_used - search.background
    assert search.background == pytest.approx(np.sum(labels < 0), rel=0.2)
    planes = json.loads(json.dumps(search.to_json(), allow_nan=False))["planes"]
    for plane, truth in zip(planes, THREE_CROSSING, strict=True):
        assert (plane["strike_deg"], plane["dip_deg"]) == pytest.approx(
            (truth.strike, truth.dip), abs=3
        )
        assert plane["events"] == pytest.approx(truth.events, rel=0.15)
        centre = [plane["centre"][name] for name in ("depth_m", "north_m", "east_m")]
        assert centre == pytest.approx(np.add(truth.centre, (3000, *UTM[::-1])), abs=25)
    assert headline(search).startswith("3 planes in 2,375 events")
    assert (
        dict(zip(TABLE_HEADERS, table_rows(search)[0], strict=True))["Strike/dip (°)"] == "030/80"
    )


@pytest.mark.parametrize(
    ("planes", "background"),
    [
        (END_TO_END, 0.2),
        (SIDE_BY_SIDE, 0.2),
        ((Plane(0, 60, 600), Plane(0, 75, 400)), 0.2),
        (random_planes(3, 0), 0.5),
        (random_planes(6, 0, events=(200, 400), spread=250), 0.2),
        ((Plane(10, 70, 30_000), Plane(100, 40, 10_000, size=200)), 0.1),
    ],
    ids=["coplanar", "parallel", "low angle", "half background", "six", "sampled"],
)
def test_the_number_of_planes_comes_from_the_data(planes, background):
    catalog, labels = planes_cloud(planes, background)
    assert recovers(planes, labels, find_planes(catalog).fractures)


@pytest.mark.parametrize(
    "offsets",
    [
        shapeless("box", 2000, 0),
        shapeless("ball", 300, 0),
        shapeless("blob", 1000, 0),
        shapeless("wild", 300, 0),
        shapeless("box", 30, 0),
        shapeless("box", 1000, 0) * (0.3, 1, 1),
        np.column_stack(
            [shapeless("box", 600, 0)[:, 0].round(-2), shapeless("box", 600, 1)[:, 1:]]
        ),
        np.repeat(shapeless("box", 30, 0), 20, axis=0),
        np.zeros((50, 3)),
    ],
    ids=["box", "ball", "blob", "wild", "few", "shallow", "rounded", "repeated", "one place"],
)
def test_a_shapeless_cloud_has_no_planes(offsets):
    search = find_planes(catalog_at(offsets))
    assert (search.fractures, search.background) == ((), len(offsets))


def test_a_count_keeps_the_largest_and_the_search_repeats(crossing):
    catalog, _, search = crossing
    two = find_planes(catalog, PlaneParameters(count=2))
    assert two.to_json()["planes"] == search.to_json()["planes"][:2]


def test_times_regions_and_settings_limit_the_search():
    planes = (Plane(0, 0, 150), Plane(0, 90, 100, (900, 0, 0), scatter=0))
    rng = np.random.default_rng(0)
    catalog = catalog_at(np.vstack([plane.draw(rng) for plane in planes]))

    def dips(region=None, **settings):
        search = find_planes(catalog, PlaneParameters(**settings), region)
        return [round(fracture.dip_deg, -1) for fracture in search.fractures]

    change = START + np.timedelta64(150 * 60 - 30, "s")
    assert dips(end=change) == dips(fewest_events=120) == [0]
    assert dips(start=change) == dips(thickness=10) == [90]
    assert dips(Region.sphere(catalog.frame, (0, 0, 3900), 400)) == [90]
    warnings = " ".join(find_planes(catalog, PlaneParameters(count=3)).warnings)
    assert "Found 2 of the 3" in warnings
    assert "Plane 2 share one easting" in warnings
    with pytest.raises(InputError, match="Too few events: 0"):
        dips(start="2030-01-01")
    with pytest.raises(InputError, match="not after"):
        PlaneParameters(start=change, end=START)


def test_progress_rises_and_can_cancel():
    catalog, fractions = planes_cloud((Plane(0, 30, 100),))[0], []
    find_planes(catalog, progress=lambda done, _: fractions.append(done))
    assert fractions == sorted(fractions)
    assert len(fractions) > 20

    def cancel(fraction, stage):
        if fraction > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        find_planes(catalog, progress=cancel)


@pytest.mark.parametrize(
    "planes", [END_TO_END, SIDE_BY_SIDE, (Plane(0, 60, 400), Plane(0, 80, 300))]
)
def test_splitting_undoes_merging(planes):
    catalog, labels = planes_cloud(planes, 0)
    parts = [fit_plane(catalog, np.flatnonzero(labels == number)) for number in (0, 1)]
    merged = merge_planes([parts[0].but(name="Fault"), parts[1]])
    assert set(merged.members) == {*parts[0].members, *parts[1].members}
    halves = split_plane(merged)
    assert recovers(planes, labels, halves, within_deg=1)
    assert matches(planes, labels, halves) == list(halves)
    assert [half.name for half in halves] == ["Fault a", "Fault b"]
    assert sum(len(half.members) for half in halves) == len(merged.members)


def test_what_cannot_be_merged_or_split(crossing):
    first, second, third = crossing[2].fractures
    other = fit_all(planes_cloud((Plane(0, 30, 10),), 0)[0])
    for fractures, words in (
        ([first], "two planes"),
        ([first, other], "different catalogs"),
        ([first, second.but(catalog=None)], "no events"),
        ([first, second, third], "no plane"),
    ):
        with pytest.raises(InputError, match=words):
            merge_planes(fractures)
    with pytest.raises(InputError, match="too few to split"):
        split_plane(other)


@pytest.mark.parametrize(
    ("path", "times", "reference"),
    [
        ("soultz_1993/SSFS1993_events.csv", {}, Plane(162, 83)),
        (
            "forge_2022/FORGE2022_events.csv",
            {"start": "2022-04-21T13:33:02", "end": "2022-04-21T16:19:24"},
            Plane(204, 87),
        ),
        ("st_leonard/hypoDD_StLeonard.txt", {}, Plane(276, 79)),
    ],
)
def test_the_main_plane_of_real_clouds(data, path, times, reference):
    catalog = read_catalog(data / "events" / path)
    assert reference.error_deg(find_planes(catalog, PlaneParameters(**times)).fractures[0]) < 15
