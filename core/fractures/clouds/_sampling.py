"""The events among which planes are looked for."""

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.fractures.clouds._patches import sample_rows


def distinct_sample(points: Floats, most: int, rng: np.random.Generator) -> Floats:
    """At most so many of the places. Events that share a place are evidence only once."""
    return np.unique(points[sample_rows(len(points), most, rng)], axis=0)
