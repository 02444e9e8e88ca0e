"""A series from tables and arrays: one file of all records, or several files."""

import dataclasses
import re
from collections.abc import Sequence

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core._progress import Progress, progress_between
from fracscope.core.data._report import ReadReport
from fracscope.core.data._series import TraceSeries
from fracscope.core.data._series_assembly import Trace, assemble
from fracscope.core.io._formats import naming_file
from fracscope.core.io._options import ReadOptions
from fracscope.core.io.series._arrays import block_in
from fracscope.core.io.series._likeness import likeness
from fracscope.core.io.series._matching import with_headings
from fracscope.core.io.series._matrix import Block, Heading, block_of
from fracscope.core.io.series._own_format import own_block
from fracscope.core.io.series._sheet import load_sheet
from fracscope.core.io.series._sniffing import OWN_MARK, TABLE
from fracscope.core.io.series._sources import Source, record_names
from fracscope.core.io.series._tables import matrix_of
from fracscope.core.io.series._time_axis import stated_timing
from fracscope.core.io.series._variables import load_variables

_CHANNEL = re.compile(r"(?i)(ch(an(nel)?)?|rec(eiver)?_?(?=\d)|sensor|station)[ _]?(\d+|[a-h]\b).*")


def series_of_plain(
    name: str, sources: Sequence[Source], options: ReadOptions, report: ReadReport,
    progress: Progress,
) -> TraceSeries:  # fmt: skip
    blocks = []
    for done, source in enumerate(sources):
        part = progress_between(progress, done / len(sources), (done + 1) / len(sources))
        part(0.0, "Reading traces")
        own = ReadReport()
        with naming_file(source.label):
            blocks.append(_block(source, options, own, part))
        _merge(own, report, f"{source.name}: " * (len(sources) > 1))
        if not done:
            size = sum(trace.samples.nbytes + 6 * len(trace.samples) for trace in blocks[0].traces)
            total = sum(own.path.stat().st_size for own in sources) / source.path.stat().st_size
            require_memory(size * (total - 1), f"Reading {len(sources):,} files", "open fewer")
    known, names = blocks[0].known if len(blocks) == 1 else {}, record_names(sources)
    known["synthetic"] = any(block.known.get("synthetic") for block in blocks)
    if _are_channels(blocks, options, report):
        known["channel_names"] = _names(blocks[0])
        blocks = [_as_channels(block) for block in blocks]
    traces: list[Trace] = []
    counts = [1 + max(trace.record for trace in block.traces) for block in blocks]
    for block, before in zip(blocks, np.cumsum([0, *counts]), strict=False):
        traces += [dataclasses.replace(t, record=t.record + int(before)) for t in block.traces]
    series = assemble(name, _timed(traces, options, report), report, **known)
    return with_headings(series, _headings(blocks, counts, names), options)


def _block(source: Source, options: ReadOptions, report: ReadReport, progress: Progress) -> Block:
    if source.format != TABLE:
        variables, report.format = load_variables(source.path, source.format), source.format
        if OWN_MARK in variables:
            return own_block(variables, source.name)
        return block_in(variables, source.name, options, report)
    sheet = load_sheet(source.path, options, report, progress)
    matrix = matrix_of(sheet, options, report)
    first = (matrix.numbers if matrix.word == "line" else matrix.sample_numbers)[0]
    above = [row for row in sheet.head if row.line < first]
    stated = stated_timing(above, sheet.decimal)
    block = block_of(matrix, source.name, stated, options, report)
    if block.traces[0].interval_s == stated.interval_s and "time_axis" not in report.settled:
        report.assumptions.append("The sampling is that stated above the table (--interval).")
    block.known["synthetic"] = any(row.cells[0].strip() == "synthetic" for row in above)
    return block


