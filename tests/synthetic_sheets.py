"""Volumes that hold sheets of known geometry, in noise."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter

from fracscope.core.data._fracture import plane_axes, pole_of
from fracscope.core.data._frame import Frame
from fracscope.core.data._grid import Grid
from fracscope.core.data._volume import Volume

FIELD = "amplitude"
CENTRE = np.array([3000.0, 0.0, 0.0])


@dataclass(frozen=True)
class TrueSheet:
    """`width` is the standard deviation of a Gaussian profile, or a Ricker wavelet's zero crossing.

    It is a disc of `radius`, bent along strike to the radius of curvature `bend`. All in metres.
    """

    strike: float = 40.0
    dip: float = 55.0
    centre: tuple = tuple(CENTRE)
    width: float = 15.0
    amplitude: float = 1.0
    ricker: bool = False
    radius: float = np.inf
    bend: float = np.inf

    @property
    def normal(self):
        return pole_of(self.strike, self.dip)

    def at(self, along_strike=0.0, down_dip=0.0, off=0.0):
        height = along_strike**2 / (2 * self.bend) + off
        return (
            self.centre + (along_strike, down_dip) @ plane_axes(self.normal) + height * self.normal
        )

    def distances(self, positions):
        offsets = positions - self.centre
        along = offsets @ plane_axes(self.normal)[0]
        return (offsets @ self.normal - along**2 / (2 * self.bend)) / np.hypot(1, along / self.bend)

    def values(self, positions):
        squares = (self.distances(positions) / self.width) ** 2
        reach = np.linalg.norm((positions - self.centre) @ plane_axes(self.normal).T, axis=-1)
        taper = (1 + np.tanh((self.radius - reach) / self.width)) / 2
        return self.amplitude * taper * np.exp(-squares / 2) * (1 - self.ricker * squares)

    def error_deg(self, fracture):
        return float(np.degrees(np.arccos(min(abs(fracture.normal @ self.normal), 1.0))))


def sheet_grid(shape=(48, 48, 48), spacing=(10.0, 10.0, 10.0), frame=None, **details):
    """Nodes about `CENTRE`."""
    depth, north, east = (
        middle + step * (np.arange(count) - (count - 1) / 2)
        for middle, step, count in zip(CENTRE, spacing, shape, strict=True)
    )
    return Grid(frame or Frame(), depth, north, east, **details)


def sheet_volume(sheets, grid=None, *, noise=0.5, smoothing=0.0, gradient=0.0, seed=0):
    """`noise` is a standard deviation, band-limited by a Gaussian of `smoothing` nodes.

    `gradient` is the rise of the background with each metre of depth.
    """
    grid = grid or sheet_grid()
    positions = grid.positions()
    rough = np.random.default_rng(seed).normal(size=grid.shape)
    rough = gaussian_filter(rough, smoothing, mode="wrap")
    values = noise * rough / rough.std() + gradient * positions[..., 0]
    values += sum(sheet.values(positions) for sheet in sheets)
    return Volume("Sheets", grid, {FIELD: values.astype(np.float32)}, synthetic=True)
