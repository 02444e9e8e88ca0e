"""Wavefields in closed form, and small synthetic surveys. Vectors are north, east, down."""

import numpy as np
from scipy import integrate, optimize

from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume

FRAME = Frame()
AXES = np.eye(3)


def survey(sources, channels, force=(0, 0, 0)):
    """Every channel, a (position, sensor, direction), hears every source."""
    sources, count = np.array(sources, float).reshape(-1, 3), len(channels)
    places, sensors, directions = zip(*channels, strict=True)
    return Shots(
        "Test",
        FRAME,
        sources[:, [2, 0, 1]],
        np.tile(np.array(force, float), (len(sources), 1)),
        np.array(places, float)[:, [2, 0, 1]],
        np.array(directions, float),
        sensors,
        np.repeat(np.arange(len(sources)), count),
        np.tile(np.arange(count), len(sources)),
        np.zeros((count * len(sources), 0), np.float32),
        synthetic=True,
    )


def hydrophones(places):
    return [(place, "hydrophone", (0, 0, 0)) for place in places]


def triaxial(places, sensor="geophone"):
    return [(place, sensor, axis) for place in places for axis in AXES]


def two_holes(sources=4, receivers=8):
    """A section 60 m wide and high, shot from both sides, with every kind of sensor."""
    shot = [(0, 5 + 50 * (i % 2), depth) for i, depth in enumerate(np.linspace(9, 51, sources))]
    depths = np.linspace(6, 54, receivers)
    left, right = ([(0, east, depth) for depth in depths] for east in (7.3, 52.4))
    channels = hydrophones(left[::2] + right[1::2])
    return survey(shot, channels + triaxial(right[::2]) + triaxial(left[1::2], "accelerometer"))


def section(cell=1.0, **fields):
    """Each field is a function of depth and east, over the 60 m of `two_holes`."""
    axis = np.arange(0, 60.01, cell)
    depth, east = axis[:, None, None], axis[None, None]
    values = {name: own(depth, east) + 0 * depth * east for name, own in fields.items()}
    return Volume("Truth", Grid(FRAME, axis, np.zeros(1), axis), values, synthetic=True)


def blob(depth, east, width=7.0):
    return np.exp(-((depth - 28) ** 2 + (east - 32) ** 2) / (2 * width**2))


def ricker(times, frequency, order=0):
    """It peaks at 1.5 periods. Orders −1 to 3 are its integral and its derivatives."""
    rate = np.pi * frequency
    x = rate * (times - 1.5 / frequency)
    hermite = np.polynomial.hermite.Hermite.basis(order + 2)(x)
    return -0.5 * (-rate) ** order * hermite * np.exp(-(x**2))


def point_force(times, offset, force, vp, vs, density, frequency, order=1):
    """Stokes's solution: (component, time) of velocity, or for order 2 of acceleration."""
    distance = np.linalg.norm(offset)
    radial = np.outer(offset, offset) @ force / distance**2
    lags = np.linspace(distance / vp, distance / vs, 400)
    near = integrate.simpson(lags * ricker(times[:, None] - lags, frequency, order), x=lags)
    return (
        np.outer(3 * radial - force, near) / distance**3
        + np.outer(radial, ricker(times - distance / vp, frequency, order)) / (vp**2 * distance)
        + np.outer(force - radial, ricker(times - distance / vs, frequency, order))
        / (vs**2 * distance)
    ) / (4 * np.pi * density)


def injection_pressure(times, distance, vp, vs, density, frequency):
    """Minus the mean stress, from a rate of volume that is free to strain the rock."""
    bulk_share = 1 - 4 / 3 * (vs / vp) ** 2
    rate = ricker(times - distance / vp, frequency, 1)
    return density * bulk_share**2 * rate / (4 * np.pi * distance)


def transverse_speeds(angle, vp, vs, epsilon, delta, gamma):
    """The exact phase velocities of qP, qSV and SH, at an angle from the axis (Tsvankin, 1996)."""
    f, sine = 1 - (vs / vp) ** 2, np.sin(angle) ** 2
    root = np.sqrt(
        (1 + 2 * epsilon * sine / f) ** 2 - 2 * (epsilon - delta) * np.sin(2 * angle) ** 2 / f
    )
    mean = 1 + epsilon * sine - f / 2
    squares = vp**2 * (mean + f * root / 2), vp**2 * (mean - f * root / 2)
    return np.sqrt([*squares, vs**2 * (1 + 2 * gamma * sine)])


def group_speed(ray_angle, mode, *rock):
    """Along a ray, the wavefront is the first of all the plane waves to arrive."""

    def along(angle):
        return transverse_speeds(angle, *rock)[mode] / np.cos(angle - ray_angle)

    return optimize.minimize_scalar(along, bounds=(ray_angle - 0.6, ray_angle + 0.6)).fun


def gap(ours, truth):
    return np.linalg.norm(ours - truth) / np.linalg.norm(truth)
