"""The reflection sample's gathers and stack, from an orthogonal survey as at Travale."""

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame
from fracscope.core.data._seismic import Seismic
from fracscope.core.reflection._coefficients import layer_pp
from fracscope.core.reflection._layers import Rock, hti_layer, isotropic, ricker
from fracscope.sample_projects import _reflection_site as site

BIN_M, BINS, FOLD = (25.0, 40.0), (49, 29), 36
# The azimuth of the receiver lines, along which bins are 25 m and most offsets lie.
LINE_AZIMUTH_DEG = 65.0
# On one trace: the reflection's peak at normal incidence, over the noise's root mean square.
SIGNAL_TO_NOISE = 2.0
INTERVAL_S, START_S, SAMPLES = 0.004, 0.72, 128
_FARTHEST_M, _SEED = 3800.0, 2003
_ANGLES, _TURNS = np.linspace(0, 45, 46), np.linspace(0, 90, 31)


def survey(rng: np.random.Generator, bins: tuple[int, int], fold: int) -> tuple[Floats, Floats]:
    """Midpoints and half offsets, north and east. The farther, the more along the lines."""
    turn = np.radians(LINE_AZIMUTH_DEG)
    axes = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    nodes = (np.indices(bins).reshape(2, -1).T - (np.array(bins) - 1) / 2) * BIN_M
    midpoints = np.repeat(nodes @ axes, fold, axis=0)
    offsets = 50 + (_FARTHEST_M - 50) * rng.beta(1.8, 1.8, len(midpoints))
    # Access differs from place to place, which turns the coverage.
    lean = np.radians(20) * np.sin(midpoints[:, 0] / 300)
    azimuths = turn + lean + rng.vonmises(0, 1.8 * offsets / _FARTHEST_M) / 2
    azimuths += np.pi * rng.integers(2, size=len(offsets))
    return midpoints, offsets[:, None] / 2 * np.column_stack([np.cos(azimuths), np.sin(azimuths)])


class Reflections:
    """The zone's response to plane waves, placed along rays through the two layers above it."""

    def __init__(self) -> None:
        rock = Rock(site.VP_M_S, site.VS_M_S, site.DENSITY_KG_M3)
        layer = hti_layer(rock, site.CRACK_DENSITY, 0, site.FLUID_MODULUS_PA, site.ASPECT_RATIO)
        hertz = np.fft.rfftfreq(SAMPLES, INTERVAL_S)
        self._hertz = hertz[hertz < 100]
        lags = np.fft.fftfreq(SAMPLES) * SAMPLES * INTERVAL_S
        wavelet = np.fft.rfft(ricker(lags, site.PEAK_HZ))[: len(self._hertz)]
        found = layer_pp(
            isotropic(rock), layer, site.THICKNESS_M, _ANGLES[:, None], _TURNS, self._hertz
        )
        self._spectra = (found * wavelet).astype(np.complex64)
        self.peak = float(np.abs(np.fft.irfft(self._spectra[0, 0], SAMPLES)).max())

    def traces(
        self, midpoints: Floats, halves: Floats, rng: np.random.Generator, noise: float
    ) -> Floats:
        """`noise` is in the pass band of the paper's processing, as a share of the peak."""
        hertz, count = self._hertz, len(midpoints)
        band = np.interp(hertz, (4, 8, 70, 80), (0, 1, 1, 0))
        band *= noise * self.peak * SAMPLES / (2 * np.sqrt(np.sum(band**2)))
        white = rng.standard_normal((count, len(hertz), 2), np.float32).view(np.complex64)[..., 0]
        spectra = white * band.astype(np.float32)
        rows = np.flatnonzero(site.is_fractured(*midpoints.T))
        times, angles = _rays(site.top_m(*midpoints[rows].T), 2 * np.hypot(*halves[rows].T))
        turns = np.degrees(np.arctan2(halves[rows, 1], halves[rows, 0])) - site.STRIKE_DEG
        turns = np.abs((turns + 90) % 180 - 90)
        own = self._spectra[np.rint(angles).astype(int), np.rint(turns / _TURNS[1]).astype(int)]
        spectra[rows] += own * np.exp(-2j * np.pi * hertz * (times[:, None] - START_S))
        return np.fft.irfft(spectra, SAMPLES)


def _rays(depths: Floats, offsets: Floats) -> tuple[Floats, Floats]:
    """Times and incidence angles, by Newton's method on the tangent in the host."""
    cover, ratio = (
        site.CHECK_SHOTS.depth_m[1],
        site.CHECK_SHOTS.interval_velocities[0] / site.VP_M_S,
    )
    tangent = offsets / 2 / depths
    for _ in range(6):
        upper = ratio * tangent / np.sqrt(1 + (1 - ratio**2) * tangent**2)
        tangent += (offsets / 2 - cover * upper - (depths - cover) * tangent) / depths
    lengths = cover * np.hypot(1, upper) / ratio + (depths - cover) * np.hypot(1, tangent)
    return 2 * lengths / site.VP_M_S, np.degrees(np.arctan(tangent))


def gathers_and_stack(seed: int = _SEED) -> tuple[Seismic, Seismic]:
    """The stack is the zero-offset reflection, with the noise that the fold would leave."""
    rng, reflections = np.random.default_rng(seed), Reflections()
    midpoints, halves = survey(rng, BINS, FOLD)
    traces = reflections.traces(midpoints, halves, rng, 1 / SIGNAL_TO_NOISE)
    sources, receivers = (np.insert(midpoints + side * halves, 0, 0.0, axis=1) for side in (-1, 1))
    centres = midpoints[::FOLD]
    stacked = reflections.traces(centres, 0 * centres, rng, 1 / SIGNAL_TO_NOISE / FOLD**0.5)
    shared = {"interval_s": INTERVAL_S, "frame": Frame(), "start_s": START_S, "synthetic": True}
    return (
        Seismic.from_arrays(traces, sources=sources, receivers=receivers, name="gathers", **shared),  # type: ignore[arg-type]
        Seismic.from_arrays(stacked, midpoints=centres, name="stack", **shared),  # type: ignore[arg-type]
    )
