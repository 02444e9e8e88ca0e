"""Synthetic codas whose mean free path is known: by the diffusion formula, or by a random walk."""

from typing import Any

import numpy as np

from fracscope.core.coda.scattering._analysis import fit_scattering
from fracscope.core.coda.scattering._parameters import ScatteringParameters
from fracscope.core.data._series import TraceSeries

# The granite of the paper, in an unbounded block, at 1 to 3 MHz.
SPEED, PATH, ABSORPTION, DISTANCE = 2700.0, 0.004, 0.2, 0.04
INTERVAL, ZERO, BAND = 1e-7, 5e-5, (1e6, 3e6)
TIMES = INTERVAL * np.arange(4000) - ZERO


def diffusion(distance: float, dimensions: int = 3, absorption: float = ABSORPTION) -> Any:
    """The heat kernel, damped."""
    t, diffusivity = np.maximum(TIMES, 1e-12), SPEED * PATH / dimensions
    spread = (4 * np.pi * diffusivity * t) ** (-dimensions / 2)
    return spread * np.exp(-(distance**2) / (4 * diffusivity * t) - SPEED * t / absorption)


def random_walk(rng: Any, distances: Any, dimensions: int, walkers: int = 30_000) -> Any:
    """The density of walkers that turn at random after exponential flights. No formula is used."""
    times = np.arange(0, TIMES[-1] + 4e-6, 2e-6)
    counts = np.zeros((len(distances), len(times)))
    places, headings = np.zeros((2, walkers, dimensions))
    flights = np.zeros(walkers)
    for step in range(1, len(times)):
        left, moving = np.full(walkers, SPEED * times[1]), np.arange(walkers)
        while len(moving):
            turning = moving[flights[moving] == 0]
            fresh = rng.normal(size=(len(turning), dimensions))
            headings[turning] = fresh / np.linalg.norm(fresh, axis=1, keepdims=True)
            flights[turning] = rng.exponential(PATH, len(turning))
            gone = np.minimum(flights[moving], left[moving])
            places[moving] += gone[:, None] * headings[moving]
            flights[moving] -= gone
            left[moving] -= gone
            moving = moving[left[moving] > 0]
        radii = np.linalg.norm(places, axis=1)
        counts[:, step] = [np.sum(np.abs(radii / far - 1) < 0.04) for far in distances]
    density = counts * np.exp(-SPEED * times / ABSORPTION)
    return np.array([np.interp(TIMES, times, own) for own in density])


def speckle(rng: Any, shape: tuple[int, ...], band: tuple[float, float] = BAND) -> Any:
    hertz = np.fft.rfftfreq(len(TIMES), INTERVAL)
    spectra = np.fft.rfft(rng.normal(size=(*shape, len(TIMES))))
    waves = np.fft.irfft(spectra * ((hertz > band[0]) & (hertz < band[1])))
    return waves / waves.std()


def coda(
    rng: Any, energies: Any, noise: float = 0.01, components: int = 1,
    band: tuple[float, float] = BAND, lead: bool = True,
) -> TraceSeries:  # fmt: skip
    """One sensor for each row of energies. `noise` is a share of the peak's amplitude."""
    shapes = np.repeat(np.atleast_2d(energies), components, axis=0)
    shapes = np.sqrt(shapes / shapes.max(axis=1, keepdims=True))
    count = len(shapes)
    traces = shapes * speckle(rng, (count,), band) + noise * speckle(rng, (count,), band)
    names = tuple(f"S{number // components + 1}" for number in range(count))
    traces, zero = (traces, ZERO) if lead else (traces[:, TIMES > -INTERVAL / 2], 0.0)
    return TraceSeries("block", traces[None], INTERVAL, zero, sensors=names, synthetic=True)


def settings(**changes: Any) -> ScatteringParameters:
    place = {} if "distances" in changes else {"distance": DISTANCE}
    usual: dict[str, Any] = {"window_start": 0.0, "window_end": 3.4e-4, "speed": SPEED, **place}
    return ScatteringParameters(**usual | changes)


def trials(
    count: int, energies: Any, parameters: ScatteringParameters, **recording: Any
) -> dict[str, float]:
    """Errors as shares of the truth, and how often the 95 % intervals hold it."""
    rng = np.random.default_rng(1)
    fits = [fit_scattering(coda(rng, energies, **recording), parameters) for _ in range(count)]
    figures = {}
    for name, truth, found in (
        ("path", PATH, [fit.mean_free_path_m for fit in fits]),
        ("absorption", ABSORPTION, [fit.absorption_length_m for fit in fits]),
    ):
        errors = np.array([own.value / truth - 1 for own in found if own.resolved] or [np.nan])
        figures |= {
            f"{name}_bias": float(np.median(errors)),
            f"{name}_95": float(np.quantile(np.abs(errors), 0.95)),
            f"{name}_covered": float(np.mean([own.low <= truth <= own.high for own in found])),
            f"{name}_resolved": float(np.mean([own.resolved for own in found])),
        }
    return figures
