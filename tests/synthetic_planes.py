"""Synthetic clouds of events on square planes, with their truth."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from fracscope import Catalog
from fracscope.core.data._angles import angle_between_axes
from fracscope.core.data._fracture import plane_axes, pole_of

START = np.datetime64("2020-03-14T00:00", "us")
UTM = (412_000.0, 5_421_000.0)


@dataclass(frozen=True)
class Plane:
    """`centre` is depth, north, east from the cloud's middle; `scatter` a share of `size`."""

    strike: float
    dip: float
    events: int = 500
    centre: tuple[float, float, float] = (0.0, 0.0, 0.0)
    size: float = 500.0
    scatter: float = 0.02

    @property
    def normal(self):
        return pole_of(self.strike, self.dip)

    def draw(self, rng):
        along = rng.uniform(-0.5, 0.5, (self.events, 2)) @ plane_axes(self.normal)
        across = rng.normal(0, self.scatter, (self.events, 1)) * self.normal
        return self.centre + self.size * (along + across)

    def error_deg(self, fracture):
        return float(angle_between_axes(self.normal, fracture.normal))


THREE_CROSSING = (
    Plane(30, 80, 1000),
    Plane(125, 60, 600, (20, -30, 40)),
    Plane(250, 25, 300, (-40, 30, 0)),
)


def catalog_at(offsets, origin=(0.0, 0.0), **columns):
    """Events a minute apart at offsets (depth, north, east) from 3 km below an east and north."""
    down, north, east = np.transpose(offsets)
    times = START + np.arange(len(down)) * np.timedelta64(60, "s")
    catalog = Catalog.from_arrays(
        times, origin[0] + east, origin[1] + north, 3000 + down, synthetic=True
    )
    return dataclasses.replace(catalog, columns=columns)


def planes_cloud(planes=THREE_CROSSING, background=0.2, seed=0, origin=(0.0, 0.0)):
    """A catalog in random order, and each event's plane (-1 for background).

    `background` is the share of all events that fill the planes' bounding box evenly.
    """
    rng = np.random.default_rng(seed)
    offsets = np.vstack([plane.draw(rng) for plane in planes])
    count = round(len(offsets) * background / (1 - background))
    half = np.maximum(np.ptp(offsets, axis=0), max(plane.size for plane in planes)) / 2
    middle = (offsets.min(axis=0) + offsets.max(axis=0)) / 2
    offsets = np.vstack([offsets, middle + rng.uniform(-half, half, (count, 3))])
    labels = np.repeat([*range(len(planes)), -1], [*(plane.events for plane in planes), count])
    order = rng.permutation(len(labels))
    return catalog_at(offsets[order], origin), labels[order]


def random_planes(count, seed, events=(300, 1000), scatter=0.02, spread=100.0, apart_deg=20.0):
    """Planes whose centres lie within `spread` of the middle, and whose normals differ."""
    rng, planes = np.random.default_rng([seed, count]), []
    while len(planes) < count:
        plane = Plane(
            rng.uniform(0, 360),
            np.degrees(np.arccos(rng.random())),
            int(rng.integers(*events, endpoint=True)),
            tuple(rng.uniform(-spread, spread, 3)),
            scatter=scatter,
        )
        if all(plane.error_deg(other) > apart_deg for other in planes):
            planes.append(plane)
    return tuple(planes)


def shapeless(kind, count, seed):
    """Offsets that hold no plane: a `box`, a `ball`, a normal `blob`, or a box with `wild` ones."""
    rng = np.random.default_rng(seed)
    normal = rng.normal(size=(count, 3))
    if kind == "blob":
        return 150 * normal
    if kind == "ball":
        radii = 300 * np.cbrt(rng.random(count))
        return normal * (radii / np.linalg.norm(normal, axis=1))[:, None]
    box = rng.uniform(-300, 300, (count, 3))
    if kind == "wild":
        box[: count // 30] *= 40
    return box


def matches(planes, labels, fractures):
    """For each true plane, the fracture that holds most of its events."""
    return [
        max(fractures, key=lambda fracture: np.sum(labels[fracture.members] == number))
        for number in range(len(planes))
    ]


def mislocated(offsets, errors_m, seed):
    """A catalog blurred by errors (depth, north, east) that vary by event, and that states them."""
    rng = np.random.default_rng([seed, 1])
    sizes = np.outer(rng.uniform(0.6, 1.4, len(offsets)), errors_m)
    names = ("depth_error_m", "y_error_m", "x_error_m")
    return catalog_at(offsets + rng.normal(0, sizes), **dict(zip(names, sizes.T, strict=True)))


def recovers(planes, labels, fractures, within_deg=3.0):
    """Whether each true plane has a fracture of its own within the angle, and none is left over."""
    if len(fractures) != len(planes):
        return False
    found = matches(planes, labels, fractures)
    errors = [plane.error_deg(fracture) for plane, fracture in zip(planes, found, strict=True)]
    return len(set(found)) == len(planes) and max(errors) < within_deg
