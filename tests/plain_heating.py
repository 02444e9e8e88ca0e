"""Closed forms for the heated sample's waves, and the solver's errors against them."""

import numpy as np
from scipy.special import hankel2

from fracscope.core.coda.heating._lagrange import node_shares
from fracscope.core.coda.heating._solver import DOWN, EAST, Body, Waves

VP, VS, DENSITY, FREQUENCY = 4890.0, 2700.0, 2800.0, 2e5


def ricker(times):
    phase = (np.pi * (FREQUENCY * times - 1.5)) ** 2
    return (1 - 2 * phase) * np.exp(-phase.clip(0, 60))


def placed(down, across, size, bend):
    """Shares of a rectangle as points in it. Bending moves no point off or onto an edge."""
    z = down + bend * np.sin(np.pi * down) * np.cos(2.3 * np.pi * across)
    x = across + bend * np.sin(np.pi * across) * np.sin(1.7 * np.pi * down + 1)
    return np.array([size[0] * z, size[1] * x])


def bent_body(size, elements, bend):
    shares = np.meshgrid(*(node_shares(4, count) for count in elements), indexing="ij")
    return Body(placed(*shares, size, bend), VP, VS, DENSITY)


def send_pulse(waves, step, count):
    """The times, and the receivers' traces."""
    times = step * np.arange(1, count + 1)
    return times, waves.advance(ricker(times - step / 2)[:, None]).T


def line_force_velocity(offset, times):
    """Down and east, in boundless rock, from a downward line force of one Ricker wavelet."""
    count, distance = 16 * len(times), np.hypot(*offset)
    omega = 2 * np.pi * np.fft.rfftfreq(count, times[1] - times[0])[1:]
    s, p, way = omega * distance / VS, omega * distance / VP, np.asarray(offset) / distance
    same = hankel2(0, s) - hankel2(1, s) / s + (VS / VP) ** 2 * hankel2(1, p) / p
    along = hankel2(2, s) - (VS / VP) ** 2 * hankel2(2, p)
    green = (np.outer([1, 0], same) + np.outer(way * way[0], along)) / (4j * DENSITY * VS**2)
    spectrum = 1j * omega * green * np.fft.rfft(ricker(times), count)[1:]
    return np.fft.irfft(np.pad(spectrum, ((0, 0), (1, 0))), count)[:, : len(times)]


def line_force_error(bend, elements=36, step=2.5e-8):
    """The worst misfit as a share of the peak, two S wavelengths out, before any echo.

    The elements are those of the paper's sample at the default settings, 3.3 mm.
    """
    size, source = (0.12, 0.12), (0.49, 0.505)
    points = [(0.71, 0.51), (0.65, 0.66), (0.5, 0.28), (0.3, 0.41)]
    receivers = [(*point, part) for point in points for part in (DOWN, EAST)]
    waves = Waves(bent_body(size, (elements, elements), bend), step, (*source, DOWN), receivers)
    times, found = send_pulse(waves, step, round(2.05e-5 / step))
    offsets = [placed(*point, size, bend) - placed(*source, size, bend) for point in points]
    true = np.array([line_force_velocity(offset, times) for offset in offsets])
    misfits = np.abs(found.reshape(true.shape) - true).max(axis=(1, 2))
    return float(np.max(misfits / np.abs(true).max(axis=(1, 2))))


def energy_drift(steps):
    """The most that a bent, uneven sample's energy strays once its source is still."""
    even = bent_body((0.04, 0.02), (12, 6), 0.04)
    uneven = 1 + 0.1 * np.random.default_rng(0).uniform(-1, 1, (2, *even.positions.shape[1:]))
    body = Body(even.positions, VP * uneven[0], VS * uneven[0], DENSITY * uneven[1])
    waves = Waves(body, 4e-8, (0.0, 0.37, DOWN), [(0.0, 0.37, DOWN)])
    times, (velocity,) = send_pulse(waves, 4e-8, 500)
    work = 4e-8 * ricker(times - 2e-8) @ (velocity + np.append(0, velocity[:-1])) / 2
    energies = []
    for _ in range(10):
        waves.advance(np.zeros((1, steps // 10)))
        energies.append(waves.energy())
    return float(np.ptp(energies) / work), float(energies[0] / work - 1)
