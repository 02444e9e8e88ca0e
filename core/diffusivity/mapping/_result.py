"""What a diffusivity map returns."""

import dataclasses
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._json import plain_json
from fracscope.core._parameters import parameters_to_json
from fracscope.core.data._arrays import Floats
from fracscope.core.data._mesh import Mesh, isosurface
from fracscope.core.data._volume import Volume
from fracscope.core.diffusivity.mapping._parameters import MapParameters

NO_SUPPORT, OUTSIDE_LIMIT, VALID = range(3)
# The blurred support's value at the edge of a front.
_EDGE = 0.3


@dataclass(frozen=True, eq=False)
class DiffusivityMap:
    """Hydraulic diffusivity on a grid, for the front r = √(4πDt).

    The fields of `volume` are NaN where the events give no support:

    - `diffusivity_m2_s`, `permeability_m2`; in an anisotropic medium, times `shape_tensor`
      (north, east, down; trace 3) they give each cell's tensors.
    - `uncertainty_factor`: D divided and multiplied by it is its 95 % interval. It leaves out
      errors in the source, the start and the model, and structure finer than `resolution_m`.
    - `status`: 0 no support; 1 D varies faster than the method allows, so its value is only a
      guide; 2 valid.
    - `arrival_s`, the smoothed front, and `first_event_s`, both since the start; `event_count`.
    - `resolution_m`: the radius over which the front was smoothed.

    `stray_events` lay apart from the cloud and were left out. `duration_s` is the last event's time
    since the start. `uniform_m2_s` is the one value whose front would enclose 95 % of the events.
    """

    volume: Volume = field(repr=False)
    parameters: MapParameters = field(repr=False)
    events_used: int
    stray_events: int
    cell_m: float
    smoothing_events: int
    duration_s: float
    shape_tensor: Floats = field(repr=False)
    uniform_m2_s: float
    warnings: tuple[str, ...]

    def front(self, elapsed_s: float) -> Mesh:
        """The triggering front at a time since the start: a closed surface, or an empty one.

        Where the front has left the cells that have support, the surface follows their edge.
        """
        if np.isnan(elapsed_s):
            raise InputError("The front's time is not a number; give seconds since the start.")
        roots, outside, step = self._front_fields
        level = np.sqrt(np.clip(elapsed_s, 0, 1e30))
        grid = self.volume.grid
        vertices, faces = isosurface(grid, np.maximum((roots - level) / step, outside), 0.0)
        return Mesh("Triggering front", grid.frame, vertices, faces, self.volume.synthetic)

    @cached_property
    def _front_fields(self) -> tuple[Floats, Floats, float]:
        """√t in every cell; a field that is positive outside the support; √t's rise in a cell."""
        from scipy import ndimage

        arrival = np.asarray(self.volume.fields["arrival_s"])
        known = np.isfinite(arrival)
        nearest = ndimage.distance_transform_edt(
            ~known, return_distances=False, return_indices=True
        )
        inside = ndimage.binary_fill_holes(known | ndimage.binary_closing(known))
        # Rounds the cells' corners, but keeps a sheet or a line that is one cell thick.
        outside = _EDGE - ndimage.gaussian_filter(inside.astype(float), 0.7, mode="constant")
        step = self.cell_m / np.sqrt(4 * np.pi * self.uniform_m2_s)
        outside = np.pad(outside[1:-1, 1:-1, 1:-1], 1, constant_values=_EDGE)
        return np.sqrt(arrival[tuple(nearest)]), outside, step

    def to_json(self) -> dict[str, Any]:
        """What `fracscope diffusivity-map --json` prints. The range holds nine cells in ten."""
        fields = self.volume.fields
        status = np.asarray(fields["status"])
        low, median, high = np.nanquantile(fields["diffusivity_m2_s"], [0.05, 0.5, 0.95])
        return plain_json(
            {
                "events_used": self.events_used,
                "stray_events": self.stray_events,
                "cell_m": self.cell_m,
                "shape": self.volume.shape,
                "cells_mapped": np.sum(status != NO_SUPPORT),
                "cells_valid": np.sum(status == VALID),
                "cells_outside_limit": np.sum(status == OUTSIDE_LIMIT),
                "median_diffusivity_m2_s": median,
                "diffusivity_range_m2_s": (low, high),
                "median_permeability_m2": self.parameters.rock.permeability(median),
                "median_uncertainty_factor": np.nanmedian(fields["uncertainty_factor"]),
                "median_resolution_m": np.nanmedian(fields["resolution_m"]),
                "uniform_m2_s": self.uniform_m2_s,
                "smoothing_events": self.smoothing_events,
                "duration_s": self.duration_s,
                "shape_tensor": self.shape_tensor,
                "warnings": self.warnings,
                "synthetic": self.volume.synthetic,
                "parameters": parameters_to_json(self.parameters),
            }
        )


def volume_for(path: Path, result: DiffusivityMap) -> Volume:
    """What to write to a file. A table has no rows for the cells without support."""
    volume = result.volume
    if path.suffix.lower() != ".csv":
        return volume
    mapped = volume.fields["status"] != NO_SUPPORT
    fields = {name: np.where(mapped, values, np.nan) for name, values in volume.fields.items()}
    return dataclasses.replace(volume, fields=fields)
