"""Planarity: how much an image curves across one direction alone, and more than its noise does."""

import numpy as np
from scipy import ndimage

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats
from fracscope.core.fractures.images._kernels import sheet_curvatures
from fracscope.core.fractures.images._lattice import Singles
from fracscope.core.fractures.images._parameters import TrackParameters

# A curvature of this many times the median gives 39 % of the full planarity.
_CONTRAST = 2.5
_SAMPLE = 20_000


def planarity_of(
    values: Singles, spacing: Floats, parameters: TrackParameters, progress: Progress
) -> tuple[Singles, Singles]:
    """The greatest planarity over the scales, and a score by which to rank seeds.

    Smoothing is the same in metres along each axis, but never less than a cell.
    """
    known = np.isfinite(values)
    precision = 1e-5 * float(np.nanmax(np.abs(values))) + 1e-30
    values = _less_trend(values)
    values[~known] = 0
    planarity, score = np.zeros((2, *values.shape), dtype=np.float32)
    scales = [parameters.scale] if parameters.scale else _scales(spacing)
    for done, scale in enumerate(scales):
        progress(done / len(scales), "Measuring planarity")
        widths = np.clip(scale / spacing, 1, np.array(values.shape) / 4)
        share = ndimage.gaussian_filter(known.astype(np.float32), widths, mode="constant")
        progress((done + 0.3) / len(scales), "Measuring planarity")
        smooth = ndimage.gaussian_filter(values, widths, mode="constant") / (share + 1e-12)
        progress((done + 0.6) / len(scales), "Measuring planarity")
        across, within = np.zeros((2, *values.shape), dtype=np.float32)
        sheet_curvatures(smooth, widths, across, within)
        del smooth
        size = np.abs(across)
        # By an edge, fewer values are averaged, and what is left of a trend seems to curve.
        contrast = size * share**2
        shape = np.clip(1 - within / (size + 1e-30), 0, 1)
        if parameters.polarity != "automatic":
            shape[(across > 0) != (parameters.polarity == "peak")] = 0
        usual = _CONTRAST * max(float(np.median(size[known])), precision)
        np.maximum(planarity, shape * -np.expm1(-((contrast / usual) ** 2) / 2), out=planarity)
        score += shape * contrast * (contrast > 5 * precision)
    planarity[~known], score[~known] = np.nan, 0
    return planarity, ndimage.gaussian_filter(score, 1.0)


def _scales(spacing: Floats) -> list[float]:
    return list(np.geomspace(1.4 * spacing.min(), 2.8 * np.cbrt(spacing.prod()), 3))


def _less_trend(values: Singles) -> Singles:
    known = np.flatnonzero(np.isfinite(values))
    some = known[np.linspace(0, len(known) - 1, min(len(known), _SAMPLE)).astype(int)]
    terms = np.column_stack([np.ones(len(some)), *np.unravel_index(some, values.shape)])
    level, *slopes = np.linalg.lstsq(terms, values.ravel()[some])[0]
    values = values - np.float32(level)
    for axis, slope in enumerate(slopes):
        np.moveaxis(values, axis, -1)[:] -= slope * np.arange(values.shape[axis])
    return values
