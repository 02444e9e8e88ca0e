"""The reflection sample's synthetic logs, sonic waveforms and borehole images."""

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.signal import lfilter

from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture, pole_of
from fracscope.core.data._log import CALIPER, DENSITY, VP, VS, VS_SLOW, Curve, DepthArray, Log
from fracscope.core.data._seismic import Seismic
from fracscope.core.data._well import Wells
from fracscope.core.elasticity._fluids import Fluid
from fracscope.core.project._project import Step, run_step
from fracscope.core.reflection._layers import Rock, hti_layer, hti_parameters
from fracscope.core.reflection.logs._parameters import SimulationParameters, TieParameters
from fracscope.sample_projects import _reflection_site as site
from fracscope.sample_projects._checks import Check

DIAMETER_M = 0.216
# Metres below the zone's top, strike, dip, and whether it is open.
_FRACTURES = (
    (1.2, 146.0, 74.0, False),
    (3.1, 155.0, 79.0, False),
    (5.0, 150.0, 76.0, True),
    (6.6, 143.0, 81.0, True),
    (8.9, 158.0, 71.0, False),
    (10.6, 149.0, 78.0, True),
    (12.3, 152.0, 82.0, False),
    (13.9, 147.0, 73.0, False),
)
_STEP_M, _CORRELATION_M = 0.1, 0.35
# The host's standard deviations as shares, for Vp, Vs, density and slow Vs, and their correlations.
_SPREADS = np.array([0.007, 0.009, 0.005, 0.009])
_CORRELATIONS = np.array(
    [[1, 0.7, 0.4, 0.7], [0.7, 1, 0.3, 0.9], [0.4, 0.3, 1, 0.3], [0.7, 0.9, 0.3, 1]]
)
_RECEIVER_M, _SONIC_INTERVAL_S, _STONELEY_M_S = 3.0, 1e-5, 1400.0


def logs() -> Log:
    random = np.random.default_rng(3)
    depths = np.round(np.arange(2100 + _STEP_M / 2, 2500, _STEP_M), 3)
    memory = np.exp(-_STEP_M / _CORRELATION_M)
    white = random.standard_normal((len(depths), 4)) @ np.linalg.cholesky(_CORRELATIONS).T
    varied = 1 + _SPREADS * lfilter([np.sqrt(1 - memory**2)], [1, -memory], white, axis=0)
    rock = Rock(site.VP_M_S, site.VS_M_S, site.DENSITY_KG_M3)
    cracks = site.CRACK_DENSITY, site.STRIKE_DEG, site.FLUID_MODULUS_PA, site.ASPECT_RATIO
    zone = hti_parameters(hti_layer(rock, *cracks), site.STRIKE_DEG)
    inside = (depths > site.TOP_M) & (depths < site.TOP_M + site.THICKNESS_M)
    cracked = zone.vp, zone.vs_fast, rock.density, zone.vs_slow
    means = np.where(inside[:, None], cracked, (rock.vp, rock.vs, rock.density, rock.vs))
    vp, vs, density, slow = (means * varied).T
    gaping = sum(
        np.exp(-(((depths - site.TOP_M - below) / 0.3) ** 2))
        for below, _, _, is_open in _FRACTURES
        if is_open
    )
    curves = {
        VP: Curve(vp, "m/s"),
        VS: Curve(vs, "m/s"),
        VS_SLOW: Curve(slow, "m/s"),
        DENSITY: Curve(density * (1 - 0.05 * gaping), "kg/m³"),
        CALIPER: Curve(DIAMETER_M + random.normal(0, 3e-4, len(depths)), "m"),
    }
    arrays = (
        _waveforms(depths, vp, slow, inside.astype(float) + 2 * gaping, random),
        *_images(random),
    )
    name = site.wells().wells[0].name
    return Log(f"{name} logs", depths, curves, arrays, name, DIAMETER_M, synthetic=True)


def image_picks() -> list[Fracture]:
    """The fractures that the images show."""
    well = site.wells().wells[0]
    return [
        Fracture.disc(
            well.frame, well.at(depth := site.TOP_M + below), pole_of(strike, dip), 50.0,
            name=f"{well.name} {depth:.2f} m", origin="log", well=well.name,
            measured_depth_m=depth, note="open" if is_open else "closed", synthetic=True,
        )
        for below, strike, dip, is_open in _FRACTURES
    ]  # fmt: skip


