import dataclasses
import types

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from scipy.stats import vonmises_fisher

from fracscope.core._errors import Cancelled, InputError
from fracscope.core.data._angles import angle_between_axes
from fracscope.core.data._fracture import Fracture, pole_of
from fracscope.core.data._frame import WGS84, Frame
from fracscope.core.data._region import Region
from fracscope.core.data._well import Well
from fracscope.core.fractures.network._figures import OrientationPlot, draw_mohr, draw_well_log
from fracscope.core.fractures.network._intensity import p32
from fracscope.core.fractures.network._sets import (
    group_into_sets,
    mean_orientation,
    set_statistics,
)
from fracscope.core.fractures.network._stereonet import pole_density, small_circle
from fracscope.core.fractures.network._stress import StressState, tendencies
from fracscope.core.fractures.network._wells import (
    crossings,
    missing_wells,
    terzaghi_weights,
    well_intensity,
)

FRAME = Frame()
UPRIGHT = Well("V", FRAME, np.array([0.0, 100]), np.array([[0.0, 0, 0], [100, 0, 0]]))
# A quarter circle of radius 1000 m, from straight down to due east.
ARC = Well(
    "Arc",
    FRAME,
    np.array([0, 500 * np.pi]),
    np.array([[0.0, 0, 0], [1000, 0, 1000]]),
    np.array([[1.0, 0, 0], [0, 0, 1]]),
)
STRESS = StressState(
    vertical=70e6, largest_horizontal=60e6, smallest_horizontal=40e6, pore_pressure=30e6, azimuth=30
)


def disc(strike, dip, centre=(50, 0, 0), radius=10, **details):
    details.setdefault("origin", "imported")
    return Fracture.disc(FRAME, np.array(centre, float), pole_of(strike, dip), radius, **details)


def pick(strike, dip, depth, well=UPRIGHT):
    return disc(strike, dip, well.at(depth), origin="log", well=well.name, measured_depth_m=depth)


def with_poles(poles):
    """Stand-ins, for the statistics of many thousands."""
    return [types.SimpleNamespace(normal=pole / np.linalg.norm(pole)) for pole in poles]


def scattered(random, strike, dip, count, concentration=50):
    poles = vonmises_fisher(pole_of(strike, dip), concentration).rvs(count, random_state=random)
    return poles * random.choice([-1, 1], (count, 1))


def test_planes_that_lean_opposite_ways_average_as_axes():
    upright = mean_orientation([disc(90, 88), disc(270, 88)])
    assert (upright.strike_deg, upright.dip_deg) == pytest.approx((90, 90))
    assert upright.cone_deg > 10  # two planes say little
    assert mean_orientation([disc(0, 3), disc(180, 3)]).dip_deg == pytest.approx(0)
    assert mean_orientation([disc(0, 40), disc(0, 42)], [3, 1]).dip_deg == pytest.approx(40.5, 1e-4)


def test_what_few_fractures_cannot_tell_is_not_claimed():
    one = mean_orientation([disc(270, 60)])
    assert (one.count, one.strike_deg, one.dip_deg, one.dip_direction_deg) == pytest.approx(
        (1, 270, 60, 0)
    )
    assert np.isnan([one.cone_deg, one.spread_deg, one.concentration]).all()
    assert mean_orientation([disc(0, 0), disc(0, 90)]).cone_deg == 90
    assert group_into_sets([disc(0, 0)]) == [""]
    assert (group_into_sets([]), set_statistics([])) == ([], {})


@pytest.mark.parametrize(
    ("count", "widths"), [(3, (0.15, 0.15)), (10, (0.3, 0.07)), (40, (0.2, 0.2))]
)
def test_the_cone_holds_the_true_mean_95_times_in_100(count, widths):
    random, truth, held = np.random.default_rng(count), np.array([0.0, 1, 0]), []
    for _ in range(400):
        poles = truth + random.normal(size=(count, 3)) * [widths[0], 0, widths[1]]
        found = mean_orientation(with_poles(poles), random.uniform(1, 4, count))
        held.append(angle_between_axes(found.normal, truth) <= found.cone_deg)
    assert 0.92 <= np.mean(held) <= (0.98 if count > 3 else 1)


