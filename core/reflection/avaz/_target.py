"""A first look at a few patches of traces: where the reflector is, and how it moves out."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._seismic import Seismic, Traces
from fracscope.core.data._time_depth import TimeDepth
from fracscope.core.reflection.avaz._kernels import moveout_power
from fracscope.core.reflection.avaz._moveout import rms_velocities
from fracscope.core.reflection.avaz._parameters import AvazParameters
from fracscope.core.reflection.avaz._picking import dominant_period

_PATCHES, _PATCH_TRACES, _CANDIDATES = 6, 250, 20_000
# Stacking velocities to try, as shares of the host's.
_SHARES, _FINE_SHARES = np.geomspace(0.3, 1.3, 50), np.linspace(0.97, 1.03, 13)
_ALIKE = 0.1


@dataclass(frozen=True)
class Target:
    """`flat` says that the gathers were corrected already. `period` is in samples."""

    time_s: float
    period: float
    flat: bool
    model: TimeDepth
    description: str


def overburden(gathers: Seismic, parameters: AvazParameters, speed: float) -> TimeDepth:
    """As given, or else uniform from the sources down."""
    depths = (
        np.zeros(1) if gathers.sources is None else gathers.sources[:: len(gathers) // 1000 + 1, 0]
    )
    datum = float(np.nanmedian(depths)) if np.isfinite(depths).any() else 0.0
    return parameters.time_depth or TimeDepth.uniform(speed, datum)


def find_target(
    gathers: Seismic,
    rows: Indices,
    parameters: AvazParameters,
    span_s: tuple[float, float],
    progress: Progress,
) -> Target:
    """The strongest reflector within a span of time."""
    times, interval = gathers.times_s, gathers.interval_s
    allowed = (
        (times >= span_s[0] - interval / 2) & (times <= span_s[1] + interval / 2) & (times > 0)
    )
    if not allowed.any():
        raise InputError(
            f"The traces run from {times[0]:g} to {times[-1]:g} s, and the reflector is looked for "
            f"at {span_s[0]:.3g} to {span_s[1]:.3g} s; correct the time (--time) or the region."
        )
    patches = [
        (_tamed(gathers.read(own)), gathers.offsets_m[own]) for own in _patches(gathers, rows)
    ]
    mute = np.tan(np.radians(parameters.max_angle)) * parameters.vp * interval

    def power(speeds: Floats | float, even: bool = False) -> Floats:
        lags, total = (
            np.broadcast_to(1 / (speeds * interval), times.shape).copy(),
            np.zeros(len(times)),
        )
        for traces, offsets in patches:
            moveout_power(traces, times[0] / interval, offsets, lags, mute, even, total)
        return total

    anywhere: list[float] = []  # each trial's best stack, at any time

    def strength(speeds: Floats | float, even: bool = True) -> float:
        found = uniform_filter1d(power(speeds, even), 5)
        anywhere.append(float(found.max()))
        return float(found[allowed].max())

    # At one offset, any velocity stacks as well as any other.
    alike = all(np.ptp(offsets) <= _ALIKE * offsets.max() for _, offsets in patches)
    speeds: Floats | float = np.inf
    if parameters.nmo != "done" and parameters.time_depth:
        speeds = rms_velocities(parameters.time_depth, times)
    elif parameters.nmo != "done":
        speeds = parameters.vp
        if not alike:
            progress(0, "Finding the reflector")
            speeds = float(max(speeds * _SHARES, key=strength))
            progress(0.5, "Finding the reflector")
            speeds = float(max(speeds * _FINE_SHARES, key=lambda own: strength(own, even=False)))
    flat = parameters.nmo == "done" or (alike and not parameters.nmo)
    if not (flat or parameters.nmo):
        # A stronger reflector that is clearly flat settles it for a weak one too.
        flat = strength(speeds) <= strength(np.inf) or anywhere[-1] > 2 * max(anywhere[:-1])
    best = power(np.inf if flat else speeds)
    if not best[allowed].any():
        raise InputError("No trace is live at those times and angles; widen them (--max-angle).")
    sample = int(np.where(allowed, uniform_filter1d(best, 5), -1).argmax())

    traces, offsets = max(patches, key=lambda patch: float(np.abs(patch[0][:, sample].sum())))
    delays = np.hypot(
        times[sample], offsets / (np.inf if flat else np.broadcast_to(speeds, times.shape)[sample])
    )
    reach = int(np.clip(0.1 / interval, 48, 400))
    lags = np.arange(-reach, reach + 1) * interval
    near = offsets <= max(mute * times[sample] / interval, offsets.min())
    stack = sum(
        np.interp(delay + lags, times, trace, 0, 0)
        for delay, trace in zip(delays[near], traces[near], strict=True)
    )
    speed = parameters.vp if flat or parameters.time_depth else float(np.mean(speeds))
    model = overburden(gathers, parameters, speed)
    source = "the host's Vp" if alike else "the best stacking velocity"
    basis = model.name if parameters.time_depth else f"{speed:.0f} m/s, {source}"
    description = "already corrected" if flat else f"corrected with {basis}"
    if alike and not parameters.nmo:
        description = "taken as corrected, since the offsets are too alike to tell (--nmo)"
    return Target(
        float(times[sample]), dominant_period(np.asarray(stack)), flat, model, description
    )


def _patches(gathers: Seismic, rows: Indices) -> list[Indices]:
    """Neighbouring traces, over which a reflector is nearly level."""
    rng = np.random.default_rng(0)
    if len(rows) <= _PATCH_TRACES:
        return [rows]
    places, patches = gathers.midpoints[rows], []
    some = places[rng.integers(len(rows), size=_CANDIDATES)]
    centres = [some[np.linalg.norm(some - some.mean(axis=0), axis=1).argmin()]]
    centres += [(centres[0] + 2 * place) / 3 for place in some[: _PATCHES - 1]]
    # Traces of one bin tie, and the first of them might all be near offsets.
    jitter = 1e-3 * rng.random(len(rows))
    for north, east in centres:
        distances = np.abs(places[:, 0] - north) + np.abs(places[:, 1] - east) + jitter
        patches.append(np.sort(rows[np.argpartition(distances, _PATCH_TRACES)[:_PATCH_TRACES]]))
    return patches


def _tamed(traces: Traces) -> Traces:
    """With wild traces scaled down, so that none outweighs a reflector."""
    traces = np.nan_to_num(traces, nan=0, posinf=0, neginf=0)
    peaks = np.abs(traces).max(axis=1, keepdims=True)
    limit = 5 * np.median(peaks)
    return (traces * (limit / np.maximum(peaks, limit + 1e-30))).astype(np.float32)
