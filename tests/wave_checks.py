"""How far simulated records are from the truth. The accuracy benchmark reports these too."""

import dataclasses

import numpy as np
from scipy import signal

from fracscope.core.waves._parameters import ShotParameters
from fracscope.core.waves._simulation import simulate_shots
from tests import plain_waves as plain

ROCK = {"vp": 5000.0, "vs": 3000.0, "density": 2500.0, "frequency": 200.0}
TILTED = {"epsilon": 0.2, "delta": 0.12, "gamma": 0.2, "tilt": 35.0, "tilt_azimuth": 60.0}
SOURCE, PLACES = np.array([0.3, -0.7, 100.4]), np.array([[21.1, 9.2, 112.3], [-3.3, 18.8, 93.0]])


def records(shots, model=None, **settings):
    return simulate_shots(shots, ShotParameters(**settings), model).shots


def stokes_gap(order, places=PLACES):
    """The worst of the geophones and accelerometers, all off the grid."""
    force = np.array([2.0, -1, 2]) / 3
    channels = plain.triaxial(places) + plain.triaxial(places, "accelerometer")
    found = records(plain.survey(SOURCE, channels, force), **ROCK, order=order, margin=8)
    truths = [
        plain.point_force(found.times_s, place - SOURCE, force, *ROCK.values(), rate)
        for rate in (1, 2)
        for place in places
    ]
    return max(map(plain.gap, found.traces.reshape(len(truths), 3, -1), truths))


def group_speed_errors(ray, distances):
    """Of qP, qSV and SH, from the lag between two distances along a ray."""
    tilt, trend = np.radians([TILTED["tilt"], TILTED["tilt_azimuth"]])
    axis = np.array([np.sin(tilt) * np.cos(trend), np.sin(tilt) * np.sin(trend), np.cos(tilt)])
    across = np.cross(axis, ray) / np.linalg.norm(np.cross(axis, ray))
    aims = np.array([ray, np.cross(ray, across), across])
    channels = [(distance * ray, "accelerometer", aim) for aim in aims for distance in distances]
    shots = plain.survey([0, 0, 0], channels, aims.sum(axis=0) / 3**0.5)
    settings = {
        "margin": 10,
        "absorbing": 16,
        "interval": 5e-6,
        "duration": 0.015 + distances[1] / 3000,
    }
    found, errors = records(shots, **ROCK, **TILTED, **settings), []
    for mode, pair in enumerate(found.traces.reshape(3, 2, -1)):
        speed = plain.group_speed(np.arccos(axis @ ray), mode, 5000, 3000, 0.2, 0.12, 0.2)
        late = found.times_s - 1.5 / 200 - np.array(distances)[:, None] / speed
        near, far = pair * (np.abs(late) < 0.004)
        lag = np.argmax(signal.correlate(far, near)) - (len(near) - 1)
        errors.append(np.ptp(distances) / (lag * found.interval_s) / speed - 1)
    return np.array(errors)


def boundary_return(length, **settings):
    """The worst sensor's largest error over its peak, with all on the faces of the box.

    The truth comes from a box whose faces are several wavelengths away.
    """
    places = [(0, east, depth) for east in (0, length / 2, length) for depth in (0, 45)][1:]
    shots = plain.survey([0, 1.2, 0.7], plain.triaxial(places), np.array([1.0, 2, 2]) / 3)
    settings = ROCK | settings | {"duration": 0.04 + length / 3000}
    near = records(shots, **settings, margin=5).traces.reshape(5, -1)
    far = records(shots, **settings, margin=20 + length / 2, absorbing=45).traces.reshape(5, -1)
    return float(np.max(np.abs(near - far).max(axis=1) / np.abs(far).max(axis=1)))


def with_noise(shots, share, seed=0):
    """White noise, as a share of each trace's RMS."""
    rng, traces = np.random.default_rng(seed), shots.traces
    traces = traces + share * traces.std(axis=1, keepdims=True) * rng.normal(size=traces.shape)
    return dataclasses.replace(shots, traces=traces.astype(np.float32))
