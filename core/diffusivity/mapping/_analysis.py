"""The diffusivity of each cell, from the slope of the triggering front."""

import numpy as np
from scipy.special import stdtrit

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._angles import TO_DEPTH_NORTH_EAST
from fracscope.core.data._arrays import Floats
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._grid import Grid
from fracscope.core.data._region import Region
from fracscope.core.data._volume import Volume
from fracscope.core.diffusivity._bootstrap import in_threads
from fracscope.core.diffusivity._ellipsoid import fit_ellipsoid
from fracscope.core.diffusivity._fronts import (
    enclosing_value,
    scaled_cloud,
    squared_lengths,
    triggering_front,
)
from fracscope.core.diffusivity._selection import select_events
from fracscope.core.diffusivity.mapping._cells import (
    count_events,
    default_cell,
    grid_about,
    node_positions,
    within_limit,
)
from fracscope.core.diffusivity.mapping._cloud import Cloud
from fracscope.core.diffusivity.mapping._parameters import MapParameters
from fracscope.core.diffusivity.mapping._patches import Patches
from fracscope.core.diffusivity.mapping._result import DiffusivityMap

FEWEST_EVENTS = 200
_ENCLOSED_SHARE = 0.95
# Keeps the shape of an exactly flat cloud invertible.
_FLATTEST_SHAPE = 1e-3
_MOST_UNCERTAIN = 30.0
_NODES_A_BATCH = 20_000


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
    scaled = scaled_cloud(offsets, elapsed)
    shape = np.eye(3) if parameters.medium == "isotropic" else _shape_tensor(scaled)
    # Eq. 2.36 is eq. 2.34 in coordinates stretched by the inverse root of the shape.
    values, vectors = np.linalg.eigh(shape[np.ix_(TO_DEPTH_NORTH_EAST, TO_DEPTH_NORTH_EAST)])
    stretch = (vectors / np.sqrt(values)) @ vectors.T
    cloud = Cloud(offsets @ stretch, progress_between(progress, 0, 0.1))
    offsets, elapsed = offsets[cloud.kept], elapsed[cloud.kept]

    source = catalog.frame.locate(parameters.source)
    spacing = float(np.median(cloud.spacing) * np.prod(values) ** (1 / 6))
    cell = parameters.cell or default_cell(offsets, spacing)
    grid = grid_about(catalog.frame, source, offsets, cell)
    counts, first = count_events(grid, source + offsets, elapsed)

    smoothing = min(parameters.smoothing or round(4 * np.sqrt(len(elapsed))), len(elapsed))
    times = triggering_front(1.0, elapsed)
    fitting = progress_between(progress, 0.1, 0.8)
    patches = Patches(cloud, times, smoothing, parameters.resamples, parameters.seed, fitting)
    front, squared_slope, error, radius = _at_nodes(
        grid, source, stretch, cloud, patches, counts, progress_between(progress, 0.8, 1)
    )
    factor = np.exp(np.minimum(stdtrit(parameters.resamples, 0.975) * error, 50))
    # The front must have come by before the last event, to within the cell.
    reached = front <= times.max() + (counts > 0) * np.sqrt(squared_slope) * cell / 2
    supported = reached & (factor <= _MOST_UNCERTAIN)
    if not supported.any():
        raise InputError(
            "The events' times show no front moving through the cloud, so no cell has a value; "
            "check the source, the start and the catalog's times."
        )

    def masked(values: Floats) -> Floats:
        return np.where(supported, values, np.nan)

    diffusivity = 1 / masked(squared_slope)  # eq. 2.34: t / (π |∇t|²) = 1 / |∇√(4πt)|²
    status = supported.astype(float) + within_limit(grid, diffusivity, source, stretch)
    fields = {
        "diffusivity_m2_s": diffusivity,
        "permeability_m2": parameters.rock.permeability(diffusivity),
        "uncertainty_factor": masked(factor),
        "status": status,
        "arrival_s": np.where(reached, np.maximum(front, 0) ** 2 / (4 * np.pi), np.nan),
        "first_event_s": first,
        "event_count": counts,
        "resolution_m": masked(radius * np.prod(values) ** (1 / 6)),
    }
    return DiffusivityMap(
        volume=Volume("Diffusivity map", grid, fields, synthetic=catalog.synthetic),
        parameters=parameters,
        events_used=len(elapsed),
        cell_m=float(cell),
        smoothing_events=smoothing,
        duration_s=float(elapsed.max()),
        shape_tensor=shape,
        uniform_m2_s=enclosing_value(squared_lengths(cloud.offsets.T / times), _ENCLOSED_SHARE),
        warnings=events.warnings,
    )


def _shape_tensor(scaled: Floats) -> Floats:
    """The ξ of eq. 2.35, with a trace of 3."""
    values, vectors = np.linalg.eigh(fit_ellipsoid(scaled, _ENCLOSED_SHARE))
    values = np.maximum(values, _FLATTEST_SHAPE * values[2] + 1e-300)
    return (vectors * values / values.mean()) @ vectors.T


def _at_nodes(
    grid: Grid,
    source: Floats,
    stretch: Floats,
    cloud: Cloud,
    patches: Patches,
    counts: Floats,
    progress: Progress,
) -> Floats:
    """What `Patches.at` gives, for the cells that hold events or lie among them."""
    found = np.full((4, counts.size), np.nan)

    def fill(first: int) -> None:
        nodes = np.arange(first, min(first + _NODES_A_BATCH, counts.size))
        offsets = (node_positions(grid, nodes) - source) @ stretch
        inside = (counts.ravel()[nodes] > 0) | cloud.surrounds(offsets)
        found[:, nodes[inside]] = patches.at(offsets[inside])

    in_threads(fill, range(0, counts.size, _NODES_A_BATCH), progress, "Filling the cells")
    return found.reshape(4, *grid.shape)