def test_the_concentration_is_fishers():
    found = mean_orientation(with_poles(scattered(np.random.default_rng(0), 10, 89, 3000)))
    assert found.concentration == pytest.approx(50, rel=0.06)
    assert found.spread_deg == pytest.approx(81 / 50**0.5, rel=0.04)
    assert found.cone_deg == pytest.approx(140 / (50 * 3000) ** 0.5, rel=0.04)


@pytest.mark.parametrize("count", [None, 3])
def test_sets_are_found_and_ranked_over_a_background(count):
    random = np.random.default_rng(1)
    sets = [(20, 90, 150), (0, 0, 90), (120, 60, 50)]
    poles = np.vstack([*(scattered(random, *each) for each in sets), random.normal(size=(60, 3))])
    names = np.array(group_into_sets(with_poles(poles), count))
    truth = np.repeat(["Set 1", "Set 2", "Set 3", ""], [150, 90, 50, 60])
    assert set(names) == set(truth)
    assert np.mean(names == truth) > 0.88
    assert group_into_sets(with_poles(poles), count) == list(names)


def test_uniform_poles_make_no_set_and_a_drawn_out_set_stays_one():
    random = np.random.default_rng(2)
    assert set(group_into_sets(with_poles(random.normal(size=(300, 3))))) == {""}
    drawn_out = [0, 1, 0] + random.normal(size=(400, 3)) * [0.3, 0, 0.08]
    assert set(group_into_sets(with_poles(drawn_out))) - {""} == {"Set 1"}


def test_a_few_planes_make_as_many_sets_as_asked_for():
    planes = [disc(0, 0), disc(90, 88), disc(270, 88)]
    assert group_into_sets(planes, 2) == ["Set 2", "Set 1", "Set 1"]


@pytest.mark.parametrize(
    "work",
    [
        lambda: mean_orientation([]),
        lambda: mean_orientation([disc(0, 0)], [1, 2]),
        lambda: set_statistics([disc(0, 0)], [np.nan]),
        lambda: group_into_sets([disc(0, 0)], 2),
        lambda: terzaghi_weights([], [], 0),
        lambda: well_intensity([], UPRIGHT, 50, 50),
        lambda: well_intensity([], UPRIGHT, 50, 150),
        lambda: p32([], FRAME, [[0, 0, 0], [0, 1, 1]]),
        lambda: p32([], FRAME, [[0, 0, 0], [1, 1, 1]], Region.sphere(FRAME, (9, 9, 9), 1)),
        lambda: StressState(smallest_horizontal=55e6),
        lambda: StressState(pore_pressure=38e6),
        lambda: StressState(reference_depth=0.0),
        lambda: StressState(friction=0),
    ],
)
def test_impossible_requests_are_refused(work):
    with pytest.raises(InputError, match="; "):
        work()


def test_a_curved_well_crosses_planes_where_geometry_says():
    planes = [
        disc(0, 0, (500, 0, 0), 400),
        disc(0, 90, (866, 0, 500), 50),
        disc(0, 0, (500, 30, 134)),
    ]
    level, upright = crossings(planes, [ARC])
    assert (level.fracture, upright.fracture, level.well) == (0, 1, "Arc")
    assert level.measured_depth_m == pytest.approx(1000 * np.pi / 6, abs=0.02)
    assert upright.measured_depth_m == pytest.approx(1000 * np.pi / 3, abs=0.02)
    assert (level.angle_deg, upright.angle_deg) == pytest.approx((60, 60), abs=0.01)
    np.testing.assert_allclose(upright.position, [1000 * 0.75**0.5, 0, 500], atol=0.02)


