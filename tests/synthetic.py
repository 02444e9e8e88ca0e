"""Synthetic clouds, made by rejection and so apart from the samples' own generator."""

import numpy as np
from scipy.spatial.transform import Rotation

from fracscope import Catalog, DiffusivityParameters, Location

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
