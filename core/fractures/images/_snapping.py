"""Moving a click onto the nearest peak or trough in its slice."""

from typing import Literal

import numpy as np
from scipy.ndimage import gaussian_filter1d

from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import plane_axes
from fracscope.core.data._frame import Frame
from fracscope.core.data._volume import Volume
from fracscope.core.fractures.images._lattice import Lattice

_ALONG = np.linspace(-1, 1, 9)
_SAMPLES_A_CELL = 4
_MOST_SAMPLES = 100
# A ripple less prominent than this share of the greatest within reach is passed over.
_RIPPLE = 0.35


def snap(
    volume: Volume,
    field: str,
    step: int,
    frame: Frame,
    position: Floats,
    slice_normal: Floats,
    to: Literal["peak", "trough"],
    reach_m: float,
) -> Floats:
    """The nearest crest in the slice, straight across the ridge; or else the position itself."""
    from scipy.signal import find_peaks

    position = np.array(position, dtype=float)
    if not reach_m > 0 or np.isnan(volume.sample(field, position, frame, step)):
        return position
    cell = Lattice(volume.grid).cell_edges(position, frame)
    axes = plane_axes(np.asarray(slice_normal) / np.linalg.norm(slice_normal))
    sign = 1 if to == "peak" else -1

    def cell_along(way: Floats) -> float:
        return float(np.linalg.norm(cell @ way))

    def profiles(turns: Floats, offsets: Floats) -> Floats:
        """Across the ridge at each turn, averaged along it."""
        across = np.column_stack([np.cos(turns), np.sin(turns)]) @ axes
        along = np.column_stack([-np.sin(turns), np.cos(turns)]) @ axes
        along *= 3 / np.linalg.norm(along @ np.linalg.inv(cell), axis=1)[:, None]
        places = offsets[:, None, None, None] * across + _ALONG[:, None, None] * along
        return sign * _stacked(volume.sample(field, position + places, frame, step))

    finest = min(map(cell_along, axes))
    offsets = _offsets(reach_m + 2 * finest, finest)
    turn = 0.0
    for span in (np.pi / 2, np.pi / 18):
        turns = turn + np.linspace(-span, span, 19)
        turn = turns[np.argmax(_relief(profiles(turns, offsets)))]
    across = np.array([np.cos(turn), np.sin(turn)]) @ axes

    width = cell_along(across)
    offsets = _offsets(1.5 * reach_m + 3 * width, width)
    gap = offsets[1] - offsets[0]
    # Linear interpolation alone would put every crest on a node.
    profile = gaussian_filter1d(profiles(np.array([turn]), offsets)[:, 0], 0.7 * width / gap)
    peaks, found = find_peaks(profile, prominence=1e-6 * np.abs(profile).max())
    near = np.abs(offsets[peaks]) <= reach_m
    if not near.any():
        return position
    peaks = peaks[near & (found["prominences"] >= _RIPPLE * found["prominences"][near].max())]
    peak = peaks[np.abs(offsets[peaks]).argmin()]
    before, top, after = profile[peak - 1 : peak + 2]
    shift = (after - before) / (2 * (2 * top - before - after) or 1)
    crest = position + np.clip(offsets[peak] + gap * shift, -reach_m, reach_m) * across
    return position if np.isnan(volume.sample(field, crest, frame, step)) else crest


def _offsets(reach: float, cell: float) -> Floats:
    count = min(int(np.ceil(_SAMPLES_A_CELL * reach / cell)), _MOST_SAMPLES)
    return np.linspace(-reach, reach, 2 * count + 1)


def _stacked(values: Floats) -> Floats:
    """Means over the second axis. Slopes are averaged, so that a mask's edge makes no step."""
    slopes = np.diff(values, axis=0)
    means = np.nansum(slopes, axis=1) / np.maximum(np.isfinite(slopes).sum(axis=1), 1)
    sums = np.cumsum(np.vstack([np.zeros_like(means[:1]), means]), axis=0)
    middle = len(values) // 2
    return sums - sums[middle] + values[middle, len(_ALONG) // 2]


def _relief(profiles: Floats) -> Floats:
    """How steep each profile is, its trend aside: greatest straight across a ridge."""
    return np.var(np.diff(gaussian_filter1d(profiles, _SAMPLES_A_CELL, axis=0), axis=0), axis=0)
