"""Points between the nodes, read and driven through a windowed sinc."""

from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.waves.solver._layout import FIELDS, NN, STAGGER, Layout, Singles
from fracscope.core.waves.solver._rows import Strip
from fracscope.core.waves.solver._simd import LANES, load, moved, pointer, splat, store, total

_WIDTH, _KAISER = 8, 5.5


class Probes(NamedTuple):
    """Each is one field at one point. `NN` is read as the stress's trace, and driven as inflow."""

    # The field, and the first plane, row and block of the window.
    corners: NDArray[np.int64]
    # Two vectors along east, and then the weights down and north.
    weights: Singles
    # Those that reach plane z are listed[starts[z]:starts[z + 1]].
    starts: NDArray[np.int64]
    listed: NDArray[np.int64]
    # Step, probe.
    values: Singles


def probes_at(layout: Layout, nodes: Floats, fields: Indices, values: Singles | int) -> Probes:
    """Sources of `values`, or receivers for so many steps. `nodes` count from the model's first."""
    places = nodes + layout.pads - np.array(STAGGER)[fields] / 2
    first = np.floor(places).astype(np.int64) - (_WIDTH // 2 - 1)
    gaps = first[..., None] + np.arange(_WIDTH) - places[..., None]
    window = np.i0(_KAISER * np.sqrt(np.clip(1 - (2 * gaps / _WIDTH) ** 2, 0, 1)))
    sincs = np.sinc(gaps) * window
    sincs /= sincs.sum(axis=-1, keepdims=True)
    if isinstance(values, int):
        values = np.zeros((values, len(fields)), np.float32)
    if layout.is_section:
        first[:, 1], sincs[:, 1] = 0, np.arange(_WIDTH) == 0
    blocks, lanes = np.divmod(first[:, 2], LANES)
    east = np.zeros((len(fields), 2 * LANES))
    np.put_along_axis(east, lanes[:, None] + np.arange(_WIDTH), sincs[:, 2], axis=1)
    planes = (first[:, :1] + np.arange(_WIDTH)).ravel()
    order = np.argsort(planes, kind="stable")
    return Probes(
        np.column_stack([fields, first[:, :2], blocks]).astype(np.int64),
        np.hstack([east, sincs[:, 0], sincs[:, 1]]).astype(np.float32),
        np.searchsorted(planes[order], np.arange(layout.shape[0] + 1)).astype(np.int64),
        (order // _WIDTH).astype(np.int64),
        np.ascontiguousarray(values, np.float32),
    )


@njit(forceinline=True)
def _window(strip: Strip, probes: Probes, probe: int) -> Any:
    corners, extent = probes.corners, strip.extent
    weights = moved(pointer(probes.weights), probe * (2 * LANES + 2 * _WIDTH))
    first = corners[probe, 2]
    return (
        range(max(first, strip.first_row), min(first + _WIDTH, strip.last_row)),
        extent.origin + strip.plane * extent.plane + corners[probe, 3],
        weights,
        weights[2 * LANES + strip.plane - corners[probe, 1]],
        moved(weights, 2 * LANES + _WIDTH - first),
    )


@njit
def drive(strip: Strip, probes: Probes, step: int) -> None:
    """Add one step's forces and inflows, before the strip is stepped."""
    for entry in range(probes.starts[strip.plane], probes.starts[strip.plane + 1]):
        probe = probes.listed[entry]
        field, value = probes.corners[probe, 0], probes.values[step, probe]
        rows, first, east, down, north = _window(strip, probes, probe)
        for row in rows:
            for half in range(2):
                block = first + row * strip.extent.row + half
                change = splat(value * down * north[row]) * load(east, half)
                if field == NN:
                    store(strip.inflow, block, load(strip.inflow, block) + change)
                    strip.flowing[strip.plane * strip.extent.rows + row] = 1
                else:
                    place = block * FIELDS + field
                    change *= load(strip.medium, block * strip.symmetry + field)
                    store(strip.state, place, load(strip.state, place) + change)


@njit
def listen(strip: Strip, probes: Probes, step: int) -> None:
    """Add the strip's share to one step's readings, after it is stepped."""
    for entry in range(probes.starts[strip.plane], probes.starts[strip.plane + 1]):
        probe = probes.listed[entry]
        rows, first, east, down, north = _window(strip, probes, probe)
        field, left, right = probes.corners[probe, 0], splat(0.0), splat(0.0)
        for row in rows:
            place = (first + row * strip.extent.row) * FIELDS + field
            for part in range(place, place + (3 if field == NN else 1)):
                left += splat(north[row]) * load(strip.state, part)
                right += splat(north[row]) * load(strip.state, part + FIELDS)
        probes.values[step, probe] += down * total(left * load(east, 0) + right * load(east, 1))
