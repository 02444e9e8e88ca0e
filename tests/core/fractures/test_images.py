"""Surfaces through points, and sheets in images, against their analytic truth."""

import dataclasses
import itertools

import dask.array
import numpy as np
import pytest

from fracscope.core._errors import Cancelled, InputError
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._region import Region
from fracscope.core.data._volume import Volume
from fracscope.core.fractures.images._kernels import sheet_curvatures
from fracscope.core.fractures.images._parameters import SheetParameters, TrackParameters
from fracscope.core.fractures.images._planarity import find_sheets
from fracscope.core.fractures.images._points import fracture_through, merge_surfaces, split_surface
from fracscope.core.fractures.images._snapping import snap
from fracscope.core.fractures.images._tracking import track_sheet
from tests.synthetic_sheets import CENTRE, FIELD, TrueSheet, sheet_grid, sheet_volume

FRAME = Frame()
SHEET = TrueSheet()
RICKER = TrueSheet(ricker=True, width=20.0)
SMALL = sheet_grid((32, 32, 32))
NORTH = np.array([0.0, 1.0, 0.0])
HALF_HEIGHT_WIDTH = 2 * np.sqrt(2 * np.log(2))


def sticks_on(sheet, alongs=(-200, -100, 0, 100, 200), downs=(-60, 0, 60)):
    points = np.array([sheet.at(along, down) for along, down in itertools.product(alongs, downs)])
    return points, np.repeat(np.arange(len(alongs)), len(downs))


def loose(points, **details):
    return fracture_through(FRAME, points, np.arange(len(points)), **{"curved": False} | details)


def track(volume, position, region=None, **settings):
    return track_sheet(
        volume, FIELD, 0, volume.frame, position, TrackParameters(**settings), region
    )


def search(volume, region=None, **settings):
    return find_sheets(volume, SheetParameters(**{"field": FIELD} | settings), region)


def holding(values, volume, **changes):
    return dataclasses.replace(volume, fields={FIELD: values}, **changes)


def assert_on(sheet, fracture):
    assert sheet.error_deg(fracture) < 3
    assert np.abs(sheet.distances(fracture.vertices)).max() < 10


@pytest.mark.parametrize(("strike", "dip"), [(40, 55), (0, 0), (90, 90)])
def test_a_plane_through_points(strike, dip):
    points, sticks = sticks_on(TrueSheet(strike, dip))
    found = fracture_through(FRAME, points, sticks, curved=False, synthetic=True)
    assert (found.strike_deg, found.dip_deg) == pytest.approx((strike, dip), abs=1e-6)
    assert found.area_m2 == pytest.approx(400 * 120)
    assert found.origin == "points" and found.synthetic
    assert np.array_equal(found.points, points) and np.array_equal(found.sticks, sticks)


def test_sticks_join_however_they_were_drawn():
    points, sticks = sticks_on(TrueSheet(bend=150.0))
    rungs = np.linalg.norm(np.diff(points[::3], axis=0), axis=1)
    order = np.random.default_rng(0).permutation(len(points))
    found = fracture_through(FRAME, points[order], (sticks[order] * 3) % 5, curved=True)
    assert np.array_equal(found.vertices, points[order])
    assert found.area_m2 == pytest.approx(120 * rungs.sum())
    assert np.all(np.ptp(sticks[order][found.faces], axis=1) == 1)


def test_sticks_keep_a_waist_that_loose_points_lose():
    places = [(-100, -80), (-100, 80), (0, -20), (0, 20), (100, -80), (100, 80)]
    points = [SHEET.at(*place) for place in places]
    joined = fracture_through(FRAME, points, [0, 0, 1, 1, 2, 2], curved=True)
    assert joined.area_m2 == pytest.approx(200 * 100)
    assert loose(points, curved=True).area_m2 == pytest.approx(200 * 160)


def test_crossing_sticks_fill_their_hull():
    places = [(-100, 0), (20, 0), (100, 0), (0, -50), (0, 10), (0, 50)]
    points = [SHEET.at(*place) for place in places]
    found = fracture_through(FRAME, points, [0, 0, 0, 1, 1, 1], curved=True)
    assert found.area_m2 == pytest.approx(200 * 100 / 2)


@pytest.mark.parametrize(("count", "error_m"), [(3, 2.0), (8, 2.0), (8, 0.0)])
def test_the_cone_of_points_covers_the_truth(count, error_m):
    rng, covered = np.random.default_rng(count), []
    for _ in range(300):
        places = rng.uniform(-200, 200, (count, 2))
        points = [SHEET.at(*place, rng.normal(0, 2)) for place in places]
        found = loose(points, error_m=error_m)
        covered.append(SHEET.error_deg(found) <= found.cone_deg)
    assert 0.92 < np.mean(covered) < 0.99


