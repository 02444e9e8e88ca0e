"""A synthetic stimulation, with the schedule and depth of the one at Soultz in 2000."""

from dataclasses import dataclass

import numpy as np

from fracscope.core.data._angles import TO_DEPTH_NORTH_EAST, direction
from fracscope.core.data._arrays import Floats
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._frame import Frame, Location
from fracscope.core.data._injection import Injection
from fracscope.core.data._stations import Stations
from fracscope.core.data._times import after_seconds
from fracscope.core.data._well import Well, Wells, arc_step
from fracscope.core.diffusivity._fronts import back_front, triggering_front
from fracscope.core.diffusivity._parameters import DiffusivityParameters
from fracscope.core.diffusivity._result import DiffusivityResult
from fracscope.sample_projects._checks import Check
from fracscope.sample_projects._clouds import behind_front, fractured_rock_tensor

HOUR = 3600.0
START = np.datetime64("2000-06-30T18:00", "us")
# When each step ends, its rate in m³/s, and the overpressure it tends to in Pa.
STEPS = ((24 * HOUR, 0.030, 11.5e6), (51 * HOUR, 0.040, 12.2e6), (141 * HOUR, 0.050, 13.5e6))
SHUT_IN_S = STEPS[-1][0]
END_S = SHUT_IN_S + 96 * HOUR
SOURCE = Location(0.0, 0.0, 4680.0)
STRIKE_DEG, DIP_DEG = 155.0, 80.0
PRINCIPAL_M2_S = np.array([0.008, 0.04, 0.08])
TENSOR_M2_S = fractured_rock_tensor(PRINCIPAL_M2_S, STRIKE_DEG, DIP_DEG)

_EVENTS = 7000
_LOCATION_ERROR_M = np.array([12.0, 8.0, 8.0])  # depth, north, east
_SMALLEST_MAGNITUDE, _B_VALUE = -0.9, 1.15
_SEED = 2000


@dataclass(frozen=True)
class Stimulation:
    catalog: Catalog
    injection: Injection
    wells: Wells
    stations: Stations
    parameters: DiffusivityParameters


def stimulation() -> Stimulation:
    rng = np.random.default_rng(_SEED)
    elapsed = _event_times(rng)
    hollow, later = np.zeros(_EVENTS), elapsed > SHUT_IN_S
    hollow[later] = back_front(1.0, elapsed[later], SHUT_IN_S) / triggering_front(
        1.0, elapsed[later]
    )
    offsets = behind_front(rng, TENSOR_M2_S, elapsed, hollow)
    offsets += rng.normal(size=offsets.shape) * _LOCATION_ERROR_M
    magnitudes = _SMALLEST_MAGNITUDE + rng.exponential(1 / (_B_VALUE * np.log(10)), _EVENTS)
    frame = Frame()
    catalog = Catalog(
        "stimulation",
        frame,
        frame.locate(SOURCE) + offsets,
        after_seconds(START, np.round(elapsed, 3)),
        np.round(magnitudes, 2),
        synthetic=True,
    )
    parameters = DiffusivityParameters(
        source=SOURCE, start=START, shut_in=after_seconds(START, SHUT_IN_S)
    )
    return Stimulation(catalog, _injection(), _wells(frame), _stations(frame), parameters)


def diffusivity_checks(result: DiffusivityResult) -> list[Check]:
    """The fit against the truth: a front that encloses a share has D times share^(2/3)."""
    truths = PRINCIPAL_M2_S * result.parameters.enclose ** (2 / 3)
    names = ("smallest", "middle", "largest")
    checks = [
        Check(f"{name}_diffusivity_m2_s", float(truth), float(estimate), 0.1 * float(truth))
        for name, truth, estimate in zip(names, truths, result.principal_m2_s, strict=True)
    ]
    normal = result.axes[0]
    return [
        *checks,
        Check("fracture_strike_deg", STRIKE_DEG, (normal.azimuth_deg + 90) % 180, 5.0),
        Check("fracture_dip_deg", DIP_DEG, 90 - normal.plunge_deg, 5.0),
    ]


def _wells(frame: Frame) -> Wells:
    """One well, which leaves the vertical at 3 km; the source is the middle of its open hole."""
    depths = np.arange(0.0, 5001, 50)
    inclinations = np.interp(depths, (3000, 4200), (0, 24))
    tangents = np.array([direction(335, 90 - tilt)[TO_DEPTH_NORTH_EAST] for tilt in inclinations])
    steps = arc_step(tangents[:-1], tangents[1:], np.diff(depths)[:, None])
    positions = np.vstack([np.zeros(3), np.cumsum(steps, axis=0)])
    middle = float(np.interp(SOURCE.depth, positions[:, 0], depths))
    source = Well("", frame, depths, positions, tangents).at(middle)
    positions += frame.locate(SOURCE) - source
    hole = ((round(middle - 200, 1), round(middle + 200, 1)),)
    well = Well("Injector", frame, depths, positions, tangents, hole, synthetic=True)
    return Wells("well", (well,), synthetic=True)


def _stations(frame: Frame) -> Stations:
    """Three sensors in boreholes, and five at the surface."""
    places = np.array(
        [
            *((1500, 900, 600), (1450, -1100, 350), (3500, 450, -700)),
            *((0, 1500, -300), (0, 300, 1600), (0, -1400, 900), (0, -900, -1300), (0, 600, -1500)),
        ],
        dtype=float,
    )
    codes = ("B1", "B2", "B3", "S1", "S2", "S3", "S4", "S5")
    return Stations("stations", frame, codes, places, synthetic=True)


def _rate(elapsed: Floats) -> Floats:
    ends, rates, _ = np.transpose(STEPS)
    return np.append(rates, 0.0)[np.searchsorted(ends, elapsed, side="right")] * (elapsed >= 0)


def _event_times(rng: np.random.Generator) -> Floats:
    """Events come in step with the rate, once pressure has built up, and die out after shut-in."""
    times = np.linspace(0, END_S, 20_000)
    decay = STEPS[-1][1] * np.exp(-np.maximum(times - SHUT_IN_S, 0) / (18 * HOUR))
    activity = np.where(times < SHUT_IN_S, _rate(times), decay) * -np.expm1(-times / (6 * HOUR))
    return np.interp(np.sort(rng.random(_EVENTS)), np.cumsum(activity) / activity.sum(), times)


def _injection() -> Injection:
    elapsed = np.arange(-HOUR, END_S + 1, 300.0)
    pressure, level, begin = np.zeros(len(elapsed)), 0.0, 0.0
    steps = [(end, target, HOUR / 2) for end, _, target in STEPS] + [(END_S, 0.0, 30 * HOUR)]
    for end, target, time_constant in steps:
        rows = (elapsed >= begin) & (elapsed <= end)
        pressure[rows] = target + (level - target) * np.exp((begin - elapsed[rows]) / time_constant)
        level, begin = pressure[rows][-1], end
    times = after_seconds(START, elapsed)
    return Injection("stimulation injection", times, _rate(elapsed), pressure, synthetic=True)
