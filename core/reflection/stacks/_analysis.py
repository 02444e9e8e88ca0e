"""A stack's attributes: computed on whole traces in time, and then converted to depth."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._arrays import Floats
from fracscope.core.data._region import Region
from fracscope.core.data._seismic import Seismic
from fracscope.core.data._trace_map import trace_map
from fracscope.core.data._volume import Volume
from fracscope.core.reflection.stacks._attributes import (
    ATTRIBUTES,
    PEAK_FREQUENCY,
    PHASE,
    trace_attributes,
    wrapped,
)
from fracscope.core.reflection.stacks._conversion import Conversion
from fracscope.core.reflection.stacks._extent import BLOCK_NODES, column_places, covered, cropped
from fracscope.core.reflection.stacks._parameters import AttributeParameters
from fracscope.core.reflection.stacks._result import AttributeResult

_MOST_LEVELS = 200_000
# A thin slow layer must not make the whole volume finer than this many levels a sample.
_MOST_LEVELS_A_SAMPLE = 4


def compute_attributes(
    seismic: Seismic,
    parameters: AttributeParameters,
    region: Region | None = None,
    progress: Progress = no_progress,
    *,
    velocities: Volume | None = None,
) -> AttributeResult:
    """A stack's amplitude and attributes as a depth volume, within a region.

    Depths are vertical, from `parameters.time_depth` or from the Vp of `velocities`.
    """
    found = trace_map(seismic)
    conversion = Conversion(seismic.frame, parameters.time_depth, velocities, parameters.datum)
    window, rows = _window(seismic, parameters), found.rows
    if not (rows >= 0).any():
        raise InputError(f"Every trace of {seismic.name} is dead or zero; open another stack.")
    places = column_places(found.grid)[rows.ravel() >= 0]
    depths, warnings = _depths(
        seismic, conversion, places, window, parameters, progress_between(progress, 0, 0.1)
    )
    grid = dataclasses.replace(found.grid, depth=depths)
    if region:
        grid, rows = cropped(grid, rows, region, progress_between(progress, 0.1, 0.3))
    names = ATTRIBUTES if parameters.attribute == "all" else (parameters.attribute,)
    require_memory(
        4.5 * len(names) * rows.size * len(grid.depth),
        "The volume",
        "choose a region, one field or a shorter time window",
    )
    fields = {name: np.full((len(grid.depth), rows.size), np.nan, np.float32) for name in names}
    columns, places = np.flatnonzero(rows >= 0), column_places(grid)
    size = max(BLOCK_NODES // max(seismic.samples, len(grid.depth), len(conversion.levels)), 1)
    used = unconverted = 0
    for start in range(0, len(columns), size):
        progress(0.3 + 0.7 * start / len(columns), "Computing attributes")
        part = columns[start : start + size]
        times = conversion.times(places[part], grid.depth)
        unconverted += int(np.isnan(times).all(axis=1).sum())
        kept = (times >= window[0] - 1e-9) & (times <= window[1] + 1e-9)
        if region:
            kept &= covered(region, grid.frame, places[part], grid.depth)
        used += int(kept.any(axis=1).sum())
        at = np.where(kept, (times - seismic.start_s) / seismic.interval_s, 0)
        in_time = trace_attributes(seismic.read(rows.flat[part]), seismic.interval_s, names)
        for name, values in _resampled(in_time, at):
            fields[name][:, part] = np.where(kept, values, np.nan).T
    if not used:
        raise InputError("No sample lies in both the region and the time window; widen one.")
    if unconverted:
        warnings.append(f"{unconverted:,} traces lie outside {conversion.name}, and were left out.")
    volume = Volume(
        f"Attributes of {seismic.name}" if len(names) > 1 else f"{seismic.name} in depth",
        grid,
        {name: values.reshape(grid.shape) for name, values in fields.items()},
        synthetic=seismic.synthetic or bool(velocities and velocities.synthetic),
    )
    warnings += [*found.warnings, *conversion.cautions(grid.depth)]
    return AttributeResult(volume, used, window, conversion.name, tuple(warnings))


def _window(seismic: Seismic, parameters: AttributeParameters) -> tuple[float, float]:
    start, end = map(float, seismic.times_s[[0, -1]])
    first = start if parameters.first_time is None else max(parameters.first_time, start)
    last = end if parameters.last_time is None else min(parameters.last_time, end)
    if first > last:
        raise InputError(
            f"The traces run from {1e3 * start:g} to {1e3 * end:g} ms; choose times within that."
        )
    return first, last


def _depths(
    seismic: Seismic,
    conversion: Conversion,
    places: Floats,
    window: tuple[float, float],
    parameters: AttributeParameters,
    progress: Progress,
) -> tuple[Floats, list[str]]:
    """The volume's levels, and a warning if they are too far apart."""
    places = places[:1] if conversion.velocities is None else places
    size, reaches = max(BLOCK_NODES // len(conversion.levels), 1), []
    for start in range(0, len(places), size):
        progress(start / len(places), "Converting to depth")
        reaches.append(conversion.reach(places[start : start + size], window))
    if np.isnan(reaches).all():
        raise InputError(f"{conversion.name} has no Vp below the traces; choose another volume.")
    top, _, slowest = np.nanmin(reaches, axis=0)
    bottom, finest = np.nanmax(reaches, axis=0)[1], slowest * seismic.interval_s / 2
    samples = (window[1] - window[0]) / seismic.interval_s + 1
    step = parameters.depth_step or max(finest, (bottom - top) / samples / _MOST_LEVELS_A_SAMPLE)
    if (bottom - top) / step > _MOST_LEVELS:
        raise InputError(f"A depth step of {step:g} m gives too many levels; make it larger.")
    depths = top + step * np.arange(int((bottom - top) / step + 1e-6) + 1)
    warning = (
        f"The depth step of {step:.3g} m skips samples, which are {finest:.3g} m apart in the "
        "slowest rock."
    )
    return depths, [warning] * bool(step > 1.01 * finest)


def _resampled(attributes: dict[str, Floats], at: Floats) -> Iterator[tuple[str, Floats]]:
    """Each attribute's rows at fractional samples. Phase takes the shorter way round."""
    count = next(iter(attributes.values())).shape[1]
    nearest = np.rint(at).astype(np.intp)
    other, weight = (
        np.clip(nearest + np.where(at < nearest, -1, 1), 0, count - 1),
        abs(at - nearest),
    )
    starts = count * np.arange(len(at))[:, None]
    nearest, other = nearest + starts, other + starts
    for name, values in attributes.items():
        own = values.ravel()[nearest]
        if name == PEAK_FREQUENCY:
            yield name, own
            continue
        change = values.ravel()[other] - own
        change[np.isnan(change)] = 0
        yield (
            name,
            wrapped(own + wrapped(change) * weight) if name == PHASE else own + change * weight,
        )
