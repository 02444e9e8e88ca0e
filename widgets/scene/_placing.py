"""Whether a dataset belongs to the site that a frame is centred on."""

from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._frame import Frame
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.data._well import Wells
from fracscope.core.io._read import Recording, Unplaced

# Beyond this, one flat frame no longer serves two datasets.
_SITE_RADIUS_M = 300e3


def frame_of(dataset: Any) -> Frame:
    return dataset.wells[0].frame if isinstance(dataset, Wells) else dataset.frame


def place_in(frame: Frame, dataset: Any) -> Any:
    """Events move into the frame. Other data keep their own, and are converted when drawn."""
    if isinstance(dataset, Recording | Unplaced) or frame_of(dataset) == frame:
        return dataset
    if isinstance(dataset, Volume):
        nearest = np.clip(0, *dataset.grid.bounds(frame))
    elif isinstance(dataset, Shots):
        nearest = dataset.frame.convert(np.median(dataset.sources, axis=0), frame)
    else:
        located = dataset.wells[0] if isinstance(dataset, Wells) else dataset
        nearest = located.frame.convert(np.median(located.positions, axis=0), frame)
    if (distance := np.linalg.norm(nearest[1:])) > _SITE_RADIUS_M:
        raise InputError(
            f"{dataset.name} lies {distance / 1000:,.0f} km from the open data; remove "
            "their layers first, or check its coordinates."
        )
    return dataset.in_frame(frame) if isinstance(dataset, Catalog) else dataset
