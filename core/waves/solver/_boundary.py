"""The absorbing cells.

They damp every field alike, which matches the rock's impedance. Unlike a PML, that cannot add
energy, whatever the rock's symmetry.
"""

import numpy as np

from fracscope.core.data._arrays import Floats

# Fitted to return least from a layer two wavelengths thick, over angles and kinds of wave.
_LOSS, _POWER = 14.0, 5.4


def kept(count: int, pad: int, courant: float) -> Floats:
    """What a step leaves at each node of an axis, and half a cell on.

    The fastest wave crosses `courant` cells in a step.
    """
    places, thickness = np.arange(count)[:, None] + np.array([0, 0.5]), max(pad, 1)
    depth = np.maximum(pad - places, places - (count - 1 - pad)) / thickness * bool(pad)
    return np.exp(-_LOSS * courant / thickness * np.clip(depth, 0, 1) ** _POWER)
