"""A pulse through the sample at each temperature."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from fracscope.core._progress import Progress, no_progress
from fracscope.core._threads import in_threads
from fracscope.core.coda.heating._kernels import ORDER
from fracscope.core.coda.heating._lagrange import interpolation
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.core.coda.heating._plan import BATCH, Plan
from fracscope.core.coda.heating._solver import DOWN, EAST, Body, Point, Waves
from fracscope.core.data._arrays import Floats

_PARTS = {"axial": (DOWN,), "lateral": (EAST,), "both": (DOWN, EAST)}
# The longest that a solver runs between looks at whether it is cancelled.
_STINT_S = 0.1
_MOST_FRAMES, _MOVIE_CROSSINGS = 120, 3


def source_of(parameters: HeatingParameters) -> Point:
    return 0.0, parameters.source_position, DOWN


def receivers_of(parameters: HeatingParameters) -> list[Point]:
    shares = (np.arange(parameters.receivers) + 0.5) / parameters.receivers
    return [(1.0, share, part) for share in shares for part in _PARTS[parameters.component]]


def record(
    body_of: Callable[[int], Body], parameters: HeatingParameters, plan: Plan, progress: Progress
) -> NDArray[np.float32]:
    """(records, channels, samples): particle velocity in m/s, for a peak force of 1 N/m."""
    count, stint = len(plan.edges_c), max(int(_STINT_S / plan.seconds_a_sample), 1)
    traces = np.zeros((count, plan.channels, plan.samples), np.float32)
    for first in range(0, count, BATCH):
        batch = range(first, min(first + BATCH, count))
        solvers = [_solver(body_of(number), parameters, plan) for number in batch]
        for start in range(1, plan.samples, stint):
            done = (first + len(batch) * start / plan.samples) / count
            progress(done, stage := "Sending waves through the sample")
            stop = min(start + stint, plan.samples)
            advance = partial(Waves.advance, forces=_ricker(parameters, plan, start, stop))
            parts = in_threads(advance, solvers, no_progress, stage)
            traces[first : batch.stop, :, start:stop] = np.swapaxes(parts, 1, 2)
    return traces


def film(
    body: Body,
    parameters: HeatingParameters,
    plan: Plan,
    shares: tuple[Floats, Floats],
    progress: Progress,
) -> tuple[Floats, Floats]:
    """The frames' times from the source's peak, and the axial velocity at `shares` of the body."""
    crossing = max(parameters.height, parameters.width) / np.min(body.vs)
    samples = min(int((plan.zero_s + _MOVIE_CROSSINGS * crossing) / plan.interval_s), plan.samples)
    stride, waves, frames = -(-samples // _MOST_FRAMES), _solver(body, parameters, plan), []
    down, across = map(partial(interpolation, ORDER), plan.elements, shares)
    ends = np.arange(stride, samples, stride)
    for end in ends.tolist():
        progress(end / samples, "Filming the waves")
        waves.advance(_ricker(parameters, plan, end + 1 - stride, end + 1))
        frames.append(down @ waves.velocity[DOWN] @ across.T)
    return ends * plan.interval_s - plan.zero_s, np.array(frames)


def _solver(body: Body, parameters: HeatingParameters, plan: Plan) -> Waves:
    return Waves(body, plan.step_s, source_of(parameters), receivers_of(parameters))


def _ricker(parameters: HeatingParameters, plan: Plan, start: int, stop: int) -> Floats:
    """(samples, steps): the force at the middle of each step that leads to these samples.

    Its first and second integrals both end at zero, so the free sample is left where it was.
    """
    steps = np.arange((start - 1) * plan.steps_a_sample, (stop - 1) * plan.steps_a_sample)
    phase = (np.pi * parameters.frequency * ((steps + 0.5) * plan.step_s - plan.zero_s)) ** 2
    # Cut off before its tail turns to denormal numbers, which are slow.
    force = np.where(phase < 50, (1 - 2 * phase) * np.exp(-phase.clip(0, 50)), 0.0)
    return force.reshape(-1, plan.steps_a_sample)