def _waveforms(
    depths: Floats, vp: Floats, vs: Floats, damage: Floats, random: np.random.Generator
) -> DepthArray:
    """P, S and Stoneley pulses at one receiver. Fractures delay them, and take their energy."""
    rows = np.flatnonzero(np.abs(depths - site.TOP_M - site.THICKNESS_M / 2) < 60)[::2]
    span = np.ones(count := round(_RECEIVER_M / _STEP_M)) / count
    times = _SONIC_INTERVAL_S * np.arange(320)
    loss = np.convolve(damage, span, "same")[rows, None]
    values = random.normal(0, 0.015, (len(rows), len(times)))
    waves = (vp, 12e3, 0.25, 0.3), (vs, 8e3, 0.6, 0.5), (0 * vp + _STONELEY_M_S, 3e3, 1.0, 1.2)
    for speed, hertz, size, absorption in waves:
        arrival = _RECEIVER_M * np.convolve(1 / speed, span, "same")[rows, None]
        cycles = hertz * (times - arrival) - 1.5
        values += size * np.exp(-absorption * loss - cycles**2) * np.cos(2 * np.pi * cycles)
    return DepthArray(
        "sonic", "waveforms", depths[rows], values.astype(np.float32), interval_s=_SONIC_INTERVAL_S
    )


def _images(random: np.random.Generator) -> tuple[DepthArray, DepthArray]:
    """Hung from north. All fractures weaken the echo, and the open ones also delay it."""
    depths = site.TOP_M + np.arange(-500, 100 * site.THICKNESS_M + 500, dtype=float) / 100
    turn = np.radians(np.arange(0, 360, 2.5))
    shape = len(depths), len(turn)
    grain = gaussian_filter(random.standard_normal(shape), 1.2, mode="wrap")
    amplitude = 1 + 0.3 * grain + 0.05 * np.cos(turn - 1)
    travel_time = 120 + 1.2 * np.cos(turn - 4) + random.normal(0, 0.4, shape)
    for below, strike, dip, is_open in _FRACTURES:
        down_dip = DIAMETER_M / 2 * np.cos(turn - np.radians(strike + 90))
        trace = site.TOP_M + below + down_dip * np.tan(np.radians(dip))
        across = (depths[:, None] - trace) * np.cos(np.radians(dip))
        line = np.exp(-((across / (0.008 if is_open else 0.005)) ** 2))
        amplitude *= 1 - (0.8 if is_open else 0.5) * line
        travel_time += 5 * is_open * line
    return (
        DepthArray("amplitude", "amplitude", depths, amplitude.astype(np.float32)),
        DepthArray("travel time", "travel time", depths, travel_time.astype(np.float32), "µs"),
    )


def log_steps(
    log: Log, wells: Wells, stack: Seismic, progress: Progress = no_progress
) -> list[Step]:
    tie = TieParameters(time_depth=site.CHECK_SHOTS, well=wells.wells[0].name)
    simulation = SimulationParameters(
        strike=site.STRIKE_DEG,
        frequency=site.PEAK_HZ,
        fluid=Fluid("steam", fluid_modulus=site.FLUID_MODULUS_PA),
        aspect_ratio=site.ASPECT_RATIO,
    )
    return [
        run_step("well-tie", (log, wells, stack), tie, None, progress_between(progress, 0, 0.3)),
        run_step("simulated-logs", (log,), simulation, None, progress_between(progress, 0.3, 1)),
    ]


def log_checks(steps: list[Step]) -> list[Check]:
    found = {step.method: step for step in steps}
    tie, simulated = found["well-tie"].result, found["simulated-logs"].result
    sample_s, truth = float(tie.times_s[1] - tie.times_s[0]), site.CRACK_DENSITY
    return [
        Check("tie_shift_s", 0.0, tie.match.shift_s, sample_s),
        Check("zone_top_m", site.TOP_M, simulated.top_m, 1.0),
        Check("zone_bottom_m", site.TOP_M + site.THICKNESS_M, simulated.bottom_m, 1.0),
        Check("log_crack_density", truth, simulated.fit.crack_density, 0.15 * truth),
    ]