def test_a_folded_surface_is_crossed_once_on_each_limb():
    vertices = np.array(
        [[d, n, e] for d, e in ((20, -10), (30, 0), (40, 10), (80, -10)) for n in (-5, 5)]
    )
    faces = np.array([[i, i + 1, i + 2] for i in range(6)])
    fold = disc(0, 90).but(vertices=vertices.astype(float), faces=faces, curved=True)
    found = [(each.measured_depth_m, each.angle_deg) for each in crossings([fold], [UPRIGHT])]
    np.testing.assert_allclose(found, [(30, 45), (60, np.degrees(np.arctan(0.5)))])


def test_edges_ends_and_planes_along_the_well():
    planes = [disc(0, 0, (0, 0, 0)), disc(0, 90), disc(33, 0, (100, 0, 0)), disc(0, 0, (101, 0, 0))]
    assert [each.fracture for each in crossings(planes, [UPRIGHT])] == [0, 2]
    assert crossings([], [UPRIGHT]) == crossings(planes, []) == []
    neighbour = dataclasses.replace(UPRIGHT, name="Next door")
    assert [each.well for each in crossings([pick(0, 9, 50)], [UPRIGHT, neighbour])] == ["V"]


def test_a_well_in_another_frame_is_moved_to_the_fractures():
    well = dataclasses.replace(UPRIGHT, frame=Frame(WGS84, (9.0, 0.0)))
    plane = disc(0, 45, (50, 0, 95)).but(frame=Frame("EPSG:32632", (499_900, 0)))
    (found,) = crossings([plane], [well])
    np.testing.assert_allclose([*found.position, found.angle_deg], [55, 0, 100, 45], atol=1e-4)


def test_terzaghi_weights_follow_the_angle_to_the_well():
    planes = [pick(0, 0, 0), pick(0, 60, 50), pick(0, 90, 100), disc(0, 80)]
    planes.append(pick(0, 0, 1000 * np.pi / 3, ARC))
    cap = 1 / np.sin(np.radians(15))
    np.testing.assert_allclose(terzaghi_weights(planes, [UPRIGHT, ARC]), [1, 2, cap, 1, 2], 1e-6)
    assert missing_wells(planes, [UPRIGHT]) == ["Arc"]


def test_intensity_along_a_well_has_the_tabulated_poisson_limits():
    picks = [pick(0, 60, depth) for depth in np.arange(5.0, 100, 10)]
    found = well_intensity([*picks, disc(0, 0)], UPRIGHT)
    assert (found.count, found.length_m, found.from_log, found.warnings) == (10, 100, True, ())
    assert (found.p10_per_m, found.p32_per_m) == pytest.approx((0.1, 0.2))
    assert found.p10_interval_per_m == pytest.approx((0.04795, 0.18390), abs=1e-5)
    assert found.p32_interval_per_m == pytest.approx((0.0959, 0.3678), abs=1e-4)
    assert well_intensity(picks, UPRIGHT, 20, 40).measured_depths_m == (25, 35)
    assert well_intensity([], UPRIGHT).p10_interval_per_m == pytest.approx((0, 0.03689), abs=1e-5)


def test_a_part_that_was_not_logged_does_not_dilute_p10():
    picks = [pick(0, 89, depth) for depth in np.arange(81.0, 100)]
    found = well_intensity(picks, UPRIGHT)
    assert (found.top_m, found.bottom_m, found.blind, len(found.warnings)) == (80, 100, 19, 2)
    assert well_intensity(picks, UPRIGHT, top=0).p10_per_m == pytest.approx(0.19)


def test_p32_of_a_box_is_exact_and_leaves_out_log_picks():
    planes = [disc(0, 0, radius=1e3), disc(45, 90, radius=1e3), disc(77, 33), pick(0, 0, 50)]
    found = p32([*planes, disc(0, 0, (500, 0, 0))], FRAME, [[0, -50, -50], [100, 50, 50]])
    assert found.area_m2 == pytest.approx(1e4 * (1 + 2**0.5) + 100 * np.pi)
    assert (found.volume_m3, found.error_per_m, found.count, found.left_out) == (1e6, 0, 4, 1)


