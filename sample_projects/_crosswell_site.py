"""A synthetic site with the six-hole layout of Pan and others (2019), and its true rock.

Offsets are metres down, north and east from the notch in the injection well.
"""

from typing import Any

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import pole_of
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.data._well import Well, Wells

NOTCH = np.array([1480.0, 0.0, 0.0])
VP_M_S, VS_M_S, DENSITY_KG_M3 = 6700.0, 3950.0, 2750.0
EPSILON, DELTA, GAMMA = 0.06, 0.03, 0.05
SLOW_CENTRE, SLOW_WIDTHS_M, SLOWING = np.array([0.5, 3.0, -1.0]), np.array([2.5, 3.0, 3.5]), 0.08
STRIKE_DEG, DIP_DEG, RADIUS_M = 98.0, 80.0, 4.5
# The fracture takes as much from Vp and Vs as this length of rock would at zero velocity.
_WEAKNESS_M, _HALF_THICKNESS_M = 0.08, 0.2
# Between the holes on either side of the fracture.
HOLE_DISTANCE_M = 21.0
MARGIN_M = 2.5
_SIDE = HOLE_DISTANCE_M / 2
# The ends of each hole's instrumented part. P is parallel to the fracture and O orthogonal; S is
# shallow and D deep along the injection well; T is top and B bottom.
_HOLES = {
    "PST": ((-2.5, -_SIDE, -8), (-6, -_SIDE, 8)),
    "PSB": ((2.5, -_SIDE, -8), (6, -_SIDE, 8)),
    "PDT": ((-6, _SIDE, -8), (-2, _SIDE, 8)),
    "PDB": ((6, _SIDE, -8), (2, _SIDE, 8)),
    "OT": ((-6, -_SIDE, 2), (-6, _SIDE, 2)),
    "OB": ((6, -_SIDE, 2), (6, _SIDE, 2)),
}
_FLOW_WELLS = {"Injection": ((0, -_SIDE, 0), (0, _SIDE, 0)), "Production": ((0, -9, 8), (0, 9, 8))}
_GEOPHONES = ((-3, -6, -8), (3, -2, -8), (-3, 2, -8), (3, 6, -8))


def _along(ends: tuple[tuple[float, ...], ...], shares: Any) -> Floats:
    first, last = np.array(ends, float)
    return NOTCH + first + np.outer(shares, last - first)


def wells() -> Wells:
    paths = {name: _along(ends, [-0.35, 1.1]) for name, ends in (_FLOW_WELLS | _HOLES).items()}
    made = (
        Well(name, Frame(), np.linalg.norm(path - path[0], axis=1), path, synthetic=True)
        for name, path in paths.items()
    )
    return Wells("holes", tuple(made), synthetic=True)


def survey() -> Shots:
    """16 sources, 24 hydrophones 1.75 m apart, 18 accelerometers and 4 geophones."""
    sources: dict[str, Floats] = {}
    channels = []
    for name, ends in _HOLES.items():
        shot, heard = (
            ([0.25, 0.75], [0.5]) if name[0] == "O" else ([1 / 6, 0.5, 5 / 6], np.arange(4) / 3)
        )
        sources |= {f"{name} {i}": place for i, place in enumerate(_along(ends, shot), 1)}
        channels += _sensors(f"{name} A", _along(ends, heard), "accelerometer")
        if name[0] == "O":
            string = _along(ends, 0.5 + (np.arange(12) - 5.5) * 1.75 / HOLE_DISTANCE_M)
            channels += _sensors(f"{name} H", string, "hydrophone")
    channels += _sensors("G", NOTCH + np.array(_GEOPHONES), "geophone")
    names, places, sensors, aims = zip(*sorted(channels, key=lambda own: own[2]), strict=True)
    source_of, receiver_of = np.indices((len(sources), len(names))).reshape(2, -1)
    return Shots(
        "survey", Frame(), np.array([*sources.values()]), np.zeros((len(sources), 3)),
        np.array(places), np.array(aims), sensors, source_of, receiver_of,
        np.zeros((len(source_of), 0), np.float32), source_names=tuple(sources),
        receiver_names=names, synthetic=True,
    )  # fmt: skip


def _sensors(prefix: str, places: Floats, sensor: str) -> list[tuple[str, Floats, str, Floats]]:
    aims = {"": np.zeros(3)} if sensor == "hydrophone" else dict(zip("NED", np.eye(3), strict=True))
    return [
        (f"{prefix}{number} {axis}".strip(), place, sensor, aim)
        for number, place in enumerate(places, 1)
        for axis, aim in aims.items()
    ]


def velocity_share(positions: Floats, fractured: bool = False) -> Floats:
    """The true Vp and Vs at any positions, as a share of the background's."""
    offsets = positions - NOTCH
    share = 1 - SLOWING * np.exp(-0.5 * np.sum(((offsets - SLOW_CENTRE) / SLOW_WIDTHS_M) ** 2, -1))
    if fractured:
        across = offsets @ pole_of(STRIKE_DEG, DIP_DEG)
        along = np.sqrt(np.maximum(np.sum(offsets**2, axis=-1) - across**2, 0))
        profile = np.exp(-0.5 * (across / _HALF_THICKNESS_M) ** 2) / np.sqrt(2 * np.pi)
        share *= 1 - _WEAKNESS_M / _HALF_THICKNESS_M * profile / (1 + (along / RADIUS_M) ** 12)
    return share


def true_model(fractured: bool) -> Volume:
    shots = survey()
    sensors = np.vstack([shots.sources, shots.receivers])
    bounds = np.array([sensors.min(axis=0) - MARGIN_M, sensors.max(axis=0) + MARGIN_M])
    grid = Grid.covering(Frame(), bounds, _HALF_THICKNESS_M)
    share = velocity_share(grid.positions(), fractured)
    fields = {"vp_m_s": VP_M_S * share, "vs_m_s": VS_M_S * share}
    return Volume("true model", grid, fields, synthetic=True)
