"""Synthetic clouds, made by rejection and so apart from the samples' own generator."""

import numpy as np
from scipy.spatial.transform import Rotation

from fracscope import Catalog, DiffusivityParameters, Frame, Location, Volume, Well
from fracscope.core.data._grid import Grid
from fracscope.core.data._well import Wells

START = np.datetime64("2020-03-14T00:00", "us")
SOURCE = Location(0.0, 0.0, 3000.0)
PRINCIPAL = np.array([0.01, 0.03, 0.09])


def catalog_of(offsets, elapsed, magnitudes=None):
    """`offsets` are north, east, down from the source."""
    times = START + (np.asarray(elapsed) * 1e6).astype("timedelta64[us]")
    north, east, down = np.transpose(offsets)
    return Catalog.from_arrays(
        times, east, north, SOURCE.depth + down, magnitudes=magnitudes, synthetic=True
    )


def cloud(seed, count=5000, principal=PRINCIPAL, wild=0.0):
    """Offsets that fill a rotated front evenly, their times, and the true axes as rows."""
    rng = np.random.default_rng(seed)
    axes = Rotation.from_quat(rng.normal(size=4)).as_matrix()
    cube = rng.uniform(-1, 1, (3 * count + 100, 3))
    ball = cube[np.sum(cube**2, axis=1) <= 1][:count]
    elapsed = rng.uniform(60, 5e5, count)
    offsets = (ball * np.sqrt(4 * np.pi * elapsed[:, None] * principal)) @ axes
    strays = int(wild * count)
    offsets = np.vstack([offsets, rng.uniform(-2500, 2500, (strays, 3))])
    return offsets, np.append(elapsed, rng.uniform(60, 5e5, strays)), axes


def settings(**changes):
    return DiffusivityParameters(
        **{"source": SOURCE, "start": START, "sensitivity": False} | changes
    )


def vector_of(axis):
    azimuth, plunge = np.radians([axis.azimuth_deg, axis.plunge_deg])
    return np.array(
        [np.cos(plunge) * np.cos(azimuth), np.cos(plunge) * np.sin(azimuth), np.sin(plunge)]
    )


def axis_errors(result, true_axes):
    cosines = [
        abs(vector_of(axis) @ true) for axis, true in zip(result.axes, true_axes, strict=True)
    ]
    return np.degrees(np.arccos(np.minimum(cosines, 1)))


def ramp(positions):
    """A velocity that is linear in depth, north and east, so that interpolation is exact."""
    return 5000 + (positions - (3000, 0, 0)) @ np.array([0.5, 0.2, -0.1])


def volume_of(name="model", cell=100.0, times=None, **fields):
    """A volume about SOURCE. Each field is a function of scene positions; Vp is `ramp`."""
    grid = Grid.covering(Frame(), np.array([(2400.0, -600, -800), (3600, 600, 800)]), cell)
    values = {key: make(grid.positions()) for key, make in (fields or {"vp_m_s": ramp}).items()}
    if times is not None:
        growth = 1 + 0.01 * np.arange(len(times))[:, None, None, None]
        values = {key: growth * field for key, field in values.items()}
    return Volume(name, grid, values, times, synthetic=True)


def well_of():
    """Vertical to 2,500 m, then straight through SOURCE at a measured depth of 3,125 m."""
    positions = np.array([(0.0, 0, -375), (2500, 0, -375), (3400, 0, 300)])
    well = Well("W1", Frame(), np.array([0.0, 2500, 3625]), positions, None, ((3025.0, 3225.0),))
    return Wells("wells", (well,), synthetic=True)
