"""The events among which planes are looked for."""

import numpy as np

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._frame import Frame

_FEWEST_LEVELS = 5


def sample_rows(count: int, most: int, rng: np.random.Generator) -> Indices:
    return np.arange(count) if count <= most else np.sort(rng.choice(count, most, replace=False))


def fair_sample(points: Floats, frame: Frame, most: int, rng: np.random.Generator) -> Floats:
    """At most so many places, without the sheets that a file's digits would make.

    Events that share a place count once, and rounded coordinates are spread over their step.
    """
    sample = np.unique(points[sample_rows(len(points), most, rng)], axis=0)
    coordinates = np.array(frame.to_user(sample))
    steps = np.array([[_rounding_step(values)] for values in coordinates])
    if not steps.any():
        return sample
    return frame.to_scene(*(coordinates + steps * rng.uniform(-0.5, 0.5, coordinates.shape)))


def _rounding_step(values: Floats) -> float:
    """The spacing of values that repeat on even levels, or zero."""
    gaps = np.diff(np.unique(values.round(8)))
    if not _FEWEST_LEVELS <= len(gaps) + 1 <= len(values) / 3:
        return 0.0
    step = float(np.median(gaps))
    return step if np.mean(np.abs(gaps / step - 1) < 0.05) > 0.6 else 0.0
