"""What a map's reader should know before trusting it."""

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.diffusivity._diagnostics import FLAT_RATIO
from fracscope.core.diffusivity.mapping._result import NO_SUPPORT, OUTSIDE_LIMIT

_NOTABLE_SHARE = 0.25
_NOTABLE_STRAYS = 0.005
_WIDE_FACTOR = 3.0


def map_warnings(
    fields: dict[str, Floats], shape: Floats, isotropic: bool, strays: int
) -> list[str]:
    """`shape` is that of the whole cloud's tensor, whether or not the map used it."""
    warnings = []
    if strays > _NOTABLE_STRAYS * fields["event_count"].sum():
        warnings.append(f"Left out {strays:,} stray events, far from the rest.")
    smallest, middle, largest = np.linalg.eigvalsh(shape)
    if isotropic and largest > FLAT_RATIO * smallest:
        warnings.append(
            f"The cloud is {np.sqrt(smallest / largest):.2f} times as thick as long. If the rock "
            "is anisotropic, this map mixes direction with place; compare the anisotropic one."
        )
    if not isotropic and middle > FLAT_RATIO * smallest:
        warnings.append(
            f"The cloud is flat ({np.sqrt(smallest / middle):.2f} times as thick as wide). If that "
            "is a fracture zone's width or location error, prefer the isotropic map."
        )
    status = fields["status"]
    unclear = np.mean(status[np.isfinite(fields["arrival_s"])] == NO_SUPPORT)
    if unclear > _NOTABLE_SHARE:
        warnings.append(
            f"In {100 * unclear:.0f} % of the cloud the times show no moving front, and the other "
            "cells may be chance: check the source and the start, or raise the smoothing."
        )
    outside = np.mean(status[status != NO_SUPPORT] == OUTSIDE_LIMIT)
    if outside > _NOTABLE_SHARE:
        warnings.append(
            f"In {100 * outside:.0f} % of the mapped cells D varies faster than the method allows; "
            "their values are only a guide."
        )
    factor = np.nanmedian(fields["uncertainty_factor"])
    if factor > _WIDE_FACTOR:
        warnings.append(
            f"A typical cell is known only to a factor of {factor:.1f}: read the map's broad "
            "pattern, not single cells."
        )
    return warnings