def test_p32_of_a_sphere_is_within_its_error_and_can_be_cancelled():
    planes, box = (
        [disc(10, 70, radius=1e3), disc(0, 0, (62, 0, 0), 1e3)],
        [[0, -50, -50], [100] * 3],
    )
    ball = Region.sphere(FRAME, (0, 0, 50), 20)
    found, volume = p32(planes, FRAME, box, ball), 4 / 3 * np.pi * 20**3
    assert found.volume_m3 == pytest.approx(volume, rel=0.01)
    assert abs(found.p32_per_m - np.pi * (20**2 + 16**2) / volume) < found.error_per_m
    assert found.error_per_m < 0.01 * found.p32_per_m
    assert p32([], FRAME, box, ball).p32_per_m == 0

    def cancel(fraction, stage):
        raise Cancelled

    with pytest.raises(Cancelled):
        p32(planes, FRAME, box, ball, cancel)


@pytest.fixture(scope="module")
def network():
    """2,000 discs of radius 20 m, in three sets, strewn through 1040 × 60 × 60 m."""
    random, sets = (
        np.random.default_rng(3),
        {"A": (0, 0, 600), "B": (90, 62, 1000), "C": (200, 55, 400)},
    )
    return [
        Fracture.disc(
            FRAME, random.uniform([-20, -30, -30], [1020, 30, 30]), pole, 20, origin="imported",
            set_name=name, cone_deg=5,
        )
        for name, each in sets.items()
        for pole in scattered(random, *each, concentration=100)
    ]  # fmt: skip


def test_a_simulated_network_gives_back_its_p32_and_its_shares(network):
    truth = 2000 * np.pi * 20**2 / (1040 * 60 * 60)
    depths = np.linspace(0, 1000, 201)
    well = Well("Deep", FRAME, depths, np.outer(depths, [1, 0, 0]))
    box = [[0, -10, -10], [1000, 10, 10]]
    for region in (
        None,
        Region.near_well(dataclasses.replace(UPRIGHT, positions=10 * UPRIGHT.positions), 8),
    ):
        assert p32(network, FRAME, box, region).p32_per_m == pytest.approx(truth, rel=0.15)
    met = crossings(network, [well])
    centres, poles = (
        np.array([getattr(f, name) for f in network]) for name in ("centre", "normal")
    )
    at = np.sum(centres * poles, axis=1) / poles[:, 0]
    reach = np.linalg.norm(np.outer(at, [1, 0, 0]) - centres, axis=1)
    reach[(at < 0) | (at > 1000)] = np.inf
    hit = [each.fracture for each in met]
    assert set(np.flatnonzero(reach < 19.9)) <= set(hit) <= set(np.flatnonzero(reach < 20.2))
    np.testing.assert_allclose([each.measured_depth_m for each in met], at[hit])
    picks = [network[i].but(origin="log", well="Deep", measured_depth_m=at[i]) for i in hit]
    assert well_intensity(picks, well).p32_per_m == pytest.approx(truth, rel=0.15)
    assert well_intensity(network, well).p32_per_m == pytest.approx(truth, rel=0.15)
    found = set_statistics(picks, terzaghi_weights(picks, [well]))
    assert [found[name].weighted_share for name in "ABC"] == pytest.approx(
        [0.3, 0.5, 0.2], rel=0.15
    )
    assert found["A"].share > 1.3 * 0.3  # the bias that was corrected


@pytest.mark.parametrize("angle", [0, 20, 45, 60, 90])
def test_tendencies_lie_on_the_mohr_circles(angle):
    # Each plane holds one principal axis, and its pole lies `angle` from the larger of the others.
    planes = [disc(30, angle), disc(120, angle), disc(120 + angle, 90)]
    high, low = 1e6 * np.array([[40, 40, 30], [10, 30, 10]])
    normal = (high + low) / 2 + (high - low) / 2 * np.cos(np.radians(2 * angle))
    shear = (high - low) / 2 * np.sin(np.radians(2 * angle))
    found = tendencies(planes, STRESS)
    np.testing.assert_allclose([found.effective_normal_pa, found.shear_pa], [normal, shear], atol=1)
    np.testing.assert_allclose(found.slip_tendency, shear / normal, atol=1e-9)
    np.testing.assert_allclose(found.dilation_tendency, (40e6 - normal) / 30e6, atol=1e-9)
    np.testing.assert_allclose(found.extra_pressure_pa, normal - shear / 0.6, atol=1)


