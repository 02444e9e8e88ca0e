"""numba kernels for rays in a 1D model.

A leg is a row of thickness, velocity on entry and velocity on exit; the velocity is linear between.
"""

import numpy as np
from numba import njit

from fracscope.core.data._arrays import Floats

_kernel = njit(cache=True, nogil=True, error_model="numpy")
_HALVINGS = 50
# Turning depths tried in each leg, between which rays are bracketed.
_TRIALS = 6


@_kernel
def cross_leg(thickness: float, entry: float, exit: float, slowness: float) -> tuple[float, float]:
    """The horizontal distance and the time of a ray with this horizontal slowness."""
    if thickness == 0:
        return 0.0, 0.0
    first = np.sqrt(max(1 - (slowness * entry) ** 2, 1e-30))
    last = np.sqrt(max(1 - (slowness * exit) ** 2, 1e-30))
    distance = slowness * thickness * (entry + exit) / (first + last)
    if abs(exit - entry) < 1e-9 * entry:
        return distance, 2 * thickness / (entry * (first + last))
    return distance, thickness / (exit - entry) * np.log(exit * (1 + first) / (entry * (1 + last)))


@_kernel
def _cross(legs: Floats, slowness: float) -> tuple[float, float]:
    distance = time = 0.0
    for row in range(len(legs)):
        across, during = cross_leg(legs[row, 0], legs[row, 1], legs[row, 2], slowness)
        distance, time = distance + across, time + during
    return distance, time


@_kernel
def direct_ray(legs: Floats, fastest: float, offset: float) -> tuple[float, float]:
    """Time and slowness. What the legs cannot span is run level at the fastest velocity."""
    low, high = 0.0, 1 / fastest
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if _cross(legs, middle)[0] < offset:
            low = middle
        else:
            high = middle
    distance, time = _cross(legs, low)
    return time + low * (offset - distance), low


@_kernel
def _turn_in(between: Floats, beyond: Floats, row: int, speed: float) -> tuple[float, float, float]:
    """Distance, time and depth into leg `row` of the ray that turns there at this velocity."""
    thickness, entry, exit = beyond[row, 0], beyond[row, 1], beyond[row, 2]
    depth = thickness * (speed - entry) / (exit - entry) if speed > entry else 0.0
    once, twice = _cross(between, 1 / speed), _cross(beyond[:row], 1 / speed)
    last = cross_leg(depth, entry, speed, 1 / speed)
    return once[0] + 2 * (twice[0] + last[0]), once[1] + 2 * (twice[1] + last[1]), depth


@_kernel
def turning_ray(
    between: Floats, beyond: Floats, fastest: float, offset: float, to_beat: float
) -> tuple[float, float, float]:
    """Time, slowness and reach of the quickest ray that turns or runs level in `beyond`.

    The time is `to_beat` if there is none quicker.
    """
    best, passed = (to_beat, 0.0, 0.0), 0.0
    for row in range(len(beyond)):
        entry, top = beyond[row, 1], max(beyond[row, 1], beyond[row, 2])
        if top > fastest:
            slowest = max(entry, fastest)
            previous, was_short = slowest, False
            for trial in range(_TRIALS + 1 if top > slowest else 1):
                speed = turning = slowest + (top - slowest) * (trial / _TRIALS) ** 2
                distance, time, depth = _turn_in(between, beyond, row, speed)
                short = distance <= offset
                if was_short and not short:
                    turning, too_fast = previous, speed
                    for _ in range(_HALVINGS):
                        middle = (turning + too_fast) / 2
                        if _turn_in(between, beyond, row, middle)[0] <= offset:
                            turning = middle
                        else:
                            too_fast = middle
                    distance, time, depth = _turn_in(between, beyond, row, turning)
                time += (offset - distance) / turning
                if (short or was_short) and time < best[0]:
                    best = (time, 1 / turning, passed + depth)
                previous, was_short = speed, short
            fastest = top
        passed += beyond[row, 0]
    return best
