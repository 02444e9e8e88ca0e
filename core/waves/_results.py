"""What wave jobs return, and what they will cost."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._grid import Grid
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.waves._parameters import Wavelet


@dataclass(frozen=True)
class JobPlan:
    """A job's size, for its highest band. `shape` counts the absorbing cells too."""

    shape: tuple[int, int, int]
    cell_m: float
    absorbing_cells: int
    order: int
    symmetry: str
    peak_frequency_hz: float
    top_frequency_hz: float
    points_per_wavelength: float
    time_step_s: float
    steps: int
    shots: int
    # Of one shot in progress, and how many run at once on this machine.
    memory_bytes: float
    concurrent_shots: int
    # The whole job's, and their time on this machine.
    cell_updates: float
    expected_s: float
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Movie:
    """One shot's pressure: `frames` are time, depth, north, east on `grid`."""

    source: int
    grid: Grid = field(repr=False)
    times_s: Floats = field(repr=False)
    frames: NDArray[np.float32] = field(repr=False)


@dataclass(frozen=True, eq=False)
class ShotSimulation:
    shots: Shots
    movie: Movie | None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class WaveFit:
    """What an inversion and a migration both give, at the end and after each iteration.

    Entry i of `misfits` is in band `bands[i]`, and each band opens with its misfit before any
    update. `observed` and `modelled` are filtered and muted; traces left out are zero in both.
    """

    volume: Volume
    misfits: Floats = field(repr=False)
    bands: Indices = field(repr=False)
    high_cuts_hz: tuple[float, ...]
    observed: Shots = field(repr=False)
    modelled: Shots = field(repr=False)
    wavelet: Wavelet = field(repr=False)
    # P's, at the last band's peak frequency.
    wavelength_m: float
    # The misfit of the starting model, or of no image, in the last band.
    first_misfit: float
    warnings: tuple[str, ...] = ()

    @property
    def misfit_ratio(self) -> float:
        return float(self.misfits[-1] / self.first_misfit)


@dataclass(frozen=True, eq=False, kw_only=True)
class WaveformInversion(WaveFit):
    """`volume` holds the whole model, each unknown's `_difference`, and `illumination`."""

    unknowns: tuple[str, ...]
    # For each update, the largest change in each unknown.
    step_lengths: Floats = field(repr=False)
    # The share of traces that lag by more than half a period, at the start and at the end.
    skipped_shares: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Migration(WaveFit):
    """`volume` holds `lsrtm_image`, `rtm_image` and `illumination`. Softer rock is negative."""
