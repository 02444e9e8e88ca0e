"""The events' spacing: which of them stray, and which places they surround."""

import numpy as np
from scipy.spatial import KDTree

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats, Mask
from fracscope.core.diffusivity._bootstrap import in_threads

_NEIGHBOURS = 16
_STRAY_SPACING = 3.0
# The mean offset of a place's neighbours, over the farthest's: 0 inside a cloud, 3/8 on its face.
_MOST_LOPSIDED = 0.5
_BATCH = 20_000


class Cloud:
    """The events that have company. `spacing` is the radius that holds each one's neighbours."""

    def __init__(self, offsets: Floats, progress: Progress) -> None:
        # Locations rounded to a grid coincide, and would have no spacing.
        places, place_of, repeats = np.unique(
            offsets, axis=0, return_inverse=True, return_counts=True
        )
        if len(places) <= 2 * _NEIGHBOURS:
            raise InputError(
                f"The events lie at only {len(places)} different places, too few for a map; "
                "check their coordinates."
            )
        tree, place_of = KDTree(places), place_of.ravel()
        radii = in_threads(
            lambda first: tree.query(places[first : first + _BATCH], [_NEIGHBOURS + 1])[0][:, 0],
            range(0, len(places), _BATCH),
            progress,
            "Measuring the cloud",
        )
        spacing = np.concatenate(radii)
        in_company = spacing <= _STRAY_SPACING * np.quantile(spacing, 0.9)
        self.kept: Mask = in_company[place_of]
        self.offsets = offsets[self.kept]
        self.spacing: Floats = spacing[place_of][self.kept]
        # In proportion to the volume of rock that each event stands for.
        self.volumes: Floats = (spacing**3 / repeats)[place_of][self.kept]
        self._places, self._place_spacing = KDTree(places[in_company]), spacing[in_company]

    def surrounds(self, offsets: Floats) -> Mask:
        """Whether each place has an event near by, and events on all sides."""
        widest = self._place_spacing.max()
        distances, nearest = self._places.query(offsets, distance_upper_bound=widest)
        near = distances <= 0.7 * np.append(self._place_spacing, 0.0)[nearest]
        distances, around = self._places.query(offsets[near], _NEIGHBOURS)
        pull = self._places.data[around].mean(axis=1) - offsets[near]
        near[near] = np.linalg.norm(pull, axis=1) <= _MOST_LOPSIDED * distances[:, -1]
        return near
