"""A SEG-Y stack in depth, such as a depth migration or a velocity model, as a volume."""

import dataclasses
from pathlib import Path

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core._progress import Progress, progress_between
from fracscope.core.data._report import ReadReport
from fracscope.core.data._seismic import Traces
from fracscope.core.data._trace_map import trace_map
from fracscope.core.data._volume import Volume
from fracscope.core.io._field_names import METRES_A_SECOND_IN, field_of
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.seismic._reader import load_traces


def load_depth_volume(path: Path, options: ReadOptions, progress: Progress) -> Volume:
    stack = load_traces(path, options, progress_between(progress, 0, 0.4))
    if stack.is_prestack:
        raise InputError("It holds gathers in depth, which cannot be shown; stack them first.")
    found, report = trace_map(stack), stack.report
    filled = np.flatnonzero(found.rows >= 0)
    require_memory(5.0 * found.rows.size * stack.samples, "Holding it", "crop it first")
    values = np.full((stack.samples, found.rows.size), np.nan, np.float32)
    for part, traces in stack.blocks(found.rows.flat[filled], progress_between(progress, 0.4, 1)):
        values[:, filled[part]] = traces.T
    grid = dataclasses.replace(found.grid, depth=stack.times_s)
    report.warnings += found.warnings
    # The header should hold millimetres, but some programs write metres.
    (report.warnings if stack.interval_s < 0.1 else report.assumptions).append(
        f"The samples are {stack.interval_s:g} m apart, from a depth of {stack.start_s:g} m; if "
        "that is wrong, give the interval (--sample-interval)."
    )
    name = _name_and_convert(values, options, report)
    return Volume(
        stack.name, grid, {name: values.reshape(grid.shape)}, None, stack.synthetic, report
    )


def _name_and_convert(values: Traces, options: ReadOptions, report: ReadReport) -> str:
    """The field's name. Velocities are brought to m/s in place."""
    name = field_of(options.field).name if options.field else None
    if name not in ("vp_m_s", "vs_m_s"):
        report.settled["field"] = options.field or "amplitude"
        return report.settled["field"]
    values[values <= 0] = np.nan
    unit = options.velocity_unit or ("m/s" if np.any(values > 20) else "km/s")
    values *= METRES_A_SECOND_IN[unit]
    report.settled["velocity_unit"] = unit
    report.assumptions.append(f"The samples are velocities in {unit}.")
    return name