def test_three_points_alone_have_no_cone():
    assert np.isnan(loose(np.eye(3)).cone_deg)


@pytest.mark.parametrize(
    ("points", "cause"),
    [(np.eye(3)[:2], "three points"), (np.outer(range(4), (1, 2, 3)), "one line")],
)
def test_points_that_make_no_plane(points, cause):
    with pytest.raises(InputError, match=cause):
        loose(points)


def test_a_kink_splits_at_its_hinge_and_merges_back():
    places = list(itertools.product(range(-200, 201, 100), (-300, 0, 300)))
    points = [SHEET.at(along, down, max(along - 100, 0) / 2) for along, down in places]
    whole = fracture_through(FRAME, points, np.repeat(range(5), 3), curved=True)
    parts = split_surface(whole)
    assert sorted(map(SHEET.error_deg, parts)) == pytest.approx([0, 26.565], abs=1e-3)
    merged = merge_surfaces(parts)
    assert len(merged.points) == 15 and merged.area_m2 == pytest.approx(whole.area_m2)


@pytest.mark.parametrize("curved", [False, True])
def test_a_flat_surface_splits_across_its_length(curved):
    points, _ = sticks_on(SHEET, (-200, 200), (-50, 50))
    for part in split_surface(loose(points, curved=curved)):
        assert part.area_m2 == pytest.approx(200 * 100)
        assert np.linalg.norm(part.centre - CENTRE) == pytest.approx(100)
        assert SHEET.error_deg(part) < 1e-4


def test_members_follow_a_split_and_a_merge():
    events, _ = sticks_on(SHEET, (-150, -50, 50, 150))
    times = np.full(len(events), np.datetime64("2020-01-01", "us"))
    catalog = Catalog.from_arrays(times, *events.T[::-1])
    whole = loose(events).but(points=np.empty((0, 3)), origin="events").in_frame(catalog.frame)
    parts = split_surface(whole.but(catalog=catalog, members=np.arange(12)))
    assert sorted(part.members.tolist() for part in parts) == [[*range(6)], [*range(6, 12)]]
    assert merge_surfaces(parts).members.tolist() == [*range(12)]


def test_discs_merge_across_frames():
    left, right = (
        Fracture.disc(FRAME, SHEET.at(x), SHEET.normal, 50, origin="log") for x in (0, 200)
    )
    merged = merge_surfaces([left, right.in_frame(Frame(origin=(700.0, -300.0)))])
    assert SHEET.error_deg(merged) < 1e-4
    assert merged.area_m2 == pytest.approx(np.pi * 50**2 + 200 * 100, rel=0.01)
    with pytest.raises(InputError, match="two fractures"):
        merge_surfaces([left])


@pytest.mark.parametrize("spacing", [(10, 10, 10), (5, 10, 20)])
@pytest.mark.parametrize(("amplitude", "to"), [(1, "peak"), (-1, "trough")])
def test_snapping_goes_straight_to_the_crest(spacing, amplitude, to):
    sheet = TrueSheet(amplitude=amplitude, width=20.0)
    volume = sheet_volume([sheet], sheet_grid((32, 32, 32), spacing), noise=0.05)
    across = sheet.normal - NORTH * sheet.normal[1]
    for along in (-23.0, 4.0, 31.0):
        click = sheet.at(along, off=18)
        foot = click - 18 * across / (across @ across)
        found = snap(volume, FIELD, 0, FRAME, click, NORTH, to, 40.0)
        assert found[1] == pytest.approx(click[1])
        assert abs(sheet.distances(found)) < 2 and np.linalg.norm(found - foot) < 4


def test_snapping_stays_put_without_a_crest_in_reach():
    volume = sheet_volume([SHEET], SMALL, noise=0, gradient=1e-3)
    for click in (SHEET.at(off=100), SHEET.at(off=1000)):
        assert np.array_equal(snap(volume, FIELD, 0, FRAME, click, NORTH, "peak", 30.0), click)


