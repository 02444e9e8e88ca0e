"""How strongly the records respond to each node.

White noise sent back from the receivers gives a gradient whose mean square is the diagonal of the
Gauss–Newton Hessian. So this counts the sources, the receivers, the mutes and the record length.
"""

import numpy as np
from scipy import ndimage

from fracscope.core.data._arrays import Floats
from fracscope.core.waves._band import Band
from fracscope.core.waves._spread import Spread
from fracscope.core.waves._stage import Stage

_FLOOR = 0.25
# A survey reaches this share of its longest offset from its direct rays.
_REACH = 0.2


def noise_for(spread: Spread, count: int) -> Floats:
    return np.random.default_rng(spread.number).standard_normal((len(spread.rows), count))


def blurred(values: Floats, stage: Stage, wavelengths: float) -> Floats:
    """Over the last three axes. It is its own adjoint."""
    widths = [wavelengths * stage.wavelength / stage.cell * (n > 1) for n in values.shape[-3:]]
    return np.asarray(ndimage.gaussian_filter(values, widths, axes=(-3, -2, -1)))


def relative_response(squares: Floats, band: Band) -> tuple[Floats, float]:
    """The root of summed squares as a share of its median within the survey's reach, and that."""
    response = np.sqrt(blurred(squares, band.stage, 0.15))
    off_rays = np.ones(response.shape, bool)
    off_rays[tuple(band.ray_nodes()[:, band.usable].round().astype(int))] = False
    reach = _REACH * band.shots.offsets_m[band.usable].max() / band.stage.cell
    typical = np.median(response[ndimage.distance_transform_edt(off_rays) <= reach])
    typical = float(max(typical, 1e-3 * response.max())) or 1.0
    return response / typical, typical


def compensation(response: Floats) -> Floats:
    """What evens out a gradient, short of raising the noise in unlit rock."""
    return 1 / (response**2 + _FLOOR**2)


def illumination(response: Floats) -> Floats:
    return np.minimum(response, 1)
