"""Synthetic split shear waves, made by Fourier shifts with none of the code under test."""

import numpy as np

from fracscope.core.data._record import Record

START = np.datetime64("2020-01-01T00:00:00", "us")


def at(seconds):
    return START + np.timedelta64(round(seconds * 1e6), "us")


def ricker(cycles):
    phase = (np.pi * (cycles - 1)) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


def damped_sine(cycles):
    after = np.maximum(cycles, 0)
    return after * np.exp(-2 * after) * np.sin(2 * np.pi * after)


def gabor(cycles):
    return np.exp(-(((cycles - 1.5) / 0.9) ** 2)) * np.sin(2 * np.pi * cycles)


# Functions of the cycles since the onset, and how many cycles each lasts.
WAVELETS = {"ricker": (ricker, 2), "damped sine": (damped_sine, 3), "gabor": (gabor, 3)}


def ray_axes(azimuth_deg, incidence_deg):
    """The ray's direction, SV and SH, each north, east and down."""
    azimuth, incidence = np.radians([azimuth_deg, incidence_deg])
    level = np.array([np.cos(azimuth), np.sin(azimuth), 0])
    along = np.sin(incidence) * level - np.cos(incidence) * np.array([0, 0, 1])
    right = np.cross([0, 0, 1], level)
    return along, np.cross(along, right), right


def split_record(
    fast_deg,
    delay_s,
    polarisation_deg,
    *,
    snr=np.inf,
    seed=0,
    frequency=20.0,
    rate=500.0,
    onset_s=1.0,
    duration_s=2.0,
    wavelet="ricker",
    noise_band=(0.25, 2.5),
    ray=(0, 0),
):
    """Angles run from SV to SH across the `ray` (azimuth, incidence): by default, from north.

    `snr` is the unsplit wave's rms while it lasts, over the noise's on each component. The noise is
    flat within `noise_band`, in multiples of `frequency`, so no filter can part it from the wave.
    """
    count = round(duration_s * rate)
    shape, cycles = WAVELETS[wavelet]
    wave = shape((np.arange(count) / rate - onset_s) * frequency)
    wave /= np.sqrt(np.sum(wave**2) * frequency / (cycles * rate))
    hertz = np.fft.rfftfreq(count, 1 / rate)
    late = np.fft.irfft(np.fft.rfft(wave) * np.exp(-2j * np.pi * hertz * delay_s), count)
    _, sv, sh = ray_axes(*ray)
    fast, turn = np.radians([fast_deg, polarisation_deg - fast_deg])
    motion = np.outer(np.cos(fast) * sv + np.sin(fast) * sh, np.cos(turn) * wave)
    motion += np.outer(np.cos(fast) * sh - np.sin(fast) * sv, np.sin(turn) * late)
    white = np.fft.rfft(np.random.default_rng(seed).standard_normal((3, count)))
    passed = (hertz >= noise_band[0] * frequency) & (hertz <= noise_band[1] * frequency)
    noise = np.fft.irfft(white * passed, count)
    return Record("SYN", START, 1 / rate, motion + noise / (snr * noise.std()), synthetic=True)


def degrees_apart(first, second):
    """Between two axes."""
    return np.abs((np.subtract(first, second) + 90) % 180 - 90)


def hudson_splitting(directions, strike_deg, density, dip_deg=90.0, dry=False, vp_over_vs=1.73):
    """Fast vectors and relative delays for thin cracks, by Hudson's first-order stiffness."""
    lame = vp_over_vs**2 - 2  # the shear modulus is 1
    strike, dip = np.radians([strike_deg, dip_deg])
    normal = ray_axes(np.degrees(strike) + 90, np.degrees(dip))[0]
    one, nn = np.eye(3), np.outer(normal, normal)
    shearing = 16 * (lame + 2) / (3 * (3 * lame + 4))
    opening = 4 * (lame + 2) / (3 * (lame + 1)) if dry else 0
    # The traction on a crack for each unit strain, parted into its normal and its shear.
    pressing = lame * one + 2 * nn
    sliding = np.einsum("ai,j->aij", one - nn, normal)
    sliding = sliding + sliding.transpose(0, 2, 1)
    stiffness = lame * np.einsum("ij,kl->ijkl", one, one)
    stiffness += np.einsum("ik,jl->ijkl", one, one) + np.einsum("il,jk->ijkl", one, one)
    stiffness -= density * opening * np.einsum("ij,kl->ijkl", pressing, pressing)
    stiffness -= density * shearing * np.einsum("aij,akl->ijkl", sliding, sliding)
    moduli, vectors = np.linalg.eigh(
        np.einsum("ijkl,nj,nl->nik", stiffness, directions, directions)
    )
    return vectors[:, :, 1], np.sqrt(moduli[:, 1] / moduli[:, 0]) - 1


def noisy_rays(strike_deg, density, *, seed=0, count=100, cone_deg=45, outliers=0.1, **cracks):
    """The five arrays of a fracture-set fit, with errors of about 8° and 15 % (one sigma).

    A share of the rays have skipped a cycle: their delay is too long, and half swap fast for slow.
    """
    random = np.random.default_rng(seed)
    tilts = np.degrees(np.arccos(random.uniform(np.cos(np.radians(cone_deg)), 1, count)))
    azimuths = random.uniform(0, 360, count)
    directions = np.array([ray_axes(*ray)[0] for ray in zip(azimuths, tilts, strict=True)])
    fast, delays = hudson_splitting(directions, strike_deg, density, **cracks)
    angle_errors = 8 * random.uniform(0.5, 1.5, count)
    delay_errors = 0.15 * delays.mean() * random.uniform(0.5, 1.5, count)
    skipped = random.random(count) < outliers
    turns = np.radians(
        random.normal(0, angle_errors) + 90 * skipped * random.integers(2, size=count)
    )
    delays = random.normal(delays, delay_errors) + skipped * random.uniform(1, 2, count) * density
    turns += np.pi / 2 * (delays < 0)
    fast = np.cos(turns)[:, None] * fast + np.sin(turns)[:, None] * np.cross(directions, fast)
    return directions, fast, np.abs(delays), 1.96 * angle_errors, 1.96 * delay_errors
