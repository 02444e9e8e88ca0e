"""Following a sheet through a volume from one click."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._frame import Frame
from fracscope.core.data._region import Region
from fracscope.core.data._volume import Volume
from fracscope.core.fractures.images._growing import grow
from fracscope.core.fractures.images._image import Image
from fracscope.core.fractures.images._lattice import Lattice
from fracscope.core.fractures.images._parameters import TrackParameters
from fracscope.core.fractures.images._seeding import find_seed
from fracscope.core.fractures.images._surfaces import fracture_of


def track_sheet(
    volume: Volume,
    field: str,
    step: int,
    frame: Frame,
    position: Floats,
    parameters: TrackParameters,
    region: Region | None = None,
    progress: Progress = no_progress,
) -> Fracture:
    """The sheet near a scene position of `frame`. Its thickness is the width at half height."""
    lattice = Lattice(volume.grid)
    lattice.require_depth()
    image = Image(lattice, volume.values(field, step), region)
    position = np.asarray(position, dtype=float)
    place = lattice.places(position, frame)
    if region is not None and not region.covers(position[None], frame)[0]:
        raise InputError("The click lies outside the region; click inside it, or use no region.")
    if not image.holds(place[None])[0]:
        raise InputError(f"{volume.name} has no value there; click on the image.")
    seed = find_seed(image, place, parameters, progress_between(progress, 0, 0.2))
    fracture = None
    if seed and (sheet := grow(seed, parameters.threshold, progress_between(progress, 0.2, 1))):
        fracture = fracture_of(sheet, frame, parameters.curved, volume.synthetic)
    if fracture is None:
        kind = "sheet" if parameters.polarity == "automatic" else parameters.polarity
        raise InputError(
            f"No {kind} stands out from the noise there; click where the sheet is clearest, "
            "or pick it with points."
        )
    return fracture
