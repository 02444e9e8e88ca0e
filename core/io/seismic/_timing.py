"""A SEG-Y file's sample interval and start."""

import re

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Indices, Mask
from fracscope.core.data._report import ReadReport
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.seismic._headers import Headers, scaled
from fracscope.core.io.seismic._layout import Layout

_SCALARS = (0, 1, 10, 100, 1000, 10_000)
_DEPTH_WORDS = r"\bP?[RO]?E?-?SDM\b|DEPTH[ -]*(DOMAIN|MIGRAT|CONVER)|(DOMAIN|AXIS)\W+DEPTH|IN DEPTH"
_MOST_PADDING = 100_000


def check_lengths(layout: Layout, headers: Headers) -> None:
    """Refuse a file whose headers show that its traces do not follow at even steps."""
    counts = {"samples": headers["samples"], "headers": headers.get("further_headers", np.zeros(0))}
    # Traces of a fixed length may state how much of it they use.
    is_fixed = layout.revision and layout.binary(3503, "h") == 1
    if is_fixed and headers["samples"].max() <= layout.samples:
        del counts["samples"]
    for what, values in counts.items():
        stated = np.flatnonzero(values)
        if len(odd := stated[values[stated] != values[stated[:1]]]):
            raise InputError(
                f"Trace {odd[0] + 1:,} has another count of {what} than the first, so the traces "
                "differ in length or the file is damaged; export it with traces of one length."
            )


def interval_of(layout: Layout, headers: Headers, unit: float, report: ReadReport) -> float:
    """`unit` is how many of the header's units make a second, or a metre."""
    in_file = float(layout.binary(3217, "H"))
    if layout.revision == 2 and 0 < (exact := layout.binary(3273, "d")) < np.inf:
        return float(exact) / unit
    stated = scaled(headers, "interval")
    in_traces = np.unique(stated[stated > 0])
    if len(in_traces) > 1:
        raise InputError(
            "Its traces have different sample intervals; resample them, or give one "
            "(--sample-interval)."
        )
    if not (in_file or len(in_traces)):
        raise InputError("It states no sample interval; give one (--sample-interval).")
    if not len(in_traces) or abs(in_traces[0] - in_file) < 1:
        return float(in_traces[0] if len(in_traces) else in_file) / unit
    if 0 < in_file < 2**15:
        raise InputError(
            f"Its binary header gives a sample interval of {in_file / unit:g} and its traces "
            f"{in_traces[0] / unit:g}; give the right one (--sample-interval)."
        )
    report.warnings.append(
        f"The binary header's sample interval is {layout.binary(3217, 'h')}, so the traces' "
        f"{in_traces[0]:g} was used."
    )
    return float(in_traces[0]) / unit


def start_of(
    headers: Headers, live: Mask, interval: float, unit: float, report: ReadReport
) -> tuple[float, Indices | None]:
    """The earliest start, and by how many samples each trace is later, if any is."""
    scalar = headers["time_scalar"]
    # Before revision 1 these bytes were free for any use.
    if not np.isin(np.abs(scalar), _SCALARS).all():
        scalar = np.ones_like(scalar)
        if headers["delay"].any():
            report.warnings.append("Bytes 215–216 hold no time scalar, and were ignored.")
    starts = scaled(headers, "delay", scalar) * 1e3 / unit
    first = float(starts[live].min() if live.any() else starts[0])
    steps = np.where(live, (starts - first) / interval, 0)
    if not steps.any():
        return first, None
    if steps.max() > _MOST_PADDING or np.abs(steps - np.rint(steps)).max() > 0.01:
        raise InputError(
            "Its traces start at different times that share no sampling; resample them to one "
            "start time."
        )
    report.warnings.append(
        f"The traces' starts differ by up to {steps.max():.0f} samples; they were padded with "
        "zeros to one axis."
    )
    return first, np.rint(steps).astype(np.intp)


def note_domain(layout: Layout, options: ReadOptions, report: ReadReport) -> None:
    report.settled["domain"] = options.domain or "time"
    if options.domain is None:
        hint = re.search(_DEPTH_WORDS, layout.text.upper())
        reason = f", but the text header says '{hint[0]}'" if hint else ""
        (report.warnings if hint else report.assumptions).append(
            f"The samples were read as two-way time{reason}; if they are in depth, say so "
            "(--domain depth)."
        )
