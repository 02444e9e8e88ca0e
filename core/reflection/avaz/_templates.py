"""The amplitudes of a cracked layer for any crack density, angle and azimuth."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from fracscope.core.data._arrays import Floats
from fracscope.core.reflection._coefficients import exact_pp, layer_pp, ruger_pp
from fracscope.core.reflection._layers import Rock, Solid, hti_layer, isotropic, ricker
from fracscope.core.reflection.avaz._parameters import AvazParameters
from fracscope.core.reflection.avaz._picking import first_lobe

MOST_DENSITY = 0.3
_NODES, _HARMONICS = 10, np.arange(7)
_SAMPLES_A_PERIOD = 16


@dataclass(frozen=True, eq=False)
class Wavelet:
    """A Ricker wavelet, the incidence angles that make up the stack, and how it is picked."""

    peak_hz: float
    angles_deg: Floats
    weights: Floats
    interval_s: float
    stretched: bool


def matching_wavelet(
    stack: Floats, period: float, interval_s: float, parameters: AvazParameters, angle_deg: float
) -> tuple[float, float]:
    """The Ricker frequency that best fits a stack, and how far its pick precedes the top."""
    lags = (np.arange(len(stack)) - len(stack) // 2) * interval_s
    fine = np.linspace(-3, 3, 385) * period * interval_s
    delay = 2 * (parameters.thickness or 0) * np.cos(np.radians(angle_deg)) / parameters.vp

    def fitted(hertz: float) -> tuple[float, float, float]:
        wave = ricker(fine, hertz) - (ricker(fine - delay, hertz) if delay else 0)
        pick = float(np.interp(first_lobe(wave, 192, 64), np.arange(len(fine)), fine))
        model = np.interp(lags + pick, fine, wave)
        return abs(float(model @ stack)) / float(np.linalg.norm(model)), float(hertz), -pick

    tried = np.geomspace(0.55, 1.4, 95) / (period * interval_s)
    _, hertz, lead = max(map(fitted, [parameters.frequency] if parameters.frequency else tried))
    return hertz, lead if delay else 0.0


class Templates:
    """Amplitude over crack density is a Chebyshev series in density and sin²θ, and a cosine
    series in the azimuth from the strike.
    """

    def __init__(self, parameters: AvazParameters, top_deg: float, wavelet: Wavelet | None) -> None:
        self._top = float(np.sin(np.radians(max(top_deg, 5.0))) ** 2)
        nodes = chebyshev.chebpts1(_NODES)
        angles = np.degrees(np.arcsin(np.sqrt(self._top * (nodes + 1) / 2)))
        azimuths = 90 * (_HARMONICS + 0.5) / len(_HARMONICS)
        rock, fluid = (
            Rock(parameters.vp, parameters.vs, parameters.density),
            parameters.fill.modulus,
        )
        table = []
        for density in MOST_DENSITY * (nodes + 1) / 2:
            layer = hti_layer(rock, density, 0.0, fluid, parameters.aspect_ratio)
            found = _amplitudes(parameters, isotropic(rock), layer, angles, azimuths, wavelet)
            table.append(found / density)
        series = np.linalg.inv(chebyshev.chebvander(nodes, _NODES - 1))
        cosines = np.linalg.inv(np.cos(2 * np.outer(np.radians(azimuths), _HARMONICS)))
        self._series = np.einsum("ai,bj,ck,ijk->abc", series, series, cosines, table, optimize=True)

    def harmonics(self, density: float, incidence_deg: Floats) -> Floats:
        """(n, 7): the amplitudes' terms in cos 2kφ, for each unit of crack density."""
        series = chebyshev.chebval(2 * density / MOST_DENSITY - 1, self._series)
        places = 2 * np.sin(np.radians(incidence_deg)) ** 2 / self._top - 1
        return chebyshev.chebvander(places, _NODES - 1) @ series


def combined(harmonics: Floats, from_strike_deg: Floats) -> Floats:
    return chebyshev.chebval(np.cos(2 * np.radians(from_strike_deg)), harmonics.T, tensor=False)


def _amplitudes(
    parameters: AvazParameters,
    host: Solid,
    layer: Solid,
    angles: Floats,
    azimuths: Floats,
    wavelet: Wavelet | None,
) -> Floats:
    """(angles, azimuths). A layer with a thickness is picked just as the gathers are."""
    exact, thickness, tilts = (
        parameters.coefficients == "exact",
        parameters.thickness,
        angles[:, None],
    )
    top = (
        exact_pp(host, layer, tilts, azimuths)
        if exact
        else ruger_pp(host, layer, 0, tilts, azimuths)
    )
    if wavelet is None or thickness is None:
        return top
    # Long enough that the converted waves from the base do not wrap round onto the top.
    periods = 8 + np.ceil(3 * thickness / parameters.vs * wavelet.peak_hz)
    count, interval = int(periods * _SAMPLES_A_PERIOD), 1 / (_SAMPLES_A_PERIOD * wavelet.peak_hz)
    hertz = np.fft.rfftfreq(count, interval)
    hertz = hertz[hertz < 3.5 * wavelet.peak_hz]
    if exact:
        spectra = layer_pp(host, layer, thickness, tilts, azimuths, hertz)
    else:
        delays = 2 * thickness * np.cos(np.radians(tilts[..., None])) / parameters.vp
        spectra = top[..., None] * (1 - np.exp(-2j * np.pi * hertz * delays))
    lags = np.fft.fftfreq(count) * count * interval
    spectra = spectra * np.fft.rfft(ricker(lags, wavelet.peak_hz))[: len(hertz)].real * 2 / count
    # A time after the top shrinks with the cosine, once moveout is undone.
    shrinking = np.cos(np.radians(angles)) if wavelet.stretched else np.ones(len(angles))

    def waveforms(times: Floats) -> Floats:
        """At times (angles, n) from the top."""
        return (spectra @ np.exp(2j * np.pi * hertz[:, None] * times[:, None])).real

    nearest = np.abs(angles[:, None] - wavelet.angles_deg).argmin(axis=0)
    steps = np.arange(-2 * _SAMPLES_A_PERIOD, 2 * _SAMPLES_A_PERIOD + 1)
    stack = waveforms(np.outer(shrinking, steps * interval))[nearest].mean(axis=(0, 1))
    pick = (first_lobe(stack, -steps[0], _SAMPLES_A_PERIOD) + steps[0]) * interval
    half = len(wavelet.weights) // 2
    windows = waveforms(pick * shrinking[:, None] + np.arange(-half, half + 1) * wavelet.interval_s)
    stack = windows[nearest].mean(axis=(0, 1))
    return windows @ wavelet.weights * stack[half] / (stack @ wavelet.weights)
