"""The tensor as the ellipsoid that encloses a share of the scaled cloud (section 2.1.2)."""

import numpy as np

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats
from fracscope.core.diffusivity._bootstrap import resample
from fracscope.core.diffusivity._fronts import squared_lengths, whitened
from fracscope.core.diffusivity._kernels import enclosing_tensor


def fit_ellipsoid(scaled: Floats, share: float) -> Floats:
    """Shape from the second moments of the events near or inside it; size from the share."""
    sphere, once_each = np.eye(3), np.ones(scaled.shape[1], dtype=np.uint8)
    return enclosing_tensor(*_ordered(scaled, sphere), sphere, once_each, share)


def resample_ellipsoid(
    scaled: Floats, tensor: Floats, share: float, resamples: int, seed: int, progress: Progress
) -> Floats:
    ordered, reach = _ordered(scaled, tensor)
    return resample(
        lambda counts: enclosing_tensor(ordered, reach, tensor, counts, share),
        len(reach),
        resamples,
        seed,
        progress,
    )


def _ordered(scaled: Floats, tensor: Floats) -> tuple[Floats, Floats]:
    reach = squared_lengths(whitened(scaled, tensor))
    order = np.argsort(reach)
    return np.take(scaled, order, axis=1), reach[order]