@pytest.mark.parametrize(
    ("sheet", "grid", "image"),
    [
        (SHEET, SMALL, {}),
        (SHEET, sheet_grid(), {"smoothing": 1.5}),
        (RICKER, SMALL, {}),
        (TrueSheet(dip=0), SMALL, {}),
        (TrueSheet(dip=90), SMALL, {}),
        (TrueSheet(amplitude=-1), SMALL, {"gradient": 0.1}),
        (SHEET, sheet_grid((64, 32, 16), (5, 10, 20), rotation_deg=25), {}),
        (SHEET, dataclasses.replace(SMALL, depth=2850 + np.geomspace(4, 20, 32).cumsum()), {}),
    ],
    ids=["white", "band-limited", "ricker", "level", "upright", "trend", "unequal", "uneven"],
)
def test_one_click_tracks_a_sheet(sheet, grid, image):
    found = track(sheet_volume([sheet], grid, **image), sheet.at(20, -10, off=15))
    assert_on(sheet, found)
    assert found.area_m2 > 0.9 * 310**2
    assert sheet.error_deg(found) < found.cone_deg < 3
    assert found.origin == "tracked" and found.synthetic and not found.curved


def test_a_disc_has_its_area_and_thickness():
    disc = TrueSheet(radius=130.0)
    found = track(sheet_volume([disc], noise=0.3), disc.at(60, off=10))
    assert_on(disc, found)
    assert found.area_m2 == pytest.approx(np.pi * 130**2, rel=0.15)
    assert found.thickness_m == pytest.approx(HALF_HEIGHT_WIDTH * disc.width, rel=0.1)


def test_a_bent_sheet_is_followed_round_its_bend():
    bent = TrueSheet(bend=250.0, radius=170.0)
    found = track(sheet_volume([bent], noise=0.3), bent.at(100), curved=True)
    assert found.curved and np.abs(bent.distances(found.vertices)).max() < 10
    assert np.linalg.norm(found.vertices - bent.at(-150), axis=1).min() < 25


@pytest.mark.parametrize("other", [TrueSheet(dip=25), TrueSheet(dip=-20, amplitude=-2)])
def test_tracking_passes_a_crossing_sheet(other):
    found = track(sheet_volume([SHEET, other], noise=0.3), SHEET.at(0, 150), curved=True)
    assert_on(SHEET, found)
    assert np.linalg.norm(found.vertices - SHEET.at(0, -180), axis=1).min() < 25


def test_among_layers_the_clicked_one_is_tracked():
    layers = [
        TrueSheet(dip=10, centre=(depth, 0, 0), amplitude=amplitude, ricker=True)
        for depth, amplitude in ((2940, 1.5), (3000, 1), (3060, 1.5))
    ]
    assert_on(layers[1], track(sheet_volume(layers, SMALL, noise=0.2), layers[1].at(off=5)))


def test_a_masked_time_lapse_in_degrees_is_tracked_in_another_frame():
    frame, scene = Frame("EPSG:4326", (8.0, 49.0)), Frame("EPSG:32632", (426_000.0, 5_428_000.0))
    steps = np.arange(-16, 16)
    grid = Grid(frame, SMALL.depth, 49 + 1e-4 * steps, 8 + 1.5e-4 * steps, in_degrees=True)
    volume = sheet_volume([SHEET], grid)
    values = np.stack([np.zeros(grid.shape), volume.fields[FIELD]]) + 5000
    values[:, :6] = np.nan
    volume = holding(values, volume, times=np.array(["2020", "2021"], dtype="datetime64[us]"))
    found = track_sheet(volume, FIELD, 1, scene, frame.convert(CENTRE, scene), TrackParameters())
    assert found.frame == scene and found.vertices[:, 0].min() > grid.depth[5]
    assert_on(SHEET, found.in_frame(frame))


def test_a_lazy_volume_is_read_only_about_the_sheet():
    disc, grid, read = TrueSheet(radius=100.0), sheet_grid((25 * 64,) * 3), set()

    def chunk(block_id):
        read.add(block_id)
        return middle if block_id == (12, 12, 12) else np.zeros_like(middle)

    middle, sizes = disc.values(sheet_grid((64,) * 3).positions()), ((64,) * 25,) * 3
    values = dask.array.map_blocks(chunk, chunks=sizes, dtype=float, meta=np.empty((0, 0, 0)))
    volume = Volume("Large", grid, {FIELD: values})
    assert_on(disc, track(volume, disc.at(off=10)))
    assert len(read) <= 4**3
    with pytest.raises(InputError, match="smaller region"):
        search(volume)


def test_tracking_keeps_to_the_region_and_can_be_cancelled():
    volume, region = sheet_volume([SHEET], SMALL), Region.sphere(FRAME, (0, 0, 3000), 100)
    found = track(volume, CENTRE, region)
    assert found.area_m2 == pytest.approx(np.pi * 100**2, rel=0.15)
    with pytest.raises(InputError, match="outside the region"):
        track(volume, SHEET.at(130), region)

    def cancel(fraction, stage):
        if fraction > 0.25:
            raise Cancelled

    with pytest.raises(Cancelled):
        track_sheet(volume, FIELD, 0, FRAME, CENTRE, TrackParameters(), progress=cancel)


