"""The diffusivity of each cell, from the slope of the triggering front (section 2.2.3)."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._region import Region
from fracscope.core.data._volume import Volume
from fracscope.core.diffusivity._fronts import enclosing_value, scaled_cloud, squared_lengths
from fracscope.core.diffusivity._selection import select_events
from fracscope.core.diffusivity.mapping._cells import count_events, default_cell, grid_about
from fracscope.core.diffusivity.mapping._cloud import Cloud
from fracscope.core.diffusivity.mapping._fields import Lattice, fields_of, front_in_cells
from fracscope.core.diffusivity.mapping._front import Front
from fracscope.core.diffusivity.mapping._medium import ENCLOSED_SHARE, cloud_shape, stretch_of
from fracscope.core.diffusivity.mapping._parameters import MapParameters
from fracscope.core.diffusivity.mapping._result import DiffusivityMap
from fracscope.core.diffusivity.mapping._warnings import map_warnings

FEWEST_EVENTS = 200


def map_diffusivity(
    catalog: Catalog,
    parameters: MapParameters,
    region: Region | None = None,
    progress: Progress = no_progress,
) -> DiffusivityMap:
    """Map the hydraulic diffusivity in 3D from the events of a region, or from all.

    `progress(fraction, stage)` is called along the way, and cancels the work by raising.
    """
    progress(0.0, "Measuring the cloud")
    events = select_events(catalog, parameters, region, FEWEST_EVENTS)
    offsets, elapsed = events.offsets[events.used], events.elapsed[events.used]
    own_shape = cloud_shape(scaled_cloud(offsets, elapsed))
    isotropic = parameters.medium == "isotropic"
    shape = np.eye(3) if isotropic else own_shape
    stretch = stretch_of(shape)
    cloud = Cloud(offsets @ stretch, elapsed, progress_between(progress, 0, 0.05))
    offsets, elapsed = offsets[cloud.kept], elapsed[cloud.kept]

    source = catalog.frame.locate(parameters.source)
    spacing = np.median(cloud.spacing) / np.cbrt(np.linalg.det(stretch))
    cell = float(parameters.cell or default_cell(offsets, spacing))
    lattice = Lattice(grid_about(catalog.frame, source, offsets, cell), cell, source, stretch)
    counts, first = count_events(lattice.grid, source + offsets, elapsed)

    resamples, fitting = parameters.resamples, progress_between(progress, 0.05, 0.8)
    front = Front(cloud, parameters.smoothing, resamples, parameters.seed, fitting)
    filling = progress_between(progress, 0.8, 1)
    values = front_in_cells(lattice, cloud, front, counts > 0, 1 + resamples, filling)
    fields = fields_of(lattice, values, parameters) | {
        "first_event_s": first,
        "event_count": counts,
    }
    if not fields["status"].any():
        raise InputError(
            "The events' times show no front moving through the cloud, so no cell has a value; "
            "check the source, the start and the catalog's times."
        )
    apparent = squared_lengths(scaled_cloud(offsets @ stretch, elapsed))
    strays = int(np.sum(~cloud.kept))
    return DiffusivityMap(
        volume=Volume("Diffusivity map", lattice.grid, fields, synthetic=catalog.synthetic),
        parameters=parameters,
        events_used=len(elapsed),
        stray_events=strays,
        cell_m=cell,
        smoothing_events=front.fewest,
        duration_s=float(elapsed.max()),
        shape_tensor=shape,
        uniform_m2_s=enclosing_value(apparent, ENCLOSED_SHARE),
        warnings=(*events.warnings, *map_warnings(fields, own_shape, isotropic, strays)),
    )
