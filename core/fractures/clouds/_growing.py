"""The plane that one event lies on."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._frame import Frame
from fracscope.core.fractures.clouds._building import build_fracture, require_enough
from fracscope.core.fractures.clouds._dividing import divide
from fracscope.core.fractures.clouds._orientation import NoPlane
from fracscope.core.fractures.clouds._patches import LENIENT, Patch, best_patch, grow_patches
from fracscope.core.fractures.clouds._sampling import fair_sample
from fracscope.core.fractures.clouds._seeds import flat_seeds

_SAMPLE = 12_000


def grow_plane(
    catalog: Catalog, index: int, allowed: Mask, *, progress: Progress = no_progress
) -> Fracture:
    """The connected plane that an event lies on, among the `allowed` events.

    Raises `NoPlane` if it lies on none.
    """
    if not 0 <= index < len(catalog):
        raise InputError(f"The catalog has no event {index}; click one of its events.")
    rows, place = np.flatnonzero(allowed), catalog.positions[index]
    require_enough(len(rows))
    points = around = catalog.positions.take(rows, axis=0)
    # A small plane is lost in a sample of a large catalog, so look ever closer.
    while not (patch := _patch_at(place, around, catalog.frame, progress)):
        if len(around) <= _SAMPLE:
            raise NoPlane(
                "No plane stands out at this event; click one nearer the middle of a plane, or "
                "lasso its events."
            )
        nearest = max(len(around) // 8, _SAMPLE)
        around = around[np.linalg.norm(around - place, axis=1).argpartition(nearest)[:nearest]]
    progress(0.8, "Fitting the plane")
    near, weights = patch.weigh(points)
    return build_fracture(catalog, rows[near], weights)


def _patch_at(place: Floats, points: Floats, frame: Frame, progress: Progress) -> Patch | None:
    rng = np.random.default_rng(0)
    sample = fair_sample(points, frame, _SAMPLE, rng)
    require_enough(len(sample))

    def holds_place(patch: Patch) -> bool:
        return len(patch.near(place[None])) > 0

    patches = grow_patches(
        sample,
        flat_seeds(sample, rng, tried=3, kept=3, at=place),
        lambda patch: LENIENT.is_met_by(patch, len(sample)) and holds_place(patch),
        lambda: progress(0.3, "Growing the plane"),
    )
    parts = filter(holds_place, divide(best_patch(patches), sample) if patches else [])
    return min(parts, key=lambda part: abs(part.slab.offsets(place[None])[0]), default=None)