@pytest.mark.parametrize("kind", ["noise", "smooth noise", "trend", "curving", "blob", "pipe"])
def test_what_is_no_sheet_is_refused(kind):
    volume = sheet_volume([], SMALL, noise=0.1, smoothing=1.5 * (kind == "smooth noise"))
    squares = ((SMALL.positions() - CENTRE) / 20) ** 2
    values = volume.fields[FIELD] * (kind != "trend") + {
        "trend": SMALL.positions()[..., 0],
        "curving": squares[..., 0] / 10,
        "blob": np.exp(-squares.sum(axis=-1) / 2),
        "pipe": np.exp(-squares[..., 1:].sum(axis=-1) / 2),
    }.get(kind, 0)
    with pytest.raises(InputError, match="No sheet stands out"):
        track(holding(values, volume), CENTRE)


def test_tracking_says_what_is_wrong():
    volume = sheet_volume([SHEET], SMALL, noise=0.1)
    with pytest.raises(InputError, match="No trough"):
        track(volume, CENTRE, polarity="trough")
    with pytest.raises(InputError, match="no value there"):
        track(volume, SHEET.at(off=1000))
    with pytest.raises(InputError, match="five nodes"):
        track(sheet_volume([SHEET], sheet_grid((1, 32, 32))), CENTRE)
    with pytest.raises(InputError, match="no survey 2"):
        search(volume, survey=2)
    with pytest.raises(InputError, match="holds none"):
        search(volume, Region.sphere(FRAME, (0, 0, 0), 100))


def test_curvatures_are_the_hessians_eigenvalues():
    hessian = np.array([[-5.0, 1, 2], [1, 1, -1], [2, -1, 0.5]])
    nodes = np.moveaxis(np.indices((3, 3, 3)), 0, -1)
    values = np.einsum("...i,ij,...j", nodes, hessian / 2, nodes).astype(np.float32)
    across, within = np.zeros((2, 3, 3, 3), dtype=np.float32)
    sheet_curvatures(values, np.ones(3), across, within)
    _, second, first = sorted(np.linalg.eigvalsh(hessian), key=abs)
    assert (across[1, 1, 1], within[1, 1, 1]) == pytest.approx((-first, abs(second)), rel=1e-5)


def test_the_search_finds_crossing_wavelets_once_each():
    weaker = dataclasses.replace(RICKER, strike=170.0, amplitude=-0.7)
    found = search(sheet_volume([weaker, RICKER], SMALL, noise=0.3))
    assert [(one.name, one.proposed, one.synthetic) for one in found.fractures] == [
        ("Sheet 1", True, True),
        ("Sheet 2", True, True),
    ]
    assert_on(RICKER, found.fractures[0])
    assert_on(weaker, found.fractures[1])
    planarity = found.volume.fields["planarity"]
    apart = np.abs([sheet.distances(SMALL.positions()) for sheet in (RICKER, weaker)])
    assert 0 <= planarity.min() <= planarity.max() <= 1
    assert np.median(planarity[(apart[0] < 5) & (apart[1] > 70)]) > 0.6
    assert np.median(planarity[apart.min(axis=0) > 90]) < 0.1


def test_the_overlap_of_two_sheets_is_no_third():
    sheets = [SHEET, TrueSheet(dip=28)]
    found = search(sheet_volume(sheets, noise=0), most_sheets=3).fractures
    assert sorted(one.dip_deg for one in found) == pytest.approx([28, 55], abs=1)


def test_the_search_finds_nothing_in_noise():
    found = search(sheet_volume([], SMALL, smoothing=1.5))
    assert not found.fractures and "No sheet" in found.warnings[0]


def test_the_search_crops_to_the_region_and_repeats_itself():
    volume, region = sheet_volume([SHEET]), Region.sphere(FRAME, (0, 0, 3000), 90)
    first, second = (search(volume, region, most_sheets=1) for _ in range(2))
    planarity, grid = first.volume.fields["planarity"], first.volume.grid
    assert max(grid.shape) < 36 and "limit" in first.warnings[0]
    inside = np.linalg.norm(grid.positions() - CENTRE, axis=-1) <= 90
    assert np.array_equal(np.isfinite(planarity), inside)
    assert_on(SHEET, first.fractures[0])
    assert np.array_equal(first.fractures[0].vertices, second.fractures[0].vertices)
