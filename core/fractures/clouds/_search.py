"""The automatic search for planes in a cloud."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._region import Region
from fracscope.core.fractures.clouds._building import build_fracture
from fracscope.core.fractures.clouds._joining import join
from fracscope.core.fractures.clouds._orientation import NoPlane
from fracscope.core.fractures.clouds._parameters import PlaneParameters
from fracscope.core.fractures.clouds._patches import LENIENT, STRICT, Patch, Standard, is_even_slab
from fracscope.core.fractures.clouds._peeling import peel_planes
from fracscope.core.fractures.clouds._result import PlaneSearch
from fracscope.core.fractures.clouds._sampling import fair_sample
from fracscope.core.fractures.clouds._sharing import share_events, without_superfluous

# Planes are looked for among this many events, and then fitted to all.
_SAMPLE = 15_000


def find_planes(
    catalog: Catalog,
    parameters: PlaneParameters | None = None,
    region: Region | None = None,
    progress: Progress = no_progress,
) -> PlaneSearch:
    """Find the planes among the events of a region, or among all, leaving out the background.

    A plane is a connected, flat patch that is denser than the rock on both sides of it. The same
    events and seed give the same planes. `progress(fraction, stage)` is called along the way, and
    cancels the search by raising.
    """
    parameters = parameters or PlaneParameters()
    progress(0.0, "Looking for planes")
    rows = _select_events(catalog, parameters, region)
    points, wanted, warnings = catalog.positions.take(rows, axis=0), parameters.count, []
    sample = fair_sample(points, catalog.frame, _SAMPLE, np.random.default_rng(parameters.seed))
    patches = _find_patches(sample, [], STRICT, parameters, progress_between(progress, 0, 0.6))
    patches = [patch for patch in join(patches, sample) if not is_even_slab(patch, sample)]
    patches = clear = without_superfluous(sample, patches, progress_between(progress, 0.6, 0.6))
    if wanted and len(clear) < wanted:
        looking = progress_between(progress, 0.6, 0.7)
        patches = _find_patches(sample, patches, LENIENT, parameters, looking)

    fractures = []
    shares = share_events(points, patches, progress_between(progress, 0.7, 0.9))
    for number, (patch, (near, weights, is_member)) in enumerate(zip(patches, shares, strict=True)):
        progress(0.9 + 0.1 * number / len(shares), "Outlining planes")
        if is_member.sum() >= parameters.fewest_events:
            with suppress(NoPlane):
                fracture = build_fracture(catalog, rows[near], weights, is_member)
                if fracture.thickness_m <= (parameters.thickness or np.inf):
                    fractures.append((patch not in clear, fracture))
    fractures.sort(key=lambda pair: (pair[0], -len(pair[1].members)))
    if wanted and len(fractures) < wanted:
        warnings.append(f"Found {len(fractures)} of the {wanted} planes asked for.")
    ranked = sorted(fractures[:wanted], key=lambda pair: -len(pair[1].members))
    planes = tuple(
        fracture.but(name=f"Plane {number}", proposed=True)
        for number, (_, fracture) in enumerate(ranked, start=1)
    )
    warnings += [
        f"{plane.name} barely stands out, and is listed only to make up the count."
        for plane, (is_faint, _) in zip(planes, ranked, strict=True)
        if is_faint
    ]
    return PlaneSearch(
        fractures=planes,
        events_used=len(rows),
        background=len(rows) - sum(len(plane.members) for plane in planes),
        parameters=parameters,
        warnings=(*warnings, *_warn_of_fixed_coordinates(catalog, planes)),
        north=catalog.frame.north,
        synthetic=catalog.synthetic,
    )


def _select_events(catalog: Catalog, parameters: PlaneParameters, region: Region | None) -> Indices:
    used = np.ones(len(catalog), dtype=bool) if region is None else region.contains(catalog)
    if parameters.start is not None:
        used = used & (catalog.times >= parameters.start)
    if parameters.end is not None:
        used = used & (catalog.times <= parameters.end)
    if used.sum() < parameters.fewest_events:
        raise InputError(
            f"Too few events: {used.sum():,} lie in the region and time range, and a plane needs "
            f"{parameters.fewest_events:,}; widen them, or lower the fewest events."
        )
    return np.flatnonzero(used)


def _find_patches(
    sample: Floats,
    known: list[Patch],
    standard: Standard,
    parameters: PlaneParameters,
    progress: Progress,
) -> list[Patch]:
    def accept(patch: Patch) -> bool:
        return standard.is_met_by(patch, len(sample))

    def tick(count: int) -> None:
        progress(count / (count + 3), "Looking for planes")

    return peel_planes(sample, known, accept, np.random.default_rng(parameters.seed), tick)


def _warn_of_fixed_coordinates(catalog: Catalog, planes: Sequence[Fracture]) -> list[str]:
    warnings = []
    for plane in planes:
        places = catalog.positions[plane.members]
        for label, values in zip(("depth", "northing", "easting"), places.T, strict=True):
            if np.mean(np.abs(values - np.median(values)) < 1e-6) > 0.8:
                warnings.append(
                    f"The events of {plane.name} share one {label}; it may be a value that the "
                    "location program fixed, or the edge of its grid."
                )
    return warnings