def _merge(own: ReadReport, report: ReadReport, prefix: str) -> None:
    """What several files have in common is said once."""
    report.format = ", ".join(dict.fromkeys([*filter(None, report.format.split(", ")), own.format]))
    report.settled = own.settled | report.settled
    report.assumptions += [text for text in own.assumptions if text not in report.assumptions]
    said = "\n".join(report.warnings)
    report.warnings += [prefix + text for text in own.warnings if text not in said]
    report.dropped |= {prefix + reason: count for reason, count in own.dropped.items()}


def _names(block: Block) -> tuple[str, ...]:
    distinct = (cells for _, cells in block.headings if len(set(cells) - {""}) == len(cells))
    return tuple(next(distinct, ()))


def _are_channels(blocks: list[Block], options: ReadOptions, report: ReadReport) -> bool:
    """Whether the traces of each file were recorded at once."""
    counts = {len(block.traces) for block in blocks}
    if counts == {1} or any(block.is_sorted for block in blocks):
        return False
    if options.traces_are or len(blocks) == 1:
        report.settled["traces_are"] = options.traces_are or "records"
        if options.traces_are == "channels" and len(counts) > 1:
            raise InputError(
                f"The files hold {min(counts)} to {max(counts)} traces, so their channels cannot "
                "be matched; give each the same, writing NaN for what is missing."
            )
        return options.traces_are == "channels"
    within = likeness(trace.samples for trace in blocks[0].traces[:9])
    across = likeness(block.traces[0].samples for block in blocks[:9])
    names = {_names(block) for block in blocks}
    is_named = len(names) == 1 and all(map(_CHANNEL.fullmatch, _names(blocks[0]) or [""]))
    if len(counts) > 1 and across > within + 0.2:
        return _are_channels(blocks, dataclasses.replace(options, traces_are="channels"), report)
    answer = len(counts) == 1 and (is_named or across > within)
    report.settled["traces_are"] = "channels" if answer else "records"
    what = "the channels of one record" if answer else "records that follow each other"
    is_clear = is_named or len(counts) > 1 or abs(across - within) > 0.2
    (report.assumptions if is_clear else report.warnings).append(
        f"The traces of each file were taken for {what} (--traces-are)."
    )
    return answer


def _as_channels(block: Block) -> Block:
    traces = [dataclasses.replace(own, record=0, channel=own.record) for own in block.traces]
    shared = [Heading(title, cells[:1]) for title, cells in block.headings if title]
    return Block(traces, shared)


def _timed(traces: list[Trace], options: ReadOptions, report: ReadReport) -> list[Trace]:
    untimed = [trace for trace in traces if np.isnan(trace.interval_s)]
    if untimed and not options.interval:
        raise InputError(
            f"{untimed[0].origin.split(' of ', 1)[-1]} has no times and states no sampling; give "
            "the sampling interval in seconds (--interval)."
        )
    # Times since 1970, say, tell nothing of the source.
    if any(abs(own.start_s) > 1e4 * own.interval_s * len(own.samples) for own in traces):
        report.warnings.append("The times start far from 0, so they give no time zero.")
        traces = [dataclasses.replace(own, start_s=np.nan) for own in traces]
    interval = options.interval or np.nan
    return [
        dataclasses.replace(own, interval_s=interval) if np.isnan(own.interval_s) else own
        for own in traces
    ]


def _headings(blocks: list[Block], counts: list[int], files: list[str]) -> list[Heading]:
    """Those that every file has, and last the files' names."""
    if len(blocks) == 1:
        return blocks[0].headings
    names = [
        file + f" {number + 1}" * (count > 1)
        for file, count in zip(files, counts, strict=True)
        for number in range(count)
    ]
    shared = [
        Heading(own[0].title, [cell for heading in own for cell in heading.cells])
        for own in zip(*(block.headings for block in blocks), strict=False)
        if len({heading.title for heading in own}) == 1
    ]
    return [Heading("", names), *shared] if set(counts) == {1} else [*shared, Heading("", names)]