def test_the_extra_pressure_brings_a_plane_just_to_slip_at_any_depth():
    plane = [disc(50, 40)]
    raised = STRESS.pore_pressure + tendencies(plane, STRESS).extra_pressure_pa[0]
    at_slip = tendencies(plane, dataclasses.replace(STRESS, pore_pressure=raised))
    assert at_slip.slip_tendency == pytest.approx(0.6)
    scaled = dataclasses.replace(STRESS, reference_depth=1500.0, ground_depth=-500.0)
    found = tendencies([disc(0, 0, (depth, 0, 0)) for depth in (1500, 500, -600)], scaled)
    np.testing.assert_allclose(found.effective_normal_pa, [40e6, 20e6, np.nan])


def test_the_net_places_poles_and_the_rose_finds_strikes():
    planes = [disc(0, 0), disc(270, 60, cone_deg=40), disc(0, 90), disc(92, 30), disc(178, 45)]
    plot = OrientationPlot(Figure(), planes, ["red"] * 5)
    np.testing.assert_allclose(plot.points[:3], [[0, 0], [0, -(0.5**0.5)], [-1, 0]], atol=1e-9)
    assert list(plot.in_petal(0.5, 0)) == list(plot.in_petal(-0.5, 0.01)) == [1, 3]
    assert list(plot.in_petal(0, -0.5)) == [0, 2, 4]
    assert not len(plot.in_petal(1.1, 0))
    plot.highlight([1])
    circle, cone, mark = (artist.get_xydata() for artist in plot.cursors)
    np.testing.assert_allclose(mark, plot.points[[1]])
    assert np.nanmax(circle[:, 1]) == pytest.approx(2**0.5 * np.sin(np.radians(15)))
    assert np.nanmax(cone[:, 1]) > 0.9  # it comes back in at the far rim
    assert np.nanmax(np.abs(np.diff(small_circle(pole_of(270, 60), 40), axis=0))) < 0.1


def test_density_wraps_across_the_rim_and_is_in_standard_deviations():
    random = np.random.default_rng(4)
    x, y, density = pole_density(scattered(random, 0, 85, 200), np.full(200, 1 / 200))
    assert x.flat[density.argmax()] < -0.85
    np.testing.assert_allclose(density[-1, :60], density[-1, 60:120])
    assert density[np.hypot(x - 1, y) < 0.01].min() > 10
    uniform = np.array([each.normal for each in with_poles(random.normal(size=(900, 3)))])
    density = pole_density(uniform, np.full(900, 1 / 900))[2]
    assert (density.mean(), density.std()) == pytest.approx((0, 1), abs=0.25)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [0, 1, 2000])
def test_figures_draw_any_number_of_fractures(network, count):
    shown = [each.but(set_name=r"_$\x$") for each in network[:count][:1]] + network[1:count]
    colours = ["#3d9bd6"] * count
    for draw in (
        lambda figure: OrientationPlot(figure, shown, colours).highlight(range(count)),
        lambda figure: draw_mohr(figure, shown, colours, STRESS),
        lambda figure: draw_well_log(figure, shown, colours, UPRIGHT),
    ):
        figure = Figure((9, 2.6), layout="constrained")
        draw(figure)
        FigureCanvasAgg(figure).draw()
        dots = max(figure.axes[0].collections, key=lambda dots: len(dots.get_offsets()))
        expected = count if len(figure.axes) != 2 else len(crossings(shown, [UPRIGHT]))
        assert len(dots.get_offsets()) == expected
